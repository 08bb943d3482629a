package explicit

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// Builder implements [engine.Paths], as do the other methods in this file. A
// position is a state of the graph.
func (e *Backend) Builder() *engine.Builder { return e.builder }

func (e *Backend) Model() *model.Model { return e.World().Model }

func (e *Backend) Lift(path []model.State) []engine.Position {
	lifted := make([]engine.Position, len(path))
	choices := e.graph.Init
	if !e.World().LinearPast() {
		choices = path[:1]
	}
	for i, wanted := range path {
		e.Store.Budget.Spend(len(choices))
		at := slices.IndexFunc(choices, func(state State) bool { return e.graph.Origin(state) == wanted })
		if at < 0 || e.isUnfair(choices[at]) {
			return nil
		}
		lifted[i] = choices[at]
		choices = e.graph.Edges.Row(lifted[i])
	}
	return lifted
}

func (e *Backend) Read(t term.Term, at engine.Position) term.Term {
	return e.Store.Step(t, e.graph.letters[at])
}

func (e *Backend) Extend(t term.Term, from engine.Position) []model.State {
	return e.shortestFrom(t, e.graph.Edges.Row(from), func(n search.Node) bool { return e.Store.Accepts(n.Term) })
}

func (e *Backend) Precede(t term.Term, to engine.Position, accepts func(term.Term) bool) []model.State {
	return e.shortestFrom(t, e.StartStates(false), func(n search.Node) bool {
		return slices.Contains(e.graph.Edges.Row(n.State), to) && accepts(n.Term)
	})
}

func (e *Backend) shortestFrom(t term.Term, starts []State, goal func(search.Node) bool) []model.State {
	x := e.newSearch(goal)
	for _, state := range starts {
		x.Seed(t, state)
	}
	return e.graph.Origins(x.Run())
}
