package nfa

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/intern"
)

// Determinize returns a deterministic automaton for the same language, by the
// subset construction of Rabin and Scott (1959). It may have 2^n states.
func (n *NFA) Determinize(ctx context.Context, limits Limits) (_ *NFA, err error) {
	if err := n.Validate(); err != nil {
		return nil, err
	}
	defer budget.Catch(&err)
	b := budget.New(ctx, budget.Limits(limits))
	var subsets intern.Lists[State, State]
	subsets.Intern(b, slices.Compact(slices.Sorted(slices.Values(n.Initial))))
	d := &NFA{Initial: []State{0}}
	var merged, edges []Edge
	var targets []State
	for q := State(0); int(q) < subsets.Len(); q++ {
		b.States(subsets.Len())
		merged, edges = merged[:0], edges[:0]
		for _, member := range subsets.At(q) {
			merged = append(merged, n.Edges[member]...)
		}
		merged = tidy(merged)
		for i, e := range merged {
			if targets = append(targets, e.To); i+1 == len(merged) || merged[i+1].Letter != e.Letter {
				to, _ := subsets.Intern(b, targets)
				edges, targets = append(edges, Edge{e.Letter, to}), targets[:0]
			}
		}
		d.add(b, n.anyAccepting(subsets.At(q)), edges)
	}
	return d, nil
}
