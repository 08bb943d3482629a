// Package search finds plans by exploring a graph of zones, one instant at a
// time. docs/timelines.md gives the argument for each way in which it keeps
// that graph finite.
package search

import (
	"context"
	"errors"
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/validate"
)

// Plan returns a plan of the domain on which the formula, if there is one, is
// false. It returns nil, and no error, only if there is no such plan. The error
// says which limit ended the search, and what makes the question hard.
func Plan(ctx context.Context, d *spec.Domain, violate *spec.Formula, limits budget.Limits) (_ plan.Plan, err error) {
	defer abort.Catch(&err)
	b := budget.New(ctx, limits)
	b.Where = func() string {
		if obstacle := Obstacle(d, violate); obstacle != "" {
			return "in the search; " + obstacle + ", which is outside the classes that are decided exactly"
		}
		return "in the search"
	}
	fault := func(p plan.Plan) error {
		checked, fault := validate.Plan(b, d, p)
		if fault != nil {
			return errors.New(fault.Reason)
		} else if violate != nil && checked.Satisfies(violate) {
			return errors.New("the formula is true of it")
		}
		return nil
	}
	exact := newProblem(b, d, violate, false)
	if !exact.finite {
		// If there is no plan even without the hard parts, there is none.
		if found := newProblem(b, d, violate, true).solve(); found == nil || fault(found) == nil {
			return found, nil
		}
	}
	found := exact.solve()
	if found != nil {
		if err := fault(found); err != nil {
			panic(fmt.Sprint("timelines: the search found an invalid plan: ", err))
		}
	}
	return found, nil
}

// MustEnd reports whether the search for a plan is sure to end.
func MustEnd(d *spec.Domain, violate *spec.Formula) bool {
	return newProblem(budget.Unlimited(), d, violate, false).finite
}

// Obstacle names what puts a question outside the classes for which an exact
// answer is promised, or is empty.
func Obstacle(d *spec.Domain, f *spec.Formula) string {
	// A rule that can keep the search from ending is named before any other.
	for _, onlyEndless := range []bool{true, false} {
		for _, r := range d.Rules {
			if reason := ruleObstacle(d, r); reason != "" && !(onlyEndless && MustEnd(&spec.Domain{Future: d.Future, Vars: d.Vars, Rules: []spec.Rule{r}}, nil)) {
				return "rule " + r.Name + " " + reason
			}
		}
		if reason := formulaObstacle(f); reason != "" {
			return reason
		}
	}
	return ""
}

func ruleObstacle(d *spec.Domain, r spec.Rule) (reason string) {
	if r.Trigger == nil {
		return ""
	}
	if !d.Future {
		reason = "has a trigger under the standard semantics"
	}
	for _, s := range r.Statements {
		uses := make([]int, len(s.Names))
		for _, a := range s.Atoms {
			if a.In.IsSingular() && reason == "" {
				reason = fmt.Sprint("has the singular interval ", a.In)
			}
			if !a.IsInterval() {
				continue
			}
			if uses[a.Left.Name]++; a.Right.Name != a.Left.Name {
				uses[a.Right.Name]++
			}
		}
		for _, count := range uses[1:] {
			if count > 1 {
				return "is not simple"
			}
		}
	}
	return reason
}

func formulaObstacle(f *spec.Formula) string {
	if f == nil {
		return ""
	}
	if (f.Op == spec.Until || f.Op == spec.Eventually) && f.In.IsSingular() {
		return fmt.Sprint("the formula has the singular interval ", f.In)
	}
	for _, arg := range f.Args {
		if reason := formulaObstacle(arg); reason != "" {
			return reason
		}
	}
	return ""
}
