package symbolic

import (
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
)

// A graph is the model, or its product with monitors of the past and testers of
// the future. Each of those has bits of its own, and a relation that changes only
// them. A step of the product takes the monitors, newest first, while they can
// still read the state that is left; then the model; then the testers, oldest
// first, which read the state that is entered.
type graph struct {
	*space
	union
	monitors, testers []relation

	bits []bit // of a state
	init Set
	// care is the set of states that the question is about: the reachable ones, or those of them
	// from which a fair path starts. Every image is intersected with it.
	care Set
	// reachable includes care, and no step leads out of it.
	reachable  Set
	demands    []demand // of a fair path
	latestCore knownCore
}

// step returns the successors or the predecessors of a set.
func (g *graph) step(d direction, a Set) Set { return g.stepBy(g.coarse, d, a, g.care) }

// stepBy is step by some of the model's relations, into a part of care.
func (g *graph) stepBy(relations []relation, d direction, a, within Set) Set {
	if a == none {
		return none
	}
	g.Statistics.Images++
	return g.local(func() Set {
		before, after := g.monitors, g.testers
		if d == backward {
			before, after = after, before
			a = g.simplified(a, g.reachable)
		}
		moved := none
		for i := range inTurns(g.space, before, &a) {
			a = g.image(&before[len(before)-1-i], d, a)
		}
		for i := range inTurns(g.space, relations, &moved) {
			moved = g.or(moved, g.image(&relations[i], d, a))
		}
		for i := range after {
			moved = g.image(&after[i], d, moved)
		}
		return g.and(moved, within)
	})
}

// closure returns the seeds, and all that paths from them or to them reach without
// leaving a set. That set must lie within care.
func (g *graph) closure(d direction, seeds, within Set) Set {
	switch {
	case seeds == none || !g.meets(within, seeds.Not()):
		return seeds
	case !g.isAsynchronous():
		return g.local(func() Set { return g.breadthFirst(d, seeds, within) })
	case g.monitors == nil && g.testers == nil && g.tuning.Saturate:
		return g.local(func() Set { return g.saturate(d, seeds, within) })
	}
	return g.local(func() Set { return g.chain(d, seeds, within) })
}

// chain finds a closure by applying the moves one after another, each to all that the earlier ones have found.
func (g *graph) chain(d direction, reached, within Set) Set {
	for range g.turns(&reached) {
		before := reached
		for i := range inTurns(g.space, g.fine, &reached) {
			reached = g.or(reached, g.stepBy(g.fine[i:i+1], d, reached, within))
		}
		if reached == before {
			break
		}
	}
	return reached
}

// isAsynchronous reports whether several moves change the state. The loop on the dead ends changes nothing.
func (g *graph) isAsynchronous() bool {
	changing := 0
	for i := 0; i < len(g.fine) && changing < 2; i++ {
		if len(g.fine[i].changed) > 0 {
			changing++
		}
	}
	return changing > 1
}

// breadthFirst finds a closure layer by layer.
func (g *graph) breadthFirst(d direction, reached, within Set) Set {
	frontier := reached
	for range g.turns(&reached, &frontier) {
		frontier = g.without(g.stepBy(g.coarse, d, frontier, within), reached)
		if frontier == none {
			break
		}
		// Any set between the new states and all states will do as the frontier.
		old := reached
		reached = g.or(reached, frontier)
		frontier = g.simplified(frontier, old.Not())
	}
	return reached
}

// A state gives each bit a value.
type state []bool

// pick returns a member of a set, which is like another state where it can be.
func (s *space) pick(a Set, like state) state {
	picked := make(state, len(s.levels))
	copy(picked, like)
	preferred := func(v diagram.Var) bool { return picked[s.bitOf(v)] }
	s.Pick(a, preferred, func(v diagram.Var, value bool) { picked[s.bitOf(v)] = value })
	return picked
}

// has reports whether a state is in a set.
func (s *space) has(a Set, member state) bool {
	return s.Assign(a, func(v diagram.Var) (_, _ bool) { return member[s.bitOf(v)], true }) == everything
}

// only returns the set of one state.
func (g *graph) only(s state) Set { return g.agreeing(g.bits, s) }

// agreeing returns the states in which some bits are as in a given one.
func (s *space) agreeing(bits []bit, with state) Set {
	return s.cube(bits, present, func(i int) bool { return with[bits[i]] })
}
