package knfa

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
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
		spec := a.plan().Spec()
		spec.Err = fmt.Errorf("there is no modality <%v>^%d", r, times)
		return (*Automaton)(space.NewPlan(spec))
	}
	rel := ast.Relation(r)
	name := rel.Word()
	if rel >= ast.Dp {
		name = "subinterval"
	}
	return construct(name, func(s *space.Space, operands []term.Term) term.Term {
		return diamond(s, rel, times, operands[0])
	}, a)
}

func diamond(s *space.Space, r ast.Relation, times int, t term.Term) term.Term {
	switch r {
	case ast.B:
		return prefix(s, t, times)
	case ast.E:
		return suffix(s, t, times)
	case ast.D:
		return suffix(s, prefix(s, t, times), times)
	case ast.G:
		return suffix(s, prefixOrWhole(s, t), 0)
	case ast.Dp:
		// Each step takes at least one state away, from either end.
		return repeat(s, times, t, func(t term.Term) term.Term {
			left, right := prefix(s, t, 1), suffix(s, prefixOrWhole(s, t), 1)
			return s.Settle(s.Or(left, right), left, right)
		})
	}
	return repeat(s, times, t, func(t term.Term) term.Term {
		route, derived := r.Route()
		if !derived {
			return outward(s, r, t)
		}
		if t = diamond(s, route.Inner, 1, t); route.Long {
			t = s.Settle(s.And(t, s.AtLeast(2)), t)
		}
		return diamond(s, route.Outer, 1, t)
	})
}

func outward(s *space.Space, r ast.Relation, t term.Term) term.Term {
	switch {
	case t == term.False:
		return t
	case r == ast.A:
		return meets(s, t)
	case r == ast.Abar:
		return metBy(s, t)
	case r == ast.Bbar:
		return starts(s, t)
	}
	return finishes(s, t)
}

// repeat applies a construction the given number of times, or until it changes
// nothing: equal tables are equal terms.
func repeat(s *space.Space, times int, t term.Term, construction func(term.Term) term.Term) term.Term {
	for lazy := 0; times > 0; times-- {
		next := construction(t)
		if next == t {
			break
		}
		if t, lazy = next, lazy+1; s.IsTable(t) {
			lazy = 0
		} else if lazy > maxLazyNesting {
			s.Budget.Exceed("limit of 10,000 nested lazy automata")
		}
	}
	return t
}

func linearPast(s *space.Space) bool { return s.Semantics != space.StateBased }

func linearFuture(s *space.Space) bool {
	return s.Semantics == space.Linear || s.Semantics == space.Finite
}
