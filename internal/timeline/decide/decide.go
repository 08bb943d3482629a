// Package decide answers a question about a domain. It splits the domain into groups of
// variables, and lets several methods take turns on each until one has the answer.
package decide

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/partial"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/search"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/validate"
)

// A Result is the answer to a question, and what it took.
type Result struct {
	// Plan is nil if there is none.
	Plan plan.Plan
	// Failure is the time at which the formula fails on the plan, if there are both.
	Failure *big.Rat
	Efforts []Effort
	// refuted is the group that has no plan.
	refuted *spec.Domain
}

// An Effort is what one method did on one group of variables.
type Effort struct {
	Variables []string
	Method    string
	Size      string // of what it built, in words
	Work      int64  // in steps, which are the same on every machine
	Answered  bool
}

// Work returns the steps of all methods together.
func (r Result) Work() (total int64) {
	for _, e := range r.Efforts {
		total += e.Work
	}
	return total
}

// Plan looks for a plan of the domain on which the formula, if there is one, is false. It
// returns no plan, and no error, only if there is no such plan. An error says which limit
// ended the work, and what makes the question hard; the result then has only the efforts.
func Plan(job budget.Job, d *spec.Domain, violate *spec.Formula) (r Result, err error) {
	defer abort.Catch(&err)
	groups, isTautology := split(d, violate)
	if isTautology {
		return r, nil
	}
	contests := make([]*contest, len(groups))
	for i, g := range groups {
		contests[i] = newContest(job, g)
	}
	defer func() {
		for _, c := range contests {
			c.stop()
			r.Efforts = append(r.Efforts, c.efforts()...)
		}
	}()
	// The groups take turns too, as one with no plan settles the question.
	for open := slices.Clone(contests); len(open) > 0; open = slices.DeleteFunc(open, (*contest).isOver) {
		for _, c := range open {
			c.round()
			if c.winner != nil && c.winner.plan == nil {
				return Result{refuted: c.group.Domain}, nil
			}
			if budget.Exhausted(c.err, budget.Time) {
				return r, c.err
			}
		}
	}
	timelines := map[string]plan.Timeline{}
	for _, c := range contests {
		if c.winner == nil {
			return r, c.err
		}
		for _, timeline := range c.winner.plan {
			timelines[timeline.Variable] = timeline
		}
	}
	var whole plan.Plan
	for _, v := range d.Vars {
		whole = append(whole, timelines[v.Name])
	}
	// No plan is given out unless the definitions confirm it.
	checked, fault := validate.Plan(job.Start(), d, whole)
	if fault != nil {
		panic(fmt.Sprint("timelines: the search found an invalid plan: ", fault.Reason))
	}
	if violate != nil {
		r.Failure = checked.Failure(violate)
		if r.Failure == nil {
			panic("timelines: the search found a plan that does not violate the formula")
		}
	}
	r.Plan = whole
	return r, nil
}

// split returns the independent parts of a question, or reports that the formula cannot be violated.
func split(d *spec.Domain, violate *spec.Formula) (_ []spec.Group, isTautology bool) {
	if violate != nil {
		violate = violate.Simplified()
		if violate.IsConstant(true) {
			return nil, true
		}
	}
	return d.Split(violate), false
}

// MustEnd reports whether Plan is sure to end, given time and memory.
func MustEnd(d *spec.Domain, violate *spec.Formula) bool {
	groups, _ := split(d, violate)
	return !slices.ContainsFunc(groups, func(g spec.Group) bool {
		class, _ := search.Classify(g.Domain, g.Formula)
		return class == search.Open
	})
}

// A method returns a plan that violates the formula, or nil only if there is none.
type method struct {
	name  string
	share int64 // of the work
	run   func(*budget.Budget, *spec.Domain, *spec.Formula) plan.Plan
}

// methodsFor returns the methods for a class of questions. Constraint solving answers most
// that have a plan or a short proof. The others can prove what needs induction. A step of
// theirs takes some fifteen times as long, which the shares make up for.
func methodsFor(class search.Class) []method {
	methods := []method{{"constraints", 24, partial.Plan}, {"zones", 1, search.Zones}}
	if class == search.Singular {
		methods = append(methods, method{"regions", 1, search.Regions})
	}
	return methods
}
