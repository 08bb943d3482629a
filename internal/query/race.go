package query

import (
	"context"
	"errors"
	"math"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// explore finds the reachable states of a system.
func explore(ctx context.Context, limits budget.Limits, s *system.System, e Engine) *stateSpace {
	b, tuning := budget.New(ctx, limits), engine.TuningOf(ctx)
	b.Where = func() string { return "while dividing the steps of " + text.Visible(s.Name) }
	moves := s.Moves(b, tuning.Moves)
	r := race{tuning: tuning.RaceTuning, workPerState: int64(listing.LeastWork + len(moves)), engines: [2]func(*budget.Budget) *stateSpace{
		func(b *budget.Budget) *stateSpace {
			return &stateSpace{listed: listing.List(b, s, moves, tuning.Listing)}
		},
		func(b *budget.Budget) *stateSpace { return &stateSpace{symbolic: symbolic.Build(b, s, moves)} },
	}}
	switch e {
	case Explicit:
		return r.engines[lister](budget.New(ctx, limits))
	case Symbolic:
		return r.engines[encoder](budget.New(ctx, limits))
	}
	return r.run(ctx, limits)
}

// A race runs both back ends side by side. The winner is the one that needs less
// work, and not the one that happens to end first, so it is the same on every run.
// Each stops as soon as it can no longer win.
type race struct {
	tuning  engine.RaceTuning
	engines [2]func(*budget.Budget) *stateSpace
	// workPerState is the least that the listing spends on a state.
	workPerState int64
	// bounds has, for each, the work past which it has lost.
	bounds [2]atomic.Int64
}

const lister, encoder = 0, 1

var errLost = errors.New("the other back end needs less work")

func (r *race) run(ctx context.Context, limits budget.Limits) *stateSpace {
	t := r.tuning
	r.bounds[lister].Store(t.MostListing)
	r.bounds[encoder].Store(math.MaxInt64)
	var spaces [2]*stateSpace
	var errs [2]error
	var work [2]int64
	var running sync.WaitGroup
	attempt := func(who int, poll func(spent int64)) {
		b := budget.New(ctx, limits)
		b.Poll = func(spent int64) {
			if poll(spent); spent > r.bounds[who].Load() {
				abort.With(errLost)
			}
		}
		errs[who] = abort.Guard(func() error {
			spaces[who] = r.engines[who](b)
			return nil
		})
		work[who] = b.Spent()
	}
	ended := func(who int) bool { return errs[who] != errLost && !errors.Is(errs[who], budget.ErrLimit) }
	// The encoder starts only once the listing has proved not to be trivial.
	startEncoder := sync.OnceFunc(func() {
		running.Go(func() {
			if attempt(encoder, func(int64) {}); ended(encoder) {
				bound := min(t.MostListing, t.HeadStart+t.ListingPerStep*work[encoder])
				if errs[encoder] == nil && spaces[encoder].symbolic.Count().Cmp(big.NewInt(bound/r.workPerState)) > 0 {
					bound = 0
				}
				r.bounds[lister].Store(bound)
			}
		})
	})
	attempt(lister, func(spent int64) {
		if spent > t.HeadStart {
			startEncoder()
		}
	})
	if ended(lister) {
		r.bounds[encoder].Store((work[lister] - t.HeadStart) / t.ListingPerStep)
	} else {
		startEncoder()
	}
	running.Wait()
	winner := encoder
	switch encoded := spaces[encoder] != nil || errs[encoder] != nil && ended(encoder); {
	case ended(lister) && work[lister] <= t.MostListing && (!encoded || work[lister] <= t.HeadStart+t.ListingPerStep*work[encoder]):
		winner = lister
	case errs[encoder] == errLost, budget.Exhausted(errs[encoder], budget.Memory) && budget.Exhausted(errs[lister], budget.Memory):
		return r.engines[encoder](budget.New(ctx, limits)) // the listing has taken the memory that it needs
	}
	return must(spaces[winner], errs[winner])
}
