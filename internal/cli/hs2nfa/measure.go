package hs2nfa

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/logs"
)

func (a *app) measure(models []string) (cli.Status, error) {
	const noMeasure = "measure needs --max or --min with a measure, such as --max len"
	r := round{models: models}
	hasMeasure := a.greatest != "" || a.least != ""
	switch {
	case a.greatest != "" && a.least != "":
		return cli.Failed, errors.New("give either --max or --min")
	case !hasMeasure && (a.hasFormulas() || a.areLogs(models)):
		return cli.Failed, errors.New(noMeasure)
	case !hasMeasure:
		r.own = (*emptiness.Checker).Computations
		r.ownKinds = "COMPUTE statement: give --max or --min with a measure"
		r.noFormula = noMeasure
		r.ask = func(q *question) error { return q.print(q.checker.Compute(q.ctx, q.asked(), q.opts)) }
		return a.decide(r)
	case !a.hasFormulas():
		a.formulas = []string{"true"}
	}
	if a.areLogs(models) {
		if a.greatest != "" {
			return a.askLogs(logs.Max, models)
		}
		return a.askLogs(logs.Min, models)
	}
	r.ask = func(q *question) error {
		if q.app.greatest != "" {
			return q.print(q.checker.Max(q.ctx, q.app.measured, q.asked(), q.opts))
		}
		return q.print(q.checker.Min(q.ctx, q.app.measured, q.asked(), q.opts))
	}
	return a.decide(r)
}

// readMeasure reads --max or --min, which see the lets of the files.
func (a *app) readMeasure(scope *formula.Scope) (err error) {
	flag := "--max"
	source := a.greatest
	if source == "" {
		flag = "--min"
		source = a.least
	}
	if source == "" {
		return nil
	}
	a.measured, err = scope.ParseMeasure(source)
	if syntax, ok := errors.AsType[*formula.SyntaxError](err); ok {
		syntax.File = flag
	}
	return err
}
