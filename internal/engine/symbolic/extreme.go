package symbolic

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Extreme implements [engine.Solver], for one measure. Sums and shares are left to the listing.
func (s *Solver) Extreme(job engine.Job, plan *engine.Plan, o engine.Objective) (result engine.Extreme) {
	if o.PerState || len(o.Sum) != 1 || o.Sum[0].Factor != 1 {
		abort.With(engine.ErrNeedsListing)
	}
	m := s.modelFor(job, plan)
	m.run(job, plan, func(x *backend) {
		c := counter{backend: x, model: x.model, objective: o, intervals: x.builder.Term(o.Intervals)}
		c.findEvents(x.builder.Gauges(o.Sum)[0])
		result = engine.Extreme{}
		var steps engine.Steps
		if trace, f := x.trace(c.intervals, false); trace != nil {
			if o.Least {
				trace, f = c.least(trace, f)
			} else {
				trace, f, result.Repeat = c.greatest()
			}
			steps = x.steps(trace, f, false, true)
			if result.Repeat == nil {
				result.Value = big.NewRat(int64(c.valueOf(trace)), 1)
			} else {
				result.Repeat = &[2]int{steps.From + result.Repeat[0], steps.From + result.Repeat[1]}
			}
		}
		result.Result = engine.Result{Witness: steps.Witness(plan, true), HasStart: m.init != none}
	})
	return result
}

// Reach implements [engine.Solver].
func (*Solver) Reach(engine.Job, *engine.Plan, engine.Threshold) engine.Result {
	panic(abort.Signal(engine.ErrNeedsListing))
}

// A counter finds the extreme of one measure.
type counter struct {
	backend   *backend
	model     *Model
	objective engine.Objective
	intervals term.Term
	// The measure gains on a step of some event, and at the first state of an interval if that lies in atStart.
	events  []event
	atStart Set
}

// An event is the steps from one set to another.
type event struct{ from, to Set }

// findEvents turns the triggers of a gauge into sets.
func (c *counter) findEvents(g engine.Gauge) {
	where := func(t term.Term) Set {
		for _, a := range c.backend.successors(t) {
			if a.to == term.True {
				return a.guard
			}
		}
		return none
	}
	for _, e := range g.Events {
		if e.IsStep {
			c.events = append(c.events, event{where(e.Before), where(e.Now)})
		} else {
			c.events = append(c.events, event{everything, where(e.Now)})
			c.atStart = c.model.or(c.atStart, where(e.Now))
		}
	}
}

func (c *counter) gainsAt(trace []state, at int) bool {
	m := c.model
	if at == 0 {
		return m.has(c.atStart, trace[0])
	}
	return slices.ContainsFunc(c.events, func(e event) bool {
		return m.has(e.from, trace[at-1]) && m.has(e.to, trace[at])
	})
}

func (c *counter) valueOf(trace []state) (value int) {
	for at := range trace {
		if c.gainsAt(trace, at) {
			value++
		}
	}
	return value
}

// within returns a shortest interval whose measure is at least a bound, or with below set, less than it.
func (c *counter) within(bound int, below bool) ([]state, frame) {
	limit := c.backend.builder.Term(c.objective.AtLeast(bound))
	if below {
		limit = limit.Not()
	}
	return c.backend.trace(c.backend.store.And(c.intervals, limit), false)
}

// least halves the range below the measure of a shortest interval. For the length, that is the answer already.
func (c *counter) least(trace []state, f frame) ([]state, frame) {
	isLength := c.atStart == everything
	for low := 0; low < c.valueOf(trace) && !isLength; {
		middle := (low + c.valueOf(trace) - 1) / 2
		if better, g := c.within(middle+1, true); better != nil {
			trace, f = better, g
		} else {
			low = middle + 1
		}
	}
	return trace, f
}

// greatest returns an interval of the greatest measure. If there is none, it returns one with a
// part that can be repeated: a long enough interval must come twice to the same state and term.
func (c *counter) greatest() (trace []state, f frame, repeat *[2]int) {
	var bound int
	var isBounded bool
	c.model.scope(func() { bound, isBounded = c.upperBound() })
	if isBounded {
		trace, f = c.within(bound, false)
		return trace, f, nil
	}
	for bound = 2; repeat == nil; bound *= 2 {
		trace, f = c.within(bound, false)
		repeat = c.repetition(trace)
	}
	return trace, f, repeat
}

// repetition returns the first and last position of a part of a trace that gains and can be repeated, or nil.
func (c *counter) repetition(trace []state) *[2]int {
	m := c.model
	type visit struct{ at, value int }
	seen := map[string]visit{}
	t := c.intervals
	value := 0
	for at, s := range trace {
		t = c.backend.read(t, s)
		if c.gainsAt(trace, at) {
			value++
		}
		key := fmt.Append(nil, t)
		for _, b := range m.bits {
			key = strconv.AppendBool(key, s[b])
		}
		m.budget.Spend(len(m.bits))
		if first, known := seen[string(key)]; !known {
			seen[string(key)] = visit{at, value}
		} else if value > first.value {
			return &[2]int{first.at + 1, at}
		}
	}
	return nil
}

// upperBound goes layer by layer. Layer v has, for each node of the automaton, the states at which a
// run with a measure of at least v can be, and can still go on to accept. Each layer lies within the
// one before. So they end in an empty one, or in one that stays the same, which no bound stops.
func (c *counter) upperBound() (bound int, isBounded bool) {
	m := c.model
	a := c.backend.automatonOf(c.intervals, c.backend.choices)
	a.explore(math.MaxInt)
	f := c.backend.newFrame(a, false)
	goal := func(q node) Set {
		return m.and(f.goal, term.Constant(c.backend.store.Accepts(a.terms[q])))
	}
	useful := m.useful(&a.automaton, goal)
	arcs := make([][]arc, a.nodes())
	for q, row := range a.arcs {
		for _, e := range row {
			if guard := m.and(e.guard, useful[e.to]); guard != none {
				arcs[q] = append(arcs[q], arc{guard, e.to})
			}
		}
	}
	enter := func(seeds []Set, q int, states Set) {
		for _, e := range arcs[q] {
			seeds[e.to] = m.or(seeds[e.to], m.and(states, e.guard))
		}
	}
	layer := m.carryList(make([]Set, a.nodes()))
	enter(layer, 0, f.from)
	m.propagate(forward, arcs, layer)
	for bound = range m.turns() {
		next := m.carryList(make([]Set, a.nodes()))
		if bound == 0 {
			enter(next, 0, m.and(f.from, c.atStart))
		}
		for q, states := range inTurns(m.space, layer) {
			for _, e := range c.events {
				successors := m.step(forward, m.and(states, e.from))
				enter(next, q, m.and(successors, e.to))
			}
		}
		if c.atStart != everything { // If every step gains, the successors of a closed set are closed too.
			m.propagate(forward, arcs, next)
		}
		if slices.Equal(next, layer) && bound > 0 {
			return 0, false
		}
		if !slices.ContainsFunc(next, func(states Set) bool { return states != none }) {
			break
		}
		copy(layer, next)
	}
	return bound, true
}
