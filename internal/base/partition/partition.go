// Package partition merges the states of an automaton that behave alike.
package partition

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
)

// An Edge is a labelled edge, kept in the row of one of its ends.
type Edge[S, L ~int32] struct {
	Letter L
	To     S
}

// A Block is a class of states.
type Block int32

// Coarsest returns the coarsest bisimulation that refines the given blocks,
// which are numbered below count, and the number of its blocks. It overwrites
// blocks. Edges may be missing.
//
// On a deterministic automaton this is Hopcroft's algorithm, O(m log n).
// Otherwise both halves of a split block must be used again, and the worst
// case is O(mn).
func Coarsest[S, L ~int32](b *budget.Budget, edges *graph.Rows[S, Edge[S, L]], blocks []Block, count int, deterministic bool) ([]Block, int) {
	letters := 0
	into := graph.Group(b, len(blocks), func(put func(S, Edge[S, L])) {
		for s := range S(len(blocks)) {
			for _, e := range edges.Row(s) {
				letters = max(letters, int(e.Letter)+1)
				put(e.To, Edge[S, L]{e.Letter, s})
			}
		}
	})
	if letters > len(into.Items) { // the letters are sparse, so number those in use
		dense := map[L]L{}
		for i, e := range into.Items {
			if _, ok := dense[e.Letter]; !ok {
				dense[e.Letter] = L(len(dense))
			}
			into.Items[i].Letter = dense[e.Letter]
		}
		letters = len(dense)
	}
	r := newRefiner[S](b, blocks, count, deterministic)
	sources := budget.Make[[]S](b, letters)
	var used []L
	for len(r.pending) > 0 {
		splitter := &r.spans[r.pending[len(r.pending)-1]]
		r.pending, splitter.pending = r.pending[:len(r.pending)-1], false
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
type refiner[S ~int32] struct {
	budget        *budget.Budget
	deterministic bool
	block         []Block
	order         []S
	place         []int32
	spans         []span
	pending       []Block
	touched       []Block
}

type span struct {
	start, marked, end int32
	pending            bool
}

func newRefiner[S ~int32](b *budget.Budget, blocks []Block, count int, deterministic bool) *refiner[S] {
	members := graph.Group(b, count, func(put func(Block, S)) {
		for s, block := range blocks {
			put(block, S(s))
		}
	})
	r := &refiner[S]{budget: b, deterministic: deterministic, block: blocks, order: members.Items, place: budget.Make[int32](b, len(blocks))}
	for i, s := range r.order {
		r.place[s] = int32(i)
	}
	for block := range Block(count) {
		r.spans = append(r.spans, span{members.Start[block], members.Start[block], members.Start[block+1], true})
		r.pending = append(r.pending, block)
	}
	// Large blocks wait longest, by which time they have shrunk.
	slices.SortStableFunc(r.pending, func(x, y Block) int { return len(members.Row(y)) - len(members.Row(x)) })
	return r
}

// split separates the given states from the rest of their blocks.
func (r *refiner[S]) split(states []S) {
	for _, s := range states {
		sp := &r.spans[r.block[s]]
		at := r.place[s]
		if at < sp.marked {
			continue
		}
		if sp.marked == sp.start {
			r.touched = append(r.touched, r.block[s])
		}
		other := r.order[sp.marked]
		r.order[at], r.order[sp.marked] = other, s
		r.place[other], r.place[s] = at, sp.marked
		sp.marked++
	}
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
			small.start, small.end, sp.end = sp.marked, sp.end, sp.marked
		}
		sp.marked, small.marked = sp.start, small.start
		if !r.deterministic && !sp.pending {
			sp.pending, r.pending = true, append(r.pending, old)
		}
		fresh := Block(len(r.spans))
		for _, s := range r.order[small.start:small.end] {
			r.block[s] = fresh
		}
		r.spans, r.pending = budget.Append(r.budget, r.spans, small), append(r.pending, fresh)
	}
	r.touched = r.touched[:0]
}
