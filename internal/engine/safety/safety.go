// Package safety decides whether a circuit can reach its bad state, by IC3 or by bounded model checking. It
// reduces to that whether the circuit has a fair run that goes on for ever.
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

	// IC3 gets PlainWork on a circuit as it is. Then each of the two kinds of signal correspondence may take
	// CorrespondenceWork.
	PlainWork, CorrespondenceWork int64
	// The induction for the gates is strict if the circuit has at most StrictNodes.
	StrictNodes int
	// Lemmas are generalised with more effort once an obligation has had HardFailures predecessors.
	HardFailures int
	// StabilizingWork is for the facts that hold in the end. The first circuit counts up to FirstRounds, and
	// each further one four times as far.
	StabilizingWork int64
	FirstRounds     int
}

// DefaultTuning is what the product uses.
var DefaultTuning = Tuning{
	LongestCube:        8,       // A longer clause propagates too late to be worth the variable that it saves.
	ShorteningFactor:   4,       // The verdict is known by then, and should not wait much longer.
	LeastShortening:    1 << 25, // That is some tenths of a second.
	PlainWork:          1 << 22, // An easy circuit is done before simplifying it would be.
	CorrespondenceWork: 1 << 26, // A circuit with nothing to merge loses about a second.
	StrictNodes:        4000,    // A strict question reads the whole circuit.
	HardFailures:       5,
	StabilizingWork:    1 << 25,
	FirstRounds:        32, // Most proofs need one or two, and each round is only a latch.
}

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
	Tuning Tuning
	Method Method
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
	b := c.Budget
	known := 0 // the frames within which the bad state is known not to be reached
	before := c.Budget.Spent()
	safe := func(frames int) {
		known = max(known, frames)
		if s.Safe != nil {
			s.Safe(known)
		}
	}
	var n *netlist
	var witness aig.Stimulus
	lift := func(same aig.Stimulus) aig.Stimulus { return same }
	if s.Method == Unrolling {
		n = newNetlist(b, c, s.Tuning.LongestCube)
		witness = unroll(n, 0, math.MaxInt, safe)
	} else {
		var invariant []cube
		simpler := s.Tuning.whenSimplified(c, func(c *aig.Circuit) {
			n = newNetlist(b, c, s.Tuning.LongestCube)
			invariant, witness = s.Tuning.newIC3(n).prove(n.bad, safe)
		})
		if witness == nil {
			certify(simpler.circuit(), n, invariant)
			simpler.certify()
			return Result{}
		}
		lift = simpler.lift
	}
	witness = replayed(c, lift(witness))
	// The witness of IC3 need not be a shortest one, so the lengths in between are unrolled.
	if len(witness) > known+1 && !s.AnyWitness {
		Within(b, s.Tuning.ShorteningFactor*(b.Spent()-before)+s.Tuning.LeastShortening, func() {
			if shorter := unroll(n, known, len(witness)-1, safe); shorter != nil {
				witness = replayed(c, lift(shorter))
			}
		})
	}
	return Result{witness, len(witness) == known+1}
}

// whenSimplified runs a proof on the cone of a circuit. Unless that ends soon, it runs it again once the
// circuit has been simplified.
func (t Tuning) whenSimplified(c *aig.Circuit, prove func(*aig.Circuit)) simplification {
	cone := simplification{reduce(c, nil)}
	if Within(c.Budget, t.PlainWork, func() { prove(cone.circuit()) }) {
		return cone
	}
	simpler := t.simplify(c)
	prove(simpler.circuit())
	return simpler
}

// LongestRun returns the number of frames after which the constraints end every run. It is not ok if
// some run goes on for ever. It may never end if that takes long to show.
func LongestRun(c *aig.Circuit, t Tuning) (frames int, ok bool) {
	cone := reduce(c.WithBad(aig.False), nil).to
	u := newUnrolling(newNetlist(c.Budget, cone, t.LongestCube))
	for ; ; frames++ {
		u.addFrame()
		if !u.solver.Solve(nil, nil) {
			return frames, true
		}
		// Simulating each model would take quadratic time.
		if isPowerOfTwo := frames&(frames-1) == 0; isPowerOfTwo && lassoIn(cone, u.stimulus()).Stimulus != nil {
			return 0, false
		}
	}
}

// Within runs some work until it has spent so much, and reports whether it has finished. With less than none it
// does not start.
// An abort for any other reason passes through.
func Within(b *budget.Budget, most int64, work func()) (finished bool) {
	if most < 0 {
		return false
	}
	poll := b.Poll
	limit := b.Spent() + most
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

// replayed simulates a witness, and cuts it after the first bad frame.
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
	s := newWalk(plain).newStepper()
	cubes := make([]cube, len(invariant))
	for i, lits := range invariant {
		for _, l := range lits {
			v, _ := slices.BinarySearch(plain.nodes, n.nodes[l.Var()])
			cubes[i] = append(cubes[i], sat.Var(v).Lit()|l&1)
		}
		s.exclude(cubes[i])
	}
	isPossible := func(lits []sat.Lit) bool {
		s.focus(lits)
		return s.solver.Solve(lits, nil)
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
