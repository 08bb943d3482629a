package nfa

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
)

// A blockID is a class of states.
type blockID int32

// coarsest returns the coarsest bisimulation that refines the given blocks,
// which are numbered below count, and the number of its blocks. It overwrites
// blocks. Edges may be missing.
//
// On a deterministic automaton this is Hopcroft's algorithm, O(m log n).
// Otherwise both halves of a split block must be used again, and the worst
// case is O(mn).
func coarsest(b *budget.Budget, edges *graph.Rows[State, Edge], blocks []blockID, count int, deterministic bool) ([]blockID, int) {
	letters := 0
	into := graph.Group(b, len(blocks), func(put func(State, Edge)) {
		for s := range State(len(blocks)) {
			for _, e := range edges.Row(s) {
				letters = max(letters, int(e.Letter)+1)
				put(e.To, Edge{e.Letter, s})
			}
		}
	})
	if letters > len(into.Items) { // the letters are sparse, so number those in use
		dense := map[Letter]Letter{}
		for i, e := range into.Items {
			if _, ok := dense[e.Letter]; !ok {
				dense[e.Letter] = Letter(len(dense))
			}
			into.Items[i].Letter = dense[e.Letter]
		}
		letters = len(dense)
	}
	r := newRefiner(b, blocks, count, deterministic)
	sources := budget.Make[[]State](b, letters) // by letter: the states with such an edge into the splitter
	var used []Letter                           // the letters that have any
	for len(r.pending) > 0 {
		splitter := &r.spans[r.pending[len(r.pending)-1]]
		r.pending = r.pending[:len(r.pending)-1]
		splitter.pending = false
		for _, s := range r.order[splitter.start:splitter.end] {
			b.Spend(1 + len(into.Row(s)))
			for _, e := range into.Row(s) {
				if len(sources[e.Letter]) == 0 {
					used = append(used, e.Letter)
				}
				sources[e.Letter] = budget.Append(b, sources[e.Letter], e.To)
			}
		}
		for _, l := range used {
			r.split(sources[l])
			sources[l] = sources[l][:0]
		}
		used = used[:0]
	}
	return r.block, len(r.spans)
}

// A refiner keeps the states of each block side by side in order, with the
// marked ones first.
type refiner struct {
	budget        *budget.Budget
	deterministic bool
	block         []blockID // by state
	order         []State
	place         []int32   // of each state in order
	spans         []span    // by block
	pending       []blockID // those that are still to be used as splitters
	touched       []blockID // those that have marked states
}

// A span is the place of a block in the order. Its marked states run from start to marked.
type span struct {
	start, marked, end int32
	pending            bool
}

func newRefiner(b *budget.Budget, blocks []blockID, count int, deterministic bool) *refiner {
	members := graph.Group(b, count, func(put func(blockID, State)) {
		for s, block := range blocks {
			put(block, State(s))
		}
	})
	r := &refiner{budget: b, deterministic: deterministic, block: blocks, order: members.Items, place: budget.Make[int32](b, len(blocks))}
	for i, s := range r.order {
		r.place[s] = int32(i)
	}
	for block := range blockID(count) {
		r.spans = append(r.spans, span{members.Start[block], members.Start[block], members.Start[block+1], true})
		r.pending = append(r.pending, block)
	}
	// Large blocks wait longest, by which time they have shrunk.
	slices.SortStableFunc(r.pending, func(x, y blockID) int { return len(members.Row(y)) - len(members.Row(x)) })
	return r
}

// split separates the given states from the rest of their blocks.
func (r *refiner) split(states []State) {
	for _, s := range states {
		r.mark(s)
	}
	// The smaller part becomes the new block, so each state changes its number at most log n times.
	for _, old := range r.touched {
		sp := &r.spans[old]
		small := span{start: sp.start, end: sp.marked, pending: true}
		switch {
		case sp.marked == sp.end:
			sp.marked = sp.start
			continue
		case sp.marked-sp.start <= sp.end-sp.marked:
			sp.start = sp.marked
		default:
			small.start = sp.marked
			small.end = sp.end
			sp.end = sp.marked
		}
		sp.marked = sp.start
		small.marked = small.start
		if !r.deterministic && !sp.pending {
			sp.pending = true
			r.pending = append(r.pending, old)
		}
		fresh := blockID(len(r.spans))
		for _, s := range r.order[small.start:small.end] {
			r.block[s] = fresh
		}
		r.spans = budget.Append(r.budget, r.spans, small)
		r.pending = append(r.pending, fresh)
	}
	r.touched = r.touched[:0]
}

// mark moves a state to the marked part of its block.
func (r *refiner) mark(s State) {
	sp := &r.spans[r.block[s]]
	at := r.place[s]
	if at < sp.marked {
		return
	}
	if sp.marked == sp.start {
		r.touched = append(r.touched, r.block[s])
	}
	other := r.order[sp.marked]
	r.order[at], r.order[sp.marked] = other, s
	r.place[other], r.place[s] = at, sp.marked
	sp.marked++
}
