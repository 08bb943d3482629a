package hs2nfa

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// A question is one property on one model, or on none.
type question struct {
	*app
	property
	ctx     context.Context
	model   *query.Subject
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
	// ownSpecs is set if, with no formula, those of each model are meant.
	ownSpecs bool
}

func (a *app) runRound(r round) (cli.Status, error) {
	if err := cli.OneStdin(r.models, a.files); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	own := len(a.formulas)+len(a.files) == 0
	switch {
	case len(properties) == 0 && status == cli.Failed:
		return status, nil
	case own && !r.ownSpecs:
		return cli.Failed, errors.New("no formula: give -f FORMULA or -F FILE")
	case !own && len(properties) == 0:
		return cli.Failed, errors.New("the files of -F hold no property")
	}
	tasks, err := a.tasks(r.models, properties, own)
	if err != nil {
		return cli.Failed, err
	} else if len(tasks) > 1 && (a.to == toATT || a.to == toMata || a.to == toNever || a.image != "") {
		return cli.Failed, fmt.Errorf("the %s format holds one result, and there are %d properties", cmp.Or(a.image, string(a.to)), len(tasks))
	}
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return cli.Failed, err
	}
	status = max(status, batch.Run(a.console, a.jobs(r, tasks), a.schedule.Jobs))
	a.console.Close(status == cli.Good || (!r.emits || a.jsonErrors) && a.console.Printed())
	return status, nil
}

// A task is a property with its model, which is nil if there is none.
type task struct {
	property
	shared *sharedModel
}

// tasks pairs each model with each property, or with its own.
func (a *app) tasks(models []string, properties []property, own bool) (tasks []task, _ error) {
	loaded, found := map[string]*sharedModel{}, map[string]bool{}
	for i := range max(1, len(models)) {
		var shared *sharedModel
		if len(models) > 0 {
			if loaded[models[i]] == nil {
				loaded[models[i]] = &sharedModel{path: models[i]}
			}
			shared = loaded[models[i]]
		}
		if own {
			subject, err := shared.get(a, false)
			switch {
			case err != nil: // the job reports it
				tasks = append(tasks, task{property{Property: formula.Property{Name: shared.path}}, shared})
				found[""] = true
				continue
			case subject.Model.Program() == nil:
				return nil, errors.New("no formula: give -f FORMULA or -F FILE")
			case subject.Specs() == nil && len(models) == 1:
				a.note(subject.TakeWarnings()...)
				return nil, fmt.Errorf("%s has no INVARSPEC, LTLSPEC or CTLSPEC: give -f FORMULA or -F FILE", shared.path)
			case subject.Specs() == nil:
				a.note(text.Visible(shared.path + " has no INVARSPEC, LTLSPEC or CTLSPEC"))
			}
			properties = a.ownProperties(shared.path, subject.Specs())
		}
		for _, p := range a.chosen(properties, found) {
			tasks = append(tasks, task{p, shared})
		}
	}
	if found[""] {
		return tasks, nil
	}
	return tasks, a.requireChosen(found)
}

func (a *app) jobs(r round, tasks []task) (jobs []batch.Job) {
	for i, t := range tasks {
		q, shared := question{app: a, property: t.property, number: i + 1, total: len(tasks)}, t.shared
		if q.Err != nil && !a.jsonErrors || !a.schedule.Takes(i) {
			continue
		}
		if q.total > 1 || q.Line > 0 {
			q.subject = cmp.Or(q.title, q.Name)
		}
		job := batch.Job{Name: q.Name}
		if shared != nil {
			q.answer.ModelName = shared.path
		}
		if q.Err != nil {
			shared = nil
		} else if shared != nil {
			shared.users++
			job.Before, job.After = func() cli.Status { return shared.announce(a) }, shared.release
			if len(r.models) > 1 {
				q.subject = shared.path + ": " + cmp.Or(q.title, q.Name)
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
	q.started, q.answer.Name, q.answer.Formula = time.Now(), q.Name, q.Text
	if err == nil && q.Formula == nil {
		err = shared.firstErr // the model has fitted at last, but its specifications are not on the list
	} else if err == nil {
		err = abort.Guard(func() error { return r.ask(&q) })
	}
	switch {
	case batch.IsUnknown(err):
		q.giveUp(err, r.emits || q.to == toDOT)
	case err != nil && q.model != nil && err == q.model.Fault():
		q.refuse(err) // standard error has it once, from announce
	case errors.As(err, new(*source.Error)): // which names its own place
		q.refuse(err)
		q.outcome.Log.WriteString(q.console.Message(err))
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
	return engine.WithObserver(q.ctx, q.asked().Observe)
}

func (q *question) isLinearPast() bool { return q.Semantics != "st" }

func (q *question) start() knfa.From {
	if q.from == "init" || q.from == "" && q.isLinearPast() || q.root().Head().LTL {
		return knfa.FromInit
	}
	return knfa.FromAny
}

// asked returns the question as package query takes it.
func (q *question) asked() query.Question {
	asked := query.Question{
		Formula: q.root(), CTL: q.isCTL, InitialOnly: q.start() == knfa.FromInit, Explain: q.explain, Blame: !q.json && !q.quiet,
		Options: compile.Options{Semantics: semanticsNamed[q.Semantics], AllowUnknown: q.allowUnknown, Limits: q.bounds(), Fairness: q.Fairness},
	}
	if q.stats {
		asked.Observe = func(s engine.Stats) { report.Stats(&q.outcome.Log, q.Name, s) }
	}
	return asked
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
