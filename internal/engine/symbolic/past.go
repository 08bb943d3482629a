package symbolic

import (
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Ends implements [engine.Backend].
func (x *backend) Ends(t term.Term) term.Term {
	return x.firstIn(func() Set { return x.endsOf(t) })
}

// endsOf returns the states at which a past ends that t accepts.
func (x *backend) endsOf(t term.Term) Set {
	m := x.model
	var ends []Set
	if x.builder.World.LinearPast() {
		runs, digits := x.addMonitor(t, func(run term.Term) term.Term { return run })
		for number, run := range runs {
			for _, a := range x.successors(run) {
				if x.store.Accepts(a.to) {
					ends = append(ends, m.and(m.number(digits, present, uint64(number)), a.guard))
				}
			}
		}
	} else {
		a, sets, _ := x.runEverywhere(t)
		for q, set := range sets {
			if q > 0 && x.store.Accepts(a.terms[q]) {
				ends = append(ends, set)
			}
		}
	}
	return m.any(ends)
}

// runEverywhere starts t at every state. For each node of its automaton it returns
// the states that a run there has just read, and their successors.
func (x *backend) runEverywhere(t term.Term) (a *termAutomaton, sets, successors []Set) {
	m := x.model
	a = x.automatonOf(t, x.choices)
	a.explore(math.MaxInt)
	seeds := make([]Set, a.nodes())
	for _, e := range a.arcs[0] {
		seeds[e.to] = m.and(e.guard, m.care)
	}
	sets, successors = m.propagate(forward, a.arcs, seeds)
	return a, sets, successors
}

// StartedEarlier implements [engine.Backend].
func (x *backend) StartedEarlier(t term.Term) term.Term {
	var unions []term.Term // of the runs that are about to read a state
	// The digits spell, at each state, the number of the union that belongs there.
	digits := x.model.locals(func() (digits []Set) {
		if !x.builder.World.LinearPast() {
			unions, digits = x.classify(t)
			return digits
		}
		var monitor []bit
		unions, monitor = x.addMonitor(term.False, func(runs term.Term) term.Term { return x.store.Or(runs, t) })
		for i := range monitor {
			digits = append(digits, x.model.variables(monitor[i:i+1], present))
		}
		return digits
	})
	for i, runs := range unions {
		unions[i] = x.store.Step(runs, term.AnyLetter)
	}
	return x.store.Jump(x.decide(digits, unions))
}

// classify divides the states by the runs of t that can come before them.
func (x *backend) classify(t term.Term) (unions []term.Term, digits []Set) {
	m := x.model
	a, _, successors := x.runEverywhere(t)
	classes := map[term.Term]Set{term.False: m.care}
	m.carryAll(maps.Values(classes))
	for i := range inTurns(m.space, a.terms[1:]) {
		q := i + 1
		for _, runs := range slices.Sorted(maps.Keys(classes)) {
			if inside := m.and(classes[runs], successors[q]); inside != none {
				classes[runs] = m.without(classes[runs], inside)
				if classes[runs] == none {
					delete(classes, runs)
				}
				more := x.store.Or(runs, a.terms[q])
				classes[more] = m.or(classes[more], inside)
			}
		}
		m.budget.States(len(classes))
	}
	unions = slices.Sorted(maps.Keys(classes))
	digits = make([]Set, bits.Len(uint(len(unions)-1)))
	for number, runs := range unions {
		for i := range digits {
			if number>>(len(digits)-1-i)&1 == 1 {
				digits[i] = m.or(digits[i], classes[runs])
			}
		}
	}
	return unions, digits
}

// addMonitor goes on to the product with a deterministic automaton that reads each
// path from its initial state. It returns the automaton's terms, and the new bits
// that spell the number of the one that is about to read the present state. A term
// passes through leave before it does.
func (x *backend) addMonitor(start term.Term, leave func(term.Term) term.Term) (terms []term.Term, digits []bit) {
	m := x.model
	// Terms that step alike are one state. Each keeps its own form, which a union can simplify.
	isStart := true
	byRow := map[term.Term]term.Term{}
	same := func(t term.Term) term.Term {
		if _, known := byRow[x.row(t)]; !known {
			byRow[x.row(t)] = t
		}
		return byRow[x.row(t)]
	}
	a := x.automatonOf(start, func(t term.Term) (arcs []termArc) {
		// Node 0 only stands for the start, so the monitor's state 0 is node 1.
		if isStart {
			isStart = false
			return []termArc{{none, same(start)}}
		}
		for _, e := range x.successors(leave(t)) {
			arcs = append(arcs, termArc{e.guard, same(e.to)})
		}
		return arcs
	})
	a.explore(math.MaxInt)
	digits = m.newBits(bits.Len(uint(a.nodes() - 2)))
	var steps []Set
	for q, arcs := range a.arcs[1:] {
		for _, e := range arcs {
			from := m.number(digits, present, uint64(q))
			to := m.number(digits, following, uint64(e.to-1))
			steps = append(steps, m.and(m.and(from, to), e.guard))
		}
	}
	monitor := m.relate([]Set{m.any(steps)}, digits, nil)
	m.monitors = append(slices.Clip(m.monitors), m.keepRelations(monitor)...)
	m.bits = slices.Concat(m.bits, digits)
	m.init = m.keep(m.and(m.init, m.number(digits, present, 0)))
	return a.terms[1:], digits
}
