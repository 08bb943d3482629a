package timelines

import (
	"bytes"
	"errors"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/timeline/decide"
	"github.com/hs2nfa/hs2nfa/internal/timeline/smt"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// isRead reports whether more than the exit code is wanted.
func (a *app) isRead() bool { return !a.quiet || a.output != "" }

func (a *app) findPlan(job budget.Job, d *spec.Domain, r *answer) error {
	result, err := decide.Plan(job, d, nil)
	r.Timelines, r.efforts = result.Plan, result.Efforts
	if err != nil {
		return err
	}
	r.decide(result.Plan != nil, "plan", "no-plan")
	if result.Plan == nil && a.isRead() {
		r.Reason, err = a.conflict(job, d, result, r)
	}
	return err
}

// conflict finds the rules to blame for a result with no plan, and returns them in words.
func (a *app) conflict(job budget.Job, d *spec.Domain, result decide.Result, r *answer) (string, error) {
	conflict, err := decide.Explain(job, result)
	var reason string
	r.Conflict = conflict.Rules
	switch len(r.Conflict) {
	case 0:
		return "a variable has no value that can end by the horizon", err
	case 1:
		reason = "no plan meets the rule " + r.Conflict[0]
	default:
		reason = "these rules conflict: " + strings.Join(r.Conflict, ", ")
	}
	if d.Horizon != nil {
		reason += " (within the horizon)"
	}
	if !conflict.Minimal && len(r.Conflict) > 1 {
		reason += "; perhaps fewer of them do too"
	}
	return reason, err
}

func (a *app) findViolation(job budget.Job, d *spec.Domain, f *spec.Formula, r *answer) error {
	result, err := decide.Plan(job, d, f)
	r.Timelines, r.efforts = result.Plan, result.Efforts
	if err != nil {
		return err
	}
	r.decide(result.Plan == nil, "holds", "violated")
	if !a.isRead() {
		return nil
	}
	if result.Plan != nil {
		r.Time = result.Failure
		r.Reason = "the formula fails at time " + r.Time.RatString()
		return nil
	}
	// The verdict stands whatever limit this second search reaches.
	switch some, err := decide.AnyPlan(job, d, result); {
	case errors.Is(err, budget.ErrLimit):
		r.Reason = "perhaps vacuously: a short search did not show whether the domain has a plan; ask \"timelines plan\""
	case err != nil:
		return err
	case some.Plan == nil:
		conflict, err := a.conflict(job, d, some, r)
		r.Vacuous, r.Reason = true, "only vacuously: the domain has no plan, as "+conflict
		return err
	}
	return nil
}

// export writes the question for an SMT solver, whole or not at all.
func (a *app) export(d *spec.Domain, violate *spec.Formula) (cli.Status, error) {
	job, cancel := batch.Within(budget.Job{}, a.limits.Limits, a.limits.Timeout)
	defer cancel()
	var problem bytes.Buffer
	if err := abort.Guard(func() error {
		smt.Write(job.Start(), &problem, d, violate, a.tokens)
		return nil
	}); err != nil {
		a.console.Fail(err)
		return cli.Unknown, nil
	}
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return cli.Failed, err
	}
	a.console.Write(problem.Bytes())
	a.console.Close(true)
	return cli.Good, nil
}
