package dump

import (
	"context"
	"io"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// OnModel builds each subformula over all traces of a model.
func OnModel(ctx context.Context, m *kripke.Model, opts compile.Options) Builder {
	return func(n *ast.Node, limits nfa.Limits) (Part, error) {
		a, err := compile.Compile(ctx, m, (*formula.Formula)(n), opts)
		if err != nil {
			return Part{}, err
		}
		part := Part{Construction: (*space.Plan)(a).Spec().Construction}
		part.Draw = func(w io.Writer, opts dotout.Options) error { return dotout.Automaton(ctx, w, part.NFA, m, opts) }
		part.NFA, err = a.Expand(ctx, knfa.FromAny, limits)
		return part, err
	}
}

// OnWords builds each subformula with no model.
func OnWords(ctx context.Context) Builder {
	return func(n *ast.Node, limits nfa.Limits) (Part, error) {
		a, err := compiler.Compile(ctx, space.World{Semantics: space.Symbolic}, n, true, nfa.Limits{})
		if err != nil {
			return Part{}, err
		}
		automaton, guards, err := words.Automaton(ctx, n, limits)
		return Part{(*space.Plan)(a).Spec().Construction, automaton, func(w io.Writer, opts dotout.Options) error {
			return dotout.NFA(ctx, w, automaton, func(l nfa.Letter) string { return guards[l] }, opts)
		}}, err
	}
}
