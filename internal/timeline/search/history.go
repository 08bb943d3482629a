package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A record is a token that started before the present instant, with a clock for
// each end that has occurred. The standard semantics lets a trigger use any
// such token, so all of the kinds in question are kept, where a part needs a history.
type record struct {
	kind   spec.Kind
	clocks [2]zone.Clock
}

// bindPast lists the ways to give past tokens to some names of a new obligation.
func (s *stepper) bindPast(a transition, d obligation) (outcomes []outcome) {
	if !d.part.looksBack() {
		return []outcome{{a, d}}
	}
	clocks := slices.Repeat([][2]zone.Clock{{noClock, noClock}}, len(d.part.names))
	// choose leaves the n-th name open, and then tries each past token for it.
	var choose func(n int)
	choose = func(n int) {
		if n == len(clocks) {
			if o, ok := s.assume(a, d, clocks); ok {
				outcomes = append(outcomes, o)
			}
			return
		}
		clocks[n] = [2]zone.Clock{noClock, noClock}
		choose(n + 1)
		name := d.part.names[n]
		if !name.mayBePast {
			return
		}
		switch {
		case d.part.needsHistory:
			for _, r := range s.from.history {
				if r.kind == name.kind {
					clocks[n] = r.clocks
					choose(n + 1)
				}
			}
		case s.from.values[name.kind.Var] == name.kind.Value:
			clocks[n][start] = clockOf(name.kind.Var)
			choose(n + 1)
		}
	}
	choose(1)
	return outcomes
}

// assume makes the events with a clock part of the obligation's past.
func (s *stepper) assume(a transition, d obligation, clocks [][2]zone.Clock) (outcome, bool) {
	s.problem.budget.Spend(16)
	between := func(from, to zone.Clock, w window) bool {
		return a.require(to, from, w.low) && a.require(from, to, w.high)
	}
	d = newObligation(d.part)
	for i, l := range d.part.links {
		from := clocks[l.from.name][l.from.side]
		to := clocks[l.to.name][l.to.side]
		switch {
		case to != noClock && (from == noClock || !between(from, to, l.window)):
			return outcome{}, false
		case to == noClock && from != noClock:
			d.spans[i] = l.window.since(from)
		}
	}
	for n, name := range d.part.names {
		for side, c := range clocks[n] {
			if c == noClock {
				continue
			}
			d.progress[n] |= 1 << side
			if name.windows[side] != anyTime && !between(global, c, name.windows[side]) {
				return outcome{}, false
			}
		}
		if d.progress[n] == running && !name.watched[end] {
			d.progress[n] = done
		}
	}
	return outcome{a, d}, true
}

// historyAfter returns the records once the instant has passed.
func (s *stepper) historyAfter() []record {
	history := slices.Clone(s.from.history)
	for i, r := range history {
		if r.clocks[end] == noClock && s.moves[r.kind.Var] != nil {
			history[i].clocks[end] = now
		}
	}
	for _, kind := range s.problem.recorded {
		if s.moves[kind.Var].passes(kind.Value) {
			history = append(history, record{kind, [2]zone.Clock{now, now}})
		}
		if s.moves[kind.Var].starts(kind.Value) {
			history = append(history, record{kind, [2]zone.Clock{now, noClock}})
		}
	}
	return history
}
