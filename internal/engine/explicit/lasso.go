package explicit

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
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
	budget     *budget.Budget
	tableau    tableau
	cycles     streett
	graph      *Graph
	firstCheck int // the number of nodes at which find first looks for a cycle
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
	x := &lassos{
		budget:     e.Store.Budget,
		tableau:    tableau{store: e.Store, maxCompared: tuning.SubsumedCubes},
		graph:      e.graph,
		firstCheck: max(tuning.LassoNodes, 1),
		product:    search.NewProduct[cube](e.builder.Memory, e.graph.Len()),
	}
	x.cycles = streett{
		budget:     x.budget,
		edges:      &x.edges,
		conditions: e.graph.fairness,
		state:      x.stateOf,
		possible:   x.reachesBreakpoints,
	}
	return x
}

func (x *lassos) stateOf(n State) State {
	_, state := x.node(n)
	return state
}

func (x *lassos) newNodes() int { return len(x.product.Keys) - len(x.live) }

// node returns the two parts of a new node.
func (x *lassos) node(n State) (cube, State) {
	return x.product.Keys[len(x.live)+int(n)], x.product.States[len(x.live)+int(n)]
}

// begin starts a question. It returns its new nodes, and whether an old one answers it.
func (x *lassos) begin(condition term.Term, state State) (starts []State, live bool) {
	x.edges.Items = x.edges.Items[:0]
	x.edges.Start = x.edges.Start[:0]
	x.intoLive = x.intoLive[:0]
	for _, c := range x.tableau.start(condition) {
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
		// Successors seldom differ in their letter, so the last step is kept.
		letter := term.AnyLetter
		var cubes []cube
		for _, successor := range x.graph.Edges.Row(state) {
			if l := x.graph.letters[successor]; l != letter {
				letter = l
				cubes = x.tableau.step(c, l)
			}
			x.budget.Spend(1 + len(cubes))
			for _, next := range cubes {
				if to := x.product.Number(next, successor); to >= old {
					x.edges.Add(x.budget, to-old)
				} else if x.live[to] {
					x.intoLive = budget.Append(x.budget, x.intoLive, n)
				}
			}
		}
		x.edges.EndRow(x.budget)
	}
}

// reachesBreakpoints reports whether a cycle through the nodes reaches the
// breakpoint of each family.
func (x *lassos) reachesBreakpoints(nodes []State) bool {
	// A family that is not watched at the first node has its breakpoint there.
	for _, isBreakpoint := range x.breakpoints(nodes[0]) {
		if !slices.ContainsFunc(nodes, isBreakpoint) {
			return false
		}
	}
	return true
}

// breakpoints returns a test for each family that is being watched at a node.
func (x *lassos) breakpoints(n State) (tests []func(State) bool) {
	first, _ := x.node(n)
	for _, family := range x.tableau.families[first] {
		tests = append(tests, func(n State) bool {
			x.budget.Spend(1)
			c, _ := x.node(n)
			return !slices.Contains(x.tableau.families[c], family)
		})
	}
	return tests
}

// exists reports whether some fair path that follows the state satisfies the condition.
func (x *lassos) exists(condition term.Term, state State) bool {
	if condition.IsConstant() {
		return condition == term.True // a fair path starts at every state
	}
	starts, answered := x.begin(condition, state)
	x.explore(math.MaxInt)
	live := x.cycles.live(starts, bitset.Of(x.newNodes(), x.intoLive))
	for n := range State(x.newNodes()) {
		x.live = budget.Append(x.budget, x.live, live.Has(n))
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
		// The nodes at the frontier get empty rows for now, which are taken away again below.
		explored := x.edges.Len()
		for x.edges.Len() < x.newNodes() {
			x.edges.EndRow(x.budget)
		}
		if parts := x.cycles.number(starts); parts != nil {
			stem, cycle = x.cycles.lasso(starts, parts, x.breakpoints)
			for _, path := range [][]State{stem, cycle} {
				for i, n := range path {
					path[i] = x.stateOf(n)
				}
			}
			return stem[1:], cycle
		}
		x.edges.Start = x.edges.Start[:explored+1]
	}
	for range x.newNodes() {
		x.live = budget.Append(x.budget, x.live, false)
	}
	return nil, nil
}
