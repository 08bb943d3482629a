package symbolic

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
)

// A saturation finds a closure bottom-up (Ciardo, Lüttgen and Siminiceanu, 2001).
// A move that touches nothing above some level is applied to the nodes at that
// level, and only once all the moves below have nothing more to add. So most work
// is done on small diagrams, and the sets on the way are hardly larger than the result.
type saturation struct {
	graph     *graph
	direction direction
	moves     []leveled // from the top down
	done      map[subproblem]Set
	// stopped is set when it is time to collect garbage or to reorder, which cannot happen inside
	// the recursion. Each call then returns what it has found so far, and saturate starts again from that.
	stopped bool
	nodes   int // the number of live nodes at which it stops
}

// A leveled is a move, with the first variable that it touches.
type leveled struct {
	relation *relation
	top      diagram.Var
}

// A subproblem asks for the closure of the seeds within a set, under the moves from the first on.
type subproblem struct {
	seeds, within Set
	first         int32
}

// saturate starts the saturation again after each stop, and lets each go on to half as many nodes more.
func (g *graph) saturate(d direction, seeds, within Set) Set {
	stopped, nodes := false, g.tuning.CollectNodes
	for range g.turns(&seeds) {
		seeds = g.do(func() Set {
			x := saturation{graph: g, direction: d, done: map[subproblem]Set{}, nodes: max(g.collectAt, g.Live()+nodes)}
			for i := range g.fine {
				top := g.Top(g.fine[i].cubes[present])
				for _, p := range g.fine[i].stages[d] {
					top = min(top, g.Top(p.cluster))
				}
				x.moves = append(x.moves, leveled{&g.fine[i], top &^ 1})
			}
			slices.SortStableFunc(x.moves, func(a, b leveled) int { return cmp.Compare(a.top, b.top) })
			reached := x.close(subproblem{seeds, within, 0})
			stopped = x.stopped
			return reached
		})
		if !stopped {
			break
		}
		nodes += nodes/2 + 1
	}
	return seeds
}

// close returns the closure under the moves from the first on.
func (x *saturation) close(p subproblem) Set {
	g := x.graph
	if p.seeds.IsConstant() || p.within == none || p.seeds == p.within || int(p.first) == len(x.moves) || x.stopped {
		return p.seeds
	}
	reached, known := x.done[p]
	if known {
		return reached
	}
	g.Spend(4)
	level := x.moves[p.first].top
	if v := min(g.Top(p.seeds), g.Top(p.within)); v < level {
		// No move that is left touches this variable, so its two values are closed apart.
		s0, s1 := g.Cofactors(p.seeds, v)
		w0, w1 := g.Cofactors(p.within, v)
		reached = g.Branch(v, x.close(subproblem{s0, w0, p.first}), x.close(subproblem{s1, w1, p.first}))
	} else {
		// The moves of this level are applied until nothing is new, and each result is closed under those
		// below.
		below := p.first
		for int(below) < len(x.moves) && x.moves[below].top == level {
			below++
		}
		reached = x.close(subproblem{p.seeds, p.within, below})
		for before := none; reached != before && !x.stopped; {
			before = reached
			for _, m := range x.moves[p.first:below] {
				g.Statistics.Images++
				reached = g.Or(reached, g.And(g.rawImage(m.relation, x.direction, reached), p.within))
			}
			if reached != before {
				x.stopped = x.stopped || g.Live() >= x.nodes || g.budget.Spent() >= g.reviewAt
				reached = x.close(subproblem{reached, p.within, below})
			}
		}
	}
	x.done[p] = reached
	x.done[subproblem{reached, p.within, p.first}] = reached // A closure is its own closure.
	return reached
}
