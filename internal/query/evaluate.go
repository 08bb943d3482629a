package query

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// RequireTruthOnTraces refuses a formula whose truth a trace alone does not decide.
func (q Question) RequireTruthOnTraces() error {
	used := q.Formula.Relations()
	semantics := q.Options.SemanticsOf(q.Formula)
	name := option.TreeSemantics
	if semantics == engine.Linear {
		name = option.LinearSemantics
	}
	if future := (used & ast.Future).List(); future != nil && semantics == engine.Linear {
		return option.Sayf(
			"under %v, <%v> depends on the path that follows, so a trace alone has no truth value; use check or empty", name,
			future[0])
	}
	if past := (used & ast.Past).List(); past != nil && semantics != engine.StateBased && !q.InitialOnly {
		return option.Sayf("under %v, <%v> depends on the history, so only an initial trace has a truth value; use %v", name,
			past[0], option.FromInitial)
	}
	return nil
}

// Evaluate gives the truth of a formula on a trace, as a user writes it.
func (s *Subject) Evaluate(q Question, trace string) (_ *Outcome, err error) {
	defer abort.Catch(&err)
	if q.Formula.Op() == ast.Statement {
		return nil, errors.New("a CTLSPEC is about states, and has no value on a trace")
	}
	q.InitialOnly = true
	q.Options.Balances = true
	return s.kind.evaluate(q, trace)
}

func (f file) evaluate(q Question, written string) (*Outcome, error) {
	if err := q.RequireTruthOnTraces(); err != nil {
		return nil, err
	}
	x := f.pose(q)
	w, err := f.witnessOf(x, written)
	if err != nil {
		return nil, err
	}
	return x.evaluate(w), nil
}

func (p *program) evaluate(q Question, written string) (*Outcome, error) {
	if err := q.RequireTruthOnTraces(); err != nil {
		return nil, err
	}
	x := p.pose(q)
	w, err := witnessInProgram(x, written)
	if err != nil {
		return nil, err
	}
	return x.evaluate(w), nil
}

// evaluate takes the word for a model with one path, and so gives each name and measure the meaning that
// it has on models.
func (allWords) evaluate(q Question, written string) (*Outcome, error) {
	if err := words.RequireNoModel(q.Formula); err != nil {
		return nil, err
	}
	letters, err := parseWord(written)
	if err != nil {
		return nil, err
	}
	w := engine.Witness{Model: model.Word(q.Job.Start(), letters), Trace: model.States(q.Job.Start(), len(letters))}
	if q.Formula.Head().LTL {
		w.Trace, w.Stem = w.Trace[:1], w.Trace[1:]
	}
	q.Formula = onOnePath(q.Formula)
	q.Options.Fairness = nil
	q.Options.AllowUnknown = wordOptions.AllowUnknown
	q.Options.Semantics = wordOptions.Semantics
	return file{w.Model}.pose(q).evaluate(w), nil
}

// evaluate runs the automaton of the formula along a trace.
func (x *posed) evaluate(w engine.Witness) *Outcome {
	o := &Outcome{Verdict: False, Witness: engine.Witness{Model: w.Model}, Plan: x.plan, Source: x.Formula}
	x.addRemarks(o)
	x.model.solve(x, func(solver engine.Solver) {
		x.solver = solver
		if explain.Accepts(x.Job, solver, x.plan, w) {
			o.Verdict = True
		}
	})
	if x.Explain {
		o.Explanation = x.model.explain(x, w)
	}
	return o
}
