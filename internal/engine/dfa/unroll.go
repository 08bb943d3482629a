// Package dfa turns terms into minimal deterministic automata, and decides when
// that is worth the work.
package dfa

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A vertex is a state of an unrolled automaton, or a decision in a row.
type vertex int32

// The first three vertices. The two sinks have no edges.
const (
	falseVertex vertex = iota
	trueVertex
	startVertex
)

// A Quotient is a model's graph of letters: it tells which can follow which.
type Quotient struct {
	Start term.Context   // all letters
	After []term.Context // by letter
}

// An automaton is a term with all its derivatives, as a graph.
//
// The edges of a state lead first to its condition, and then to its successors:
// one for each letter of its context, or the one diagram of a guarded state. The
// edges of a decision lead to its two outcomes. A condition on an infinite path
// is not unrolled: it is an opaque vertex, with no edges.
type automaton struct {
	terms    []term.Term
	contexts []term.Context // or opaque
	edges    graph.Rows[vertex, vertex]
}

const opaque = term.Guarded - 1

func (a *automaton) isDecision(v vertex) bool { return !a.terms[v].IsLeaf() }

// An unroller explores derivatives. It keeps its buffers from one term to the next.
type unroller struct {
	store *term.Store
	automaton
	paths Paths

	numbers intern.Pairs[term.Term, term.Context, vertex]
	// For guarded states and for decisions, numbers are looked up by Index. Zero,
	// which is falseVertex, stands for none.
	ofState, ofDecision []vertex
}

// unroll explores t over the quotient, or over guards if that is nil. It stops
// and reports false once tooLarge holds of the states and edges so far.
func (u *unroller) unroll(t term.Term, q *Quotient, tooLarge func(states, edges int) bool) bool {
	u.reset()
	start := term.Guarded
	if q != nil {
		start = q.Start
	}
	u.add(term.False, opaque)
	u.add(term.True, opaque)
	u.add(t, start)
	states := 0
	for v := falseVertex; int(v) < len(u.terms); v++ {
		switch t, context := u.terms[v], u.contexts[v]; {
		case context == opaque:
			// Its row is empty.
		case u.isDecision(v):
			u.store.Spend(1)
			_, low, high := u.store.Diagrams.Decision(t)
			u.edges.Add(u.store.Budget, u.guarded(low))
			u.edges.Add(u.store.Budget, u.guarded(high))
		default:
			states++
			if tooLarge(states, len(u.edges.Items)-states) {
				return false
			}
			u.edges.Add(u.store.Budget, u.condition(v))
			if q == nil {
				u.edges.Add(u.store.Budget, u.guarded(u.store.Step(t, term.AnyLetter)))
				break
			}
			for _, l := range u.store.ContextLetters(context) {
				u.store.Budget.Spend(1)
				u.edges.Add(u.store.Budget, u.number(u.store.Step(t, l), q.After[l]))
			}
		}
		u.edges.EndRow(u.store.Budget)
	}
	return true
}

// reset forgets the last automaton. It clears only the slots that were used, so a small term after a large
// one stays cheap.
func (u *unroller) reset() {
	for v, t := range u.terms {
		if u.contexts[v] == term.Guarded && vertex(v) != startVertex {
			*u.slot(t) = falseVertex
		}
	}
	u.terms = u.terms[:0]
	u.contexts = u.contexts[:0]
	u.numbers = intern.Pairs[term.Term, term.Context, vertex]{}
	u.edges.Items = u.edges.Items[:0]
	u.edges.Start = u.edges.Start[:0]
}

// condition returns the vertex of a state's condition. That of the start means
// nothing, so it leads back to the start, which neither accepts nor rejects.
func (u *unroller) condition(v vertex) vertex {
	switch {
	case v == startVertex:
		return startVertex
	case u.paths == FiniteWords:
		return u.guarded(u.store.Condition(u.terms[v]))
	}
	return u.number(u.store.Condition(u.terms[v]), opaque)
}

func (u *unroller) add(t term.Term, context term.Context) vertex {
	u.terms = budget.Append(u.store.Budget, u.terms, t)
	u.contexts = budget.Append(u.store.Budget, u.contexts, context)
	return vertex(len(u.terms) - 1)
}

// number returns the vertex of a term in a context, and adds it if it is new. The two constants are their
// own vertices.
func (u *unroller) number(t term.Term, context term.Context) vertex {
	if t.IsConstant() {
		return vertex(t)
	}
	v, known := u.numbers.Get(t, context)
	if !known {
		v = u.add(t, context)
		u.numbers.Put(u.store.Budget, t, context, v)
	}
	return v
}

// guarded is number for a guarded state or a decision.
func (u *unroller) guarded(t term.Term) vertex {
	if t.IsConstant() {
		return vertex(t)
	}
	slot := u.slot(t)
	if *slot == falseVertex {
		*slot = u.add(t, term.Guarded)
	}
	return *slot
}

// slot returns the place of the vertex of a guarded state or a decision.
func (u *unroller) slot(t term.Term) *vertex {
	numbers := &u.ofDecision
	if t.IsLeaf() {
		numbers = &u.ofState
	}
	if missing := t.Index() + 1 - len(*numbers); missing > 0 {
		*numbers = budget.Grow(u.store.Budget, *numbers, missing)
		*numbers = (*numbers)[:cap(*numbers)]
	}
	return &(*numbers)[t.Index()]
}
