package partial

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A claim is that a formula has a value at the position with some time. It is unfolded as
// a rule is: "some position" asks for a token, and "every position" is a condition on all
// tokens of some kinds, which is applied to each as it is expanded.
type claim struct {
	formula *spec.Formula
	value   bool
	at      zone.Point
}

// A universal adds the clauses of such a condition for one token.
type universal func(*token)

// claim returns a literal that implies a claim. The tokens that it needs are asked for by
// the given one, which may be nil.
func (p *planner) claim(c claim, by *token) solver.Literal {
	switch {
	case c.formula.Op == spec.Not:
		return p.claim(claim{c.formula.Args[0], !c.value, c.at}, by)
	case c.formula.Op == spec.True && c.value:
		return solver.True
	case c.formula.Op == spec.True:
		return solver.False
	}
	l, known := p.claims[c]
	if known {
		return l
	}
	l = p.solver.Literal()
	p.claims[c] = l
	switch c.formula.Op {
	case spec.Event:
		p.event(l, c, by)
	case spec.And, spec.Or:
		needsAll := (c.formula.Op == spec.And) == c.value
		clause := []solver.Literal{l.Not()}
		for _, arg := range c.formula.Args {
			operand := p.claim(claim{arg, c.value, c.at}, by)
			if needsAll {
				p.solver.Add(l.Not(), operand)
			} else {
				clause = append(clause, operand)
			}
		}
		if len(clause) > 1 {
			p.solver.Add(clause...)
		}
	default:
		p.until(l, c, by)
	}
	return l
}

// event unfolds a claim that some token starts or ends at a time, or that none does.
func (p *planner) event(l solver.Literal, c claim, by *token) {
	if c.value {
		t := p.newToken(c.formula.Kind, l, by)
		p.solver.Imply(l, zone.Within(t.at(c.formula.Side), c.at, spec.Zero)...)
		return
	}
	p.forAll([]spec.Endpoint{{Kind: c.formula.Kind, Side: c.formula.Side}}, l, func(at zone.Point, _ *token) []solver.Literal {
		return p.outside(at, c.at, spec.Zero)
	})
}

// until unfolds "hold U goal", or "F goal", which has no hold and may be met at once.
func (p *planner) until(l solver.Literal, c claim, by *token) {
	goal := c.formula.Args[len(c.formula.Args)-1]
	window := c.formula.In
	hasHold := c.formula.Op == spec.Until && !c.formula.Args[0].IsConstant(true)
	if c.formula.Op == spec.Until && window.Low == 0 {
		window.LowOpen = true
	}
	if c.value {
		met := p.somewhere(l, goal, true, by)
		p.solver.Imply(l, zone.Within(met, c.at, window)...)
		if hasHold {
			p.forAll(p.positions(c.formula.Args[0], false), l, func(at zone.Point, t *token) []solver.Literal {
				return []solver.Literal{
					p.claim(claim{c.formula.Args[0], true, at}, t),
					p.within(c.at, at, spec.Always),
					p.within(at, met, spec.Always),
				}
			})
		}
		return
	}
	// It is false: wherever the goal is met, that is outside the window, or the hold is broken on the way.
	if window.HasZero() {
		p.solver.Add(l.Not(), p.claim(claim{goal, false, c.at}, by))
	}
	p.forAll(p.positions(goal, true), l, func(at zone.Point, t *token) []solver.Literal {
		options := p.outside(at, c.at, window)
		if goal.Op != spec.Event { // which is true at that position
			options = append(options, p.claim(claim{goal, false, at}, t))
		}
		if hasHold {
			broken := p.solver.Literal()
			between := p.somewhere(broken, c.formula.Args[0], false, t)
			afterStart := zone.Within(between, c.at, spec.Positive)
			beforeGoal := zone.Within(at, between, spec.Positive)
			p.solver.Imply(broken, slices.Concat(afterStart, beforeGoal)...)
			options = append(options, broken)
		}
		return options
	})
}

// somewhere returns the time of a position at which a formula has a value, if l is true.
func (p *planner) somewhere(l solver.Literal, f *spec.Formula, value bool, by *token) zone.Point {
	at := p.solver.Point()
	p.solver.Add(l.Not(), p.claim(claim{f, value, at}, by))
	if _, needsEvent := f.Needs(value); !needsEvent {
		ends := p.positions(f, value)
		options := p.choice(l, 1+len(ends))
		p.solver.Imply(options[0], zone.Within(at, zone.Origin, spec.Zero)...)
		for i, e := range ends {
			t := p.newToken(e.Kind, options[1+i], by)
			p.solver.Imply(options[1+i], zone.Within(t.end, at, spec.Zero)...)
		}
	}
	return at
}

// positions returns events of which one occurs at each position after time 0 where a formula
// has a value. If nothing better is known, some token ends there.
func (p *planner) positions(f *spec.Formula, value bool) []spec.Endpoint {
	events, known := f.Needs(value)
	if known {
		return events
	}
	events = nil
	for v, variable := range p.domain.Vars {
		for id := range variable.Values {
			events = append(events, spec.Endpoint{Kind: spec.Kind{Var: spec.VarID(v), Value: spec.ValueID(id)}, Side: spec.End})
		}
	}
	p.budget.Spend(len(events))
	return events
}

// forAll requires, if l is true, one of some literals at each occurrence of the events.
func (p *planner) forAll(events []spec.Endpoint, l solver.Literal, options func(zone.Point, *token) []solver.Literal) {
	for _, e := range events {
		u := func(t *token) {
			clause := options(t.at(e.Side), t)
			p.solver.Add(append(clause, l.Not(), t.present.Not())...)
		}
		p.universals[e.Kind] = append(p.universals[e.Kind], u)
		for _, t := range p.timelines[e.Kind.Var].tokens {
			if t.kind == e.Kind && t.expanded {
				u(t)
			}
		}
	}
}

// constrainFor marks the kinds that forAll will be asked about when a formula is
// claimed to have a value.
func (p *planner) constrainFor(f *spec.Formula, value bool) {
	var events []spec.Endpoint
	switch {
	case f.Op == spec.Event && !value:
		p.constrained[f.Kind] = true
	case f.Op == spec.Until && value:
		events = p.positions(f.Args[0], false)
	case (f.Op == spec.Until || f.Op == spec.Eventually) && !value:
		events = p.positions(f.Args[len(f.Args)-1], true)
	}
	for _, e := range events {
		p.constrained[e.Kind] = true
	}
	for _, arg := range f.Args {
		p.constrainFor(arg, value != (f.Op == spec.Not))
	}
}
