package dfa

import (
	"math/bits"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// table stores the automaton that was just unrolled as a minimal DFA. First the
// vertices that can never accept, or never reject, become the sinks; then
// equivalent states are merged.
func (u *unroller) table() term.Term {
	b := u.store.Budget
	backward := graph.Transpose(b, &u.edges, len(u.terms))
	var conditions []vertex // which may turn out either way
	for v := startVertex + 1; int(v) < len(u.terms); v++ {
		if u.contexts[v] == opaque {
			conditions = append(conditions, v)
		}
	}
	mayAccept := graph.Reachable(b, &backward, append(conditions, trueVertex))
	mayReject := graph.Reachable(b, &backward, append(conditions, falseVertex))
	switch {
	case !mayAccept.Has(startVertex):
		return term.False
	case !mayReject.Has(startVertex):
		return term.True
	}
	redirected := false
	for i, v := range u.edges.Items {
		if v > startVertex && !mayAccept.Has(v) {
			u.edges.Items[i] = falseVertex
			redirected = true
		} else if v > startVertex && !mayReject.Has(v) {
			u.edges.Items[i] = trueVertex
			redirected = true
		}
	}
	if redirected {
		backward = graph.Transpose(b, &u.edges, len(u.terms))
	}
	blocks, count := coarsest(u.store, &u.automaton, &backward)
	return u.store.AddTable(func(start term.Term) *term.Draft {
		w := writer{unroller: u, start: start, blocks: blocks, numbers: budget.Make[int32](b, count)}
		return w.write()
	})
}

// A writer lists the blocks breadth first from the start. That order depends
// only on the language, so equal languages give equal drafts.
type writer struct {
	unroller *unroller
	draft    term.Draft
	start    term.Term
	blocks   []block
	numbers  []int32  // by block, plus one
	queue    []vertex // a member of each block that has a number
	written  []entry  // by vertex, for the decisions
	counted  diagram.Walk
}

// An entry is a target in a row, with a hash that does not depend on the start.
// The zero entry is one that has not been written.
type entry struct {
	target term.Term
	hash   uint64
}

func (w *writer) write() *term.Draft {
	d := &w.draft
	if w.unroller.contexts[startVertex] == term.Guarded {
		w.written = budget.Make[entry](w.unroller.store.Budget, len(w.unroller.terms))
	} else {
		d.Summary.Traits = term.NeedsLetter
	}
	w.entry(startVertex)
	for i := 0; i < len(w.queue); i++ {
		row := w.unroller.edges.Row(w.queue[i])
		condition := entry{term.False, 0}
		if i > 0 {
			condition = w.entry(row[0])
		}
		d.Contexts = budget.Append(w.unroller.store.Budget, d.Contexts, w.unroller.contexts[w.queue[i]])
		d.Conditions = budget.Append(w.unroller.store.Budget, d.Conditions, condition.target)
		d.Hash = mix(intern.Mix(d.Hash, int32(d.Contexts[i])), condition.hash)
		for _, v := range row[1:] {
			e := w.successor(v)
			d.Rows = budget.Append(w.unroller.store.Budget, d.Rows, e.target)
			d.Hash = mix(d.Hash, e.hash)
		}
	}
	slices.Sort(d.Summary.Support)
	d.Summary.States = len(w.queue)
	d.Summary.Support = slices.Clone(slices.Compact(d.Summary.Support))
	return d
}

func mix(a, b uint64) uint64 { return intern.Mix(a+bits.RotateLeft64(b, 17), 1) }

// successor is entry for the target of a step. It notes which sinks are reached.
func (w *writer) successor(v vertex) entry {
	if v < startVertex {
		w.draft.Summary.Reaches[v] = true
	}
	return w.entry(v)
}

// entry returns what stands for a vertex in the table. A block that is met for the first time gets the
// next number.
func (w *writer) entry(v vertex) entry {
	switch {
	case w.unroller.contexts[v] == opaque:
		w.draft.Summary.Traits |= w.unroller.store.TraitsOf(w.unroller.terms[v]) & term.NeedsLetter
		return entry{w.unroller.terms[v], ^uint64(w.unroller.terms[v])}
	case w.unroller.isDecision(v):
		return w.decision(v)
	}
	number := &w.numbers[w.blocks[v]]
	if *number == 0 {
		w.queue = budget.Append(w.unroller.store.Budget, w.queue, v)
		*number = int32(len(w.queue))
	}
	return entry{w.start + term.Term(2*(*number-1)), uint64(*number)}
}

// decision rebuilds one over the new states. It vanishes if both its outcomes have become the same.
func (w *writer) decision(v vertex) entry {
	if w.written[v] != (entry{}) {
		return w.written[v]
	}
	u := w.unroller
	u.store.Budget.Spend(1)
	row := u.edges.Row(v)
	variable := u.store.Diagrams.Top(u.terms[v])
	low := w.successor(row[0])
	high := w.successor(row[1])
	e := low
	if low.target != high.target {
		e.target = u.store.Diagrams.Branch(variable, low.target, high.target)
		e.hash = mix(intern.Mix(low.hash, int32(variable)), high.hash)
		if w.counted.IsNew(e.target) {
			w.draft.Summary.Decisions++
			w.draft.Summary.Support = append(w.draft.Summary.Support, variable)
		}
	}
	w.written[v] = e
	return e
}
