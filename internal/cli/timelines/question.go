package timelines

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/timeline/decide"
	"github.com/hs2nfa/hs2nfa/internal/timeline/partial"
	"github.com/hs2nfa/hs2nfa/internal/timeline/smt"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// isRead reports whether more than the exit code is wanted.
func (a *app) isRead() bool { return !a.quiet || a.output != "" }

func (a *app) findPlan(job budget.Job, d *spec.Domain, r *answer) error {
	var result decide.Result
	var err error
	if a.shortest {
		var makespan decide.Makespan
		result, makespan, err = decide.Shortest(job, d)
		r.setMakespan(makespan)
	} else {
		result, err = decide.Plan(job, d, nil)
	}
	r.Timelines = result.Plan
	r.efforts = result.Efforts
	if err != nil {
		return err
	}
	r.decide(result.Plan != nil, "plan", "no-plan")
	if result.Plan == nil && a.isRead() {
		r.Reason, err = a.conflict(job, d, result, r)
	}
	return err
}

func (r *answer) setMakespan(m decide.Makespan) {
	r.Makespan = m.Value
	switch {
	case m.Value == nil:
	case !m.IsLeast:
		r.Shortest = new(false)
		r.Reason = fmt.Sprintf("this plan ends at %s, and a limit has ended the search for a shorter one", m.Value.RatString())
	case m.IsApproached:
		r.Attained = new(false)
		r.Reason = fmt.Sprintf("no plan ends by %s, but some end as soon after that as one likes", m.Value.RatString())
	default:
		r.Reason = "the least makespan is " + m.Value.RatString()
	}
}

// describe says in words why some tokens do not fit on their timeline.
func describe(o *partial.Overload) string {
	word := func(w zone.Weight, exact, strict string) string {
		if w.Tiny != 0 {
			return fmt.Sprint(strict, " ", w.Whole)
		}
		return fmt.Sprint(exact, " ", w.Whole)
	}
	window := fmt.Sprintf("start %s and end %s", word(o.From, "from", "after"), word(o.To, "by", "before"))
	if o.IsFloating {
		window = "fit into " + word(o.To.Minus(o.From), "a stretch of", "a stretch of less than")
	}
	return fmt.Sprintf("%s is overloaded: %d tokens must %s, and with their gaps they need %s", o.Variable, o.Tasks, window,
		word(o.Needed, "at least", "more than"))
}

// mostNamed bounds the rules that a sentence names. JSON has all.
const mostNamed = 8

// conflict finds the rules to blame for a result with no plan, and returns them in words.
func (a *app) conflict(job budget.Job, d *spec.Domain, result decide.Result, r *answer) (string, error) {
	conflict, err := decide.Explain(job, result)
	var reason string
	r.Conflict = conflict.Rules
	switch n := len(r.Conflict); {
	case conflict.Overload != nil:
		return describe(conflict.Overload), err
	case n == 0:
		return "a variable has no value that can end by the horizon", err
	case n > mostNamed:
		reason = fmt.Sprintf("these %d rules conflict: %s, and %d more, which --json lists", n,
			strings.Join(r.Conflict[:mostNamed-2], ", "), n-mostNamed+2)
	case n == 1:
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
	r.Timelines = result.Plan
	r.efforts = result.Efforts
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
		r.Vacuous = true
		r.Reason = "only vacuously: the domain has no plan, as " + conflict
		return err
	}
	return nil
}

// export writes the question for an SMT solver, whole or not at all.
func (a *app) export(d *spec.Domain, violate *spec.Formula) (cli.Status, error) {
	job, cancel := batch.Within(budget.Job{}, a.limits.Budget, a.limits.Timeout)
	defer cancel()
	var problem bytes.Buffer
	err := abort.Guard(func() error {
		smt.Write(job.Start(), &problem, d, violate, a.tokens)
		return nil
	})
	if err != nil {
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
