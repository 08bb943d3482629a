// Package planning makes questions about timelines whose answers are known without a search.
package planning

import (
	"errors"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/validate"
)

// A Question is a domain, and perhaps a formula to violate, with its text.
type Question struct {
	*testing.T
	Text    string
	Domain  *spec.Domain
	Formula *spec.Formula
}

// Pose reads a question.
func Pose(t *testing.T, domain, formula string) Question {
	t.Helper()
	d, err := spec.ReadDomain(strings.NewReader(domain), "domain")
	q := Question{t, domain + "\n" + formula, d, nil}
	if err == nil && formula != "" {
		p := d.ParseFormula(formula)
		q.Formula = p.Formula
		err = p.Err
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, q.Text)
	}
	return q
}

// IsAnswer reports whether a plan is valid, and violates the formula if there is one.
func (q Question) IsAnswer(p plan.Plan) bool {
	checked, fault := validate.Plan(budget.Unlimited(), q.Domain, p)
	return fault == nil && (q.Formula == nil || !checked.Satisfies(q.Formula))
}

// A Method returns an answer, or nil if there is none.
type Method func(*budget.Budget, *spec.Domain, *spec.Formula) plan.Plan

// Try runs a method for at most so many steps, and fails the test if it returns a wrong plan.
func (q Question) Try(method Method, steps int64) (exists, finished bool) {
	q.Helper()
	var found plan.Plan
	err := abort.Guard(func() error {
		found = method(budget.Job{Context: q.Context()}.Metered(steps).Start(), q.Domain, q.Formula)
		return nil
	})
	if bug, ok := errors.AsType[*abort.Bug](err); ok {
		q.Fatalf("%s\n%s\n%s", bug.Cause, q.Text, bug.Stack)
	} else if found != nil && !q.IsAnswer(found) {
		q.Fatalf("this is no answer: %s\n%s", text.JSON(found), q.Text)
	}
	return found != nil, err == nil
}

// Expect fails the test unless a method gives the right answer.
func (q Question) Expect(method Method, exists bool) {
	q.Helper()
	if found, finished := q.Try(method, 1<<28); !finished || found != exists {
		q.Fatalf("finished: %v, with a plan: %v; want a plan: %v\n%s", finished, found, exists, q.Text)
	}
}

// A Tally counts samples, to see that they test both answers.
type Tally struct{ samples, yes, no int }

// Add counts a sample.
func (c *Tally) Add(exists, finished bool) {
	c.samples++
	switch {
	case finished && exists:
		c.yes++
	case finished:
		c.no++
	}
}

// Require fails the test if either answer was rare, or many samples had none.
func (c *Tally) Require(t *testing.T) {
	t.Helper()
	if min(c.yes, c.no) < c.samples/8 || c.yes+c.no < c.samples*3/4 {
		t.Errorf("of %d samples, %d have a plan and %d have none, which tests too little", c.samples, c.yes, c.no)
	}
}
