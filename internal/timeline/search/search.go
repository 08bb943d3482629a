// Package search finds plans, or shows that there is none, by exploring the states of a
// domain one instant at a time.
//
// In an instant some variables move, and then time passes by a positive amount. A state has
// the current values, the open obligations, and a zone of clock values. An obligation guesses
// its tokens as they start, and checks each atom at its later end against a clock that was
// reset at the earlier. No guard compares two clocks, unless past tokens are kept (history.go),
// so LU-extrapolation is exact and leaves finitely many zones for each number of clocks. What
// remains is to bound the obligations: class.go and window.go say how, and region.go does
// without a bound.
package search

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/validate"
)

// Zones returns a plan of the domain on which the formula, if there is one, is false; or nil,
// if there is no such plan. It always ends if Classify gives Finite. It aborts at a limit, as Regions does.
func Zones(b *budget.Budget, d *spec.Domain, violate *spec.Formula) plan.Plan {
	exact := newProblem(b, d, violate, false)
	if exact.class != Finite {
		// If there is no plan even without the hard parts, there is none.
		found := newProblem(b, d, violate, true).solve()
		if found == nil {
			return nil
		}
		if checked, fault := validate.Plan(b, d, found); fault == nil && (violate == nil || !checked.Satisfies(violate)) {
			return found
		}
	}
	return exact.solve()
}
