package dfa

import (
	"math/bits"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A block is a class of states. For a decision, the same type holds its value:
// the block of all its leaves if they agree, and else a negative number that it
// shares with just the decisions that are the same function from letters to blocks.
type block int32

// A refiner finds the coarsest partition in which the states of a block have
// equal rows, up to blocks.
//
// This is Moore's algorithm with Hopcroft's choice, as in Jacobs and Wißmann,
// "Fast coalgebraic bisimilarity minimization" (2023). When a block splits, its
// largest part keeps the number, so a state moves at most log n times. Only the
// vertices above a state that has just moved are dirty, and are looked at again.
// Their rows hold a new number, so they differ from every row that is not dirty.
type refiner struct {
	automaton *automaton
	store     *term.Store
	budget    *budget.Budget
	backward  *graph.Rows[vertex, vertex]

	marks []mark   // by vertex
	queue []vertex // the dirty states
	// The states of a block lie side by side in order.
	order []vertex
	place []int32
	spans []span

	// classes finds, among the vertices of this round, one with the same row.
	classes        []class
	dirtyDecisions int
	lastDecision   block
	groups         []group
	links          []link
}

// A mark is what the refiner knows of a vertex.
type mark struct {
	value    block
	variable diagram.Var // NoVar for a state
	dirty    bool
}

// A span is the place of a block in the order.
type span struct {
	start, end int32
	// In a round: how many of its states are dirty, and the largest group of those.
	dirty, largest int32
}

// A class is a slot of the hash table of rows.
type class struct {
	hash   uint32
	member vertex // or falseVertex, for a free slot
	group  int32
}

// A group is a list of dirty states of one block whose rows are equal.
type group struct {
	block      block
	size, last int32
}

// A link is an item in the list of a group.
type link struct {
	state    vertex
	previous int32
}

// coarsest returns the block of each state. The start, the sinks and the opaque
// vertices stay alone, and states with different contexts stay apart.
func coarsest(store *term.Store, a *automaton, backward *graph.Rows[vertex, vertex]) (blocks []block, count int) {
	b, n := store.Budget, len(a.terms)
	r := &refiner{
		automaton: a,
		store:     store,
		budget:    b,
		backward:  backward,
		marks:     budget.Make[mark](b, n),
		place:     budget.Make[int32](b, n),
	}
	r.divideByContext()
	for len(r.queue) > 0 {
		r.groupDirtyStates()
		r.split()
	}
	blocks = budget.Make[block](b, n)
	for v, m := range r.marks {
		blocks[v] = m.value
	}
	return blocks, len(r.spans)
}

// divideByContext makes the first partition, in which all states and decisions are dirty.
func (r *refiner) divideByContext() {
	var ofContext intern.Pairs[int32, term.Context, block]
	count := block(0)
	for v := range vertex(len(r.automaton.terms)) {
		r.marks[v].variable = r.store.Diagrams.Top(r.automaton.terms[v])
		r.marks[v].dirty = r.automaton.contexts[v] != opaque
		if r.isDecision(v) {
			r.dirtyDecisions++
			continue
		}
		alone := v == startVertex || !r.marks[v].dirty
		shared, known := ofContext.Get(0, r.automaton.contexts[v])
		if alone || !known {
			shared = count
			count++
		}
		r.marks[v].value = shared
		if !alone {
			ofContext.Put(r.budget, 0, r.automaton.contexts[v], shared)
			r.queue = budget.Append(r.budget, r.queue, v)
		}
	}
	members := graph.Group(r.budget, int(count), func(put func(block, vertex)) {
		for v := range vertex(len(r.automaton.terms)) {
			if !r.isDecision(v) {
				put(r.marks[v].value, v)
			}
		}
	})
	r.order = members.Items
	for i, v := range r.order {
		r.place[v] = int32(i)
	}
	for k := range count {
		r.spans = budget.Append(r.budget, r.spans, span{start: members.Start[k], end: members.Start[k+1]})
	}
}

func (r *refiner) isDecision(v vertex) bool { return r.marks[v].variable != diagram.NoVar }

func (r *refiner) size(k block) int32 { return r.spans[k].end - r.spans[k].start }

// groupDirtyStates sorts the queue into groups, and empties it. A state that is
// alone in its block stays dirty for good, and so may the decisions below it.
func (r *refiner) groupDirtyStates() {
	slots := 2 << bits.Len(uint(len(r.queue)+r.dirtyDecisions))
	r.classes = budget.Grow(r.budget, r.classes[:0], slots)[:slots]
	clear(r.classes)
	r.groups = r.groups[:0]
	r.links = r.links[:0]
	for _, v := range r.queue {
		k := r.marks[v].value
		if r.size(k) == 1 {
			continue
		}
		c := r.classify(v, int32(k))
		if c.member == v {
			c.group = int32(len(r.groups))
			r.groups = budget.Append(r.budget, r.groups, group{block: k, last: -1})
		}
		g, s := &r.groups[c.group], &r.spans[k]
		r.links = budget.Append(r.budget, r.links, link{v, g.last})
		g.size++
		g.last = int32(len(r.links) - 1)
		s.dirty++
		if s.dirty == 1 || g.size > r.groups[s.largest].size {
			s.largest = c.group
		}
	}
	r.queue = r.queue[:0]
	r.dirtyDecisions = 0
}

// key is what two vertices with equal rows must share besides.
func (r *refiner) key(v vertex) int32 {
	if r.isDecision(v) {
		return ^int32(r.marks[v].variable)
	}
	return int32(r.marks[v].value)
}

// classify finds the class of a vertex, or starts one.
func (r *refiner) classify(v vertex, key int32) *class {
	row := r.automaton.edges.Row(v)
	hash := intern.Mix(0, key)
	r.budget.Spend(len(row))
	for _, w := range row {
		hash = intern.Mix(hash, int32(r.evaluate(w)))
	}
	mask := uint32(len(r.classes) - 1)
	for i := uint32(hash); ; i++ {
		c := &r.classes[i&mask]
		if c.member == falseVertex {
			*c = class{hash: uint32(hash), member: v}
			return c
		}
		if c.hash == uint32(hash) && r.key(c.member) == key && r.haveEqualValues(row, r.automaton.edges.Row(c.member)) {
			return c
		}
	}
}

func (r *refiner) haveEqualValues(row, other []vertex) bool {
	for i, w := range row {
		if r.marks[w].value != r.marks[other[i]].value {
			return false
		}
	}
	return true
}

// evaluate returns the value of a vertex, after working out that of a dirty decision.
func (r *refiner) evaluate(v vertex) block {
	if r.marks[v].dirty && r.isDecision(v) {
		r.evaluateDecision(v)
	}
	return r.marks[v].value
}

func (r *refiner) evaluateDecision(v vertex) {
	r.marks[v].dirty = false
	row := r.automaton.edges.Row(v)
	if r.evaluate(row[0]) == r.evaluate(row[1]) {
		// Up to blocks, the variable does not matter.
		r.marks[v].value = r.marks[row[0]].value
		return
	}
	if c := r.classify(v, r.key(v)); c.member != v {
		r.marks[v].value = r.marks[c.member].value
		return
	}
	r.lastDecision--
	r.budget.Index(int(-r.lastDecision))
	r.marks[v].value = r.lastDecision
}

// split gives each group a block of its own, and so the states that are not
// dirty, except for the largest of these parts.
func (r *refiner) split() {
	firstNew := block(len(r.spans))
	for i, g := range r.groups {
		s := r.spans[g.block]
		if int32(i) != s.largest {
			continue
		}
		if clean := r.size(g.block) - s.dirty; clean < g.size {
			r.groups[i].size = 0 // it stays
			r.moveClean(g.block, clean)
		}
		r.spans[g.block].dirty = 0
	}
	for _, g := range r.groups {
		if g.size > 0 {
			r.open(g.block)
		}
		for at := g.last; at >= 0; at = r.links[at].previous {
			r.marks[r.links[at].state].dirty = false
			if g.size > 0 {
				r.move(r.links[at].state)
			}
		}
	}
	for _, s := range r.spans[firstNew:] {
		for _, v := range r.order[s.start:s.end] {
			r.markAbove(v)
		}
	}
}

// moveClean gives the states of a block that are not dirty a block of their own.
func (r *refiner) moveClean(k block, count int32) {
	if count == 0 {
		return
	}
	r.open(k)
	for at := r.spans[k].end - 1; at >= r.spans[k].start; at-- {
		if !r.marks[r.order[at]].dirty {
			r.move(r.order[at])
		}
	}
}

// open starts an empty block at the end of an old one.
func (r *refiner) open(old block) {
	r.spans = budget.Append(r.budget, r.spans, span{start: r.spans[old].end, end: r.spans[old].end})
}

// move takes a state into the block that was last opened, which borders on its own.
func (r *refiner) move(v vertex) {
	old := &r.spans[r.marks[v].value]
	fresh := &r.spans[len(r.spans)-1]
	old.end--
	fresh.start = old.end
	other := r.order[old.end]
	r.order[r.place[v]], r.order[old.end] = other, v
	r.place[other], r.place[v] = r.place[v], old.end
	r.marks[v].value = block(len(r.spans) - 1)
}

// markAbove makes dirty each vertex whose row leads to v through decisions alone.
func (r *refiner) markAbove(v vertex) {
	r.budget.Spend(1 + len(r.backward.Row(v)))
	for _, above := range r.backward.Row(v) {
		if r.marks[above].dirty {
			continue
		}
		r.marks[above].dirty = true
		if r.isDecision(above) {
			r.dirtyDecisions++
			r.markAbove(above)
		} else {
			r.queue = budget.Append(r.budget, r.queue, above)
		}
	}
}
