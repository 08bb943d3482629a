package decide

import (
	"errors"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A Makespan is the latest end of any token.
type Makespan struct {
	Value *big.Rat
	// IsLeast is set if no plan ends before Value. If IsApproached too, plans come as close to it as one likes,
	// but none ends at it.
	IsLeast, IsApproached bool
}

// A deadline 2k is "by time k", and 2k+1 is "before time k+1". There is no need for finer ones: all constants are
// whole, so the times of a plan that ends between k and k+1 can be moved until it ends as close to k as one likes.
type deadline int64

// deadlineOf returns the earliest deadline that a plan meets.
func deadlineOf(p plan.Plan) deadline {
	end := p.Horizon()
	whole := deadline(new(big.Int).Quo(end.Num(), end.Denom()).Int64())
	if end.IsInt() {
		return 2 * whole
	}
	return 2*whole + 1
}

// on returns the domain with the deadline as its horizon.
func (l deadline) on(d spec.Domain) *spec.Domain {
	d.Horizon = new(int64(l+1) / 2)
	d.EndsSooner = l%2 == 1
	return &d
}

// Shortest is Plan with no formula, for a plan of least makespan. It tightens the deadline in steps that grow
// for as long as there are plans, and then bisects. If a limit ends that, it returns the best plan so far.
func Shortest(job budget.Job, d *spec.Domain) (best Result, _ Makespan, err error) {
	best, err = Plan(job, d, nil)
	if best.Plan == nil {
		return best, Makespan{}, err
	}
	watch := job.Watch
	missed := deadline(-1) // the latest that is known to have no plan
	met := deadlineOf(best.Plan)
	for step := deadline(1); missed+1 < met; step = min(4*step, met) {
		if watch != nil {
			lead := "the best plan so far ends at " + best.Plan.Horizon().RatString()
			job.Watch = func(progress string) { watch(lead + "; " + progress) }
			watch(lead)
		}
		tried := max(met-step, (missed+met)/2)
		r, err := Plan(job, tried.on(*d), nil)
		best.Efforts = append(best.Efforts, r.Efforts...)
		switch {
		case errors.Is(err, budget.ErrLimit):
			return best, Makespan{Value: best.Plan.Horizon()}, nil
		case err != nil:
			return Result{}, Makespan{}, err
		case r.Plan == nil:
			missed = tried
		default:
			best.Plan = r.Plan
			met = deadlineOf(r.Plan)
		}
	}
	return best, Makespan{Value: big.NewRat(int64(met/2), 1), IsLeast: true, IsApproached: met%2 == 1}, nil
}
