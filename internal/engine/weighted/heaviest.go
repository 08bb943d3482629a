package weighted

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// unreached is below the weight of any path.
const unreached = math.MinInt64

// A relaxation is the Bellman-Ford algorithm, run on one strongly connected component after another.
// On a graph with no cycles that takes linear time.
type relaxation struct {
	graph  *Graph
	weight func(Edge) int64
	best   []int64 // by vertex
	parent []Edge
	queued bitset.Set[Vertex]
}

// Heaviest returns the greatest gain of a path to a goal, with a shortest path that has it.
// If a cycle gains, there is no greatest, and the path has a Repeat.
func (g *Graph) Heaviest() (int64, Path) { return g.heaviest(func(e Edge) int64 { return g.Gains[e] }) }

func (g *Graph) heaviest(weight func(Edge) int64) (most int64, _ Path) {
	n := g.Edges.Len()
	r := relaxation{
		graph:  g,
		weight: weight,
		best:   slices.Repeat([]int64{unreached}, n),
		parent: slices.Repeat([]Edge{-1}, n),
		queued: bitset.New[Vertex](n),
	}
	r.best[0] = 0
	most = unreached
	for c := int32(g.components.Len() - 1); c >= 0; c-- {
		if cycle := r.relax(c); cycle != nil {
			return 0, g.through(cycle)
		}
	}
	for v, isGoal := range g.Goals {
		if isGoal {
			most = max(most, r.best[v])
		}
	}
	isTight := func(v Vertex, e Edge) bool { return r.best[v]+weight(e) == r.best[g.Edges.Items[e]] }
	return most, Path{Edges: g.shortest(0, isTight, func(v Vertex) bool { return g.Goals[v] && r.best[v] == most })}
}

// relax finds the best weights in a component and passes them on, or else returns a cycle that gains.
func (r *relaxation) relax(c int32) (cycle []Edge) {
	members := r.graph.components.Row(c)
	cycle = r.plainCycle(c)
	if cycle != nil {
		return cycle
	}
	queue := slices.DeleteFunc(slices.Clone(members), func(v Vertex) bool { return r.best[v] == unreached })
	slices.SortStableFunc(queue, func(v, w Vertex) int { return cmp.Compare(r.best[w], r.best[v]) })
	for _, v := range queue {
		r.queued.Add(v)
	}
	for visits := 1; len(queue) > 0; visits++ {
		v := queue[0]
		queue = queue[1:]
		r.queued.Remove(v)
		for e, w := range r.graph.from(v) {
			if r.best[v]+r.weight(e) <= r.best[w] {
				continue
			}
			r.best[w] = r.best[v] + r.weight(e)
			r.parent[w] = e
			if r.graph.component[w] == c && r.queued.Insert(w) {
				queue = append(queue, w)
			}
		}
		// If some cycle gains, the parents form one sooner or later, and any that they form gains.
		if len(queue) > 0 && visits%len(members) == 0 {
			cycle = r.cycleOfParents(c)
			if cycle != nil {
				return cycle
			}
		}
	}
	return nil
}

// plainCycle returns a short cycle that gains, if some edge of a component gains and none loses.
func (r *relaxation) plainCycle(c int32) []Edge {
	gaining := Edge(-1)
	for _, v := range r.graph.components.Row(c) {
		for e, w := range r.graph.from(v) {
			switch {
			case r.graph.component[w] != c:
				continue
			case r.weight(e) < 0:
				return nil
			case r.weight(e) > 0 && (gaining < 0 || w == v):
				gaining = e
			}
		}
	}
	if gaining < 0 {
		return nil
	}
	start := r.graph.source(gaining)
	return append([]Edge{gaining}, r.graph.shortest(r.graph.Edges.Items[gaining], anyEdge, func(v Vertex) bool { return v == start })...)
}

// cycleOfParents follows the parents from each vertex of a component, and returns a cycle that they form,
// or nil.
func (r *relaxation) cycleOfParents(c int32) (cycle []Edge) {
	walks := map[Vertex]int{} // the walk that first came to each vertex
	for i, v := range r.graph.components.Row(c) {
		for r.graph.component[v] == c && r.parent[v] >= 0 && walks[v] == 0 {
			r.graph.budget.Spend(8)
			walks[v] = i + 1
			v = r.graph.source(r.parent[v])
		}
		if walks[v] != i+1 {
			continue
		}
		for w := v; cycle == nil || w != v; w = r.graph.source(r.parent[w]) {
			cycle = append(cycle, r.parent[w])
		}
		slices.Reverse(cycle)
		return cycle
	}
	return nil
}

// HeaviestPerLength returns the least upper bound of gain / length over the paths to a goal. If no
// path attains it, the one that is returned has a Repeat, which brings it ever closer.
//
// This is Dinkelbach's method (1967). Given the ratio a/b of some path or cycle, it weighs each edge
// by b * gain - a * length. A path or a cycle of positive weight has a greater ratio, and takes its place.
func (g *Graph) HeaviestPerLength() (*big.Rat, Path) {
	path := Path{Edges: g.shortest(0, anyEdge, func(v Vertex) bool { return g.Goals[v] })}
	for {
		edges := path.Edges
		if path.Repeat != nil {
			edges = edges[path.Repeat[0] : path.Repeat[1]+1]
		}
		gain, length := g.totals(edges)
		most, better := g.heaviest(func(e Edge) int64 { return length*g.Gains[e] - gain*int64(g.Lengths[e]) })
		switch {
		case better.Repeat == nil && most == 0:
			return big.NewRat(gain, length), better
		case better.Repeat == nil && most < 0:
			return big.NewRat(gain, length), path
		}
		path = better
	}
}

// ShortestReaching returns a path of the fewest edges to a goal whose gain is at least a bound, or nil.
// It goes length by length, and keeps a path to a vertex only if it gains more than all that are no longer.
func (g *Graph) ShortestReaching(bound int64) (path []Edge) {
	if most, heaviest := g.Heaviest(); heaviest.Repeat == nil && most < bound {
		return nil
	}
	type record struct {
		gain   int64
		edge   Edge
		parent int32
	}
	n := g.Edges.Len()
	records := []record{{edge: -1}}
	best := slices.Repeat([]int64{unreached}, n)
	latest := budget.Make[int32](g.budget, n) // the last record of each vertex
	for start, end := 0, 1; ; start, end = end, len(records) {
		for at := start; at < end; at++ {
			r := records[at]
			v := Vertex(0)
			if at > 0 {
				v = g.Edges.Items[r.edge]
			}
			if g.Goals[v] && r.gain >= bound {
				for ; at > 0; at = int(records[at].parent) {
					path = append(path, records[at].edge)
				}
				slices.Reverse(path)
				return path
			}
			for e, w := range g.from(v) {
				next := record{r.gain + g.Gains[e], e, int32(at)}
				switch {
				case next.gain <= best[w]:
					continue
				case int(latest[w]) >= end: // It replaces another path of the same length.
					records[latest[w]] = next
				default:
					latest[w] = int32(len(records))
					records = budget.Append(g.budget, records, next)
				}
				best[w] = next.gain
			}
		}
	}
}
