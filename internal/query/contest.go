package query

import (
	"math"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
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
	space  *stateSpace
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
		HeadStart: tuning.Race.HeadStart,
		Rate:      tuning.Race.ListingPerStep,
		MostWork:  max(tuning.Race.MostListing, 1),
	}
	lister.Run = func(b *budget.Budget) entry {
		states := listing.List(b, s, abort.Must(moves()), tuning.Listing)
		return entry{space: &stateSpace{Solver: explicit.NewProgramSolver(states), backend: Explicit}}
	}
	// Once the diagrams have counted the states, the listing knows what it has ahead of it.
	lister.LeastWork = func(other entry) int64 {
		if other.result != nil || other.space.backend != Symbolic {
			return 0
		}
		perState := listing.LeastWork + len(abort.Must(moves()))
		work := new(big.Int).Mul(diagrams.Count(), big.NewInt(int64(perState)))
		if !work.IsInt64() {
			return math.MaxInt64
		}
		return work.Int64()
	}
	encoder.Run = func(b *budget.Budget) entry {
		diagrams = symbolic.Build(b, s, abort.Must(moves()), tuning.Symbolic)
		return entry{space: &stateSpace{Solver: symbolic.NewSolver(diagrams), backend: Symbolic}}
	}
	return lister, encoder
}

// moves divides the steps of the program, for either explorer.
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
		return lister.Run(q.aside().Start()).space
	case Symbolic:
		return encoder.Run(q.aside().Start()).space
	}
	return p.race(q, nil).space
}

// race runs some provers against the search for the states.
func (p *program) race(q Question, provers []entrant) entry {
	if provers == nil {
		select {
		case p.contest.turn <- struct{}{}:
		case <-q.Job.Start().Job.Context.Done():
			q.Job.Start().CheckTime()
		}
		return p.lead(q, nil)
	}
	for {
		if winner := p.follow(q, provers); winner.space != nil {
			return winner
		}
		select {
		case p.contest.turn <- struct{}{}:
			if p.contest.space.Load() == nil {
				return p.lead(q, provers)
			}
			<-p.contest.turn
		default:
		}
	}
}

// followerNap is how long a follower waits before it looks at the leader's score again.
const followerNap = 500 * time.Microsecond

// follow runs some provers against what other questions find of the states. It returns
// an empty entry if the provers have passed the score so far, and nobody leads.
func (p *program) follow(q Question, provers []entrant) entry {
	isSettled := func() bool { return p.contest.space.Load() != nil || len(p.contest.turn) == 0 }
	if space := p.contest.space.Load(); isSettled() && p.contest.score.Load() <= provers[0].Handicap {
		return entry{space: space}
	}
	states := entrant{Run: func(b *budget.Budget) entry {
		for {
			isLast := isSettled()
			space := p.contest.space.Load()
			// This entrant does no work of its own. It is charged what the leader's search has cost.
			for score := p.contest.score.Load(); b.Spent() < score; {
				b.Spend(int(min(score-b.Spent(), math.MaxInt32/2)))
			}
			if isLast {
				return entry{space: space}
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
	defer func() { <-p.contest.turn }()
	if space := p.contest.space.Load(); space != nil {
		return entry{space: space}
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
				p.contest.score.Store(max(p.contest.score.Load(), least))
			}
		}
	}
	winner, score := race.Run(q.aside().Start, append(explorers, provers...)...)
	p.contest.score.Store(max(p.contest.score.Load(), score))
	if winner.result == nil {
		p.contest.space.Store(winner.space)
	}
	return winner
}

// autoExplorers is explorers for the choice that is left to the race. A large circuit seldom suits either, so their
// work counts for more. A listing tries every input in every state, so with many inputs it does not start.
func (p *program) autoExplorers(q Question) []entrant {
	lister, encoder := p.explorers(q)
	explorers := []entrant{lister, encoder}
	tuning := q.tuning()
	bits := 0
	inputs := 0
	if n := p.system.Netlist(); n != nil {
		ports, _ := n.Ports()
		bits = p.system.Bits(nil)
		for _, v := range ports {
			inputs += p.system.Variables[v.ID].Bits()
		}
	}
	for i := range explorers {
		if bits-inputs > tuning.Race.SmallCircuit {
			explorers[i].Weight = tuning.Race.LargeCircuitWeight
		}
	}
	if inputs > tuning.Race.MostListedInputs {
		return explorers[1:]
	}
	return explorers
}
