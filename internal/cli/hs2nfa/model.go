package hs2nfa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/kripke"
)

func (a *app) info(models []string) (cli.Status, error) {
	if len(models) == 0 && !a.hasFormulas() {
		return cli.Failed, errors.New("info needs a model, a formula (-f, -F) or both")
	}
	if err := cmp.Or(cli.OneStdin(models, a.files), a.protectInputs(models), a.settle(toJSON)); err != nil {
		return cli.Failed, err
	}
	properties, status := a.readProperties()
	properties, err := a.choose(properties)
	if err != nil {
		return cli.Failed, err
	}
	var out strings.Builder
	for _, path := range models {
		if a.areLogs([]string{path}) {
			status = max(status, a.describeLog(&out, path))
			continue
		}
		status = max(status, a.withModel(path, func(ctx context.Context, c *emptiness.Checker, opts emptiness.Options) error {
			summary, err := c.Summary(ctx, opts)
			if err == nil {
				describe(&out, summary, a.json)
			}
			return err
		}))
	}
	for _, p := range properties {
		if p.Err == nil {
			describe(&out, describeFormula(p.Property), a.json)
		}
	}
	if out.Len() == 0 {
		return status, nil
	}
	return status, a.deliver(func(w io.Writer) error {
		_, err := io.WriteString(w, out.String())
		return err
	})
}

// withModel reads a model and works on it, within the limits and with a line of progress.
func (a *app) withModel(path string, work func(context.Context, *emptiness.Checker, emptiness.Options) error) cli.Status {
	run := func(job budget.Job, _ bool) *batch.Outcome {
		o := new(batch.Outcome)
		c, err := a.load(job.Context, path)
		if err != nil {
			o.Status = cli.Failed
			o.Stopped = job.Context.Err()
			o.Log.WriteString(a.console.Message(err))
			return o
		}
		job, cancel := batch.Within(job, a.limits.Budget, a.limits.Timeout)
		defer cancel()
		err = abort.Guard(func() error { return work(job.Context, c, a.options(job, o)) })
		o.Once = a.noteLines(c.Warnings())
		if err == nil {
			return o
		}
		o.Status = cli.Failed
		if batch.IsUnknown(err) {
			o.Status = cli.Unknown
			o.Stopped = err
		}
		o.Log.WriteString(a.console.Message(err))
		return o
	}
	return batch.Run(a.console, []batch.Job{{Name: path, Run: run}}, 1)
}

func describe(w io.Writer, info fmt.Stringer, asJSON bool) {
	if asJSON {
		io.WriteString(w, text.JSON(info)+"\n")
	} else {
		io.WriteString(w, info.String())
	}
}

func (a *app) simulate(models []string) (cli.Status, error) {
	if len(models) != 1 || a.steps < 0 {
		return cli.Failed, errors.New("simulate takes one model, and a number of --steps that is not negative")
	}
	if a.to == "jsonl" {
		a.to = toJSON
	}
	if err := cmp.Or(a.protectInputs(models), a.settle(toCSV, toJSON, toVCD), a.readAssumptions()); err != nil {
		return cli.Failed, err
	}
	simulation := emptiness.Simulation{Steps: a.steps, Seed: a.seed, Format: emptiness.CSV}
	switch a.to {
	case toJSON:
		simulation.Format = emptiness.JSONLines
	case toVCD:
		simulation.Format = emptiness.VCD
	}
	return a.stream(func(ctx context.Context, _ func(string)) cli.Status {
		c, err := a.load(ctx, models[0])
		var rows int
		if err == nil {
			rows, err = c.Simulate(ctx, a.console, simulation, a.options(budget.Job{}, new(batch.Outcome)))
		}
		a.logNotes(c.Warnings())
		switch {
		case err != nil:
			return a.failure(err)
		case rows == 0:
			a.note("the model has no initial state")
		case rows <= a.steps:
			a.note("the run stops at a dead end, after " + text.Count(rows-1, "step"))
		}
		return cli.Good
	})
}

func (a *app) convert(models []string) (cli.Status, error) {
	targets := []target{toKripke, toJSON, toDOT, toHOA}
	if len(models) != 1 {
		return cli.Failed, errors.New("convert takes one model")
	}
	if err := cmp.Or(a.settle(targets...), a.readAssumptions()); err != nil {
		return cli.Failed, err
	}
	a.to = cmp.Or(a.to, toKripke)
	var m *kripke.Model
	status := a.withModel(models[0], func(ctx context.Context, c *emptiness.Checker, opts emptiness.Options) (err error) {
		m, err = c.Model(ctx, opts)
		return err
	})
	if status != cli.Good {
		return status, nil
	}
	return cli.Good, a.deliver(func(w io.Writer) error { return m.Write(w, kripke.Format(a.to)) })
}
