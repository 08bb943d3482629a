package search

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A problem is a domain, and perhaps a formula to violate, ready for the search.
type problem struct {
	budget   *budget.Budget
	machines []*machine // by variable
	compiled []rule
	parts    int     // how many there are
	closure  closure // of the negated formula, or nil
	root     subformulaID
	recorded []spec.Kind // whose tokens are kept in the history
	horizon  zone.Bound
	// latest holds the largest times that the horizon or a trigger rule compares with.
	latest   constants
	instants rate
	class    Class
}

// newProblem compiles the question. If relaxed, it leaves out whatever could
// keep the search from ending, which can only add plans.
func newProblem(b *budget.Budget, d *spec.Domain, violate *spec.Formula, relaxed bool) *problem {
	times := windowOf(d.Times(), 0)
	p := &problem{budget: b, horizon: times.high, latest: noConstants.with(times), instants: instantsOf(d)}
	for _, v := range d.Vars {
		p.machines = append(p.machines, newMachine(v))
	}
	for _, r := range d.Rules {
		compiled := rule{trigger: r.Trigger}
		for _, s := range r.Statements {
			var kept statement
			for _, undirected := range split(r, s) {
				directions := undirected.directions(b, d)
				if !relaxed || !slices.ContainsFunc(directions, func(part *part) bool { return part.class != Finite }) {
					kept = append(kept, directions)
					p.admit(directions)
				}
			}
			compiled.statements = append(compiled.statements, kept)
		}
		p.compiled = append(p.compiled, compiled)
	}
	if violate != nil {
		p.root = p.closure.translate(violate, false)
		if relaxed && p.closure.class(p.instants) != Finite {
			p.closure = nil
		}
	}
	p.class = max(p.class, p.closure.class(p.instants))
	return p
}

// instantsOf bounds how often something happens in a domain.
func instantsOf(d *spec.Domain) rate {
	instants := rate{int64(len(d.Vars)), math.MaxInt64}
	for _, v := range d.Vars {
		for _, value := range v.Values {
			if value.Duration.High != 0 {
				instants.gap = min(instants.gap, value.Duration.Low)
			}
		}
	}
	return instants
}

// admit numbers some parts, and notes what they need to have kept.
func (p *problem) admit(parts []*part) {
	for _, part := range parts {
		part.id = p.parts
		p.parts++
		p.class = max(p.class, part.class)
		for _, n := range part.names {
			if part.needsHistory && n.mayBePast && !slices.Contains(p.recorded, n.kind) {
				p.recorded = append(p.recorded, n.kind)
			}
			if part.triggered {
				p.latest = p.latest.with(n.windows[start]).with(n.windows[end])
			}
		}
		for _, l := range part.links {
			if n := part.names[l.from.name]; n.mayBePast && l.from.side == start {
				ages := p.machines[n.kind.Var].ages
				ages[n.kind.Value] = ages[n.kind.Value].with(l.window)
			}
		}
	}
}
