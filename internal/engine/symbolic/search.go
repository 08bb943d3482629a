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
	layers [2][]layer // by direction
	seen   [2]map[node]Set
	costs  [2]int
}

// shortest returns a shortest trace from one of the given states, or nil.
func (x *search) shortest(from Set) (trace []state) {
	x.graph.scope(func() { trace = x.run(from) })
	return trace
}

func (x *search) run(from Set) []state {
	x.seen = [2]map[node]Set{{}, {}}
	x.graph.carryAll(x.sets)
	first := map[node]Set{}
	for _, e := range x.automaton.arcsOf(0) {
		first[e.to] = x.graph.and(from, e.guard)
	}
	x.add(forward, first)
	if x.into != nil {
		last := map[node]Set{}
		for q := node(1); int(q) < x.automaton.nodes(); q++ {
			last[q] = x.goal(q)
		}
		x.add(backward, last)
	}
	for range x.graph.turns() {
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
			if x.graph.meets(e.states, wanted) {
				return x.trace(e.node, x.graph.pick(x.graph.and(e.states, wanted), nil))
			}
		}
		if x.narrow != nil && len(x.layers[forward])+len(x.layers[backward]) > x.graph.tuning.FirstLayers {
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
	var l layer
	x.costs[d] = 0
	for _, q := range slices.Sorted(maps.Keys(reached)) {
		if reached[q] == none {
			continue
		}
		if fresh := x.graph.without(x.graph.and(reached[q], x.within(q)), x.seen[d][q]); fresh != none {
			l, x.seen[d][q] = append(l, entry{q, fresh}), x.graph.or(x.seen[d][q], fresh)
			x.costs[d] += x.graph.Size(fresh)
		}
	}
	x.layers[d] = append(x.layers[d], l)
}

func (x *search) advance() {
	reached := map[node]Set{}
	for _, e := range x.frontier(forward) {
		successors := x.graph.step(forward, e.states)
		for _, a := range x.automaton.arcsOf(e.node) {
			reached[a.to] = x.graph.or(reached[a.to], x.graph.and(successors, a.guard))
		}
	}
	x.add(forward, reached)
}

func (x *search) retreat() {
	reached := map[node]Set{}
	for _, e := range x.frontier(backward) {
		for _, a := range x.into[e.node] {
			if a.to != 0 {
				reached[a.to] = x.graph.or(reached[a.to], x.graph.and(e.states, a.guard))
			}
		}
	}
	for _, q := range slices.Sorted(maps.Keys(reached)) {
		reached[q] = x.graph.step(backward, reached[q])
	}
	x.add(backward, reached)
}

// trace goes from where the two searches meet through the layers of each.
func (x *search) trace(met node, at state) (path []state) {
	path = []state{at}
	for _, d := range []direction{forward, backward} {
		if x.layers[d] == nil {
			continue
		}
		q, s := met, at
		for done := range inTurns(x.graph.space, x.layers[d][1:]) {
			i := len(x.layers[d]) - 2 - done
			neighbours := x.graph.step(d.reverse(), x.graph.only(s))
			for _, e := range x.layers[d][i] {
				source, target := e.node, q
				if d == backward {
					source, target = q, e.node
				}
				found := slices.IndexFunc(x.automaton.arcsOf(source), func(a arc) bool { return a.to == target })
				if found < 0 || d == forward && !x.graph.has(x.automaton.arcs[source][found].guard, s) {
					continue
				}
				choices := x.graph.and(neighbours, e.states)
				if d == backward {
					choices = x.graph.and(choices, x.automaton.arcs[source][found].guard)
				}
				if choices != none {
					q, s = e.node, x.graph.pick(choices, s)
					break
				}
			}
			path = append(path, s)
		}
		if d == forward {
			slices.Reverse(path)
		}
	}
	return path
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
