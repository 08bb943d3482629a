package query

import (
	"errors"
	"sync/atomic"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/circuit"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// provers returns the entrants that answer one question without the reachable states: the two methods of the SAT back
// end, and diagrams that search from both ends. Safe gets the greatest number of states within which they find no witness.
func (p *program) provers(x *posed, goal engine.Goal, safe *atomic.Int64) (list []entrant) {
	formula := x.plan.Spec().Source
	if x.Formula.Op() == ast.Statement {
		formula = x.Formula
	}
	if refusal := circuit.Refusal(x.plan, formula, goal); refusal != nil {
		if x.Backend == SAT {
			abort.With(refusal)
		}
		return nil
	}

	tuning := x.tuning()
	for method, rate := range []int64{safety.Induction: tuning.Race.InductionPerStep, safety.Unrolling: tuning.Race.UnrollingPerStep} {
		solver := circuit.NewSolver(p.facts, safety.Method(method))
		prover := p.proverTerms(x)
		prover.Rate = rate
		prover.Run = func(b *budget.Budget) entry { return x.prove(b, solver, formula, goal, safe) }
		list = append(list, prover)
	}
	if x.Backend != SAT && goal.InitialOnly && p.system.Bits(nil) <= tuning.Race.MostBackwardBits {
		backward := p.proverTerms(x)
		backward.Handicap += tuning.Race.BackwardHandicap
		backward.Run = func(b *budget.Budget) entry { return p.searchBackward(b, x, formula, goal) }
		list = append(list, backward)
	}
	return list
}

// proverTerms returns an entrant with nothing to run yet, on the terms that [engine.RaceTuning] describes.
func (p *program) proverTerms(x *posed) entrant {
	tuning := x.tuning()
	terms := entrant{Weight: 1, MostPenalty: tuning.Race.MostSATPenalty, IsPatient: true}
	if p.system.Netlist() == nil {
		bits := int64(p.system.Bits(nil))
		bySize := min(tuning.Race.HandicapPerBitPair*bits*bits, tuning.Race.MostHandicaps*tuning.Race.SATHandicap)
		terms.Handicap = max(tuning.Race.SATHandicap, bySize)
	}
	// The states would serve all specifications, and all parts of this one. A proof serves one.
	if x.Formula.Head().Spec != ast.NoSpec && !p.isPart {
		terms.Weight = int64(len(p.system.Specs))
	}
	terms.Weight *= int64(max(x.parts, 1))
	return terms
}

// prove runs one method of the SAT back end. If that refuses the question, it leaves the race to the others.
func (x *posed) prove(b *budget.Budget, solver circuit.Solver, formula *ast.Node, goal engine.Goal, safe *atomic.Int64) entry {
	watched := solver
	watched.Safe = func(states int) {
		for old := safe.Load(); int64(states) > old && !safe.CompareAndSwap(old, int64(states)); {
			old = safe.Load()
		}
	}
	b.Progress = func() string { return "no witness of up to " + text.Count(int(safe.Load()), "state") }
	result, err := abort.Value(func() engine.Result { return watched.Decide(b, x.plan, formula, goal) })
	if errors.As(err, new(*engine.CannotError)) && x.Backend != SAT {
		err = race.ErrWithdrawn
	}
	abort.On(err)
	return entry{space: &stateSpace{Solver: solver, backend: SAT}, result: &result, work: b.Spent()}
}

// raceSearch races the provers against the search on states that are known. Those may have been found at once,
// as when every valuation is one, and the question still be too much for diagrams, as is the equality of two
// words that lie far apart.
func (x *posed) raceSearch(space *stateSpace, goal engine.Goal, provers []entrant) entry {
	search := entrant{HeadStart: x.tuning().Race.SearchHeadStart, Run: func(b *budget.Budget) entry {
		y := *x
		y.Job.Parent = b
		f := y.findBySolving(goal)
		return entry{y.solver.(*stateSpace), &f.Result, f.work}
	}}
	if space.backend == Explicit {
		search.Rate = x.tuning().Race.ListingPerStep
		search.HeadStart *= search.Rate
	}
	entrants := []entrant{search}
	for _, prover := range provers {
		prover.Handicap = 0
		prover.Weight = 1
		entrants = append(entrants, prover)
	}
	winner, _ := race.Run(x.aside().Start, entrants...)
	return winner
}

// findBySATOrStates answers a question about this very program. There are up to two races: the provers
// against finding the states, and if the states win, the provers against the search on those.
func (p *program) findBySATOrStates(x *posed, goal engine.Goal) finding {
	if x.plan.Spec().Formula.Has(ast.HasBalance) && p.needsClamps(x) {
		if f, ok := p.findByClamping(x, goal); ok {
			return f
		}
	}
	if x.Backend == Explicit || x.Backend == Symbolic {
		return x.findBySolving(goal)
	}
	var safe atomic.Int64
	provers := p.provers(x, goal, &safe)
	winner, err := abort.Value(func() (winner entry) {
		if x.Backend == SAT {
			winner, _ = race.Run(x.aside().Start, provers...)
		} else if provers != nil {
			winner = p.race(x.Question, provers)
		}
		if winner.result == nil && provers != nil {
			winner = x.raceSearch(winner.space, goal, provers)
		}
		return winner
	})
	if errors.Is(err, budget.ErrLimit) && safe.Load() > 0 {
		abort.With(option.Sayf("%v; there is no witness of up to %s", err, text.Count(int(safe.Load()), "state")))
	}
	abort.On(err)
	if winner.result == nil {
		return x.findBySolving(goal)
	}
	x.solver = winner.space
	return finding{x, *winner.result, winner.work}
}
