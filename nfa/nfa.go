// Package nfa holds finite automata that know no model: their letters are
// plain numbers. It turns regular expressions into automata, combines,
// determinises and reduces them, and compares their languages.
package nfa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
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
// and Edges have an entry for each state. If they disagree, or a state or a
// letter is out of range, the automaton is malformed: methods that can return
// an error do, and the others answer false.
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

// Validate says why the automaton is malformed, or returns nil.
func (n *NFA) Validate() error {
	if n == nil {
		return errors.New("nfa: the automaton is nil")
	}
	if len(n.Accepting) != len(n.Edges) {
		return fmt.Errorf("nfa: Accepting has %d states and Edges has %d", len(n.Accepting), len(n.Edges))
	}
	for _, q := range n.Initial {
		if !n.has(q) {
			return fmt.Errorf("nfa: the initial state %d is not among the %d states", q, len(n.Edges))
		}
	}
	for q, edges := range n.Edges {
		for _, e := range edges {
			if e.Letter < 0 || !n.has(e.To) {
				return fmt.Errorf("nfa: the edge from state %d by letter %d to state %d is out of range", q, e.Letter, e.To)
			}
		}
	}
	return nil
}

// begin checks the operands of a computation and returns its budget. The caller
// defers abort.Catch.
func begin(ctx context.Context, limits Limits, operands ...*NFA) *budget.Budget {
	for _, n := range operands {
		abort.On(n.Validate())
	}
	return budget.New(ctx, budget.Limits(limits))
}

func (n *NFA) has(q State) bool { return q >= 0 && int(q) < len(n.Edges) && int(q) < len(n.Accepting) }

// Accepts reports whether the automaton accepts a word. It looks only at the
// states that the word leads to.
func (n *NFA) Accepts(word []Letter) bool {
	if n == nil || slices.ContainsFunc(n.Initial, func(q State) bool { return !n.has(q) }) {
		return false
	}
	current := n.Initial
	for _, letter := range word {
		var next []State
		for _, q := range current {
			for _, e := range n.Edges[q] {
				if !n.has(e.To) {
					return false
				}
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
	if n.Validate() != nil {
		return false
	}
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
