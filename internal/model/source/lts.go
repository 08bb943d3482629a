package source

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A Place is a state of a labelled transition system.
type Place int32

// An LTS turns a labelled transition system into a Kripke structure, with one
// state for each distinct pair of an action and its target, and one for each
// initial place.
type LTS struct {
	*Reader
	Initial  []Place
	arrivals []arrival
	ids      intern.Pairs[model.Prop, Place, int32] // finds an arrival by its action and place
	steps    []step
	// PlaceLabels and PlaceLines, unless nil, give the propositions of each place, and
	// where it is defined.
	PlaceLabels [][]string
	PlaceLines  []int32
}

// An arrival is an action with the place that it leads to. It becomes a state.
type arrival struct {
	action model.Prop // plus one; zero for an edge with no label
	at     Place
	line   int32
}

// A step is a transition, with the index of its arrival.
type step struct {
	from    Place
	arrival int32
}

// Add adds a transition. A nil action is none.
func (l *LTS) Add(from Place, action []byte, to Place) {
	a := arrival{at: to, line: int32(l.Line)}
	if action != nil {
		a.action = l.Builder.PropBytes(action) + 1
	}
	id, ok := l.ids.Get(a.action, to)
	if !ok {
		id = int32(len(l.arrivals))
		l.arrivals = budget.Append(l.Builder.Budget, l.arrivals, a)
		l.ids.Put(l.Builder.Budget, a.action, to, id)
	}
	l.steps = budget.Append(l.Builder.Budget, l.steps, step{from, id})
}

// Build makes the states, given the number of places and their names.
func (l *LTS) Build(places int, name func(Place) string) {
	if len(l.Options.Init) > 0 { // the option may name places as well as states
		l.Initial = nil
		for p := range Place(places) {
			if slices.ContainsFunc(l.Options.Init, func(s string) bool { return text.Normal(s) == name(p) }) {
				l.Initial = append(l.Initial, p)
			}
		}
	}
	slices.Sort(l.Initial)
	l.Initial = slices.Compact(l.Initial)
	// The states of the initial places come first, and then those of the arrivals.
	leaving := graph.Group(l.Builder.Budget, places, func(put func(Place, model.State)) {
		for _, s := range l.steps {
			put(s.from, model.State(len(l.Initial))+model.State(s.arrival))
		}
	})
	l.StateLines = nil
	if l.Builder.Style == model.Plain {
		l.Builder.Style = model.Actions
	}
	add := func(name string, a arrival) model.State {
		if a.action != 0 {
			l.Builder.Labels.Add(l.Builder.Budget, a.action-1)
		}
		var labels []string
		if l.PlaceLabels != nil {
			labels = l.PlaceLabels[a.at]
			a.line = l.PlaceLines[a.at]
		}
		l.Builder.Actions = budget.Append(l.Builder.Budget, l.Builder.Actions, a.action-1)
		l.StateLines = budget.Append(l.Builder.Budget, l.StateLines, a.line)
		l.Builder.AddNext(leaving.Row(a.at)...)
		return l.Builder.AddState(name, labels...)
	}
	for _, p := range l.Initial {
		l.Builder.Init = append(l.Builder.Init, add(name(p), arrival{at: p, line: 1}))
	}
	for _, a := range l.arrivals {
		if a.action == 0 {
			add("@"+name(a.at), a)
		} else {
			add(l.Builder.Props[a.action-1]+"@"+name(a.at), a)
		}
	}
}
