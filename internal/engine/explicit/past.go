package explicit

import (
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// Ends implements [engine.Backend].
func (e *Backend) Ends(t term.Term) term.Term {
	if e.World().LinearPast() {
		runs := e.withMonitor(t, func(run term.Term, _ term.Letter) term.Term { return run })
		for state, run := range runs {
			runs[state] = e.Store.Lookahead(e.Store.Condition(run))
		}
		return e.alphabet.jump(runs)
	}
	// One search from all states, with no goal, meets every state at which t accepts.
	ends := bitset.New[State](e.graph.Len())
	x := e.newSearch(func(n search.Node) bool {
		if e.Store.Accepts(n.Term) {
			ends.Add(n.State)
		}
		return false
	})
	for state := range State(e.graph.Len()) {
		x.Seed(t, state)
	}
	x.Run()
	return e.alphabet.first(ends.Has)
}

// StartedEarlier implements [engine.Backend].
func (e *Backend) StartedEarlier(t term.Term) term.Term {
	if e.World().LinearPast() {
		// The monitor is the union of the runs so far. It starts one more at each state that it leaves.
		runs := e.withMonitor(term.False, func(runs term.Term, l term.Letter) term.Term {
			return e.Store.Or(runs, e.Store.Step(t, l))
		})
		return e.alphabet.jump(runs)
	}
	x := e.newSearch(func(search.Node) bool { return false })
	for state, l := range e.graph.letters {
		e.Store.Budget.Spend(4)
		if first := e.Store.Step(t, l); first != term.False {
			for _, successor := range e.graph.Edges.Row(State(state)) {
				x.Seed(first, successor)
			}
		}
	}
	x.Run()
	runs := graph.Group(e.Store.Budget, e.graph.Len(), func(put func(State, term.Term)) {
		for _, n := range x.search.Nodes {
			put(n.State, n.Term)
		}
	})
	unions := budget.Make[term.Term](e.Store.Budget, e.graph.Len())
	for state := range unions {
		unions[state] = e.Store.Or(runs.Row(State(state))...)
	}
	return e.alphabet.jump(unions)
}

// withMonitor goes on to the product of the graph with a history monitor: a
// deterministic automaton that reads each path from its initial state. It
// returns the monitor's term at each state of the product, where that state has
// just been read. All histories of such a state look alike to the monitor.
//
// The monitor starts as the given term. On leaving a state, its term passes
// through leave, with the letter of that state. The graph grows by at most the
// number of the monitor's terms. Terms that were built before stay right, as a
// new state has the letter of the old one, and the same futures.
func (e *Backend) withMonitor(start term.Term, leave func(term.Term, term.Letter) term.Term) []term.Term {
	b, old := e.Store.Budget, e.graph
	product := search.NewProduct[term.Term](e.builder.Memory, old.Len())
	defer product.Release()
	var init []State
	for _, state := range old.Init {
		init = append(init, product.Number(e.Store.Step(start, old.letters[state]), state))
	}
	edges := &model.Graph{Items: budget.Make[State](b, len(old.Edges.Items))[:0]}
	for i := 0; i < len(product.States); i++ {
		leaving := leave(product.Keys[i], old.letters[product.States[i]])
		for _, successor := range old.Edges.Row(product.States[i]) {
			b.Spend(1)
			edges.Add(b, product.Number(e.Store.Step(leaving, old.letters[successor]), successor))
		}
		edges.EndRow(b)
	}
	e.graph = old.over(b, edges, init, product.States)
	e.alphabet = newAlphabet(e.Store, e.graph, e.alphabet.maxLetters)
	return product.Keys
}
