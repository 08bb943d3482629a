package space

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// isFair reports whether a path can stay in a component for ever, fairly.
func (s *Space) isFair(component []State) bool {
	if len(component) == 1 && !slices.Contains(s.Graph.Row(component[0]), component[0]) {
		return false
	}
	for _, fair := range s.Fair {
		if !slices.ContainsFunc(component, fair.Has) {
			return false
		}
	}
	return true
}

// KeepFair drops the states from which no fair path starts, and returns the old
// number of each that is left. It overwrites the graph, which Replace gave.
func (s *Space) KeepFair() []State {
	live := bitset.New[State](s.Len())
	leadsOn := func(state State) bool { return slices.ContainsFunc(s.Graph.Row(state), live.Has) }
	graph.Components(s.Budget, s.Graph, s.Init, func(component []State) bool {
		if s.isFair(component) || slices.ContainsFunc(component, leadsOn) {
			for _, state := range component {
				live.Add(state)
			}
		}
		return true
	})
	var kept []State
	number := budget.Make[State](s.Budget, s.Len())
	for state := range live.All() {
		number[state] = State(len(kept))
		kept = budget.Append(s.Budget, kept, state)
	}
	if len(kept) == s.Len() {
		return kept
	}
	renumber := func(into, states []State) []State {
		for _, state := range states {
			if live.Has(state) {
				into = append(into, number[state])
			}
		}
		return into
	}
	trimmed := &model.Graph{Items: s.Graph.Items[:0]}
	for _, state := range kept {
		s.Budget.Spend(4)
		trimmed.Items = renumber(trimmed.Items, s.Graph.Row(state))
		trimmed.EndRow(s.Budget)
	}
	s.Replace(trimmed, renumber(nil, s.Init), kept)
	return kept
}

// Lasso returns a fair path that follows a state: stem, then cycle for ever.
func (s *Space) Lasso(from State) (stem, cycle []State) {
	b, anywhere := s.Budget, func(State) bool { return true }
	var home model.Set
	if len(s.Fair) == 0 {
		// Any cycle will do, and a walk meets one without seeing the whole graph.
		home = bitset.New[State](s.Len())
		at := from
		for ; home.Insert(at); b.Spend(1) {
			next := s.Graph.Row(at)
			at = next[max(0, slices.IndexFunc(next, home.Has))]
		}
		clear(home)
		home.Add(at)
	} else {
		graph.Components(b, s.Graph, []State{from}, func(component []State) bool {
			if s.isFair(component) {
				home = bitset.Of(s.Len(), component)
			}
			return home == nil
		})
	}
	stem = graph.ShortestPath(b, s.Graph, []State{from}, anywhere, home.Has)
	entry, inside := stem[len(stem)-1], home.Has
	if len(s.Fair) == 0 {
		inside = anywhere
	}
	at := entry
	walkTo := func(goal func(State) bool) {
		cycle = append(cycle, graph.ShortestPath(b, s.Graph, s.Graph.Row(at), inside, goal)...)
		at = cycle[len(cycle)-1]
	}
	for _, fair := range s.Fair {
		if !fair.Has(entry) && !slices.ContainsFunc(cycle, fair.Has) {
			walkTo(fair.Has)
		}
	}
	walkTo(func(state State) bool { return state == entry })
	return stem[1:], cycle
}
