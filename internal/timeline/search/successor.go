package search

import (
	"encoding/binary"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A successor is the state after an instant, with its clocks numbered afresh in
// an order that the location alone decides.
type successor struct {
	location location
	key      []byte // equal for equal locations
	// By new clock: the old one that it goes on from, the largest constants that
	// it will be compared with, and the bound that it must not pass.
	from         []zone.Clock
	lower, upper []int64
	deadlines    []zone.Bound
}

// note adds to the key.
func (n *successor) note(numbers ...int) {
	for _, x := range numbers {
		n.key = binary.AppendVarint(n.key, int64(x))
	}
}

// clock gives the next number to a clock that goes on from an old one.
func (n *successor) clock(old zone.Clock, lower, upper int64, deadline zone.Bound) zone.Clock {
	if old == noClock {
		return noClock
	}
	n.from = append(n.from, old)
	n.deadlines = append(n.deadlines, deadline)
	n.lower = append(n.lower, lower)
	n.upper = append(n.upper, upper)
	return zone.Clock(len(n.from) - 1)
}

// awaiting numbers the clocks of a batch that one event must meet.
func (n *successor) awaiting(s span, w window) span {
	low := n.clock(s.low, w.least(), -1, zone.Unbounded)
	high := n.clock(s.high, -1, w.most(), w.high)
	return span{low, high}
}

// covering numbers the clocks of a release. They have no deadline, and are compared with their constants both ways.
func (n *successor) covering(s span, w window) span {
	low := n.clock(s.low, w.least(), w.least(), zone.Unbounded)
	high := n.clock(s.high, w.most(), w.most(), zone.Unbounded)
	return span{low, high}
}

// describe fills n, whose buffers it reuses, with the state after a transition.
func (s *stepper) describe(n *successor, a transition) {
	*n = successor{key: n.key[:0], from: n.from[:0], lower: n.lower[:0], upper: n.upper[:0], deadlines: n.deadlines[:0]}
	n.clock(now, 0, 0, zone.Unbounded)
	n.clock(global, s.problem.latest.lower, s.problem.latest.upper, s.problem.horizon)
	for v, m := range s.problem.machines {
		value := s.valueAfter(spec.VarID(v))
		old := clockOf(spec.VarID(v))
		age := noConstants
		deadline := zone.Unbounded
		if s.moves[v] != nil || value == finished {
			old = now
		}
		if value != finished {
			age = m.ages[value]
			deadline = m.durations[value].high
		}
		n.location.values = append(n.location.values, value)
		n.note(int(value))
		n.clock(old, age.lower, age.upper, deadline)
	}
	n.note(len(a.obligations), len(a.temporal))
	for _, d := range a.obligations {
		n.note(d.part.id)
		for i, name := range d.part.names {
			n.note(int(d.progress[i]))
			n.deadlines[global] = min(n.deadlines[global], name.deadline(d.progress[i]))
			for side, w := range name.windows {
				if d.progress[i]&(1<<side) == 0 {
					n.lower[global] = max(n.lower[global], w.least())
					n.upper[global] = max(n.upper[global], w.most())
				}
			}
		}
		d.spans = slices.Clone(d.spans)
		for i, l := range d.part.links {
			d.spans[i] = n.awaiting(d.spans[i], l.window)
		}
		n.location.obligations = append(n.location.obligations, d)
	}
	for _, p := range a.temporal {
		if g := s.problem.closure[p.subformula]; g.op == opUntil {
			p.span = n.awaiting(p.span, g.window)
		} else {
			p.span = n.covering(p.span, g.window)
		}
		n.note(int(p.subformula))
		n.location.temporal = append(n.location.temporal, p)
	}
	n.location.history = s.historyAfter()
	for i, r := range n.location.history {
		// The last number only tells whether the token has ended.
		n.note(int(r.kind.Var), int(r.kind.Value), int(min(r.clocks[end], now)))
		for side, c := range r.clocks {
			n.location.history[i].clocks[side] = n.clock(c, -1, -1, zone.Unbounded)
		}
	}
}

// wait returns the clock values at which the next instant can come, if any.
func (s *stepper) wait(n *successor, z zone.Zone) (_ zone.Zone, ok bool) {
	s.problem.budget.Spend(len(n.from) * len(n.from) / 2)
	z = z.Later(n.from)
	for c, deadline := range n.deadlines {
		z, ok = z.With(zone.Clock(c), now, deadline)
		if !ok {
			return z, false
		}
	}
	return z, true
}

// widen extrapolates a zone, so that there are finitely many.
func (s *stepper) widen(n *successor, z zone.Zone) zone.Zone {
	if s.problem.recorded != nil { // assume compares clocks with each other, which forbids it
		return z
	}
	s.problem.budget.Spend(len(n.from) * z.Cells() / 16)
	return z.Widened(n.lower, n.upper)
}

// successors numbers the ways through the next instant from 1. It calls complete
// for those that end a plan, and next for those that can go on.
func (s *stepper) successors(from *location, z zone.Zone, complete func(choice int), next func(choice int, n *successor, z zone.Zone)) {
	var n successor
	choice := 0
	s.from = from
	s.finish = func(a transition) {
		s.work += 1 + a.zone.Cells()/100
		choice++
		if s.isComplete(a) {
			complete(choice)
		} else if !s.isLast() {
			s.describe(&n, a)
			if z, ok := s.wait(&n, a.zone); ok {
				next(choice, &n, z)
			}
		}
	}
	s.variables(transition{zone: z}, 0)
}
