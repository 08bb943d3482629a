package search

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A difference bounds the time of one instant minus that of another.
type difference struct {
	later, earlier int
	bound          zone.Bound
}

// witness takes the path to a node again, this time noting its guards, and
// solves them for the times of the instants.
func (p *problem) witness(last *node) plan.Plan {
	var path []*node
	for n := last; n.parent != nil; n = n.parent {
		path = append(path, n)
	}
	slices.Reverse(path)
	var differences []difference
	var moves [][]*move
	resets := make([]int, clockOf(spec.VarID(len(p.machines)))) // the instant, by clock
	for instant, n := range path {
		s, choice := p.newStepper(), 0
		s.from, resets[now] = n.parent.location, instant
		s.finish = func(a transition) {
			if choice++; choice != n.choice {
				return
			}
			for g := a.guards; g.previous != nil; g = g.previous {
				differences = append(differences, difference{resets[g.y], resets[g.x], g.bound})
			}
			var next successor
			s.describe(&next, a)
			renumbered := make([]int, len(next.from))
			for c, old := range next.from {
				renumbered[c] = resets[old]
			}
			resets, moves = renumbered, append(moves, slices.Clone(s.moves))
		}
		if s.variables(transition{zone: n.parent.zone, guards: new(guard)}, 0); instant > 0 {
			differences = append(differences, difference{instant - 1, instant, zone.AtMost(0, true)})
		}
	}
	return p.tokens(moves, p.schedule(differences, len(path)))
}

// A moment is a whole time plus some multiple of a tiny one.
type moment struct{ whole, tiny int64 }

// schedule returns the earliest times that meet the differences, by the algorithm of
// Bellman and Ford, with the tiny time as large as it may be.
func (p *problem) schedule(differences []difference, instants int) []*big.Rat {
	moments := make([]moment, instants)
	for pass, changed := 0, true; changed; pass++ {
		if changed = false; pass > instants+1 {
			panic("timelines: the guards of a path contradict each other")
		}
		p.budget.Spend(len(differences))
		for _, g := range differences {
			least := moment{moments[g.later].whole - g.bound.Value(), moments[g.later].tiny}
			if g.bound.IsStrict() {
				least.tiny++
			}
			if m := &moments[g.earlier]; m.whole < least.whole || m.whole == least.whole && m.tiny < least.tiny {
				*m, changed = least, true
			}
		}
	}
	parts := int64(1) // of a unit, of which the tiny time is one
	for _, g := range differences {
		slack := g.bound.Value() - moments[g.later].whole + moments[g.earlier].whole
		excess := moments[g.later].tiny - moments[g.earlier].tiny
		if g.bound.IsStrict() {
			excess++
		}
		if slack > 0 {
			parts = max(parts, (excess+slack-1)/slack)
		}
	}
	times := make([]*big.Rat, instants)
	for i, m := range moments {
		times[i] = new(big.Rat).Add(big.NewRat(m.whole, 1), big.NewRat(m.tiny, parts))
	}
	return times
}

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
					tokens = append(tokens, plan.Token{Value: machine.Values[value].Name, Start: time, End: time})
				}
			}
		}
		result = append(result, plan.Timeline{Variable: machine.Name, Tokens: tokens})
	}
	return result
}
