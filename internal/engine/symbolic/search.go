package symbolic

import (
	"maps"
	"slices"
)

// A layer has, for some nodes of an automaton, the states that have just been read there.
type layer []entry

type entry struct {
	node   node
	states Set
}

func (l layer) at(q node) Set {
	if i, found := slices.BinarySearchFunc(l, q, func(e entry, q node) int { return int(e.node - q) }); found {
		return l[i].states
	}
	return none
}

// A search finds a shortest trace in the product of an automaton and the graph. It
// goes breadth first from both ends, and always takes the step that looks cheaper.
// An automaton that is not known in full is searched from the start alone.
type search struct {
	graph     *graph
	automaton *automaton
	into      [][]arc        // nil if the search goes only forward
	goal      func(node) Set // the states at which a trace may end there
	within    func(node) Set // the states that may be read into a node
	// narrow, unless nil, is called once if the first few layers have not ended the search.
	narrow func()
	layers [2][]layer      // by direction
	seen   [2]map[node]Set // the union of the layers
	costs  [2]int          // the size of the diagrams in the last layer
}

// shortest returns a shortest trace from one of the given states, or nil.
func (x *search) shortest(from Set) (trace []state) {
	x.graph.scope(func() { trace = x.run(from) })
	return trace
}

func (x *search) run(from Set) []state {
	g := x.graph
	x.seen = [2]map[node]Set{{}, {}}
	g.carryAll(x.sets)
	first := map[node]Set{}
	for _, e := range x.automaton.arcsOf(0) {
		first[e.to] = g.and(from, e.guard)
	}
	x.add(forward, first)
	if x.into != nil {
		last := map[node]Set{}
		for q := node(1); int(q) < x.automaton.nodes(); q++ {
			last[q] = x.goal(q)
		}
		x.add(backward, last)
	}
	for range g.turns() {
		if x.frontier(forward) == nil || x.into != nil && x.frontier(backward) == nil {
			break
		}
		for _, e := range x.frontier(forward) {
			var wanted Set
			if x.into != nil {
				wanted = x.frontier(backward).at(e.node)
			} else {
				wanted = x.goal(e.node)
			}
			if g.meets(e.states, wanted) {
				return x.trace(e.node, g.pick(g.and(e.states, wanted), nil))
			}
		}
		if x.narrow != nil && len(x.layers[forward])+len(x.layers[backward]) > g.tuning.FirstLayers {
			x.narrow()
			x.narrow = nil
		}
		if x.into != nil && x.costs[backward] < x.costs[forward] {
			x.retreat()
		} else {
			x.advance()
		}
	}
	return nil
}

// sets yields all that the search holds.
func (x *search) sets(yield func(Set) bool) {
	for d, layers := range x.layers {
		for _, l := range layers {
			for _, e := range l {
				yield(e.states)
			}
		}
		maps.Values(x.seen[d])(yield)
	}
}

func (x *search) frontier(d direction) layer { return x.layers[d][len(x.layers[d])-1] }

// add makes a layer of what is new.
func (x *search) add(d direction, reached map[node]Set) {
	g := x.graph
	var l layer
	x.costs[d] = 0
	for _, q := range slices.Sorted(maps.Keys(reached)) {
		if reached[q] == none {
			continue
		}
		if fresh := g.without(g.and(reached[q], x.within(q)), x.seen[d][q]); fresh != none {
			l = append(l, entry{q, fresh})
			x.seen[d][q] = g.or(x.seen[d][q], fresh)
			x.costs[d] += g.Size(fresh)
		}
	}
	x.layers[d] = append(x.layers[d], l)
}

// advance adds a layer to the search from the start.
func (x *search) advance() {
	g := x.graph
	reached := map[node]Set{}
	for _, e := range x.frontier(forward) {
		successors := g.step(forward, e.states)
		for _, a := range x.automaton.arcsOf(e.node) {
			reached[a.to] = g.or(reached[a.to], g.and(successors, a.guard))
		}
	}
	x.add(forward, reached)
}

// retreat adds a layer to the search from the goal.
func (x *search) retreat() {
	g := x.graph
	reached := map[node]Set{}
	for _, e := range x.frontier(backward) {
		for _, a := range x.into[e.node] {
			if a.to != 0 {
				reached[a.to] = g.or(reached[a.to], g.and(e.states, a.guard))
			}
		}
	}
	for _, q := range slices.Sorted(maps.Keys(reached)) {
		reached[q] = g.step(backward, reached[q])
	}
	x.add(backward, reached)
}

// trace goes from where the two searches meet through the layers of each.
func (x *search) trace(met node, at state) (path []state) {
	path = []state{at}
	for _, d := range []direction{forward, backward} {
		layers := x.layers[d]
		if layers == nil {
			continue
		}
		q, s := met, at
		for done := range inTurns(x.graph.space, layers[1:]) {
			q, s = x.neighbour(d, layers[len(layers)-2-done], q, s)
			path = append(path, s)
		}
		if d == forward {
			slices.Reverse(path)
		}
	}
	return path
}

// neighbour returns a node and a state in the layer before, from which the search in a direction has come to the given ones.
func (x *search) neighbour(d direction, before layer, q node, s state) (node, state) {
	g := x.graph
	neighbours := g.step(d.reverse(), g.only(s))
	for _, e := range before {
		source, target := e.node, q
		if d == backward {
			source, target = q, e.node
		}
		arcs := x.automaton.arcsOf(source)
		found := slices.IndexFunc(arcs, func(a arc) bool { return a.to == target })
		// The guard of an arc is about the later of the two states.
		if found < 0 || d == forward && !g.has(arcs[found].guard, s) {
			continue
		}
		choices := g.and(neighbours, e.states)
		if d == backward {
			choices = g.and(choices, arcs[found].guard)
		}
		if choices != none {
			return e.node, g.pick(choices, s)
		}
	}
	panic("symbolic: a state of a layer has no neighbour in the one before")
}

// path returns a shortest path from a set to a goal, through a set within care, or nil.
func (g *graph) path(from, through, goal Set) []state {
	within := g.or(through, goal)
	a := &automaton{arcs: [][]arc{{{everything, 1}}, {{everything, 1}}}}
	x := search{
		graph:     g,
		automaton: a,
		into:      a.reversed(g.budget),
		goal:      func(node) Set { return goal },
		within:    func(node) Set { return within },
	}
	return x.shortest(from)
}
