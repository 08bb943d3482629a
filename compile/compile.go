// Package compile turns a formula into a K-NFA, bottom-up: an automaton for
// each atom, and a closure construction for each operator. With no model it makes
// a deterministic automaton over guards, or a [Monitor] that reads a program's own events.
package compile

import (
	"context"
	"errors"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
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
	// Semantics does not apply to a formula of LTL, which is always linear. A formula with
	// a phase needs one past, and takes Linear in place of StateBased.
	Semantics Semantics
	// AllowUnknown makes a proposition, pattern or state that the model lacks
	// false, instead of an error.
	AllowUnknown bool
	// Limits bounds the compilation itself, which rewrites the formula and
	// evaluates its state predicates.
	Limits nfa.Limits
	// Fairness, with that of an SMV model, keeps only some infinite paths. Under the
	// linear semantics only those count. Under the others, the model is cut down
	// to the states from which one starts.
	Fairness *formula.Fairness
}

// Compile returns the automaton of the traces of m that satisfy f.
func Compile(ctx context.Context, m *kripke.Model, f *formula.Formula, opts Options) (*knfa.Automaton, error) {
	if m.NumStates() == 0 {
		return nil, errors.New("compile: the model is nil or has no states")
	}
	if f == nil {
		return nil, errNilFormula
	}
	job := engine.NewJob(ctx, opts.Limits)
	options := compiler.Options{
		Semantics:    engine.Semantics(opts.Semantics),
		AllowUnknown: opts.AllowUnknown,
		Fairness:     (*ast.Fairness)(opts.Fairness),
	}
	plan, err := abort.Value(func() *engine.Plan { return compiler.Compile(job.Job, (*model.Model)(m), (*ast.Node)(f), options) })
	return (*knfa.Automaton)(plan), err
}

var errNilFormula = errors.New("compile: the formula is nil")

// overWords compiles a formula that must stay inside its interval, with no model. It aborts as the compiler does.
func overWords(job engine.Job, f *ast.Node) (*engine.Plan, error) {
	plan := compiler.Compile(job.Job, nil, f, compiler.Options{})
	return plan, words.RequireAutomaton(f)
}

// Words returns the automaton of f with no model: the minimal deterministic one
// for the non-empty words that satisfy f as a whole. A word is a sequence of sets
// of propositions. The automaton's letter i stands for the sets that satisfy
// guards[i], which is a state predicate as [formula.Parse] reads it.
//
// The formula must stay inside its interval, so its only modalities are B, E, D,
// Dp and G. A formula of LTL is read on finite words.
func Words(ctx context.Context, f *formula.Formula, limits nfa.Limits) (n *nfa.NFA, guards []string, err error) {
	defer abort.Catch(&err)
	if f == nil {
		return nil, nil, errNilFormula
	}
	job := engine.NewJob(ctx, limits)
	plan, err := overWords(job, (*ast.Node)(f))
	if err != nil {
		return nil, nil, err
	}
	variables, _ := guard.Free(job.Start(), plan.Spec().Source.Names())
	n, guards = words.Automaton(job, plan, variables)
	return n, guards, nil
}
