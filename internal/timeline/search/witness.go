package search

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// witness takes the path to a node again, this time noting its guards, and
// solves them for the times of the instants.
func (p *problem) witness(last *node) plan.Plan {
	var path []*node
	for n := last; n.parent != nil; n = n.parent {
		path = append(path, n)
	}
	slices.Reverse(path)
	var differences []zone.Difference
	var moves [][]*move
	resets := make([]zone.Point, p.fixedClocks()) // by clock: the instant at which it was reset
	for i, n := range path {
		instant := zone.Point(i)
		s := p.newStepper()
		choice := 0
		s.from = n.parent.location
		resets[now] = instant
		s.finish = func(a transition) {
			choice++
			if choice != n.choice {
				return
			}
			for g := a.guards; g.previous != nil; g = g.previous {
				differences = append(differences, zone.Difference{Left: resets[g.y], Right: resets[g.x], Bound: g.bound})
			}
			var next successor
			s.describe(&next, a)
			renumbered := make([]zone.Point, len(next.from))
			for c, old := range next.from {
				renumbered[c] = resets[old]
			}
			resets = renumbered
			moves = append(moves, slices.Clone(s.moves))
		}
		s.variables(transition{zone: n.parent.zone, guards: new(guard)}, 0)
		if instant > 0 {
			differences = append(differences, zone.Within(instant, instant-1, spec.Positive)...)
		}
	}
	return p.tokens(moves, zone.Schedule(p.budget, differences, len(path)))
}

// tokens returns the plan that has the given moves and time at each instant.
func (p *problem) tokens(moves [][]*move, times []*big.Rat) (result plan.Plan) {
	for v, machine := range p.machines {
		var tokens []plan.Token
		for instant, time := range times {
			m := moves[instant][v]
			if m == nil {
				continue
			}
			if m.from != unstarted {
				tokens[len(tokens)-1].End = time
			}
			for _, value := range append(slices.Clip(m.instant), m.to) {
				if value != finished {
					tokens = append(tokens, plan.Token{Value: machine.variable.Values[value].Name, Start: time, End: time})
				}
			}
		}
		result = append(result, plan.Timeline{Variable: machine.variable.Name, Tokens: tokens})
	}
	return result
}
