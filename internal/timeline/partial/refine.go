package partial

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/gap"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// After so many holes in one gap, or so many walks from one value, arithmetic takes over. So
// the work does not grow with the constants. Tests lower both.
var maxHoles, maxWalks = 32, 4096

// fillings holds the free tokens between neighbours, by their direct link.
type fillings map[*link]gap.Walk

// complete fills the gaps of a solution and returns the plan. If it cannot, it adds
// constraints that rule the solution out, or marks a gap for arithmetic, and returns nil.
func (p *planner) complete(m *solver.Model) plan.Plan {
	times := zone.Schedule(p.budget, m.Differences, m.Points)
	var neighbours []*link
	isEmpty := false
	for _, line := range p.timelines {
		own := line.neighbours(m, times)
		neighbours = append(neighbours, own...)
		if len(own) == 0 {
			p.requireFirst(line)
			isEmpty = true
		}
	}
	walks := fillings{}
	if slices.ContainsFunc(neighbours, (*link).isCounted) {
		walks = p.countGaps(m, neighbours)
		if walks == nil {
			return nil
		}
		times = zone.Schedule(p.budget, m.Differences, m.Points)
	}
	for _, l := range neighbours {
		if p.needsFirst(l, times[l.to.start]) {
			p.addFirst(p.timelines[l.to.kind.Var])
			return nil
		}
	}
	filled := make([]gap.Walk, len(neighbours))
	isPlan := !isEmpty
	for i, l := range neighbours {
		var ok bool
		filled[i], ok = walks[l.direct]
		if !ok {
			filled[i], ok = p.fill(l, l.length(times))
		}
		isPlan = isPlan && ok
	}
	if !isPlan {
		return nil
	}
	for i, l := range neighbours {
		free := p.timelines[l.to.kind.Var].freeWalk
		filled[i] = free.Thin(l.from.kind.Value, l.to.kind.Value, filled[i], l.length(times), maxWalks)
	}
	times = p.shorten(m, neighbours, filled)
	return p.assemble(neighbours, filled, times)
}

// length returns that of the gap of a link, given the times of all points.
func (l *link) length(times []*big.Rat) *big.Rat {
	return new(big.Rat).Sub(times[l.to.start], times[l.from.end])
}

// neighbours returns the links from each token of a solution to the next. Of tokens that
// are the same it takes the first that is expanded.
func (line *timeline) neighbours(m *solver.Model, times []*big.Rat) (links []*link) {
	tokens := slices.DeleteFunc(slices.Clone(line.tokens), func(t *token) bool { return !t.expanded || !m.Holds(t.present) })
	order := func(a, b *token) int { return times[a.rank].Cmp(times[b.rank]) }
	slices.SortStableFunc(tokens, order)
	last := line.origin
	for _, t := range slices.CompactFunc(tokens, func(a, b *token) bool { return order(a, b) == 0 }) {
		links = append(links, t.links[last])
		last = t
	}
	return links
}

// requireFirst says that a timeline is not empty.
func (p *planner) requireFirst(line *timeline) {
	for id, first := range p.choice(solver.True, len(p.domain.Vars[line.origin.kind.Var].Values)) {
		t := p.newToken(spec.Kind{Var: line.origin.kind.Var, Value: spec.ValueID(id)}, first, nil)
		p.solver.Imply(first, zone.Within(t.start, zone.Origin, spec.Zero)...)
	}
}

// fill returns free tokens that take the given time between two neighbours, or refines their link.
func (p *planner) fill(l *link, length *big.Rat) (_ gap.Walk, ok bool) {
	free := p.timelines[l.to.kind.Var].freeWalk.Find(l.from.kind.Value, l.to.kind.Value, length, maxWalks)
	switch {
	case free.Outcome == gap.Filled:
		return free.Walk, true
	case l.direct != nil:
		l.direct.counted = !p.exclude(l.direct, free)
	default:
		// Constrained tokens may fill the gap. Unless no tokens at all can, they are made explicit.
		anyWalk := l.graph.Find(l.from.kind.Value, l.to.kind.Value, length, maxWalks)
		if !p.exclude(l, anyWalk) {
			p.separate(l)
		}
	}
	return gap.Walk{}, false
}

// exclude keeps the length of a gap out of a hole, if one was found and there were few before.
func (p *planner) exclude(l *link, found gap.Finding) bool {
	if found.Outcome != gap.Impossible || l.holes >= maxHoles {
		return false
	}
	l.holes++
	p.solver.Add(append(p.outside(l.to.start, l.from.end, found.Hole), l.holds.Not())...)
	return true
}

// separate says that only free tokens lie between two that are in order, or else the last
// constrained token before the second comes after the first. If the two are neighbours,
// only the former can be true.
func (p *planner) separate(l *link) {
	options := []solver.Literal{l.holds.Not()}
	for _, previous := range p.previous(l.to) {
		between := p.solver.Literal()
		p.solver.Add(between.Not(), previous.present)
		p.solver.Add(between.Not(), previous.links[l.from].holds)
		options = append(options, between)
	}
	l.direct = p.newLink(l.from, l.to, p.solver.Literal(), p.timelines[l.to.kind.Var].freeWalk)
	p.solver.Add(append(options, l.direct.holds)...)
}

// previous returns the candidates for the last constrained token before a given one: one of each
// constrained value from which free tokens lead to it.
func (p *planner) previous(t *token) []*token {
	if t.previous != nil {
		return t.previous
	}
	free := p.timelines[t.kind.Var].freeWalk
	for id := range p.domain.Vars[t.kind.Var].Values {
		k := spec.Kind{Var: t.kind.Var, Value: spec.ValueID(id)}
		if _, joined := free.Hull(k.Value, t.kind.Value); joined && p.constrained[k] {
			previous := p.newToken(k, p.solver.Literal(), t)
			l := t.links[previous]
			l.direct = p.newLink(previous, t, previous.present, free)
			t.previous = append(t.previous, previous)
			p.solver.Add(previous.present.Not(), t.present)
			p.solver.Add(previous.present.Not(), l.holds)
		}
	}
	if len(t.previous) == 1 {
		t.previous[0].isLikely = true
	}
	return t.previous
}
