package kripke

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/graph"
	"github.com/hs2nfa/hs2nfa/internal/intern"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// A place is a state of a labelled transition system.
type place int32

// An lts turns a labelled transition system into a Kripke structure, with one
// state for each distinct pair of an action and its target, and one for each
// initial place.
type lts struct {
	*reader
	initial  []place
	arrivals []arrival
	ids      intern.Pairs[model.Prop, place, int32]
	steps    []step
	// labels and lines, unless nil, give the propositions of each place, and
	// where it is defined.
	labels [][]string
	lines  []int32
}

type arrival struct {
	action model.Prop // plus one; zero for an edge with no label
	at     place
	line   int32
}

type step struct {
	from    place
	arrival int32
}

func (l *lts) add(from place, action []byte, to place) {
	a := arrival{at: to, line: int32(l.line)}
	if action != nil {
		a.action = l.PropBytes(action) + 1
	}
	id, ok := l.ids.Get(a.action, to)
	if !ok {
		id = int32(len(l.arrivals))
		l.arrivals = budget.Append(l.Budget, l.arrivals, a)
		l.ids.Put(l.Budget, a.action, to, id)
	}
	l.steps = budget.Append(l.Budget, l.steps, step{from, id})
}

func (l *lts) build(places int, name func(place) string) {
	if len(l.opts.Init) > 0 { // --init may name places as well as states
		l.initial = nil
		for p := range place(places) {
			if slices.ContainsFunc(l.opts.Init, func(s string) bool { return text.Normal(s) == name(p) }) {
				l.initial = append(l.initial, p)
			}
		}
	}
	slices.Sort(l.initial)
	l.initial = slices.Compact(l.initial)
	leaving := graph.Group(l.Budget, places, func(put func(place, State)) {
		for _, s := range l.steps {
			put(s.from, State(len(l.initial))+State(s.arrival))
		}
	})
	if l.stateLines = nil; l.Style == model.Plain {
		l.Style = model.Actions
	}
	add := func(name string, a arrival) State {
		if a.action != 0 {
			l.Labels.Add(l.Budget, a.action-1)
		}
		var labels []string
		if l.labels != nil {
			labels, a.line = l.labels[a.at], l.lines[a.at]
		}
		l.Actions, l.stateLines = budget.Append(l.Budget, l.Actions, a.action-1), budget.Append(l.Budget, l.stateLines, a.line)
		l.AddNext(leaving.Row(a.at)...)
		return l.AddState(name, labels...)
	}
	for _, p := range l.initial {
		l.Init = append(l.Init, add(name(p), arrival{at: p, line: 1}))
	}
	for _, a := range l.arrivals {
		if a.action == 0 {
			add("@"+name(a.at), a)
		} else {
			add(l.Props[a.action-1]+"@"+name(a.at), a)
		}
	}
}
