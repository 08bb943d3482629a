package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// Progress has a bit for each end of a token that has occurred.
type progress uint8

const (
	pending progress = 0
	running progress = 1 << start
	ending  progress = 1 << end
	done             = running | ending
)

// An obligation is a part that must still come true. The search guesses its tokens as
// they start, and checks each link at its second event.
type obligation struct {
	part     *part
	progress []progress // by name
	spans    []span     // by link, from its first event until its second
}

func newObligation(p *part) obligation {
	return obligation{p, make([]progress, len(p.names)), slices.Repeat([]span{idle}, len(p.links))}
}

// in reports whether the event is among some, which are given by name.
func (e event) in(by []progress) bool { return by[e.name]&(1<<e.side) != 0 }

func (d obligation) isMet() bool {
	return !slices.ContainsFunc(d.progress, func(p progress) bool { return p != done })
}

// isQueued reports whether the obligation waits, in a batch, for its token to start.
func (d obligation) isQueued() bool {
	return d.part.policy == batch && d.progress[0] == done && d.progress[1] == pending
}

// bindsAtEnd reports whether the guess of a token can wait until it ends.
func (d obligation) bindsAtEnd(n name) bool {
	return !d.part.triggered && !n.watched[start] && n.watched[end]
}

// An outcome is what becomes of an obligation in an instant.
type outcome struct {
	transition transition
	obligation obligation
}

// advance lists the ways in which an obligation can pass the instant. Trigger, if not
// pending, is what its trigger does now. If mustWait, no new token is taken.
func (s *stepper) advance(a transition, d obligation, trigger progress, mustWait bool) (outcomes []outcome) {
	events := make([]progress, len(d.part.names))
	// choose tries each thing that the token of the n-th name can do now.
	var choose func(n int)
	choose = func(n int) {
		if n == len(events) {
			if o, ok := s.apply(a, d, events); ok {
				outcomes = append(outcomes, o)
			}
			return
		}
		try := func(possible bool, p progress) {
			events[n] = p
			if possible {
				choose(n + 1)
			}
		}
		name := d.part.names[n]
		m := s.moves[name.kind.Var]
		switch {
		case n == 0 && trigger != pending:
			try(true, trigger)
		case d.progress[n] == running && m != nil:
			try(true, ending)
		case d.progress[n] != pending || mustWait:
			try(true, pending)
		default:
			try(m.passes(name.kind.Value) || d.bindsAtEnd(name) && m.ends(name.kind.Value), done)
			try(m.starts(name.kind.Value) && !d.bindsAtEnd(name), running)
			try(true, pending)
		}
	}
	choose(0)
	// To be rid of an obligation for nothing is never worse than to keep it.
	isFree := func(o outcome) bool { return o.obligation.isMet() && o.transition.tightened == a.tightened }
	if i := slices.IndexFunc(outcomes, isFree); i >= 0 {
		return outcomes[i : i+1]
	}
	return outcomes
}

// apply lets the given events of an obligation occur now.
func (s *stepper) apply(a transition, d obligation, events []progress) (outcome, bool) {
	s.problem.budget.Spend(4 + len(d.part.names) + len(d.part.links))
	for n, name := range d.part.names {
		if d.progress[n]|events[n] != pending {
			continue
		}
		// The token must still be able to come.
		value := s.valueAfter(name.kind.Var)
		mayBeRunning := d.bindsAtEnd(name) && value == name.kind.Value
		if !s.problem.machines[name.kind.Var].canReach(value, name.kind.Value) && !mayBeRunning {
			return outcome{}, false
		}
	}
	if !slices.ContainsFunc(events, func(p progress) bool { return p != pending }) {
		return outcome{a, d}, true
	}
	isOutOfOrder := func(l link) bool { return l.to.in(events) && !l.from.in(events) && !l.from.in(d.progress) }
	if slices.ContainsFunc(d.part.links, isOutOfOrder) {
		return outcome{}, false
	}
	d.progress = slices.Clone(d.progress)
	d.spans = slices.Clone(d.spans)
	for i, l := range d.part.links {
		switch {
		case l.to.in(events):
			if l.from.in(events) {
				d.spans[i] = span{now, now}
			}
			if !a.within(d.spans[i], l.window) {
				return outcome{}, false
			}
			d.spans[i] = idle
		case l.from.in(events):
			d.spans[i] = l.window.since(now)
			// The other event comes in a later instant, so some time must be allowed.
			if l.window.high <= zone.Zero {
				return outcome{}, false
			}
		}
	}
	for n, name := range d.part.names {
		for side, w := range name.windows {
			if (event{spec.NameID(n), side}).in(events) && !a.within(span{global, global}, w) {
				return outcome{}, false
			}
		}
		d.progress[n] |= events[n]
		if d.progress[n] == running && !name.watched[end] {
			d.progress[n] = done
		}
	}
	return outcome{a, d}, true
}

// keep returns the transition, with the obligation unless that is met.
func (o outcome) keep() transition {
	if !o.obligation.isMet() {
		o.transition.obligations = append(slices.Clip(o.transition.obligations), o.obligation)
	}
	return o.transition
}

// oldObligations carries the open obligations through the instant. The batches of a part
// are served oldest first, so behind one that waits, all do.
func (s *stepper) oldObligations(a transition, rest []obligation) {
	if len(rest) == 0 {
		s.rules(a, 0)
		return
	}
	d := rest[0]
	mustWait := d.isQueued() &&
		slices.ContainsFunc(a.obligations, func(older obligation) bool { return older.part == d.part && older.isQueued() })
	for _, o := range s.advance(a, d, pending, mustWait) {
		s.oldObligations(o.keep(), rest[1:])
	}
}

// rules opens the obligations that the instant gives rise to, from the i-th rule on.
func (s *stepper) rules(a transition, i int) {
	if i == len(s.problem.compiled) {
		obligations := slices.Clone(a.obligations)
		slices.SortStableFunc(obligations, func(x, y obligation) int { return x.part.id - y.part.id })
		a.obligations = nil
		s.compact(a, obligations)
		return
	}
	r := s.problem.compiled[i]
	var triggers []progress
	if r.trigger == nil && s.isFirst() {
		triggers = append(triggers, pending)
	}
	if r.trigger != nil && s.moves[r.trigger.Var].passes(r.trigger.Value) {
		triggers = append(triggers, done)
	}
	if r.trigger != nil && s.moves[r.trigger.Var].starts(r.trigger.Value) {
		triggers = append(triggers, running)
	}
	s.fire(a, i, triggers)
}

// fire guesses a statement of the i-th rule for each of the triggers.
func (s *stepper) fire(a transition, i int, triggers []progress) {
	if len(triggers) == 0 {
		s.rules(a, i+1)
		return
	}
	var open func(a transition, parts statement)
	open = func(a transition, parts statement) {
		if len(parts) == 0 {
			s.fire(a, i, triggers[1:])
			return
		}
		for _, directed := range parts[0] {
			for _, begun := range s.bindPast(a, newObligation(directed)) {
				for _, o := range s.advance(begun.transition, begun.obligation, triggers[0], false) {
					open(o.keep(), parts[1:])
				}
			}
		}
	}
	for _, parts := range s.problem.compiled[i].statements {
		open(a, parts)
	}
}

// compact applies the policy of each part to its obligations, which come oldest first.
func (s *stepper) compact(a transition, rest []obligation) {
	if len(rest) == 0 {
		s.formula(a)
		return
	}
	p := rest[0].part
	count := 1
	for count < len(rest) && rest[count].part == p {
		count++
	}
	group := rest[:count]
	rest = rest[count:]
	if p.policy == keepNewest {
		group = group[count-1:]
	}
	var kept []obligation
	var queue []span
	for _, d := range group {
		twin := slices.IndexFunc(kept, func(older obligation) bool { return slices.Equal(older.progress, d.progress) })
		switch {
		case d.isQueued():
			queue = append(queue, d.spans[0])
		case twin >= 0 && !slices.ContainsFunc(d.spans, func(s span) bool { return s != idle }):
			// With no clock, it is the same as its twin.
		case twin >= 0 && p.policy == batch: // both wait for the end of one token
			kept[twin].spans = []span{merged(kept[twin].spans[0], d.spans[0])}
		default:
			kept = append(kept, d)
		}
	}
	// The obligation of a trigger that still runs is the newest, and stays last.
	older := len(kept)
	if older > 0 && kept[older-1].progress[0] == running {
		older--
	}
	eachMerging(queue, p.capacity, func(batches []span) {
		next := a
		next.obligations = slices.Concat(a.obligations, kept[:older])
		for _, b := range batches {
			next.obligations = append(next.obligations, obligation{p, []progress{done, pending}, []span{b}})
		}
		next.obligations = append(next.obligations, kept[older:]...)
		s.compact(next, rest)
	})
}
