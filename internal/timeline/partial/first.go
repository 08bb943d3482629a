package partial

import (
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/timeline/gap"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// manyConstrained is the number of constrained values from which reasoning backwards from a token, which
// makes a candidate of each, is too slow to reach the start of the timeline. Tests lower it.
var manyConstrained = 6

// needsFirst reports whether a link leads from the start of a timeline further than free tokens can.
func (p *planner) needsFirst(l *link, length *big.Rat) bool {
	line := p.timelines[l.to.kind.Var]
	if l.from != line.origin || line.first != nil || len(p.constrainedKinds(line)) < manyConstrained {
		return false
	}
	hull, joined := line.freeWalk.Hull(gap.Start, l.to.kind.Value)
	return !joined || hull.Place(length) != 0
}

func (p *planner) constrainedKinds(line *timeline) (kinds []spec.Kind) {
	for id := range p.domain.Vars[line.origin.kind.Var].Values {
		k := spec.Kind{Var: line.origin.kind.Var, Value: spec.ValueID(id)}
		if p.constrained[k] {
			kinds = append(kinds, k)
		}
	}
	return kinds
}

// addFirst says that a timeline with a constrained token has a first one, before which all tokens are free.
func (p *planner) addFirst(line *timeline) {
	line.first = &token{present: p.solver.Literal(), rank: p.solver.Point()}
	for _, t := range line.tokens {
		p.keepAfterFirst(t)
	}
	kinds := p.constrainedKinds(line)
	for i, chosen := range p.choice(line.first.present, len(kinds)) {
		t := p.newToken(kinds[i], chosen, nil)
		t.isLikely = true
		t.links[line.origin].direct = p.newLink(line.origin, t, chosen, line.freeWalk)
		p.solver.Imply(chosen, zone.Within(t.rank, line.first.rank, spec.Zero)...)
	}
}

func (p *planner) keepAfterFirst(t *token) {
	if first := p.timelines[t.kind.Var].first; first != nil && p.constrained[t.kind] {
		p.solver.Add(t.present.Not(), first.present)
		p.solver.Imply(t.present, zone.Within(t.rank, first.rank, spec.Always)...)
	}
}
