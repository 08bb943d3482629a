// Package weighted finds paths of the greatest weight in a finite graph. A balance and the
// extreme of a measure are such questions about the product of a model with an automaton.
package weighted

import (
	"iter"
	"slices"
	"sort"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
)

// A Vertex numbers a vertex. Every path starts at the vertex 0, which no edge leads to.
type Vertex int32

// An Edge is the index of an edge among those of all rows.
type Edge int32

// A Graph has a gain and a length, of 0 or 1, on each edge. A path counts if it ends at a goal.
type Graph struct {
	Edges   graph.Rows[Vertex, Vertex]
	Gains   []int64
	Lengths []uint8
	Goals   []bool

	budget *budget.Budget
	useful bitset.Set[Vertex] // from which a goal can be reached
	// components has the strongly connected components of the useful vertices, successors first.
	components graph.Rows[int32, Vertex]
	component  []int32 // by vertex; -1 if it is not useful
}

// A Path is a list of edges from the vertex 0. If Repeat is not nil, the edges from its first
// index up to and including its second form a cycle.
type Path struct {
	Edges  []Edge
	Repeat *[2]int
}

// Trim must be called once the graph is whole. It reports whether any path reaches a goal.
func (g *Graph) Trim(b *budget.Budget) bool {
	var goals []Vertex
	for v, isGoal := range g.Goals {
		if isGoal {
			goals = append(goals, Vertex(v))
		}
	}
	// The vertices from which no goal can be reached are left out of all that follows.
	backward := graph.Transpose(b, &g.Edges, g.Edges.Len())
	g.budget = b
	g.useful = graph.Reachable(b, &backward, goals)
	g.component = budget.Make[int32](b, g.Edges.Len())
	graph.Components(b, &g.Edges, []Vertex{0}, func(members []Vertex) bool {
		for _, v := range members {
			g.component[v] = -1
			if g.useful.Has(v) {
				g.component[v] = int32(g.components.Len())
				g.components.Add(b, v)
			}
		}
		if g.useful.Has(members[0]) {
			g.components.EndRow(b)
		}
		return true
	})
	return g.useful.Has(0)
}

// from yields the edges from a vertex to the useful ones, with their targets.
func (g *Graph) from(v Vertex) iter.Seq2[Edge, Vertex] {
	return func(yield func(Edge, Vertex) bool) {
		g.budget.Spend(1 + len(g.Edges.Row(v)))
		for i, w := range g.Edges.Row(v) {
			if g.useful.Has(w) && !yield(Edge(g.Edges.Start[v])+Edge(i), w) {
				return
			}
		}
	}
}

// source returns the vertex that an edge leaves.
func (g *Graph) source(e Edge) Vertex {
	return Vertex(sort.Search(len(g.Edges.Start), func(i int) bool { return g.Edges.Start[i] > int32(e) }) - 1)
}

// shortest returns a path of the fewest allowed edges from a vertex to a wanted one, which may be the same.
// There must be one.
func (g *Graph) shortest(from Vertex, allowed func(Vertex, Edge) bool, wanted func(Vertex) bool) (path []Edge) {
	entered := map[Vertex]Edge{from: -1}
	for queue := []Vertex{from}; ; queue = queue[1:] {
		if wanted(queue[0]) {
			for v := queue[0]; v != from; v = g.source(entered[v]) {
				path = append(path, entered[v])
			}
			slices.Reverse(path)
			return path
		}
		for e, w := range g.from(queue[0]) {
			if _, seen := entered[w]; !seen && allowed(queue[0], e) {
				entered[w] = e
				queue = append(queue, w)
			}
		}
	}
}

func anyEdge(Vertex, Edge) bool { return true }

// through returns a path to a goal that goes round a cycle once.
func (g *Graph) through(cycle []Edge) Path {
	places := map[Vertex]int{}
	for i, e := range cycle {
		places[g.source(e)] = i + 1
	}
	stem := g.shortest(0, anyEdge, func(v Vertex) bool { return places[v] > 0 })
	entry := g.Edges.Items[stem[len(stem)-1]]
	at := places[entry] - 1
	rest := g.shortest(entry, anyEdge, func(v Vertex) bool { return g.Goals[v] })
	return Path{slices.Concat(stem, cycle[at:], cycle[:at], rest), &[2]int{len(stem), len(stem) + len(cycle) - 1}}
}

// totals returns the gain and the length of some edges.
func (g *Graph) totals(edges []Edge) (gain, length int64) {
	for _, e := range edges {
		gain += g.Gains[e]
		length += int64(g.Lengths[e])
	}
	return gain, length
}
