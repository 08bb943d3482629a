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
	subject   string
	outcome   *batch.Outcome
	started   time.Time
}

// A round asks one kind of question about every property and model.
type round struct {
	models []string // none for the commands that need no model
	ask    func(*question) error
	// emits is set if the output is an automaton, which is of no use in part.
	emits bool
	// takesPair is set if the question is about two properties together.
	takesPair bool
	// own, unless nil, gives the statements of a model that are meant if there is no formula.
	own func(*emptiness.Checker) (statements []formula.Property, canHaveAny bool)
	// ownKinds names those statements, and after a colon says what to do without them.
	ownKinds string
	// noFormula, unless empty, is the error for a model that can have none.
	noFormula string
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
	case own && r.own == nil:
		return cli.Failed, errors.New("no formula: give -f FORMULA or -F FILE")
	case !own && len(properties) == 0:
		return cli.Failed, errors.New("the files of -F hold no property")
	}
	if r.takesPair {
		var err error
		if properties, err = a.pair(properties); err != nil {
			return cli.Failed, err
		}
	}
	tasks, err := a.tasks(r, properties, own)
	if err != nil {
		return cli.Failed, err
	} else if len(tasks) > 1 && (a.to != "" && a.to != toJSON && a.to != toDOT || a.image != "") {
		return cli.Failed, fmt.Errorf("the %s format holds one result, and there are %d properties", cmp.Or(a.image, string(a.to)),
			len(tasks))
	}
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return cli.Failed, err
	}
	status = max(status, batch.Run(a.console, a.jobs(r, tasks), a.schedule.Jobs))
	a.console.Close(status == cli.Good && (r.emits || a.to == "" || a.json) || (!r.emits || a.jsonErrors) && a.console.Printed())
	return status, nil
}

// A task is a property with its model, which is nil if there is none.
type task struct {
	property property
	shared   *sharedModel
}

// tasks pairs each model with each property, or with its own.
func (a *app) tasks(r round, properties []property, own bool) (tasks []task, _ error) {
	models := r.models
	loaded := map[string]*sharedModel{}
	found := map[string]bool{}
	for i := range max(1, len(models)) {
		var shared *sharedModel
		if len(models) > 0 {
			if loaded[models[i]] == nil {
				loaded[models[i]] = &sharedModel{path: models[i]}
			}
			shared = loaded[models[i]]
		}
		if own {
			checker, err := shared.get(context.Background(), a, false)
			specs, canHaveSpecs := r.own(checker)
			switch {
			case err != nil: // the job reports it
				tasks = append(tasks, task{property{Property: formula.Property{Name: shared.path}}, shared})
				found[""] = true
				continue
			case !canHaveSpecs:
				return nil, errors.New(cmp.Or(r.noFormula, "no formula: give -f FORMULA or -F FILE"))
			case specs == nil && len(models) == 1:
				a.console.Log(strings.Join(a.noteLines(checker.Warnings()), ""))
				return nil, fmt.Errorf("%s has no %s", shared.path, r.ownKinds)
			case specs == nil:
				kinds, _, _ := strings.Cut(r.ownKinds, ":")
				a.note(text.Visible(shared.path + " has no " + kinds))
			}
			properties = ownProperties(shared.path, specs)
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
		q := question{app: a, property: t.property, number: i + 1, total: len(tasks)}
		shared := t.shared
		if q.property.Err != nil && !a.jsonErrors || !a.schedule.Takes(i) {
			continue
		}
		if q.total > 1 || q.property.Line > 0 {
			q.subject = cmp.Or(q.property.title, q.property.Name)
		}
		job := batch.Job{Name: q.property.Name}
		if shared != nil {
			q.modelName = shared.path
		}
		if q.property.Err != nil {
			shared = nil
		} else if shared != nil {
			shared.users++
			job.Before = func() cli.Status { return shared.announce(a) }
			job.After = shared.release
			if len(r.models) > 1 {
				q.subject = shared.path + ": " + cmp.Or(q.property.title, q.property.Name)
			}
		}
		job.Run = func(job budget.Job, alone bool) *batch.Outcome { return q.run(job, r, shared, alone) }
		jobs = append(jobs, job)
	}
	return jobs
}

// run works on a copy of the question, so that it can be run again.
func (q question) run(job budget.Job, r round, shared *sharedModel, alone bool) *batch.Outcome {
	q.outcome, q.checker = new(batch.Outcome), emptiness.NewChecker(nil)
	err := q.property.Err
	if shared != nil {
		q.checker, err = shared.get(job.Context, q.app, alone)
	}
	if err != nil && !batch.IsUnknown(err) {
		q.refuse(err) // Standard error gets it once, from readProperties or announce.
		return q.outcome
	}
	job, cancel := batch.Within(job, q.app.limits.Limits, q.app.limits.Timeout)
	defer cancel()
	q.ctx, q.opts, q.started = job.Context, q.app.options(job, q.outcome), time.Now()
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
	fmt.Fprintf(&q.outcome.Output, "%s,%s,\"seconds\":%s}\n", asked[:len(asked)-1], answer[1:len(answer)-1], text.JSON(seconds))
}
