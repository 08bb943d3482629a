package query

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/circuit"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A contest chooses the back end for the questions about one program. Listing and diagrams race for its
// states, which all questions then share. The two methods of the SAT back end race against them, each for
// one question. Whether the states are known already changes no winner, only the time that it takes.
//
// One question at a time leads: it looks for the states. The others follow: their provers race against
// the score that the leader's search has reached. So a hard question keeps no easy one waiting.
type contest struct {
	// turn is held by the leader.
	turn chan struct{}
	// score is that of the states once they are known, and until then one that they have been seen to reach.
	// Only the leader changes it, and it does so before it sets the space.
	score atomic.Int64
	space atomic.Pointer[stateSpace]
}

// An entry is the states, or else the answer to the question.
type entry struct {
	*stateSpace
	result *engine.Result
	work   int64
}

type entrant = race.Entrant[entry]

// explorers returns the entrants that find the states, the listing first.
func (p *program) explorers(q Question) (lister, encoder entrant) {
	s, tuning := p.system, q.tuning()
	moves := sync.OnceValues(func() ([]system.Move, error) {
		return abort.Value(func() []system.Move { return p.moves(q.aside().Start(), tuning) })
	})
	var diagrams *symbolic.Model
	lister = entrant{
		Run: func(b *budget.Budget) entry {
			return entry{stateSpace: &stateSpace{Solver: explicit.NewProgramSolver(listing.List(b, s, abort.Must(moves()), tuning.Listing)), backend: Explicit}}
		},
		HeadStart: tuning.HeadStart, Rate: tuning.ListingPerStep, MostWork: max(tuning.MostListing, 1),
		LeastWork: func(other entry) int64 {
			if other.result != nil || other.backend != Symbolic {
				return 0
			}
			work := new(big.Int).Mul(diagrams.Count(), big.NewInt(int64(listing.LeastWork+len(abort.Must(moves())))))
			if !work.IsInt64() {
				return math.MaxInt64
			}
			return work.Int64()
		},
	}
	encoder.Run = func(b *budget.Budget) entry {
		diagrams = symbolic.Build(b, s, abort.Must(moves()), tuning.SymbolicTuning)
		return entry{stateSpace: &stateSpace{Solver: symbolic.NewSolver(diagrams), backend: Symbolic}}
	}
	return lister, encoder
}

func (p *program) moves(b *budget.Budget, tuning *engine.Tuning) []system.Move {
	b.Where = func() string { return "while dividing the steps of " + text.Visible(p.system.Name) }
	if p.system.Netlist() != nil { // All its latches change at once.
		return p.system.Moves(b, system.MoveTuning{KeptPercent: 101})
	}
	return p.system.Moves(b, tuning.Moves)
}

// explore finds the reachable states.
func (p *program) explore(q Question, backend Backend) *stateSpace {
	lister, encoder := p.explorers(q)
	switch backend {
	case Explicit:
		return lister.Run(q.aside().Start()).stateSpace
	case Symbolic:
		return encoder.Run(q.aside().Start()).stateSpace
	}
	return p.race(q, nil).stateSpace
}

// race runs some provers against the search for the states.
func (p *program) race(q Question, provers []entrant) entry {
	if provers == nil {
		select {
		case p.turn <- struct{}{}:
		case <-q.Start().Context.Done():
			q.Start().CheckTime()
		}
		return p.lead(q, nil)
	}
	for {
		if winner := p.follow(q, provers); winner.stateSpace != nil {
			return winner
		}
		select {
		case p.turn <- struct{}{}:
			if p.space.Load() == nil {
				return p.lead(q, provers)
			}
			<-p.turn
		default:
		}
	}
}

// followerNap is how long a follower waits before it looks at the leader's score again.
const followerNap = 500 * time.Microsecond

// follow runs some provers against what other questions find of the states. It returns
// an empty entry if the provers have passed the score so far, and nobody leads.
func (p *program) follow(q Question, provers []entrant) entry {
	isSettled := func() bool { return p.space.Load() != nil || len(p.turn) == 0 }
	if space := p.space.Load(); isSettled() && p.score.Load() <= provers[0].Handicap {
		return entry{stateSpace: space}
	}
	states := entrant{Run: func(b *budget.Budget) entry {
		for {
			isLast, space := isSettled(), p.space.Load()
			for score := p.score.Load(); b.Spent() < score; {
				b.Spend(int(min(score-b.Spent(), math.MaxInt32/2)))
			}
			if isLast {
				return entry{stateSpace: space}
			}
			b.Poll(b.Spent())
			b.CheckTime()
			time.Sleep(followerNap)
		}
	}}
	winner, _ := race.Run(q.aside().Start, append([]entrant{states}, provers...)...)
	return winner
}

// lead looks for the states, unless a prover wins first. It gives back the turn, which the caller has taken.
func (p *program) lead(q Question, provers []entrant) entry {
	defer func() { <-p.turn }()
	if space := p.space.Load(); space != nil {
		return entry{stateSpace: space}
	}
	explorers := p.autoExplorers(q)
	reached := make([]int64, len(explorers))
	var mu sync.Mutex
	for i := range explorers {
		explorers[i].Watch = func(score int64) {
			mu.Lock()
			defer mu.Unlock()
			reached[i] = score
			if least := slices.Min(reached); least != race.Never {
				p.score.Store(max(p.score.Load(), least))
			}
		}
	}
	winner, score := race.Run(q.aside().Start, append(explorers, provers...)...)
	p.score.Store(max(p.score.Load(), score))
	if winner.result == nil {
		p.space.Store(winner.stateSpace)
	}
	return winner
}

func (p *program) autoExplorers(q Question) []entrant {
	lister, encoder := p.explorers(q)
	explorers, tuning, bits, inputs := []entrant{lister, encoder}, q.tuning(), 0, 0
	if n := p.system.Netlist(); n != nil {
		ports, _ := n.Ports()
		bits = p.system.Bits(nil)
		for _, v := range ports {
			inputs += p.system.Variables[v.ID].Bits()
		}
	}
	for i := range explorers {
		if bits-inputs > tuning.SmallCircuit {
			explorers[i].Weight = tuning.LargeCircuitWeight
		}
	}
	if inputs > tuning.MostListedInputs {
		return explorers[1:]
	}
	return explorers
}

// provers returns the entrants of the SAT back end. Safe gets the greatest number of states within which they find no witness.
func (p *program) provers(x *setting, goal engine.Goal, safe *atomic.Int64) (list []entrant) {
	formula := x.plan.Spec().Source
	if x.Formula.Op() == ast.Statement {
		formula = x.Formula
	}
	if refusal := circuit.Refusal(x.plan, formula, goal); refusal != nil && x.Backend == SAT {
		abort.With(refusal)
	} else if refusal != nil {
		return nil
	}
	tuning, handicap, weight := x.tuning(), int64(0), int64(1)
	if p.system.Netlist() == nil {
		bits := int64(p.system.Bits(nil))
		handicap = max(tuning.SATHandicap, min(tuning.HandicapPerBitPair*bits*bits, tuning.MostHandicaps*tuning.SATHandicap))
	}
	if x.Formula.Head().Spec != ast.NoSpec && !p.isPart {
		weight = int64(len(p.system.Specs))
	}
	weight *= int64(max(x.parts, 1))
	for method, rate := range []int64{safety.Induction: tuning.InductionPerStep, safety.Unrolling: tuning.UnrollingPerStep} {
		solver := circuit.NewSolver(p.facts, safety.Method(method))
		run := func(b *budget.Budget) entry {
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
			return abort.Must(entry{&stateSpace{Solver: solver, backend: SAT}, &result, b.Spent()}, err)
		}
		list = append(list, entrant{Run: run, Handicap: handicap, Rate: rate, Weight: weight, MostPenalty: tuning.MostSATPenalty, IsPatient: true})
	}
	if x.Backend != SAT && goal.InitialOnly && p.system.Bits(nil) <= tuning.MostBackwardBits {
		run := func(b *budget.Budget) entry { return p.searchBackward(b, x, formula, goal) }
		list = append(list, entrant{Run: run, Handicap: handicap + tuning.BackwardHandicap, Weight: weight, MostPenalty: tuning.MostSATPenalty, IsPatient: true})
	}
	return list
}

// raceSearch races the provers against the search on states that are known. Those may have been found at once, as when
// every valuation is one, and the question still be too much for diagrams, as is the equality of two words that lie far apart.
func (x *setting) raceSearch(space *stateSpace, goal engine.Goal, provers []entrant) entry {
	search := entrant{HeadStart: x.tuning().SearchHeadStart, Run: func(b *budget.Budget) entry {
		y := *x
		y.Parent = b
		f := y.findBySolving(goal)
		return entry{y.solver.(*stateSpace), &f.Result, f.work}
	}}
	if space.backend == Explicit {
		search.Rate = x.tuning().ListingPerStep
		search.HeadStart *= search.Rate
	}
	entrants := []entrant{search}
	for _, prover := range provers {
		prover.Handicap, prover.Weight = 0, 1
		entrants = append(entrants, prover)
	}
	winner, _ := race.Run(x.aside().Start, entrants...)
	return winner
}

func (p *program) findBySATOrStates(x *setting, goal engine.Goal) finding {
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
			winner = x.raceSearch(winner.stateSpace, goal, provers)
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
	x.solver = winner.stateSpace
	return finding{x, *winner.result, winner.work}
}
