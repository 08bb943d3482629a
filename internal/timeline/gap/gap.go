// Package gap says how much time can pass between two tokens of one variable. The tokens
// in between are a walk in the graph of its values, and the time is the sum of their
// durations, so the lengths of a gap are a union of intervals, one for each walk.
package gap

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// Start stands for the start of a timeline, which any value may follow.
const Start spec.ValueID = -1

// A Graph holds the walks of a variable through some of its values, the fillers. Its methods abort at a
// limit.
type Graph struct {
	budget   *budget.Budget
	values   []spec.Value
	all      []spec.ValueID
	isFiller func(spec.ValueID) bool

	// These are caches, by the value before the gap, and by the one after it.
	hulls    map[spec.ValueID]map[spec.ValueID]spec.Interval
	listings map[spec.ValueID]*listing
	families map[[2]spec.ValueID][]Family
}

// New returns the graph of a variable. The two ends of a gap need not be fillers.
func New(b *budget.Budget, v spec.Variable, isFiller func(spec.ValueID) bool) *Graph {
	g := &Graph{
		budget:   b,
		values:   v.Values,
		isFiller: isFiller,
		hulls:    map[spec.ValueID]map[spec.ValueID]spec.Interval{},
		listings: map[spec.ValueID]*listing{},
		families: map[[2]spec.ValueID][]Family{},
	}
	for id := range v.Values {
		g.all = append(g.all, spec.ValueID(id))
	}
	return g
}

// next returns the values that may follow one.
func (g *Graph) next(v spec.ValueID) []spec.ValueID {
	if v == Start {
		return g.all
	}
	return g.values[v].Next
}

// Hull returns the smallest interval around the lengths of the gap between two values, or
// false if no walk joins them.
func (g *Graph) Hull(from, to spec.ValueID) (spec.Interval, bool) {
	if g.hulls[from] == nil {
		g.hulls[from] = g.hullsFrom(from)
	}
	hull, joined := g.hulls[from][to]
	return hull, joined
}

// hullsFrom finds the shortest and the longest walks, after Bellman and Ford. A longest
// walk that still grows after a round for each value goes through a cycle.
func (g *Graph) hullsFrom(from spec.ValueID) map[spec.ValueID]spec.Interval {
	hulls := map[spec.ValueID]spec.Interval{}
	changed := g.next(from)
	for _, v := range changed {
		hulls[v] = spec.Zero
	}
	for round := 0; len(changed) > 0; round++ {
		sources := changed
		queued := map[spec.ValueID]bool{}
		changed = nil
		for _, u := range sources {
			if !g.isFiller(u) {
				continue
			}
			g.budget.Spend(8 * len(g.next(u)))
			through := hulls[u].Plus(g.values[u].Duration)
			for _, v := range g.next(u) {
				wider := through
				if old, reached := hulls[v]; reached {
					wider = wider.Hull(old)
					if wider == old {
						continue
					}
					if round > len(g.values) && wider.EndsAfter(old) {
						wider.High = spec.Infinity
						wider.HighOpen = true
					}
				}
				hulls[v] = wider
				if !queued[v] {
					queued[v] = true
					changed = append(changed, v)
				}
			}
		}
	}
	return hulls
}
