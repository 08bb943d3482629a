// Package race runs several methods for one problem side by side.
//
// The winner is the one that needs the least work, and not the one that happens to end
// first, so it is the same on every run. Each stops as soon as it can no longer win.
package race

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// An Entrant is one method. The lowest score wins, and of two that are equal the earlier in the list:
//
//	score = Handicap + (work - HeadStart) * Weight / Rate
//
// Work is what its budget has spent.
type Entrant[T any] struct {
	// Run returns the answer, or aborts. Any error but a limit or ErrWithdrawn counts as an answer.
	Run func(*budget.Budget) T

	// HeadStart is work that costs nothing. The other entrants start only once the first has used up
	// its own, so an easy problem starts no goroutine.
	HeadStart int64

	// Handicap is the score that it starts with.
	Handicap int64

	// Rate is how much of its work takes as long as one unit of the others'. Zero stands for one.
	Rate int64

	// Weight counts its work several times, if another's answer is more useful. Zero stands for one.
	Weight int64

	// MostPenalty, unless zero, bounds what the weight adds to the score.
	MostPenalty int64

	// MostWork, unless zero, is the work at which it gives up while another may still answer.
	MostWork int64

	// LeastWork, unless nil, tells from another's answer how much work this one needs at least.
	LeastWork func(other T) int64

	// IsPatient keeps it level with all others: of two, the one whose score is ahead waits, and leaves
	// the core to the other.
	IsPatient bool

	// Watch, unless nil, is told of each score that it has reached, and of Never if it gives up at a
	// limit of its own.
	Watch func(score int64)
}

// ErrWithdrawn is the error of an entrant that finds the problem not to be for it.
var ErrWithdrawn = errors.New("this method does not apply")

// Never is above every score.
const Never = math.MaxInt64

// Score returns that for some work. It is rounded up.
func (e Entrant[T]) Score(work int64) int64 {
	rate, weight := max(e.Rate, 1), max(e.Weight, 1)
	work = max(work-e.HeadStart, 0)
	work = min(work, Never/4/weight) // so that nothing overflows
	score := (work*weight + rate - 1) / rate
	if e.MostPenalty > 0 {
		score = min(score, (work+rate-1)/rate+e.MostPenalty)
	}
	return e.Handicap + score
}

// cannotBeat reports whether another's answer shows that the entrant will need too much work.
func (e Entrant[T]) cannotBeat(answer T, score int64) bool {
	if e.LeastWork == nil {
		return false
	}
	least := e.LeastWork(answer)
	return e.Score(least) > score || e.MostWork > 0 && least > e.MostWork
}

// An attempt is an entrant at work.
type attempt[T any] struct {
	entrant  Entrant[T]
	bound    atomic.Int64 // the score past which it has lost
	progress atomic.Int64 // its score so far, or Never once it has ended
	// These are set when it has ended.
	answer T
	err    error
	score  int64
}

// ErrLost is what an entrant aborts with once it can no longer win.
var ErrLost = errors.New("another method needs less work")

func (a *attempt[T]) hasAnswered() bool {
	return a.err != ErrLost && !errors.Is(a.err, ErrWithdrawn) && !errors.Is(a.err, budget.ErrLimit)
}

// lowerBound tells the attempt that another has answered with some score.
func (a *attempt[T]) lowerBound(score int64) {
	for old := a.bound.Load(); score < old && !a.bound.CompareAndSwap(old, score); {
		old = a.bound.Load()
	}
}

// run carries out the attempt, and keeps its answer or error and its score. There are no rivals if it is
// alone.
func (a *attempt[T]) run(b *budget.Budget, rivals []*attempt[T], poll func(spent int64)) {
	isTooLate := func(spent int64) bool { return rivals != nil && a.entrant.MostWork > 0 && spent > a.entrant.MostWork }
	b.Poll = func(spent int64) {
		poll(spent)
		score := a.entrant.Score(spent)
		a.progress.Store(score)
		if a.entrant.Watch != nil {
			a.entrant.Watch(score)
		}
		for score <= a.bound.Load() && a.isAhead(score, rivals) {
			b.CheckTime()
			time.Sleep(nap)
		}
		if score > a.bound.Load() || isTooLate(spent) {
			abort.With(ErrLost)
		}
	}
	a.err = abort.Guard(func() error {
		b.Poll(0)
		a.answer = a.entrant.Run(b)
		return nil
	})
	b.Poll = nil
	a.score = a.entrant.Score(b.Spent())
	if isTooLate(b.Spent()) { // It has ended between two polls.
		a.err = ErrLost
	}
	if a.entrant.Watch != nil && (isTooLate(b.Spent()) || budget.Exhausted(a.err, budget.States)) {
		a.entrant.Watch(Never)
	}
}

const (
	// nap is how long an entrant that is ahead sleeps. It is about the time between two polls of a rival.
	nap = 500 * time.Microsecond
	// lead is how far a patient entrant may always be ahead. That much work takes some milliseconds.
	lead = 1 << 18
)

// isAhead reports whether the attempt should wait for a rival. It may lead by a sixteenth and by a
// constant, so that two that are about level do not take turns to sleep.
func (a *attempt[T]) isAhead(score int64, rivals []*attempt[T]) bool {
	return slices.ContainsFunc(rivals, func(r *attempt[T]) bool {
		return (a.entrant.IsPatient || r.entrant.IsPatient) && score-score/16-lead > r.progress.Load()
	})
}

// Run returns the winner's answer and score, or aborts with its error. Start gives a new budget.
//
// Memory is counted for the whole process, so one entrant may be stopped for what another
// took. If none answers, those that ran out of memory or gave up try again one at a time.
func Run[T any](start func() *budget.Budget, entrants ...Entrant[T]) (answer T, score int64) {
	attempts := make([]*attempt[T], len(entrants))
	for i, e := range entrants {
		attempts[i] = &attempt[T]{entrant: e, err: ErrLost}
		attempts[i].bound.Store(Never)
		attempts[i].progress.Store(e.Handicap)
	}
	if len(attempts) > 1 {
		runTogether(start, attempts)
	}
	var winner *attempt[T]
	for _, a := range attempts {
		if a.hasAnswered() && (winner == nil || a.score < winner.score) {
			winner = a
		}
	}
	if winner == nil {
		winner = runAlone(start, attempts)
	}
	if winner.err != nil {
		abort.With(winner.err)
	}
	return winner.answer, winner.score
}

// runTogether runs each attempt on a goroutine of its own, the first on the caller's, until all have
// ended.
func runTogether[T any](start func() *budget.Budget, attempts []*attempt[T]) {
	compete := func(a *attempt[T], poll func(spent int64)) {
		defer a.progress.Store(Never)
		a.run(start(), attempts, poll)
		if !a.hasAnswered() {
			return
		}
		for _, other := range attempts {
			if other == a {
				continue
			}
			if a.err == nil && other.entrant.cannotBeat(a.answer, a.score) {
				other.lowerBound(-1) // It stops at its next poll.
			} else {
				other.lowerBound(a.score)
			}
		}
	}
	var running sync.WaitGroup
	first := attempts[0]
	startOthers := sync.OnceFunc(func() {
		for _, a := range attempts[1:] {
			running.Go(func() { compete(a, func(int64) {}) })
		}
	})
	compete(first, func(spent int64) {
		// Once it has a score, it may lose to the others or have to wait for them.
		if first.entrant.Score(spent) > 0 {
			startOthers()
		}
	})
	if !first.hasAnswered() || first.score > 0 {
		startOthers()
	}
	running.Wait()
}

// runAlone returns the first attempt that answers with nothing beside it, or else the one
// whose limit is to be reported. Those that had a bound on their work come last, and have none now.
func runAlone[T any](start func() *budget.Budget, attempts []*attempt[T]) (last *attempt[T]) {
	slices.SortStableFunc(attempts, func(a, b *attempt[T]) int { return cmp.Compare(a.entrant.MostWork, b.entrant.MostWork) })
	for _, a := range attempts {
		if a.err == ErrLost || budget.Exhausted(a.err, budget.Memory) {
			a.bound.Store(Never)
			a.run(start(), nil, func(int64) {})
		}
		if a.hasAnswered() || budget.Exhausted(a.err, budget.Time) {
			return a
		}
		if last == nil || errors.Is(last.err, ErrWithdrawn) {
			last = a
		}
	}
	return last
}
