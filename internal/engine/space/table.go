package space

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/base/partition"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

type (
	vertex int32
	edge   = partition.Edge[vertex, term.Letter]
)

// The first three vertices of a dfa. The two sinks have no edges.
const (
	falseVertex vertex = iota
	trueVertex
	startVertex
)

// A dfa is a term unrolled over the quotient. A vertex is a term with the
// context that it was reached in, and has an edge for each letter of that.
type dfa struct {
	terms    []term.Term
	contexts []term.Context
	edges    graph.Rows[vertex, edge]
	shape    []term.Term
}

// Force returns the minimal table for t, whatever its size.
func (s *Space) Force(t term.Term) term.Term {
	if s.IsTable(t) {
		return t
	}
	return s.minimize(s.unroll(t, math.MaxInt, true))
}

// Entered returns, for each letter, the sorted states other than False that a
// table can be in after reading it.
func (s *Space) Entered(table term.Term) graph.Rows[term.Letter, term.Term] {
	d := s.unroll(table, math.MaxInt, true)
	reachesTrue := false
	byLetter := graph.Group(s.Budget, s.Letters(), func(put func(term.Letter, term.Term)) {
		for _, e := range d.edges.Items {
			if reachesTrue = reachesTrue || e.To == trueVertex; e.To > trueVertex {
				put(e.Letter, d.terms[e.To])
			}
		}
	})
	var entered graph.Rows[term.Letter, term.Term]
	for l := range term.Letter(s.Letters()) {
		if reachesTrue {
			entered.Add(s.Budget, term.True)
		}
		slices.Sort(byLetter.Row(l))
		for _, t := range slices.Compact(byLetter.Row(l)) {
			entered.Add(s.Budget, t)
		}
		entered.EndRow(s.Budget)
	}
	return entered
}

// unroll explores t, and returns nil past the given number of edges. Past the
// budget's number of states it does the same, unless the result is needed. The
// result is good until the next call.
func (s *Space) unroll(t term.Term, maxEdges int, needed bool) *dfa {
	b, q := s.Budget, s.letterGraph()
	d := &s.scratch
	d.terms, d.contexts = append(d.terms[:0], term.False, term.True, t), append(d.contexts[:0], 0, 0, q.start)
	d.edges.Items, d.edges.Start = d.edges.Items[:0], d.edges.Start[:0]
	d.edges.EndRow(b)
	d.edges.EndRow(b)
	var ids intern.Pairs[term.Term, term.Context, vertex]
	for v := startVertex; int(v) < len(d.terms); v++ {
		if states := len(d.terms) - int(startVertex); needed {
			b.States(states)
		} else if len(d.edges.Items) > maxEdges || b.MaxStates > 0 && states > b.MaxStates {
			return nil
		}
		for _, l := range s.ContextLetters(d.contexts[v]) {
			b.Spend(1)
			next := s.Step(d.terms[v], l)
			to, known := vertex(next), next.IsConstant()
			if !known {
				to, known = ids.Get(next, q.after[l])
			}
			if !known {
				to = vertex(len(d.terms))
				ids.Put(b, next, q.after[l], to)
				d.terms, d.contexts = budget.Append(b, d.terms, next), budget.Append(b, d.contexts, q.after[l])
			}
			d.edges.Add(b, edge{Letter: l, To: to})
		}
		d.edges.EndRow(b)
	}
	return d
}

// minimize stores d as a table: first the vertices that can never accept, or
// never reject, become the sinks, then equivalent ones are merged.
func (s *Space) minimize(d *dfa) term.Term {
	b := s.Budget
	accepts := budget.Make[bool](b, len(d.terms))
	var accepting, rejecting []vertex
	for v, t := range d.terms {
		if vertex(v) == startVertex {
			continue
		}
		if accepts[v] = s.Accepts(t); accepts[v] {
			accepting = budget.Append(b, accepting, vertex(v))
		} else {
			rejecting = budget.Append(b, rejecting, vertex(v))
		}
	}
	targets := graph.Rows[vertex, vertex]{Items: budget.Make[vertex](b, len(d.edges.Items)), Start: d.edges.Start}
	for i, e := range d.edges.Items {
		targets.Items[i] = e.To
	}
	backward := graph.Transpose(b, &targets, len(d.terms))
	mayAccept, mayReject := graph.Reachable(b, &backward, accepting), graph.Reachable(b, &backward, rejecting)
	switch {
	case !mayAccept.Has(startVertex):
		return term.False
	case !mayReject.Has(startVertex):
		return term.True
	}
	for i, e := range d.edges.Items {
		if !mayAccept.Has(e.To) {
			d.edges.Items[i].To = falseVertex
		} else if !mayReject.Has(e.To) {
			d.edges.Items[i].To = trueVertex
		}
	}

	blocks, count := budget.Make[partition.Block](b, len(d.terms)), partition.Block(startVertex+1)
	var alike intern.Pairs[term.Context, term.Term, partition.Block]
	for v := range vertex(len(blocks)) {
		block, known := partition.Block(v), v <= startVertex
		if !known {
			block, known = alike.Get(d.contexts[v], term.Constant(accepts[v]))
		}
		if !known {
			block, count = count, count+1
			alike.Put(b, d.contexts[v], term.Constant(accepts[v]), block)
		}
		blocks[v] = block
	}
	blocks, total := partition.Coarsest(b, &d.edges, blocks, int(count), true)
	return s.AddTable(s.shape(d, accepts, blocks, total))
}

// shape writes the quotient of d breadth first, as AddTable wants it.
func (s *Space) shape(d *dfa, accepts []bool, blocks []partition.Block, count int) []term.Term {
	names := budget.Make[term.Term](s.Budget, count)
	names[blocks[trueVertex]] = term.True
	shape := d.shape[:0]
	for i, queue := 0, []vertex{startVertex}; i < len(queue); i++ {
		row := d.edges.Row(queue[i])
		shape = append(budget.Grow(s.Budget, shape, 2+len(row)), term.Term(d.contexts[queue[i]]), term.Constant(accepts[queue[i]]))
		for _, e := range row {
			if e.To != falseVertex && names[blocks[e.To]] == term.False {
				names[blocks[e.To]] = term.Term(2 + 2*len(queue))
				queue = budget.Append(s.Budget, queue, e.To)
			}
			shape = append(shape, names[blocks[e.To]])
		}
	}
	d.shape = shape
	return shape
}
