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

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// An Entrant is one method. Its score is its work, less its head start, divided by its rate.
// The lowest score wins, and of two that are equal the earlier in the list.
type Entrant[T any] struct {
	// Run returns the answer, or abandons the work. Any error but a limit counts as an answer.
	Run func(*budget.Budget) T
	// The other entrants start only once the first has used up its head start.
	HeadStart int64
	// Rate is its work that counts as one step. Zero stands for one.
	Rate int64
	// MostWork, unless zero, is the work at which it gives up while another may still answer.
	MostWork int64
	// LeastWork, unless nil, tells from another's answer how much work this one needs at least.
	LeastWork func(other T) int64
}

// An attempt is an entrant at work.
type attempt[T any] struct {
	Entrant[T]
	bound  atomic.Int64 // the work past which it has lost
	answer T
	err    error
	work   int64
}

var errLost = errors.New("another method needs less work")

func (a *attempt[T]) rate() int64 { return max(a.Rate, 1) }

// score is rounded up, so that it orders the entrants as the bounds do.
func (a *attempt[T]) score() int64 {
	return (max(a.work-a.HeadStart, 0) + a.rate() - 1) / a.rate()
}

func (a *attempt[T]) hasAnswered() bool {
	return a.err != errLost && !errors.Is(a.err, budget.ErrLimit)
}

func (a *attempt[T]) lowerBound(work int64) {
	for old := a.bound.Load(); work < old && !a.bound.CompareAndSwap(old, work); {
		old = a.bound.Load()
	}
}

func (a *attempt[T]) run(b *budget.Budget, poll func(spent int64)) {
	b.Poll = func(spent int64) {
		poll(spent)
		if spent > a.bound.Load() {
			abort.With(errLost)
		}
	}
	a.err = abort.Guard(func() error {
		a.answer = a.Run(b)
		return nil
	})
	a.work = b.Spent()
	if a.MostWork > 0 && a.work > a.MostWork && a.bound.Load() < math.MaxInt64 {
		a.err = errLost // It has ended between two polls, but too late.
	}
}

// Run returns the winner's answer, or abandons the work with its error. Start gives a new budget.
//
// Memory is counted for the whole process, so one entrant may be stopped for what another
// took. If none answers, those that ran out of memory or gave up try again one at a time.
func Run[T any](start func() *budget.Budget, entrants ...Entrant[T]) T {
	attempts := make([]*attempt[T], len(entrants))
	for i, e := range entrants {
		attempts[i] = &attempt[T]{Entrant: e, err: errLost}
		attempts[i].bound.Store(cmp.Or(e.MostWork, math.MaxInt64))
	}
	if len(attempts) > 1 {
		runTogether(start, attempts)
	}
	var winner *attempt[T]
	for _, a := range attempts {
		if a.hasAnswered() && (winner == nil || a.score() < winner.score()) {
			winner = a
		}
	}
	if winner == nil {
		winner = runAlone(start, attempts)
	}
	if winner.err != nil {
		abort.With(winner.err)
	}
	return winner.answer
}

func runTogether[T any](start func() *budget.Budget, attempts []*attempt[T]) {
	compete := func(a *attempt[T], poll func(spent int64)) {
		a.run(start(), poll)
		for _, other := range attempts {
			if other == a || !a.hasAnswered() {
				continue
			}
			bound := other.HeadStart + other.rate()*a.score()
			if a.err == nil && other.LeastWork != nil && other.LeastWork(a.answer) > min(bound, other.bound.Load()) {
				bound = -1
			}
			other.lowerBound(bound)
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
		if spent > first.HeadStart {
			startOthers()
		}
	})
	if !first.hasAnswered() || first.score() > 0 {
		startOthers()
	}
	running.Wait()
}

// runAlone returns the first attempt that answers with nothing beside it, or else the one
// whose limit is to be reported. Those that had a bound on their work come last, and have none now.
func runAlone[T any](start func() *budget.Budget, attempts []*attempt[T]) (last *attempt[T]) {
	slices.SortStableFunc(attempts, func(a, b *attempt[T]) int { return cmp.Compare(a.MostWork, b.MostWork) })
	for _, a := range attempts {
		if a.err == errLost || budget.Exhausted(a.err, budget.Memory) {
			a.bound.Store(math.MaxInt64)
			a.run(start(), func(int64) {})
		}
		if a.hasAnswered() || budget.Exhausted(a.err, budget.Time) {
			return a
		}
		last = cmp.Or(last, a)
	}
	return last
}
