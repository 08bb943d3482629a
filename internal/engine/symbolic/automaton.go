package symbolic

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A node numbers a state of an automaton.
type node int32

// An arc reads the model's states that lie in its guard.
type arc struct {
	guard Set
	to    node
}

// An automaton reads states of the model. Its node 0 is initial, and no arc leads there.
type automaton struct {
	arcs [][]arc // by node; nil for one that has not been explored
	// more gives the arcs of a node, and adds the nodes that they lead to.
	more     func(node) []arc
	explored int
}

func (a *automaton) nodes() int { return len(a.arcs) }

func (a *automaton) arcsOf(q node) []arc {
	if a.arcs[q] == nil {
		arcs := append([]arc{}, a.more(q)...)
		a.arcs[q] = arcs
		a.explored++
	}
	return a.arcs[q]
}

// explore lists the arcs of the first so many nodes, and reports whether no node is left.
func (a *automaton) explore(limit int) bool {
	for q := 0; q < min(a.nodes(), limit); q++ {
		a.arcsOf(node(q))
	}
	return a.explored == a.nodes()
}

// reversed returns the arcs into each node, each with its source in place of its target.
func (a *automaton) reversed(b *budget.Budget) [][]arc {
	into := budget.Make[[]arc](b, len(a.arcs))
	for q, arcs := range a.arcs {
		for _, e := range arcs {
			into[e.to] = append(into[e.to], arc{e.guard, node(q)})
		}
	}
	return into
}

// propagate returns the least sets that hold the seeds and are closed under the
// arcs: the image of the set of a node, within the guard of an arc, belongs to the
// set of its target. It returns those images too. The seeds must lie within care.
func (g *graph) propagate(d direction, arcs [][]arc, seeds []Set) (sets, images []Set) {
	// The nodes are taken in the order in which the arcs lead to them, sweep by sweep.
	var order []node
	listed := make([]bool, len(arcs))
	list := func(q node) {
		if !listed[q] {
			listed[q] = true
			order = append(order, q)
		}
	}
	for q, seed := range seeds {
		if seed != none {
			list(node(q))
		}
	}
	for i := 0; i < len(order); i++ {
		for _, e := range arcs[order[i]] {
			list(e.to)
		}
	}
	sets = g.carryList(seeds)
	images = g.carryList(make([]Set, len(arcs)))
	closed := g.carryList(make([]Set, len(arcs))) // the set of each node when its arcs were last followed
	for changed := true; changed; {
		changed = false
		for _, q := range inTurns(g.space, order) {
			g.budget.Spend(1)
			if sets[q] == closed[q] {
				continue
			}
			for _, e := range arcs[q] {
				// A loop on one node is a closure in the model, for which there are better methods than
				// sweeps.
				if e.to == q {
					sets[q] = g.closure(d, sets[q], g.and(e.guard, g.care))
				}
			}
			image := g.step(d, sets[q])
			changed = true
			closed[q] = sets[q]
			images[q] = image
			for _, e := range arcs[q] {
				sets[e.to] = g.or(sets[e.to], g.and(image, e.guard))
			}
		}
	}
	return sets, images
}

// useful returns, for each node of an automaton that is known in full, the states at which a run
// has reached its goal or can go on to reach one.
func (g *graph) useful(a *automaton, goal func(node) Set) []Set {
	seeds := make([]Set, a.nodes())
	for q, arcs := range a.arcs {
		for _, e := range arcs {
			seeds[q] = g.or(seeds[q], g.and(e.guard, goal(e.to)))
		}
	}
	_, continuing := g.propagate(backward, a.reversed(g.budget), seeds)
	for q := node(1); int(q) < a.nodes(); q++ {
		continuing[q] = g.or(continuing[q], goal(q))
	}
	return continuing
}
