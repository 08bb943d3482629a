package explicit

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// lassos decides whether an infinite path from a state satisfies a condition. It
// looks for a fair cycle in the product of the graph with the tableau.
//
// The product is shared by all questions. Each explores only the nodes that are
// new, and leaves them marked, so all together take time linear in the product.
type lassos struct {
	tableau
	graph      *Graph
	firstCheck int
	product    *search.Product[cube]
	// live tells, for each node that an earlier question explored, whether a fair
	// path starts there.
	live []bool

	// The question in hand numbers its new nodes from 0.
	edges    model.Graph
	intoLive []State // the new nodes with an edge to an old one that is live
}

func (e *Backend) newLassos() *lassos {
	tuning := e.builder.Tuning
	return &lassos{
		tableau: tableau{Store: e.Store, maxCompared: tuning.SubsumedCubes},
		graph:   e.graph, firstCheck: max(tuning.LassoNodes, 1), product: search.NewProduct[cube](e.builder.Memory, e.graph.Len()),
	}
}

func (x *lassos) newNodes() int { return len(x.product.Keys) - len(x.live) }

func (x *lassos) node(n State) (cube, State) {
	return x.product.Keys[len(x.live)+int(n)], x.product.States[len(x.live)+int(n)]
}

// begin starts a question. It returns its new nodes, and whether an old one answers it.
func (x *lassos) begin(condition term.Term, state State) (starts []State, live bool) {
	x.edges.Items, x.edges.Start, x.intoLive = x.edges.Items[:0], x.edges.Start[:0], x.intoLive[:0]
	for _, c := range x.start(condition) {
		if n := x.product.Number(c, state) - State(len(x.live)); n >= 0 {
			starts = append(starts, n)
		} else {
			live = live || x.live[len(x.live)+int(n)]
		}
	}
	return starts, live
}

// explore lists the edges of the new nodes breadth first, up to the given number of nodes.
func (x *lassos) explore(nodes int) {
	old := State(len(x.live))
	for n := State(x.edges.Len()); int(n) < min(nodes, x.newNodes()); n++ {
		c, state := x.node(n)
		letter, cubes := term.AnyLetter, []cube(nil)
		for _, successor := range x.graph.Edges.Row(state) {
			if l := x.graph.letters[successor]; l != letter {
				letter, cubes = l, x.step(c, l)
			}
			x.Budget.Spend(1 + len(cubes))
			for _, next := range cubes {
				if to := x.product.Number(next, successor); to >= old {
					x.edges.Add(x.Budget, to-old)
				} else if x.live[to] {
					x.intoLive = budget.Append(x.Budget, x.intoLive, n)
				}
			}
		}
		x.edges.EndRow(x.Budget)
	}
}

// isFair reports whether a path can stay in a component for ever, and reach the
// breakpoint of each family again and again.
func (x *lassos) isFair(component []State) bool {
	if len(component) == 1 && !slices.Contains(x.edges.Row(component[0]), component[0]) {
		return false
	}
	first, _ := x.node(component[0])
	for _, family := range x.families[first] {
		if !slices.ContainsFunc(component, x.reachesBreakpoint(family)) {
			return false
		}
	}
	return true
}

func (x *lassos) reachesBreakpoint(family term.RuleID) func(State) bool {
	return func(n State) bool {
		x.Budget.Spend(1)
		c, _ := x.node(n)
		return !slices.Contains(x.families[c], family)
	}
}

// exists reports whether some infinite path that follows the state satisfies the condition.
func (x *lassos) exists(condition term.Term, state State) bool {
	if condition.IsConstant() {
		return condition == term.True // every state has a successor
	}
	starts, answered := x.begin(condition, state)
	x.explore(math.MaxInt)
	live := bitset.Of(x.newNodes(), x.intoLive)
	leadsOn := func(n State) bool { return live.Has(n) || slices.ContainsFunc(x.edges.Row(n), live.Has) }
	graph.Components(x.Budget, &x.edges, starts, func(component []State) bool {
		if x.isFair(component) || slices.ContainsFunc(component, leadsOn) {
			for _, n := range component {
				live.Add(n)
			}
		}
		return true
	})
	for n := range State(x.newNodes()) {
		x.live = budget.Append(x.Budget, x.live, live.Has(n))
	}
	return answered || slices.ContainsFunc(starts, live.Has)
}

// find is exists with the path: the stem, and then the cycle for ever. The cycle
// is nil if there is none. Once it has found one, it must not be asked again.
//
// It looks for a fair cycle whenever the explored part has grown fourfold, so it
// stops early, and with a lasso that lies near.
func (x *lassos) find(condition term.Term, state State) (stem, cycle []State) {
	if condition == term.False {
		return nil, nil
	}
	starts, _ := x.begin(condition, state)
	for nodes := x.firstCheck; x.edges.Len() < x.newNodes(); nodes *= 4 {
		x.explore(nodes)
		explored := x.edges.Len()
		for x.edges.Len() < x.newNodes() {
			x.edges.EndRow(x.Budget)
		}
		if components := x.fairComponents(starts); components != nil {
			return x.lasso(starts, components)
		}
		x.edges.Start = x.edges.Start[:explored+1]
	}
	for range x.newNodes() {
		x.live = budget.Append(x.Budget, x.live, false)
	}
	return nil, nil
}

// fairComponents numbers the fair components from 1, and gives each node the
// number of its own, or 0. It returns nil if there is none.
func (x *lassos) fairComponents(starts []State) (numbers []int32) {
	count := int32(0)
	graph.Components(x.Budget, &x.edges, starts, func(component []State) bool {
		if x.isFair(component) {
			if count++; numbers == nil {
				numbers = budget.Make[int32](x.Budget, x.newNodes())
			}
			for _, n := range component {
				numbers[n] = count
			}
		}
		return true
	})
	return numbers
}

// lasso goes to the nearest fair component, and round it through a breakpoint of each family.
func (x *lassos) lasso(starts []State, components []int32) (stem, cycle []State) {
	stem = graph.ShortestPath(x.Budget, &x.edges, starts, func(State) bool { return true }, func(n State) bool { return components[n] != 0 })
	entry := stem[len(stem)-1]
	at := entry
	walkTo := func(goal func(State) bool) {
		inside := func(n State) bool { return components[n] == components[entry] }
		cycle = append(cycle, graph.ShortestPath(x.Budget, &x.edges, x.edges.Row(at), inside, goal)...)
		at = cycle[len(cycle)-1]
	}
	first, _ := x.node(entry)
	for _, family := range x.families[first] {
		if goal := x.reachesBreakpoint(family); !slices.ContainsFunc(cycle, goal) {
			walkTo(goal)
		}
	}
	walkTo(func(n State) bool { return n == entry })
	for _, path := range [][]State{stem, cycle} {
		for i, n := range path {
			_, path[i] = x.node(n)
		}
	}
	return stem[1:], cycle
}
