package nfa

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// Determinize returns a deterministic automaton for the same language, by the
// subset construction of Rabin and Scott (1959). It may have 2^n states.
func (n *NFA) Determinize(ctx context.Context, limits Limits) (_ *NFA, err error) {
	defer abort.Catch(&err)
	return n.subsets(begin(ctx, limits, n)).all(), nil
}

// subsets is the subset construction, carried out as far as it is asked for.
// State 0 is initial, and there are no edges to the empty set.
type subsets struct {
	budget  *budget.Budget
	of      *NFA
	members intern.Lists[State, State]
	built   NFA // the first states, with their edges sorted
}

func (n *NFA) subsets(b *budget.Budget) *subsets {
	s := &subsets{budget: b, of: n, built: NFA{Initial: []State{0}}}
	s.members.Intern(b, slices.Compact(slices.Sorted(slices.Values(n.Initial))))
	return s
}

func (s *subsets) all() *NFA {
	for q := State(0); int(q) < s.members.Len(); q++ {
		s.edges(q)
	}
	return &s.built
}

// edges builds the states up to q, and returns the edges of q.
func (s *subsets) edges(q State) []Edge {
	var merged, edges []Edge
	var targets []State
	for next := State(len(s.built.Edges)); next <= q; next++ {
		s.budget.States(s.members.Len())
		merged = merged[:0]
		edges = edges[:0]
		for _, member := range s.members.At(next) {
			merged = append(merged, s.of.Edges[member]...)
		}
		merged = tidy(merged)
		for i, e := range merged {
			targets = append(targets, e.To)
			if i+1 == len(merged) || merged[i+1].Letter != e.Letter {
				to, _ := s.members.Intern(s.budget, targets)
				edges = append(edges, Edge{e.Letter, to})
				targets = targets[:0]
			}
		}
		s.built.add(s.budget, s.of.anyAccepting(s.members.At(next)), edges)
	}
	return s.built.Edges[q]
}
