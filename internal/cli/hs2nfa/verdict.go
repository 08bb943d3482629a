package hs2nfa

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/cli"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/knfa"
)

func (a *app) check(models []string) (cli.Status, error) {
	return a.decide(models, func(q *question) error {
		return q.search(func(automaton *knfa.Automaton) (emptiness.Result, error) {
			return emptiness.Check(q.observed(), automaton, q.bounds())
		})
	})
}

func (a *app) empty(models []string) (cli.Status, error) {
	return a.decide(models, func(q *question) error {
		return q.search(func(automaton *knfa.Automaton) (emptiness.Result, error) {
			return emptiness.Search(q.observed(), automaton, q.start(), q.bounds())
		})
	})
}

func (a *app) decide(models []string, ask func(*question) error) (cli.Status, error) {
	if len(models) == 0 {
		return cli.Failed, errors.New("no model: name a file, or - for standard input")
	}
	if err := a.settle(toDOT, toJSON); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{models: models, ask: ask})
}

func (q *question) search(decide func(*knfa.Automaton) (emptiness.Result, error)) error {
	automaton, err := compile.Compile(q.ctx, q.model, q.Formula, q.compileOptions())
	if err != nil {
		return err
	}
	if err := q.dumpParts(); err != nil {
		return err
	}
	result, err := decide(automaton)
	if err != nil {
		return err
	}
	if q.explain && result.Trace != nil {
		if q.answer.Explanation, err = explain.Trace(q.ctx, q.limits.Limits, (*engine.Plan)(automaton), explicit.Witness{History: result.History, Trace: result.Trace, Stem: result.Stem, Cycle: result.Cycle}); err != nil {
			return err
		}
	}
	q.answer.Result = result
	if m := q.answer.Model; result.Verdict == emptiness.Nonempty && !q.isLinearPast() && q.start() == knfa.FromAny && !m.Reachable(budget.Unlimited()).Has(result.Trace[0]) {
		q.answer.Unreachable = true
		q.remark(fmt.Sprintf("the witness of %s starts in %s, which is unreachable; --from init takes only the traces from an initial state", text.Clip(text.Visible(q.Name), 70), m.Describe(result.Trace[0])))
	}
	if q.conclude(result.Verdict.String(), cli.StatusOf(result.Trace == nil)); q.to == toDOT {
		title := fmt.Sprintf("%v: %s", result.Verdict, q.Text)
		return dotout.Trace(q.ctx, &q.outcome.Output, q.model, result, dotout.Options{Title: title, Limits: q.bounds()})
	}
	q.print(q.out())
	return nil
}

func (a *app) eval(models []string) (cli.Status, error) {
	if len(models) != 1 || a.trace == "" {
		return cli.Failed, errors.New("eval takes one model and --trace 's0 s1 ...'")
	}
	if err := a.settle(); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{models: models, ask: (*question).evaluate})
}

func (q *question) evaluate() error {
	trace, err := parseTrace(q.model, q.trace)
	if err != nil {
		return err
	}
	if q.isLinearPast() && len(trace) > 0 && !slices.Contains(q.model.Initial(), trace[0]) {
		return fmt.Errorf("under --semantics %s a trace needs its history: start it at an initial state", q.semantics)
	}
	automaton, err := compile.Compile(q.ctx, q.model, q.Formula, q.compileOptions())
	if err = cmp.Or(q.requireTruthOnTraces(), err); err != nil {
		return err
	}
	holds, err := automaton.Accepts(q.observed(), trace, q.start(), q.bounds())
	if err == nil && q.explain {
		q.answer.Explanation, err = explain.Trace(q.ctx, q.limits.Limits, (*engine.Plan)(automaton), explicit.Witness{Trace: trace})
	}
	if err != nil {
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
	if err := a.settle(); err != nil {
		return cli.Failed, err
	}
	return a.runRound(round{ask: (*question).satisfy})
}

func (q *question) satisfy() error {
	word, err := emptiness.Satisfy(q.observed(), q.Formula, q.bounds())
	if word != nil && q.explain {
		q.answer.Explanation, err = report.ExplainWord(q.ctx, q.Formula, word, q.bounds())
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
