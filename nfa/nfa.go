// Package nfa holds finite automata that know no model: their letters are
// plain numbers. It turns regular expressions into automata, and determinises
// and reduces them.
package nfa

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/budget"
)

type (
	// A State numbers a state of an automaton, from 0.
	State int32
	// A Letter numbers a letter of the alphabet, from 0.
	Letter int32
)

// An Edge reads a letter.
type Edge struct {
	Letter Letter
	To     State
}

// An NFA is a nondeterministic finite automaton with no empty moves. Accepting
// and Edges have an entry for each state.
type NFA struct {
	Initial   []State
	Accepting []bool
	Edges     [][]Edge
}

// Limits bounds a computation. Zero means no bound. Time is bounded by the
// context that goes with it.
type Limits struct {
	MaxStates int   // of any one automaton or search
	MaxMemory int64 // bytes held by the whole process
}

// ErrLimit matches, under errors.Is, the error of any computation in this
// module that a limit or a context stopped. The answer is then unknown, and
// the text of the error says which limit it was and what grew.
var ErrLimit = budget.ErrLimit

// Accepts reports whether the automaton accepts a word.
func (n *NFA) Accepts(word []Letter) bool {
	current := n.Initial
	for _, letter := range word {
		var next []State
		for _, q := range current {
			for _, e := range n.Edges[q] {
				if e.Letter == letter {
					next = append(next, e.To)
				}
			}
		}
		slices.Sort(next)
		current = slices.Compact(next)
	}
	return n.anyAccepting(current)
}

func (n *NFA) anyAccepting(states []State) bool {
	return slices.ContainsFunc(states, func(q State) bool { return n.Accepting[q] })
}

// IsDeterministic reports whether the automaton never has a choice.
func (n *NFA) IsDeterministic() bool {
	var sorted []Edge
	for _, edges := range n.Edges {
		sorted = tidy(append(sorted[:0], edges...))
		for i := 1; i < len(sorted); i++ {
			if sorted[i].Letter == sorted[i-1].Letter {
				return false
			}
		}
	}
	return len(n.Initial) <= 1
}

// tidy sorts edges by letter, then by target, and drops repeats.
func tidy(edges []Edge) []Edge {
	slices.SortFunc(edges, func(a, b Edge) int { return cmp.Or(cmp.Compare(a.Letter, b.Letter), cmp.Compare(a.To, b.To)) })
	return slices.Compact(edges)
}

// add appends a state, with a copy of its edges.
func (n *NFA) add(b *budget.Budget, accepting bool, edges []Edge) {
	b.Spend(len(edges))
	n.Accepting = budget.Append(b, n.Accepting, accepting)
	n.Edges = budget.Append(b, n.Edges, slices.Clone(edges))
}
