package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A Class says which search is sure to end. A later one promises less.
type Class uint8

const (
	Finite   Class = iota // boundedly many obligations are ever open
	Singular              // all are bounded but those with a singular window
	Open                  // nothing is known
)

// maxSigned is the number of atoms of either sign in one part up to which Classify tries
// all their directions.
const maxSigned = 8

// Classify returns the class of a question. If that is Open, it also says which rule is to
// blame, and why.
func Classify(d *spec.Domain, violate *spec.Formula) (class Class, obstacle string) {
	for _, r := range d.Rules {
		for _, s := range r.Statements {
			for _, p := range split(r, s) {
				if !p.triggered {
					continue
				}
				if len(p.signed) > maxSigned {
					return Open, "rule " + r.Name + " is not simple"
				}
				for _, directed := range p.directions(budget.Unlimited(), d) {
					class = max(class, directed.class)
					if class == Open && directed.looksBack() {
						return Open, "rule " + r.Name + " may use past tokens, under the standard semantics"
					}
					if class == Open {
						return Open, "rule " + r.Name + " is not simple"
					}
				}
			}
		}
	}
	var g closure
	if violate != nil {
		g.translate(violate, false)
	}
	return max(class, g.class(instantsOf(d))), ""
}

// classify sets the policy and the class of a part. For a simple statement under the future
// semantics the class is never Open, as each part has at most one link to the trigger.
//
//   - A part with no trigger has one obligation.
//   - If no link touches the trigger, tokens that start after a later trigger start after the
//     earlier ones too, so only the newest obligation is kept.
//   - If every clock stops by the time the trigger ends, only the obligation of the running
//     trigger has clocks. The others differ only in their progress, and equal ones are one.
//     This covers "during", "meets" and all such relations with no number in them.
//   - If the one link leads from the trigger to another token, the obligations whose token is
//     running are one batch, as one event ends them all. For those whose token is yet to
//     start, see window.capacity.
func (p *part) classify(d *spec.Domain) {
	if p.triggered && !d.Future {
		p.findPast()
	}
	touchesTrigger := slices.ContainsFunc(p.links, func(l link) bool { return l.from.name == 0 || l.to.name == 0 })
	switch {
	case !p.triggered || len(p.names) == 1:
		p.policy = keepAll
	case p.needsHistory:
		p.class = Open
	case !touchesTrigger:
		p.policy = keepNewest
	case len(p.links) == 1 && p.links[0].to.name != 0 && !p.looksBack():
		triggers := rate{1, d.Value(p.names[0].kind).Duration.Low}
		p.policy = batch
		p.capacity = p.links[0].window.capacityAt(triggers)
		if p.links[0].window.isSingular() && triggers.gap == 0 {
			p.class = Singular
		}
	case !p.clocksStopWithTrigger():
		p.class = Open
	}
}

// forced returns the events that the links force to come no earlier than a given one; or no
// later, if backwards.
func (p *part) forced(from event, backwards bool) map[event]bool {
	next := map[event][]event{}
	order := func(first, second event) {
		if backwards {
			first, second = second, first
		}
		next[first] = append(next[first], second)
	}
	for n := range spec.NameID(len(p.names)) {
		order(event{n, start}, event{n, end})
	}
	for _, l := range p.links {
		order(l.from, l.to)
		if l.window.high <= zone.Zero { // the two are at one time
			order(l.to, l.from)
		}
	}
	reached := map[event]bool{}
	for queue := []event{from}; len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]] = true
			queue = append(queue, next[queue[0]]...)
		}
	}
	return reached
}

// clocksStopWithTrigger reports whether every timed link is over when the trigger ends.
func (p *part) clocksStopWithTrigger() bool {
	inTime := p.forced(event{0, end}, true)
	return !slices.ContainsFunc(p.links, func(l link) bool { return l.window.needsClock() && !inTime[l.to] })
}

// findPast marks the names whose token may start before the trigger, as the standard semantics
// allows. If such a token cannot end before the trigger starts, it is the one that its variable
// is running then, and the variable's clock has its start. Then no history is needed, unless
// that start is compared with the time or with another past start: either needs two clocks.
func (p *part) findPast() {
	later := p.forced(event{0, start}, false)
	for n := range p.names {
		name := &p.names[n]
		id := spec.NameID(n)
		name.mayBePast = !later[event{id, start}]
		if name.mayBePast && (name.windows[start] != anyTime || !later[event{id, end}]) {
			p.needsHistory = true
		}
	}
	isPast := func(e event) bool { return e.side == start && p.names[e.name].mayBePast }
	if slices.ContainsFunc(p.links, func(l link) bool { return isPast(l.from) && isPast(l.to) }) {
		p.needsHistory = true
	}
}

func (p *part) looksBack() bool {
	return slices.ContainsFunc(p.names, func(n name) bool { return n.mayBePast })
}

// class says whether only boundedly many temporal obligations are ever open. Untils are batched as
// window.capacity describes; the left operand holds for a merged batch as well, since the
// newer was born while the older waited. Releases keep the union of their windows, from l to u.
// Two stay apart only if born at least u - l apart, so at most u/(u-l) + 1 are open.
func (g closure) class(instants rate) Class {
	isSingular := func(f subformula) bool { return (f.op == opUntil || f.op == opRelease) && f.window.isSingular() }
	if instants.gap == 0 && slices.ContainsFunc(g, isSingular) {
		return Singular
	}
	return Finite
}
