// Package safety decides whether a circuit can reach its bad state, by IC3 or by bounded model checking.
// Nothing that those say is trusted: an invariant is checked afresh, and a counterexample is simulated.
package safety

import (
	"errors"
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// Tuning holds thresholds. None of them changes a verdict.
type Tuning struct {
	// LongestCube bounds the clauses that come of merging gates.
	LongestCube int

	// Showing that a counterexample is a shortest one may take ShorteningFactor times the work
	// of finding it, and LeastShortening more.
	ShorteningFactor, LeastShortening int64
}

// DefaultTuning is what the product uses.
var DefaultTuning = Tuning{LongestCube: 8, ShorteningFactor: 4, LeastShortening: 1 << 25}

// A Method is a way to decide.
type Method uint8

const (
	// Induction is IC3.
	Induction Method = iota
	// Unrolling is bounded model checking. It never ends if the bad state cannot be reached.
	Unrolling
)

// A Search is one question.
type Search struct {
	Tuning
	Method
	// Safe, unless nil, is told of each number of frames within which the bad state cannot be reached.
	Safe func(frames int)
	// AnyWitness is set if that need not be a shortest one.
	AnyWitness bool
}

// A Result has no witness if the bad state cannot be reached.
type Result struct {
	Witness    aig.Stimulus
	IsShortest bool
}

// Run decides the question for a circuit.
func (s Search) Run(c *aig.Circuit) Result {
	b, known := c.Budget, 0
	n, before := newNetlist(b, c, s.LongestCube), b.Spent()
	safe := func(frames int) {
		known = max(known, frames)
		if s.Safe != nil {
			s.Safe(known)
		}
	}
	var witness aig.Stimulus
	if s.Method == Unrolling {
		witness = unroll(n, 0, math.MaxInt, safe)
	} else {
		var invariant []cube
		invariant, witness = prove(n, safe)
		if witness == nil {
			certify(c, n, invariant)
			return Result{}
		}
	}
	witness = replayed(c, witness)
	if len(witness) > known+1 && !s.AnyWitness {
		Within(b, s.ShorteningFactor*(b.Spent()-before)+s.LeastShortening, func() {
			if shorter := unroll(n, known, len(witness)-1, safe); shorter != nil {
				witness = replayed(c, shorter)
			}
		})
	}
	return Result{witness, len(witness) == known+1}
}

// Within runs some work until it has spent so much, and reports whether it has finished.
func Within(b *budget.Budget, most int64, work func()) (finished bool) {
	poll, limit := b.Poll, b.Spent()+most
	enough := errors.New("the work is used up")
	defer func() { b.Poll = poll }()
	b.Poll = func(spent int64) {
		if poll != nil {
			poll(spent)
		}
		if spent > limit {
			abort.With(enough)
		}
	}
	return abort.Try(enough, work)
}

func replayed(c *aig.Circuit, witness aig.Stimulus) aig.Stimulus {
	frames := c.Fails(witness)
	if frames == 0 {
		panic("safety: the counterexample does not reach the bad state")
	}
	return witness[:frames]
}

// certify checks that excluding some cubes gives an inductive invariant with no bad state. It
// takes a new solver, and a clause for each gate as the circuit has it.
func certify(c *aig.Circuit, n *netlist, invariant []cube) {
	plain := newNetlist(c.Budget, c, 0)
	s, cubes := newWalk(plain).newStepper(), make([]cube, len(invariant))
	for i, lits := range invariant {
		for _, l := range lits {
			v, _ := slices.BinarySearch(plain.nodes, n.nodes[l.Var()])
			cubes[i] = append(cubes[i], sat.Var(v).Lit()|l&1)
		}
		s.exclude(cubes[i])
	}
	isPossible := func(lits []sat.Lit) bool {
		s.focus(lits)
		return s.Solve(lits, nil)
	}
	isEntered := func(c cube) bool {
		var next []sat.Lit
		for _, l := range c {
			next = append(next, plain.primed(l))
		}
		return plain.meetsStart(c) || isPossible(next)
	}
	if isPossible([]sat.Lit{plain.bad}) || slices.ContainsFunc(cubes, isEntered) {
		panic("safety: the invariant is not inductive")
	}
}
