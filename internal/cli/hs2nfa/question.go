package hs2nfa

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// A question is one property on one model, or on none.
type question struct {
	app       *app
	property  property
	ctx       context.Context
	opts      emptiness.Options
	checker   *emptiness.Checker
	modelName string
	number    int // from 1, among all pairs of the run
	total     int
	subject   string // what the verdict is said of; empty if that is plain
	outcome   *batch.Outcome
	started   time.Time
}

// run works on a copy of the question, so that it can be run again.
func (q question) run(job budget.Job, r round, shared *sharedModel, alone bool) *batch.Outcome {
	q.outcome = new(batch.Outcome)
	q.checker = emptiness.NewChecker(nil)
	err := q.property.Err
	if shared != nil {
		q.checker, err = shared.get(job.Context, q.app, alone)
	}
	if err != nil && !batch.IsUnknown(err) {
		q.refuse(err) // Standard error gets it once, from readProperties or announce.
		return q.outcome
	}
	job, cancel := batch.Within(job, q.app.limits.Budget, q.app.limits.Timeout)
	defer cancel()
	q.ctx = job.Context
	q.opts = q.app.options(job, q.outcome)
	q.started = time.Now()
	if err == nil && q.property.Formula == nil {
		err = shared.firstErr // The model has fitted at last, but its specifications are not on the list.
	} else if err == nil {
		err = abort.Guard(func() error { return r.ask(&q) })
	}
	switch {
	case batch.IsUnknown(err):
		q.giveUp(err, r.emits || q.app.to != "")
	case errors.As(err, new(*kripke.ParseError)): // It names its own place, and every question may meet it.
		q.refuse(err)
		q.outcome.Once = []string{q.app.console.Message(err)}
	case err != nil:
		q.refuse(err)
		place := q.property.place
		if shared != nil {
			place += ": on " + shared.path
		}
		q.outcome.Log.WriteString(q.app.console.Message(errors.New(place + ": " + cli.Text(err))))
	}
	return q.outcome
}

// asked returns the property under the name that notes call it by.
func (q *question) asked() formula.Property {
	p := q.property.Property
	p.Name = cmp.Or(q.property.title, p.Name)
	return p
}

// refuse drops all output of a question that cannot be asked, and gives it a
// line if --json-errors wants one.
func (q *question) refuse(err error) {
	q.outcome = &batch.Outcome{Status: cli.Failed, Verdict: "error"}
	if q.app.jsonErrors {
		q.printJSON(text.JSON(noAnswer{"error", cli.Reason(err)}), 0)
	}
}

// remark adds notes to the answer, on standard error.
func (q *question) remark(notes []fmt.Stringer) {
	q.outcome.Log.WriteString(strings.Join(q.app.noteLines(notes), ""))
}

// giveUp answers unknown. With aside set, standard output is for something other than verdicts.
func (q *question) giveUp(err error, aside bool) {
	q.outcome.Stopped = err
	q.outcome.Status = cli.Unknown
	q.outcome.Output = bytes.Buffer{}
	q.outcome.Verdict = "unknown"
	switch {
	case q.app.json:
		q.printJSON(text.JSON(noAnswer{"unknown", cli.Reason(err)}), batch.Seconds(q.started))
	case aside:
		q.outcome.Log.WriteString(cli.Headline("unknown", cli.Unknown, q.subject, cli.Reason(err), false))
	default:
		q.outcome.Output.WriteString(cli.Headline("unknown", cli.Unknown, q.subject, cli.Reason(err), q.app.console.Palette()))
	}
}

// A noAnswer is the JSON of a question that is faulty or has reached a limit.
type noAnswer struct {
	Verdict string `json:"verdict"`
	Reason  string `json:"reason"`
}

// printJSON writes a line with the members of an answer's object, between what was asked and how long it took.
func (q *question) printJSON(answer string, seconds float64) {
	asked := text.JSON(struct {
		Model   string `json:"model,omitempty"`
		Name    string `json:"name"`
		Formula string `json:"formula"`
		Other   string `json:"other,omitempty"`
	}{q.modelName, q.property.Name, q.property.Text, q.property.other.Text})
	fmt.Fprintf(&q.outcome.Output, `{%s,%s,"seconds":%s}`+"\n", members(asked), members(answer), text.JSON(seconds))
}

// members returns a JSON object without its braces.
func members(object string) string { return object[1 : len(object)-1] }
