package hs2nfa

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// A question is one property on one model, or on none.
type question struct {
	*app
	property
	ctx     context.Context
	model   *kripke.Model
	number  int // from 1, among all pairs of the run
	total   int
	subject string
	outcome *batch.Outcome
	answer  report.Answer
	started time.Time
}

// A round asks one kind of question about every property and model.
type round struct {
	models []string // none for the commands that need no model
	ask    func(*question) error
	// emits is set if the output is an automaton, which is of no use in part.
	emits bool
}

func (a *app) runRound(r round) (cli.Status, error) {
	if err := cmp.Or(cli.OneStdin(r.models, a.files), a.protectInputs(r.models)); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	switch {
	case len(properties) == 0 && status == cli.Failed:
		return status, nil
	case len(a.formulas)+len(a.files) == 0:
		return cli.Failed, errors.New("no formula: give -f FORMULA or -F FILE")
	case len(properties) == 0:
		return cli.Failed, errors.New("the files of -F hold no property")
	case len(properties) > 1 && (a.to == toATT || a.to == toMata || a.image != ""):
		return cli.Failed, fmt.Errorf("the %s format holds one automaton, and there are %d properties", cmp.Or(a.image, string(a.to)), len(properties))
	}
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return cli.Failed, err
	}
	status = max(status, batch.Run(a.console, a.jobs(r, properties), a.schedule.Jobs))
	a.console.Close(status == cli.Good || (!r.emits || a.jsonErrors) && a.console.Printed())
	return status, nil
}

func (a *app) jobs(r round, properties []property) (jobs []batch.Job) {
	models := max(1, len(r.models))
	loaded := map[string]*sharedModel{}
	for i := range models * len(properties) {
		q := question{app: a, property: properties[i%len(properties)], number: i + 1, total: models * len(properties)}
		if q.Err != nil && !a.jsonErrors || !a.schedule.Takes(i) {
			continue
		}
		if q.total > 1 || q.Line > 0 {
			q.subject = q.Name
		}
		job := batch.Job{Name: q.Name}
		var shared *sharedModel
		if len(r.models) > 0 {
			q.answer.ModelName = r.models[i/len(properties)]
		}
		if path := q.answer.ModelName; len(r.models) > 0 && q.Err == nil {
			if loaded[path] == nil {
				loaded[path] = &sharedModel{path: path}
			}
			shared = loaded[path]
			shared.users++
			job.Before, job.After = func() cli.Status { return shared.announce(a) }, shared.release
			if models > 1 {
				q.subject = path + ": " + q.Name
			}
		}
		job.Run = func(ctx context.Context, alone bool) *batch.Outcome { return q.run(ctx, r, shared, alone) }
		jobs = append(jobs, job)
	}
	return jobs
}

// run works on a copy of the question, so that it can be run again.
func (q question) run(ctx context.Context, r round, shared *sharedModel, alone bool) *batch.Outcome {
	q.outcome = new(batch.Outcome)
	err := q.Err
	if shared != nil {
		q.model, err = shared.get(q.app, alone)
	}
	if err != nil && !batch.IsUnknown(err) {
		q.refuse(err) // standard error has it once, from readProperties or announce
		return q.outcome
	}
	var cancel context.CancelFunc
	q.ctx, cancel = batch.WithTimeout(ctx, q.limits.Timeout)
	defer cancel()
	q.started, q.answer.Name, q.answer.Formula, q.answer.Model = time.Now(), q.Name, q.Text, (*model.Model)(q.model)
	if err == nil {
		err = abort.Guard(func() error { return r.ask(&q) })
	}
	switch {
	case batch.IsUnknown(err):
		q.giveUp(err, r.emits || q.to == toDOT)
	case err != nil:
		if q.refuse(err); shared != nil {
			err = fmt.Errorf("on %s: %w", shared.path, err)
		}
		q.outcome.Log.WriteString(q.console.Message(fmt.Errorf("%s: %w", q.place, err)))
	}
	return q.outcome
}

// refuse drops all output of a question that cannot be asked, and gives it a
// line if --json-errors wants one.
func (q *question) refuse(err error) {
	if q.outcome = (&batch.Outcome{Status: cli.Failed}); q.jsonErrors {
		q.answer = report.Answer{ModelName: q.answer.ModelName, Name: q.Name, Formula: q.Text, Verdict: "error", Reason: cli.Reason(err)}
		q.print(&q.outcome.Output)
	}
}

// remark adds a note to the answer, on standard error.
func (q *question) remark(note string) {
	if !q.quiet {
		q.outcome.Log.WriteString(q.console.Note(note))
	}
}

func (q *question) giveUp(err error, aside bool) {
	q.outcome.Stopped, q.outcome.Output = err, bytes.Buffer{}
	q.answer = report.Answer{ModelName: q.answer.ModelName, Name: q.Name, Formula: q.Text, Reason: cli.Reason(err)}
	q.conclude("unknown", cli.Unknown)
	if aside && !q.json {
		q.printText(&q.outcome.Log, false)
	} else {
		q.print(&q.outcome.Output)
	}
}

// observed returns the context for the main computation, which --stats watches.
func (q *question) observed() context.Context {
	if !q.stats {
		return q.ctx
	}
	return engine.WithObserver(q.ctx, func(s engine.Stats) { report.Stats(&q.outcome.Log, q.Name, s) })
}

// out returns where the results go, within the limits.
func (q *question) out() io.Writer {
	b := budget.New(q.ctx, q.limits.Limits)
	b.Where = func() string { return "while writing the result for " + text.Clip(text.Visible(q.Name), 70) }
	return b.Writer(&q.outcome.Output)
}

func (q *question) conclude(verdict string, status cli.Status) {
	q.answer.Verdict, q.outcome.Status = verdict, status
	q.answer.Seconds = batch.Seconds(q.started)
}

func (q *question) print(w io.Writer) {
	if q.json {
		io.WriteString(w, q.answer.JSON())
	} else {
		q.printText(w, q.console.Palette())
	}
}

func (q *question) printText(w io.Writer, palette text.Palette) {
	io.WriteString(w, cli.Headline(q.answer.Verdict, q.outcome.Status, q.subject, q.answer.Reason, palette))
	q.answer.Text(w, palette)
}
