package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A temporalObligation is a batch of untils or releases that earlier positions took on.
//
// For an until, the low clock is that of the newest and the high clock that of
// the oldest: one position must meet them all. For a release it is the other
// way round: their windows overlap, and the temporal obligation covers the union.
type temporalObligation struct {
	subformula subformulaID
	span       span
}

// A truth is what the events of an instant alone say about a subformula.
type truth int8

const (
	no    truth = -1
	maybe truth = 0
	yes   truth = 1
)

// evaluate fills in the truth of each subformula, given the moves.
func (s *stepper) evaluate() {
	for id, g := range s.problem.closure {
		value := maybe
		switch g.op {
		case opEvent, opNoEvent:
			m := s.moves[g.kind.Var]
			v := g.kind.Value
			occurs := m.passes(v) || g.side == spec.Start && m.starts(v) || g.side == spec.End && m.ends(v)
			value = no
			if occurs == (g.op == opEvent) {
				value = yes
			}
		case opAll:
			value = yes
			for _, arg := range g.args {
				value = min(value, s.truths[arg])
			}
		case opAny:
			value = no
			for _, arg := range g.args {
				value = max(value, s.truths[arg])
			}
		}
		s.truths[id] = value
	}
}

// oblige goes on with the subformulas required at this position, if they can be.
func (s *stepper) oblige(next func(), required ...subformulaID) {
	if slices.ContainsFunc(required, func(g subformulaID) bool { return s.truths[g] == no }) {
		return
	}
	for _, g := range required {
		s.obliged[g]++
	}
	next()
	for _, g := range required {
		s.obliged[g]--
	}
}

// formula is the last stage of an instant. At the first, the negated formula itself is required.
func (s *stepper) formula(a transition) {
	top := subformulaID(len(s.problem.closure) - 1)
	if s.isFirst() && top >= 0 {
		s.oblige(func() { s.expand(a, top, nil) }, s.problem.root)
	} else {
		s.expand(a, top, s.from.temporal)
	}
}

// expand applies the tableau rule of each subformula from id down. Old holds
// their open obligations in that order.
func (s *stepper) expand(a transition, id subformulaID, old []temporalObligation) {
	isObliged := func() bool { return s.obliged[id] > 0 && s.truths[id] != yes }
	for id >= 0 && !isObliged() && (len(old) == 0 || old[0].subformula != id) {
		id--
	}
	if id < 0 {
		s.finish(a)
		return
	}
	s.problem.budget.Spend(8)
	var batches []span
	for ; len(old) > 0 && old[0].subformula == id; old = old[1:] {
		batches = append(batches, old[0].span)
	}
	next := func(a transition, kept []span) {
		a.temporal = slices.Clip(a.temporal)
		for _, b := range kept {
			a.temporal = append(a.temporal, temporalObligation{id, b})
		}
		s.expand(a, id-1, old)
	}
	switch g := s.problem.closure[id]; g.op {
	case opAll:
		s.oblige(func() { next(a, nil) }, g.args...)
	case opAny:
		for _, arg := range g.args {
			s.oblige(func() { next(a, nil) }, arg)
		}
	case opUntil:
		s.until(a, g, batches, isObliged(), next)
	case opRelease:
		s.release(a, g, batches, nil, isObliged(), next)
	}
}

// until meets some of the oldest batches here, and keeps the others.
func (s *stepper) until(a transition, g subformula, batches []span, renew bool, next func(transition, []span)) {
	for met := 0; ; met++ {
		var required []subformulaID
		if met > 0 {
			required = append(required, g.args[1])
		}
		further := a
		possible := false
		if met < len(batches) {
			required = append(required, g.args[0])
			possible = further.within(batches[met], g.window)
		}
		// A batch that can be met for nothing is not kept.
		if !possible || further.tightened != a.tightened || s.truths[g.args[1]] != yes {
			kept := slices.Clip(batches[met:])
			if renew {
				kept = append(kept, g.window.since(now))
			}
			s.oblige(func() {
				eachMerging(kept, g.window.capacityAt(s.problem.instants), func(kept []span) { next(a, kept) })
			}, required...)
		}
		a = further
		if !possible {
			return
		}
	}
}

// release sorts the position into before, inside or after each batch's window.
func (s *stepper) release(a transition, g subformula, batches, kept []span, renew bool, next func(transition, []span)) {
	if len(batches) == 0 {
		if len(kept) > 0 {
			s.oblige(func() { s.renewRelease(a, g, nil, renew, next) }, g.args[0])
		}
		if len(kept) == 0 || s.truths[g.args[0]] != yes {
			s.renewRelease(a, g, kept, renew, next)
		}
		return
	}
	b := batches[0]
	more := append(slices.Clip(kept), batches[0])
	if after := a; b.high != noClock && after.require(now, b.high, g.window.high.Negated()) {
		s.release(after, g, batches[1:], kept, renew, next)
	}
	if s.truths[g.args[1]] == yes { // before and inside come to the same
		b.low = noClock
	}
	if before := a; b.low != noClock && before.require(b.low, now, g.window.low.Negated()) {
		s.release(before, g, batches[1:], more, renew, next)
	}
	if a.within(b, g.window) {
		s.oblige(func() { s.release(a, g, batches[1:], more, renew, next) }, g.args[1])
	}
}

// renewRelease adds the window that opens here. It joins the newest batch if it
// leaves no gap after that one's.
func (s *stepper) renewRelease(a transition, g subformula, kept []span, renew bool, next func(transition, []span)) {
	if !renew {
		next(a, kept)
		return
	}
	fresh := g.window.since(now)
	if last := len(kept) - 1; last >= 0 {
		joined := append(kept[:last:last], span{kept[last].low, fresh.high})
		if fresh.high == noClock {
			next(a, joined)
			return
		}
		// Two windows touch if they were opened no further apart than they are wide.
		width := g.window.high.Value() + g.window.low.Value()
		reach := zone.AtMost(width, g.window.high.IsStrict() && g.window.low.IsStrict())
		if near := a; near.require(kept[last].high, now, reach) {
			next(near, joined)
		}
		if !a.require(now, kept[last].high, reach.Negated()) {
			return
		}
	}
	next(a, append(slices.Clip(kept), fresh))
}
