// Package compile turns a formula into a K-NFA, bottom-up: an automaton for
// each atom, and a closure construction for each operator.
package compile

import (
	"context"
	"errors"
	"fmt"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Semantics says what the past and the future of an interval are.
// docs/semantics.md helps to choose.
type Semantics uint8

const (
	// StateBased lets both the past and the future branch.
	StateBased Semantics = iota
	// ComputationTree keeps the one history that led to the interval.
	ComputationTree
	// Linear looks along one infinite path at a time.
	Linear
)

// Options adjust a compilation. The zero value is the state-based semantics.
type Options struct {
	// Semantics does not apply to a formula of LTL, which is always linear.
	Semantics Semantics
	// AllowUnknown makes a proposition, pattern or state that the model lacks
	// false, instead of an error.
	AllowUnknown bool
	// Limits bounds the compilation itself, which rewrites the formula and
	// evaluates its state predicates.
	Limits nfa.Limits
}

// Compile returns the automaton of the traces of m that satisfy f.
func Compile(ctx context.Context, m *kripke.Model, f *formula.Formula, opts Options) (_ *knfa.Automaton, err error) {
	switch {
	case m.NumStates() == 0:
		return nil, errors.New("compile: the model is nil or has no states")
	case f == nil:
		return nil, errors.New("compile: the formula is nil")
	case opts.Semantics > Linear:
		return nil, fmt.Errorf("compile: Options.Semantics is %d, which is none of StateBased, ComputationTree and Linear", opts.Semantics)
	case (*ast.Node)(f).Head().LTL:
		opts.Semantics = Linear
	}
	world := space.World{Model: (*model.Model)(m), Semantics: space.Semantics(opts.Semantics)}
	return compiler.Compile(ctx, world, (*ast.Node)(f), opts.AllowUnknown, opts.Limits)
}
