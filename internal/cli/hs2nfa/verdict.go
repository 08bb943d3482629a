package hs2nfa

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
)

func (a *app) check(models []string) (cli.Status, error) {
	return a.decide(round{models: models, ownSpecs: true, ask: func(q *question) error { return q.search(q.model.Check) }})
}

func (a *app) empty(models []string) (cli.Status, error) {
	return a.decide(round{models: models, ask: func(q *question) error { return q.search(q.model.Search) }})
}

func (a *app) decide(r round) (cli.Status, error) {
	if len(r.models) == 0 {
		return cli.Failed, errors.New("no model: name a file, or - for standard input")
	}
	if err := cmp.Or(a.protectInputs(r.models), a.settle(append([]target{toDOT, toJSON}, drawn...)...)); err != nil {
		return cli.Failed, err
	}
	return a.runRound(r)
}

func (q *question) search(decide func(context.Context, query.Question) (*query.Outcome, error)) error {
	if err := q.dumpParts(); err != nil {
		return err
	}
	o, err := decide(q.ctx, q.asked())
	if err != nil {
		return err
	}
	q.answer.Outcome, q.answer.Labels, q.answer.WholePath = *o, q.labels, q.isCTL || q.root().Head().LTL
	if q.stats && o.Engine != "" {
		fmt.Fprintf(&q.outcome.Log, "engine: %s\n", o.Engine)
	}
	if !q.quiet {
		q.outcome.Notes = o.Notes
	}
	if m := o.Model; o.Verdict == emptiness.Nonempty && m.Program() == nil && !q.isLinearPast() && q.start() == knfa.FromAny && !m.Reachable(budget.Unlimited()).Has(o.Trace[0]) {
		q.answer.Unreachable = true
		q.remark(fmt.Sprintf("the witness of %s starts in %s, which is unreachable; --from init takes only the traces from an initial state", q.shortName(), m.Describe(o.Trace[0])))
	}
	if err := q.lookForVacuity(o); err != nil {
		return err
	}
	q.conclude(o.Verdict.String(), cli.StatusOf(o.Trace == nil))
	if q.to == toDOT {
		q.ctx = context.WithoutCancel(q.ctx) // The verdict stands, though the time may be up.
		return cmp.Or(q.draw(), q.render())
	}
	q.print(&q.outcome.Output)
	return nil
}

func (q *question) shortName() string { return text.Clip(text.Visible(cmp.Or(q.title, q.Name)), 70) }

// lookForVacuity serves --vacuity, and looks briefly for a reader who has not said either way.
func (q *question) lookForVacuity(o *query.Outcome) error {
	if o.Verdict != emptiness.Holds || o.Notes != nil && !q.vacuity || !q.vacuity && (q.flags.Changed("vacuity") || q.json || q.quiet) {
		return nil
	}
	v, err := o.Vacuity(q.ctx, !q.vacuity)
	if q.vacuity {
		q.answer.Vacuity = &v
	}
	var parts []string
	for _, part := range v.Irrelevant[:min(len(v.Irrelevant), 4)] {
		parts = append(parts, part.Label(70))
	}
	if more := len(v.Irrelevant) - len(parts); more > 0 {
		parts = append(parts, text.Count(more, "more part"))
	}
	switch {
	case parts != nil:
		q.remark(fmt.Sprintf("%s holds vacuously: it does not depend on %s", q.shortName(), strings.Join(parts, ", nor on ")))
	case q.vacuity && v.Stopped != nil:
		q.remark(fmt.Sprintf("%s holds, and whether vacuously is unknown: %s", q.shortName(), cli.Reason(v.Stopped)))
	}
	for _, slip := range v.Slips {
		q.remark(slip)
	}
	return err
}

// draw serves --to dot. For LTL the state to blame is drawn as the trace.
func (q *question) draw() error {
	o := &q.answer.Outcome
	r := emptiness.Result{Verdict: o.Verdict, History: o.History, Trace: o.Trace, Stem: o.Stem, Cycle: o.Cycle}
	if o.Model.Len() == 0 || o.Model.Program() != nil && o.Trace == nil {
		p := picture.New(budget.Unlimited(), fmt.Sprintf("%v: %s", o.Verdict, q.Text), "LR")
		p.AddNode("note", "there is no witness to draw")
		return p.Emit(&q.outcome.Output)
	}
	if path, loop, blamed := q.answer.Shown(); blamed >= 0 {
		end := max(loop, blamed+1)
		r.History, r.Trace, r.Stem, r.Cycle = path[:blamed], path[blamed:blamed+1], path[blamed+1:end], slices.Concat(path[end:], path[loop:end])
	}
	return dotout.Trace(q.ctx, &q.outcome.Output, (*kripke.Model)(o.Labelled()), r, dotout.Options{Title: fmt.Sprintf("%v: %s", o.Verdict, q.Text), Limits: q.bounds()})
}

func (a *app) eval(models []string) (cli.Status, error) {
	if len(models) != 1 || a.trace == "" {
		return cli.Failed, errors.New("eval takes one model and --trace 's0 s1 ...'")
	}
	if err := cmp.Or(a.protectInputs(models), a.settle(toJSON)); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{models: models, ask: (*question).evaluate})
}

func (q *question) evaluate() error {
	names, err := parseTrace(q.model.Model, q.trace)
	if err = cmp.Or(err, q.requireTruthOnTraces()); err != nil {
		return err
	}
	holds, why, err := q.model.Evaluate(q.ctx, q.asked(), names)
	if q.answer.Outcome.Explanation = why; err != nil {
		return err
	}
	q.conclude(strconv.FormatBool(holds), cli.StatusOf(holds))
	q.print(q.out())
	return nil
}

func (a *app) sat(operands []string) (cli.Status, error) {
	if len(operands) > 0 {
		return cli.Failed, errors.New("sat takes no model; to search the traces of one, use 'hs2nfa empty'")
	}
	if err := cmp.Or(a.protectInputs(nil), a.settle(toJSON)); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{ask: (*question).satisfy})
}

func (q *question) satisfy() error {
	if q.Fairness != nil {
		return errFairnessNeedsModel
	}
	word, err := emptiness.Satisfy(q.observed(), q.Formula, q.bounds())
	if word != nil && q.explain {
		q.answer.Outcome.Explanation, err = report.ExplainWord(q.ctx, q.Formula, word, q.bounds())
	}
	if err != nil {
		return err
	}
	if q.answer.Word = word; word != nil {
		q.conclude("sat", cli.Good)
	} else {
		q.conclude("unsat", cli.Bad)
	}
	q.print(q.out())
	return nil
}
