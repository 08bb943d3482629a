package explicit

import (
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A graphSearch is a breadth-first search on the present graph.
type graphSearch struct {
	search *search.Search
	store  *term.Store
	graph  *Graph
}

// newSearch returns a search with no seeds.
func (e *Backend) newSearch(goal func(search.Node) bool) graphSearch {
	return graphSearch{search.New(e.Store, e.builder.Memory, e.graph.Len(), goal), e.Store, e.graph}
}

// Seed starts a trace by reading a state from the term t.
func (x graphSearch) Seed(t term.Term, state State) (found bool) {
	return x.search.Reach(x.store.Step(t, x.graph.letters[state]), state)
}

// Run returns a shortest trace to the goal, or nil if there is none.
func (x graphSearch) Run() (trace []State) {
	for _, n := range x.search.Run(x.expand) {
		trace = append(trace, n.State)
	}
	return trace
}

func (x graphSearch) expand(n search.Node) {
	if x.store.IsLookahead(n.Term) {
		return // it was not met here, and a longer trace would ask the same of the path
	}
	successors := x.graph.Edges.Row(n.State)
	x.store.Budget.Spend(len(successors))
	// Successors seldom differ in their letter.
	letter, next := term.AnyLetter, term.False
	for _, successor := range successors {
		if l := x.graph.letters[successor]; l != letter {
			letter = l
			next = x.store.Step(n.Term, l)
		}
		if x.search.Reach(next, successor) {
			return
		}
	}
}

// Shortest returns a shortest trace that t accepts. Its Trace is nil if there is none.
func (e *Backend) Shortest(t term.Term, initialOnly bool) (w engine.Witness) {
	g := e.graph
	goal := func(n search.Node) bool { return e.Store.Accepts(n.Term) }
	if e.World().LinearFuture() {
		lassos := e.newLassos()
		goal = func(n search.Node) bool {
			stem, cycle := lassos.find(e.Store.Condition(n.Term), n.State)
			if cycle != nil {
				w = engine.Witness{Stem: g.Origins(stem), Cycle: g.Origins(cycle)}.Tightened()
			}
			return cycle != nil
		}
	}
	x := e.newSearch(goal)
	for _, state := range e.StartStates(initialOnly) {
		if x.Seed(t, state) {
			break
		}
	}
	trace := x.Run()
	if trace == nil {
		return engine.Witness{}
	}
	w.Trace = g.Origins(trace)
	if e.World().LinearPast() && !initialOnly {
		w.History = e.historyOf(trace[0])
	}
	return w
}

// historyOf returns a shortest path from an initial state up to, but without, a reachable state.
func (e *Backend) historyOf(goal State) []model.State {
	isGoal := func(state State) bool { return state == goal }
	path := graph.ShortestPath(e.Store.Budget, e.graph.Edges, e.graph.Init, anyState, isGoal)
	return e.graph.Origins(path[:len(path)-1])
}
