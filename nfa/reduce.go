package nfa

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
)

// Reduce returns an automaton for the same language in which every state lies
// on an accepting run and no two are bisimilar. For a deterministic automaton
// that is the minimal one, and equal languages give equal results: states are
// numbered breadth first, and edges sorted by letter. The empty language has
// one state, which is initial.
func (n *NFA) Reduce(ctx context.Context, limits Limits) (_ *NFA, err error) {
	defer abort.Catch(&err)
	b := begin(ctx, limits, n)
	useful := n.useful(b)
	var edges graph.Rows[State, Edge]
	blocks := budget.Make[blockID](b, len(n.Edges))
	for q, row := range n.Edges {
		b.Spend(len(row))
		for _, e := range row {
			if useful.Has(e.To) {
				edges.Add(b, e)
			}
		}
		edges.EndRow(b)
		if n.Accepting[q] {
			blocks[q] = 1
		}
	}
	blocks, count := coarsest(b, &edges, blocks, 2, n.IsDeterministic())

	reduced := new(NFA)
	numbers := budget.Make[State](b, count) // plus one
	var members []State
	number := func(q State) State {
		if numbers[blocks[q]] == 0 {
			members = budget.Append(b, members, q)
			numbers[blocks[q]] = State(len(members))
		}
		return numbers[blocks[q]] - 1
	}
	for _, q := range n.Initial {
		if useful.Has(q) {
			reduced.Initial = append(reduced.Initial, number(q))
		}
	}
	if len(members) == 0 {
		return &NFA{Initial: []State{0}, Accepting: []bool{false}, Edges: [][]Edge{nil}}, nil
	}
	slices.Sort(reduced.Initial)
	reduced.Initial = slices.Compact(reduced.Initial)
	var row []Edge
	for i := 0; i < len(members); i++ {
		row = tidy(append(row[:0], edges.Row(members[i])...))
		for j, e := range row {
			row[j].To = number(e.To)
		}
		reduced.add(b, n.Accepting[members[i]], tidy(row))
	}
	return reduced, nil
}

// useful returns the states from which some word is accepted.
func (n *NFA) useful(b *budget.Budget) bitset.Set[State] {
	var accepting []State
	for q, accepts := range n.Accepting {
		if accepts {
			accepting = budget.Append(b, accepting, State(q))
		}
	}
	backward := graph.Group(b, len(n.Edges), func(put func(State, State)) {
		for q, row := range n.Edges {
			for _, e := range row {
				put(e.To, State(q))
			}
		}
	})
	return graph.Reachable(b, &backward, accepting)
}
