package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A location is the discrete half of a state, between two instants.
type location struct {
	values      []spec.ValueID       // by variable
	obligations []obligation         // by part
	temporal    []temporalObligation // by descending subformula
	history     []record
}

// A guard is a bound on x - y that was required in an instant.
type guard struct {
	x, y     zone.Clock
	bound    zone.Bound
	previous *guard
}

// A transition is one way through an instant, so far. It is passed by value, so
// each branch has its own.
type transition struct {
	zone        zone.Zone
	tightened   int // how often the zone has shrunk
	obligations []obligation
	temporal    []temporalObligation
	guards      *guard // nil unless they are being recorded
}

// require narrows the zone to where x - y meets a bound, and reports whether any of it is left.
func (a *transition) require(x, y zone.Clock, b zone.Bound) (ok bool) {
	if a.guards != nil && b != zone.Unbounded {
		a.guards = &guard{x, y, b, a.guards}
	}
	if a.zone.Implies(x, y, b) {
		return true
	}
	a.tightened++
	a.zone, ok = a.zone.With(x, y, b)
	return ok
}

// within is require for both bounds of a window, each on its clock.
func (a *transition) within(s span, w window) bool {
	return (s.low == noClock || a.require(now, s.low, w.low)) && (s.high == noClock || a.require(s.high, now, w.high))
}

// A stepper lists the ways through the next instant. An instant goes through
// the variables, the old obligations, the rules and the formula, in that order; each
// stage calls the next once for every choice that it has.
type stepper struct {
	problem *problem
	from    *location
	moves   []*move // by variable; nil for one that stays
	truths  []truth // by subformula
	obliged []int   // by subformula: how many others require it at this position
	work    int     // the cells of the zones of all complete transitions, in hundreds
	// finish takes each complete transition, while moves describes it.
	finish func(transition)
}

func (p *problem) newStepper() *stepper {
	return &stepper{
		problem: p,
		moves:   make([]*move, len(p.machines)),
		truths:  make([]truth, len(p.closure)),
		obliged: make([]int, len(p.closure)),
	}
}

// start returns the state before the instant at time 0.
func (p *problem) start() (*location, zone.Zone) {
	values := slices.Repeat([]spec.ValueID{unstarted}, len(p.machines))
	return &location{values: values}, zone.AllZero(p.fixedClocks())
}

// fixedClocks returns the number of clocks that every state has: now, global, and one for each variable.
func (p *problem) fixedClocks() zone.Clock { return clockOf(spec.VarID(len(p.machines))) }

// clockOf returns the clock that reads how long a variable has had its value.
func clockOf(v spec.VarID) zone.Clock { return global + 1 + zone.Clock(v) }

func (s *stepper) isFirst() bool { return s.from.values[0] == unstarted }

func (s *stepper) valueAfter(v spec.VarID) spec.ValueID {
	if s.moves[v] != nil {
		return s.moves[v].to
	}
	return s.from.values[v]
}

// variables chooses the moves from variable v on. At least one must move.
func (s *stepper) variables(a transition, v spec.VarID) {
	s.problem.budget.Spend(8 + a.zone.Cells()/4)
	if int(v) == len(s.moves) {
		if slices.ContainsFunc(s.moves, func(m *move) bool { return m != nil }) && a.require(global, now, s.problem.horizon) {
			s.evaluate()
			s.oldObligations(a, s.from.obligations)
		}
		return
	}
	value := s.from.values[v]
	m := s.problem.machines[v]
	c := clockOf(v)
	s.moves[v] = nil
	stay := a
	mayStay := value == finished || value != unstarted && stay.require(c, now, before(m.durations[value].high))
	if mayStay {
		s.variables(stay, v+1)
	}
	mayMove := value == unstarted || value != finished && a.within(span{c, c}, m.durations[value])
	if mayMove {
		for _, chosen := range m.movesFrom(s.problem.budget, value) {
			s.moves[v] = chosen
			s.variables(a, v+1)
		}
	}
}

// before returns the bound that leaves some time before the given one.
func before(b zone.Bound) zone.Bound {
	if b == zone.Unbounded {
		return b
	}
	return zone.AtMost(b.Value(), true)
}

// isComplete reports whether the transition ends a plan.
func (s *stepper) isComplete(a transition) bool {
	return s.isLast() && len(a.obligations) == 0 &&
		!slices.ContainsFunc(a.temporal, func(p temporalObligation) bool { return s.problem.closure[p.subformula].op == opUntil })
}

// isLast reports whether every timeline is finished after this instant.
func (s *stepper) isLast() bool {
	for v := range s.moves {
		if s.valueAfter(spec.VarID(v)) != finished {
			return false
		}
	}
	return true
}
