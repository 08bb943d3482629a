package hs2nfa

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/cli/batch"
)

func (a *app) equiv(models []string) (cli.Status, error) {
	switch {
	case len(models) > 1 || a.areLogs(models):
		return cli.Failed, errors.New("equiv takes one model or none, and no log")
	case len(models) == 0 && a.from == emptiness.FromInit:
		return cli.Failed, errors.New("--from init needs a model")
	}
	if err := cmp.Or(a.protectInputs(models), a.settle(toJSON)); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{models: models, ask: (*question).compare, takesPair: true})
}

// pair returns the one property that stands for two which are compared.
func (a *app) pair(properties []property) ([]property, error) {
	properties, err := a.choose(properties)
	if err != nil {
		return nil, err
	}
	if len(properties) != 2 {
		return nil, fmt.Errorf("equiv takes two formulas, and there are %d: give -f twice, or choose two of a file with --only",
			len(properties))
	}
	a.only = nil // It has been applied.
	first := properties[0]
	second := properties[1]
	first.Err = cmp.Or(first.Err, second.Err)
	first.place += " and " + second.place
	first.other = second.Property
	return []property{first}, nil
}

// compare is the question of equiv.
func (q *question) compare() error {
	c, err := q.checker.Compare(q.ctx, q.property.Property, q.property.other, q.opts)
	if err != nil {
		return err
	}
	seconds := batch.Seconds(q.started)
	q.outcome.Status = cli.StatusOf(c.Verdict == emptiness.Equivalent)
	q.outcome.Verdict = c.Verdict.String()
	for _, difference := range []*emptiness.Answer{c.OnlyFirst, c.OnlySecond} {
		if difference != nil {
			q.remark(difference.Notes)
		}
	}
	if q.app.json {
		object, err := c.MarshalJSON()
		if err == nil {
			q.printJSON(string(object), seconds)
		}
		return err
	}
	subject := q.subject
	if subject != "" {
		subject += ", against " + q.property.other.Name
	}
	q.outcome.Output.WriteString(cli.Headline(c.Verdict.String(), q.outcome.Status, subject, "", q.app.console.Palette()))
	return c.WriteText(&q.outcome.Output, bool(q.app.console.Palette()))
}
