package hs2nfa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
)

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

var errNoFormula = errors.New("no formula: give -f FORMULA or -F FILE")

// runRound reads the properties, asks all questions of a round, and prints the answers.
func (a *app) runRound(r round) (cli.Status, error) {
	if err := cli.OneStdin(r.models, a.files); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	own := !a.hasFormulas()
	switch {
	case len(properties) == 0 && status == cli.Failed:
		return status, nil
	case own && r.own == nil:
		return cli.Failed, errNoFormula
	case !own && len(properties) == 0:
		return cli.Failed, errors.New("the files of -F hold no property")
	}
	if r.takesPair {
		var err error
		properties, err = a.pair(properties)
		if err != nil {
			return cli.Failed, err
		}
	}
	tasks, err := a.tasks(r, properties, own)
	if err != nil {
		return cli.Failed, err
	}
	holdsSeveral := a.image == "" && (a.to == "" || a.to == toJSON || a.to == toDOT)
	if len(tasks) > 1 && !holdsSeveral {
		return cli.Failed, fmt.Errorf("the %s format holds one result, and there are %d properties", cmp.Or(a.image, string(a.to)),
			len(tasks))
	}
	if err := a.console.Redirect(a.output, a.quiet); err != nil {
		return cli.Failed, err
	}
	status = max(status, batch.Run(a.console, a.jobs(r, tasks), a.schedule.Jobs))
	// An empty file is kept only if all went well, and it was not meant for a witness.
	isComplete := status == cli.Good && (r.emits || a.to == "" || a.json)
	isUsefulInPart := !r.emits || a.jsonErrors
	a.console.Close(isComplete || isUsefulInPart && a.console.Printed())
	return status, nil
}

// A task is a property with its model, which is nil if there is none.
type task struct {
	property property
	shared   *sharedModel
}

// tasks pairs each model with each property, or with its own.
func (a *app) tasks(r round, properties []property, own bool) (tasks []task, _ error) {
	found := map[string]bool{}
	hasUnreadModel := false
	for _, shared := range shareModels(r.models) {
		if own {
			checker, err := shared.get(context.Background(), a, false)
			if err != nil {
				// A task with no formula stands for the model's specifications, and its job reports the error.
				tasks = append(tasks, task{property{Property: formula.Property{Name: shared.path}}, shared})
				hasUnreadModel = true
				continue
			}
			properties, err = a.statementsOf(r, shared.path, checker)
			if err != nil {
				return nil, err
			}
		}
		for _, p := range a.chosen(properties, found) {
			tasks = append(tasks, task{p, shared})
		}
	}
	if hasUnreadModel {
		return tasks, nil // It may have the names that --only asks for.
	}
	return tasks, a.requireChosen(found)
}

// shareModels returns a model for each path, which is the same for equal paths. For no path it returns one nil.
func shareModels(paths []string) (models []*sharedModel) {
	if len(paths) == 0 {
		return []*sharedModel{nil}
	}
	byPath := map[string]*sharedModel{}
	for _, path := range paths {
		if byPath[path] == nil {
			byPath[path] = &sharedModel{path: path}
		}
		models = append(models, byPath[path])
	}
	return models
}

// statementsOf returns what a round asks of a model when no formula is given.
func (a *app) statementsOf(r round, path string, checker *emptiness.Checker) ([]property, error) {
	specs, canHaveSpecs := r.own(checker)
	switch {
	case !canHaveSpecs && r.noFormula != "":
		return nil, errors.New(r.noFormula)
	case !canHaveSpecs:
		return nil, errNoFormula
	case specs == nil && len(r.models) == 1:
		a.logNotes(checker.Warnings())
		return nil, fmt.Errorf("%s has no %s", path, r.ownKinds)
	case specs == nil:
		kinds, _, _ := strings.Cut(r.ownKinds, ":")
		a.note(text.Visible(path + " has no " + kinds))
	}
	return ownProperties(path, specs), nil
}

// jobs returns one for each task in the shard. A faulty property gets one only if it is to have a line of
// JSON.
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
