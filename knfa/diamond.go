package knfa

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// maxLazyNesting bounds the lazy automata that a repeated modality stacks on
// each other, since stepping them recurses.
const maxLazyNesting = 10_000

// Diamond accepts the traces from which the relation, taken the given number
// of times, leads to a trace that a accepts. It is the modality <r>^times.
func Diamond(r formula.Relation, times int, a *Automaton) *Automaton {
	if times == 0 {
		return a
	}
	if times < 0 || times > 1<<30 || r > formula.G {
		return (*Automaton)(engine.NewPlan(engine.Spec{Err: fmt.Errorf("there is no modality <%v>^%d", r, times)}))
	}
	rel := ast.Relation(r)
	name := rel.Word()
	if rel >= ast.Dp {
		name = "subinterval"
	}
	return construct(name, func(b *engine.Builder, operands []term.Term) term.Term {
		return diamond(b, rel, times, operands[0])
	}, a)
}

func diamond(b *engine.Builder, r ast.Relation, times int, t term.Term) term.Term {
	switch r {
	case ast.B:
		return prefix(b, t, times)
	case ast.E:
		return suffix(b, t, times)
	case ast.D:
		return suffix(b, prefix(b, t, times), times)
	case ast.G:
		return suffix(b, prefixOrWhole(b, t), 0)
	case ast.Dp:
		// Each step takes at least one state away, from either end.
		return repeat(b, times, t, func(t term.Term) term.Term {
			left := prefix(b, t, 1)
			right := suffix(b, prefixOrWhole(b, t), 1)
			return b.Minimize(b.Or(left, right), left, right)
		})
	}
	return repeat(b, times, t, func(t term.Term) term.Term {
		route, derived := r.Route()
		if !derived {
			return outward(b, r, t)
		}
		t = diamond(b, route.Inner, 1, t)
		if route.Long {
			t = b.Minimize(b.And(t, b.AtLeast(2)), t)
		}
		return diamond(b, route.Outer, 1, t)
	})
}

func outward(b *engine.Builder, r ast.Relation, t term.Term) term.Term {
	switch {
	case t == term.False:
		return t
	case r == ast.A:
		return meets(b, t)
	case r == ast.Abar:
		return metBy(b, t)
	case r == ast.Bbar:
		return starts(b, t)
	}
	return finishes(b, t)
}

// repeat applies a construction the given number of times, or until it changes
// nothing: equal tables are equal terms.
func repeat(b *engine.Builder, times int, t term.Term, construction func(term.Term) term.Term) term.Term {
	for lazy := 0; times > 0; times-- {
		next := construction(t)
		if next == t {
			break
		}
		t = next
		lazy++
		if b.IsTable(t) {
			lazy = 0
		} else if lazy > maxLazyNesting {
			b.Budget.Exceed("limit of 10,000 nested lazy automata")
		}
	}
	return t
}
