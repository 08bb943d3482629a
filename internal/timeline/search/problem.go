package search

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A problem is a domain, and perhaps a formula to violate, ready for the search.
type problem struct {
	budget   *budget.Budget
	machines []*machine
	compiled []rule
	closure  closure
	root     subformulaID
	recorded []spec.Kind // whose tokens are kept in the history
	// The largest times that a trigger rule compares with, from below and above.
	latestLower, latestUpper int64
	instants                 rate
	// finite is set if the search is sure to end.
	finite bool
}

// newProblem compiles the question. If relaxed, it leaves out whatever could
// keep the search from ending, which can only add plans.
func newProblem(b *budget.Budget, d *spec.Domain, violate *spec.Formula, relaxed bool) *problem {
	p := &problem{budget: b, latestLower: -1, latestUpper: -1, finite: true}
	for _, v := range d.Vars {
		p.machines = append(p.machines, newMachine(v))
	}
	p.instants = rate{int64(len(d.Vars)), math.MaxInt64}
	for _, v := range d.Vars {
		for _, value := range v.Values {
			if value.Duration.High != 0 {
				p.instants.gap = min(p.instants.gap, value.Duration.Low)
			}
		}
	}
	count := 0
	for _, r := range d.Rules {
		compiled := rule{trigger: r.Trigger}
		for _, s := range r.Statements {
			b.Spend(16 * (len(s.Names) + len(s.Atoms)))
			parts := slices.DeleteFunc(split(d, r, s), func(part *part) bool { return relaxed && !part.finite })
			for _, part := range parts {
				part.id, count = count, count+1
				p.admit(part)
			}
			compiled.statements = append(compiled.statements, parts)
		}
		p.compiled = append(p.compiled, compiled)
	}
	if violate != nil {
		if p.root = p.closure.translate(violate, false); relaxed && !p.temporalObligationsAreFinite() {
			p.closure = nil
		}
	}
	p.finite = p.finite && p.temporalObligationsAreFinite()
	return p
}

func (p *problem) admit(part *part) {
	p.finite = p.finite && part.finite
	for i, n := range part.names {
		if part.looksBack && i > 0 && !slices.Contains(p.recorded, n.Kind) {
			p.recorded = append(p.recorded, n.Kind)
		}
		for _, w := range n.windows {
			if part.triggered {
				p.latestLower, p.latestUpper = max(p.latestLower, w.least()), max(p.latestUpper, w.most())
			}
		}
	}
}
