package decide

import (
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/partial"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// leastWork is what a question about an answer may cost, however cheap that answer was: a
// fraction of a second. Tests lower it.
var leastWork int64 = 1 << 25

// A Conflict is some rules that have no plan together. It has no rule if the horizon is too
// short for a variable.
type Conflict struct {
	Rules []string
	// Minimal is set if there is known to be a plan without any one of them.
	Minimal bool
	// Overload, unless nil, is the cause.
	Overload *partial.Overload
}

// Explain takes the result of Plan, with no formula, that found no plan. It drops rules for as
// long as the rest can be shown to have no plan within a limit on work. Only a bug is an error.
func Explain(job budget.Job, r Result) (c Conflict, _ error) {
	d := *r.refuted
	// One try may cost twice what the answer did, and all together four times that.
	each := max(leastWork/4, 2*r.Work())
	left := 4 * each
	overload, err := abort.Value(func() *partial.Overload { return partial.FindOverload(job.Metered(each).Start(), &d) })
	if err != nil && !errors.Is(err, budget.ErrLimit) {
		return c, err
	}
	c.Overload = overload
	// Large sets go first, as most rules of a large domain are not to blame.
	for size := max(len(d.Rules), 2); size > 1; {
		size = (size + 1) / 2
		c.Minimal = true
		for i := 0; i < len(d.Rules); {
			if left <= 0 || budget.OrBackground(job.Context).Err() != nil {
				c.Minimal = false
				break
			}
			rest := d
			rest.Rules = slices.Delete(slices.Clone(d.Rules), i, min(i+size, len(d.Rules)))
			without, err := Plan(job.Metered(min(each, left)), &rest, nil)
			left -= without.Work()
			switch {
			case err != nil && !errors.Is(err, budget.ErrLimit):
				return c, err
			case err == nil && without.Plan == nil:
				d = rest
			default:
				i += size
				c.Minimal = c.Minimal && err == nil
			}
		}
	}
	for _, rule := range d.Rules {
		c.Rules = append(c.Rules, rule.Name)
	}
	return c, nil
}

// AnyPlan is Plan with no formula, to see whether a formula holds only vacuously. It stops
// at a few times the work of the result that showed it to hold.
func AnyPlan(job budget.Job, d *spec.Domain, holds Result) (Result, error) {
	return Plan(job.Metered(max(leastWork, 2*holds.Work())), d, nil)
}
