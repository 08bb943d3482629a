package graph

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// Reachable returns the vertices that a path from one of the seeds leads to,
// the seeds among them.
func Reachable[V ~int32](b *budget.Budget, g *Rows[V, V], seeds []V) bitset.Set[V] {
	seen := bitset.Of(g.Len(), seeds)
	queue := append(budget.Make[V](b, g.Len())[:0], seeds...)
	for i := 0; i < len(queue); i++ {
		b.Spend(4)
		for _, w := range g.Row(queue[i]) {
			if seen.Insert(w) {
				queue = append(queue, w)
			}
		}
	}
	return seen
}

// ShortestPath returns a shortest path from one of the seeds to a goal, both
// ends included, through allowed vertices only. It is nil if there is none.
func ShortestPath[V ~int32](b *budget.Budget, g *Rows[V, V], seeds []V, allowed, goal func(V) bool) []V {
	type step struct {
		at     V
		parent int32
	}
	var queue []step
	seen := bitset.New[V](g.Len())
	// The vertices in next are the successors of queue[i], or the seeds while i is -1.
	next := seeds
	for i := int32(-1); ; next = g.Row(queue[i].at) {
		b.Spend(4)
		for _, w := range next {
			if !seen.Insert(w) || !allowed(w) {
				continue
			}
			if goal(w) {
				path := []V{w}
				for ; i >= 0; i = queue[i].parent {
					path = append(path, queue[i].at)
				}
				slices.Reverse(path)
				return path
			}
			queue = budget.Append(b, queue, step{w, i})
		}
		i++
		if int(i) == len(queue) {
			return nil
		}
	}
}

// Components calls visit with each strongly connected component that can be
// reached from the seeds, successors first, until visit returns false. The
// slice is reused. This is the path-based algorithm of Gabow (2000).
func Components[V ~int32](b *budget.Budget, g *Rows[V, V], seeds []V, visit func([]V) bool) {
	const finished = -1
	type frame struct {
		at   V
		edge int32
	}
	var open []V                            // the vertices seen whose component is not finished
	place := budget.Make[int32](b, g.Len()) // of each vertex in open, plus one; 0 if unseen
	var roots []int32                       // the places where open divides into parts known to be strongly connected
	var path []frame                        // the stack of the depth-first search
	enter := func(v V) {
		b.Spend(4)
		open = budget.Append(b, open, v)
		place[v] = int32(len(open))
		roots = budget.Append(b, roots, place[v])
		path = budget.Append(b, path, frame{v, g.Start[v]})
	}
	for _, seed := range seeds {
		if place[seed] == 0 {
			enter(seed)
		}
	descend:
		for len(path) > 0 {
			top := &path[len(path)-1]
			for end := g.Start[top.at+1]; top.edge < end; {
				w := g.Items[top.edge]
				top.edge++
				if place[w] == 0 {
					enter(w)
					continue descend
				}
				// An edge back to an open vertex closes a cycle, which joins all the parts from there on.
				for place[w] != finished && roots[len(roots)-1] > place[w] {
					roots = roots[:len(roots)-1]
				}
			}
			at := place[top.at]
			path = path[:len(path)-1]
			if roots[len(roots)-1] != at {
				continue
			}
			component := open[at-1:]
			roots = roots[:len(roots)-1]
			open = open[:at-1]
			for _, v := range component {
				place[v] = finished
			}
			if !visit(component) {
				return
			}
		}
	}
}
