package safety

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// A stableFact holds from some frame on, in every run that meets the justice for ever. The facts before it in
// its list show that.
//
// If a signal can only rise, it changes once at most, so in the end it equals its next value. And if it then
// stays as it is, and some literal of the justice can be met only while it is false, then it ends up false.
type stableFact struct {
	holds aig.Lit
	// These cannot all hold in one frame, given the earlier facts and the constraints.
	impossible [2]aig.Lit
}

func literalsOf(facts []stableFact) (lits []aig.Lit) {
	for _, f := range facts {
		lits = append(lits, f.holds)
	}
	return lits
}

// A signal is a latch, or a gate that reads only latches, with its value in the next frame.
type signal struct{ now, next aig.Lit }

// signalsOf adds to the graph the next value of each gate that reads only latches.
func signalsOf(c *aig.Circuit) (latches, gates []signal) {
	next := make(copying, c.Len())
	isState := make([]bool, c.Len())
	for _, l := range c.Latches {
		next[l.Lit.Node()] = l.Next
		isState[l.Lit.Node()] = true
		latches = append(latches, signal{l.Lit, l.Next})
	}
	for n := range aig.Node(len(next)) {
		if a, b, isGate := c.Operands(n); isGate && isState[a.Node()] && isState[b.Node()] {
			next[n] = c.And(next.of(a), next.of(b))
			isState[n] = true
			gates = append(gates, signal{n.Lit(), next[n]})
		}
	}
	return latches, gates
}

// A stabilizer collects facts. It keeps the frames that have refuted some, as most will refute them again in
// the next round.
type stabilizer struct {
	circuit *aig.Circuit
	prober  *sat.Prober
	facts   []stableFact
	// given is the conjunction of the constraints and the facts.
	given aig.Lit
	// examples has 64 frames in each, of which so many have been filled in all.
	examples []aig.Words
	filled   int
}

// mostExamples bounds the frames that are kept, as each new fact is evaluated on all. The oldest are
// overwritten.
const mostExamples = 8 * runsPerWord

// try adds a fact if its reason holds, and reports whether it does.
func (s *stabilizer) try(holds, a, b aig.Lit) bool {
	c := s.circuit
	c.Budget.Spend(len(s.examples))
	if slices.ContainsFunc(s.examples, func(w aig.Words) bool { return w.Of(s.given)&w.Of(a)&w.Of(b) != 0 }) {
		return false
	}
	if s.prober.IsPossible(s.given, a, b) {
		s.keepExample()
		return false
	}
	s.facts = append(s.facts, stableFact{holds, [2]aig.Lit{a, b}})
	s.given = c.And(s.given, holds)
	// The examples get values for the gates that have been added since they were taken.
	for i, w := range s.examples {
		for n := aig.Node(len(w)); int(n) < c.Len(); n++ {
			left, right, _ := c.Operands(n)
			w = append(w, w.Of(left)&w.Of(right))
		}
		s.examples[i] = w
	}
	return true
}

// keepExample stores the frame that the prober has just found.
func (s *stabilizer) keepExample() {
	at := s.filled % mostExamples / runsPerWord
	run := s.filled % runsPerWord
	s.filled++
	if at == len(s.examples) {
		s.examples = append(s.examples, nil)
	}
	w := append(s.examples[at], make(aig.Words, s.circuit.Len()-len(s.examples[at]))...)
	takeModel(s.prober, w, run)
	s.circuit.EvaluateWords(w)
	s.examples[at] = w
}

// takeModel gives the leaves, in one of 64 runs, the values that a prober has just found.
func takeModel(prober *sat.Prober, w aig.Words, run int) {
	for _, leaf := range prober.Leaves {
		w[leaf] &^= 1 << run
		if prober.Value(leaf.Lit()) {
			w[leaf] |= 1 << run
		}
	}
}

// search looks for facts about some signals until there are no more.
func (s *stabilizer) search(changing, stable []signal) (stillChanging, stillUnknown []signal) {
	c := s.circuit
	for before := -1; before < len(s.facts); {
		before = len(s.facts)
		changing = slices.DeleteFunc(changing, func(x signal) bool {
			// It is enough that the signal never falls, or that it never rises.
			stays := func() aig.Lit { return c.Xor(x.now, x.next).Not() }
			isStable := x.now == x.next || s.try(stays(), x.now, x.next.Not()) || s.try(stays(), x.now.Not(), x.next)
			if isStable {
				stable = append(stable, x)
			}
			return isStable
		})
		stable = slices.DeleteFunc(stable, func(x signal) bool {
			return slices.ContainsFunc(c.Justice,
				func(met aig.Lit) bool { return s.try(x.now, x.now.Not(), met) || s.try(x.now.Not(), x.now, met) })
		})
	}
	return changing, stable
}

// stabilize finds such facts, first of the latches and then of the gates too, as far as the work for that goes.
func (t Tuning) stabilize(c *aig.Circuit) []stableFact {
	s := &stabilizer{circuit: c, prober: sat.NewProber(c.Graph), given: c.All(c.Constraints)}
	Within(c.Budget, t.StabilizingWork, func() {
		latches, gates := signalsOf(c)
		changing, stable := s.search(latches, nil)
		s.search(append(changing, gates...), stable)
	})
	return s.facts
}

// certifyStable checks the reason of each fact with a new solver.
func certifyStable(c *aig.Circuit, facts []stableFact) {
	prober := sat.NewProber(c.Graph)
	given := c.All(c.Constraints)
	for _, f := range facts {
		if prober.IsPossible(given, f.impossible[0], f.impossible[1]) {
			panic("safety: a latch that was taken to become stable need not")
		}
		given = c.And(given, f.holds)
	}
}
