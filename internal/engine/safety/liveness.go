package safety

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
)

// A Lasso is a run whose last frame is followed by the one at Loop, as far as the roots of its circuit can tell.
type Lasso struct {
	Stimulus aig.Stimulus
	Loop     int
}

// FindLasso looks for a run that goes on for ever, keeps to the constraints, and meets each literal of the
// justice again and again. Its stimulus is nil if there is none. The bad state of the circuit must be False.
func (s Search) FindLasso(c *aig.Circuit) Lasso {
	if s.Method == Unrolling {
		cone := simplification{reduce(c, nil)}
		n := newNetlist(c.Budget, withSavedState(cone.circuit()), s.Tuning.LongestCube)
		witness := unroll(n, 0, math.MaxInt, func(int) {})
		lasso := lassoIn(cone.circuit(), witness)
		if lasso.Stimulus == nil {
			panic("safety: the counterexample has no fair loop")
		}
		return Lasso{cone.lift(lasso.Stimulus), lasso.Loop}
	}
	var lasso Lasso
	simpler := s.Tuning.whenSimplified(c, func(c *aig.Circuit) { lasso = s.countRounds(c) })
	if lasso.Stimulus == nil {
		simpler.certify()
		return lasso
	}
	return Lasso{simpler.lift(lasso.Stimulus), lasso.Loop}
}

// withSavedState returns a circuit that saves its state in some frame. It is bad when that state has come again,
// with all of the justice met in between (Biere, Artho and Schuppan, 2002).
func withSavedState(original *aig.Circuit) *aig.Circuit {
	c := original.WithBad(aig.False)
	save := c.Input()
	wasSaved := c.Once(save)
	closes := []aig.Lit{wasSaved}
	for _, l := range original.Latches {
		saved, setNext := c.Latch(aig.False)
		setNext(c.Choose(wasSaved, saved, l.Lit))
		closes = append(closes, c.Xor(saved, l.Lit).Not())
	}
	for _, l := range c.Justice {
		closes = append(closes, c.Once(c.And(l, c.Or(save, wasSaved))))
	}
	c.Bad = c.All(closes)
	c.Justice = nil
	return c
}

// lassoIn simulates a run, and returns the first lasso that it starts with. That has no stimulus if there is none.
func lassoIn(c *aig.Circuit, run aig.Stimulus) Lasso {
	// first has the first frame with each state, and lastMet the last frame so far in which each literal has held.
	first := map[string]int{}
	lastMet := slices.Repeat([]int{-1}, len(c.Justice))
	state := make([]byte, len(c.Latches))
	for frame, values := range c.Simulate(run) {
		for i, l := range c.Latches {
			state[i] = byte(aig.Constant(values.Of(l.Lit)))
		}
		loop, isKnown := first[string(state)]
		if !isKnown {
			first[string(state)] = frame
		} else if !slices.ContainsFunc(lastMet, func(met int) bool { return met < loop }) {
			return Lasso{run[:frame], loop}
		}
		if slices.ContainsFunc(c.Constraints, func(l aig.Lit) bool { return !values.Of(l) }) {
			break
		}
		for i, l := range c.Justice {
			if values.Of(l) {
				lastMet[i] = frame
			}
		}
	}
	return Lasso{}
}

// countRounds is k-liveness (Claessen and Sörensson, 2012). A round ends once all of the justice has been met
// since the last. If no run has k rounds, none has infinitely many. And a run with more rounds than there are
// states has a lasso in it.
func (s Search) countRounds(original *aig.Circuit) Lasso {
	facts := s.Tuning.stabilize(original)
	// Each circuit counts four times as far as the last. One IC3 serves all its counts, and keeps its
	// lemmas.
	for done, most := 0, s.Tuning.FirstRounds; ; done, most = most, 4*most {
		c := withRounds(original, facts, most)
		n := newNetlist(c.Budget, c, s.Tuning.LongestCube)
		x := s.Tuning.newIC3(n)
		for k := done; k < most; k++ {
			invariant, witness := x.prove(n.justice[k], func(int) {})
			if witness == nil {
				certify(c.WithBad(c.Justice[k]), n, invariant)
				certifyStable(original, facts)
				return Lasso{}
			}
			if lasso := lassoIn(original, witness); lasso.Stimulus != nil {
				return lasso
			}
		}
	}
}

// withRounds returns a circuit whose justice has, for each number up to some, whether there have been so many rounds.
// Those count from a frame that an input chooses, and from then on some facts must hold.
func withRounds(original *aig.Circuit, facts []stableFact, most int) *aig.Circuit {
	c := original.WithBad(aig.False)
	isLate := aig.True
	if facts != nil {
		isLate = c.Once(c.Input())
		c.Constraints = append(c.Constraints, c.Or(isLate.Not(), c.All(literalsOf(facts))))
	}
	ends := roundEnds(c, isLate)
	c.Justice = nil
	for reached := aig.True; len(c.Justice) < most; {
		reached = c.Once(c.And(reached, ends))
		c.Justice = append(c.Justice, reached)
	}
	return c
}

// roundEnds returns whether a late frame completes a round, with a latch that remembers each literal of the justice.
func roundEnds(c *aig.Circuit, isLate aig.Lit) aig.Lit {
	if len(c.Justice) == 1 {
		return c.And(isLate, c.Justice[0]) // A single literal needs no memory.
	}
	ends := isLate
	setters := make([]func(aig.Lit), len(c.Justice))
	met := make([]aig.Lit, len(c.Justice))
	for i, l := range c.Justice {
		var before aig.Lit
		before, setters[i] = c.Latch(aig.False)
		met[i] = c.Or(before, l)
		ends = c.And(ends, met[i])
	}
	for i, setNext := range setters {
		setNext(c.And(met[i], ends.Not()))
	}
	return ends
}
