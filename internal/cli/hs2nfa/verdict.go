package hs2nfa

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
	"github.com/hs2nfa/hs2nfa/logs"
)

func (a *app) check(models []string) (cli.Status, error) {
	if a.areLogs(models) {
		return a.askLogs(logs.Check, models)
	}
	return a.decide(round{
		models:   models,
		ask:      func(q *question) error { return q.search(q.checker.Check) },
		own:      (*emptiness.Checker).Specs,
		ownKinds: "INVARSPEC, LTLSPEC or CTLSPEC: give -f FORMULA or -F FILE",
	})
}

func (a *app) empty(models []string) (cli.Status, error) {
	if a.areLogs(models) {
		return cli.Failed, errors.New("empty searches a model; for the intervals of a log, use 'hs2nfa find'")
	}
	return a.decide(round{models: models, ask: func(q *question) error { return q.search(q.checker.Search) }})
}

// decide runs a round whose answers are verdicts about models, with witnesses.
func (a *app) decide(r round) (cli.Status, error) {
	if len(r.models) == 0 {
		return cli.Failed, errors.New("no model: name a file, or - for standard input")
	}
	targets := append([]target{toDOT, toJSON, toWave, toVCD, toCSV, toAIW}, drawn...)
	if err := cmp.Or(a.protectInputs(r.models), a.settle(targets...)); err != nil {
		return cli.Failed, err
	}
	return a.runRound(r)
}

// search serves --dump, and then prints the answer of Check or Search.
func (q *question) search(decide func(context.Context, formula.Property, emptiness.Options) (*emptiness.Answer, error)) error {
	if err := q.dumpParts(); err != nil {
		return err
	}
	return q.print(decide(q.ctx, q.asked(), q.opts))
}

// statusOf returns Good for the verdicts that give the exit code 0, and else Bad.
func statusOf(verdict emptiness.Verdict) cli.Status {
	good := []emptiness.Verdict{emptiness.Holds, emptiness.Empty, emptiness.True, emptiness.Satisfiable, emptiness.Bounded}
	return cli.StatusOf(slices.Contains(good, verdict))
}

// print writes an answer. The verdict stands even if the time is up by now.
func (q *question) print(a *emptiness.Answer, err error) error {
	if err != nil {
		return err
	}
	seconds := batch.Seconds(q.started)
	out := &q.outcome.Output
	q.ctx = context.WithoutCancel(q.ctx)
	q.outcome.Status = statusOf(a.Verdict)
	q.outcome.Once = q.app.noteLines(a.Hints)
	q.outcome.Verdict = a.Verdict.String()
	q.remark(a.Notes)
	switch {
	case q.app.to == toDOT:
		if err := a.WriteDOT(q.ctx, out, q.app.bounds()); err != nil {
			return err
		}
		return q.render()
	case q.app.to == toWave:
		return a.WriteSVG(out)
	case q.app.to != "" && !q.app.json && a.Trace == nil:
		q.outcome.Log.WriteString(cli.Headline(a.Verdict.String(), q.outcome.Status, q.subject, "there is no witness to write", false))
		return nil
	case q.app.to != "" && !q.app.json:
		q.outcome.Log.WriteString(cli.Headline(a.Verdict.String(), q.outcome.Status, q.subject, "", false))
		return a.WriteRun(out, emptiness.Format(q.app.to))
	case q.app.json:
		object, err := a.MarshalJSON()
		q.printJSON(string(object), seconds)
		return err
	}
	out.WriteString(cli.Headline(a.Verdict.String(), q.outcome.Status, q.subject, "", q.app.console.Palette()))
	return a.WriteText(out, bool(q.app.console.Palette()))
}

func (a *app) eval(models []string) (cli.Status, error) {
	if a.trace == "" && a.areLogs(models) {
		return a.askLogs(logs.Evaluate, models)
	}
	if len(models) > 1 || a.trace == "" {
		return cli.Failed, errors.New("eval takes a log, or one model and --trace 's0 s1 ...', or with no model --trace '{p} {p, q} ...'")
	}
	if err := cmp.Or(a.protectInputs(models), a.settle(toJSON)); err != nil {
		return cli.Failed, err
	}
	ask := func(q *question) error { return q.print(q.checker.Evaluate(q.ctx, q.asked(), a.trace, q.opts)) }
	return a.runRound(round{models: models, ask: ask})
}

func (a *app) sat(operands []string) (cli.Status, error) {
	if len(operands) > 0 {
		return cli.Failed, errors.New("sat takes no model; to search the traces of one, use 'hs2nfa empty'")
	}
	if err := cmp.Or(a.protectInputs(nil), a.settle(toJSON)); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{ask: func(q *question) error { return q.search(q.checker.Search) }})
}
