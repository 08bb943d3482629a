package query

import (
	"encoding/json"
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

var errNoHistory = errors.New("where the past is linear a trace needs its history: start it at an initial state")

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

// namesIn returns the names of the states in a trace: a JSON list, or else what split makes of it.
func namesIn(written string, split func(string) []string) (names []string) {
	if json.Unmarshal([]byte(written), &names) != nil {
		names = split(written)
	}
	if len(names) == 0 {
		abort.With(errors.New("a trace has at least one state"))
	}
	return names
}

// Evaluate gives the truth of a formula on a trace, as a user writes it.
func (s *Subject) Evaluate(q Question, trace string) *Outcome {
	if q.Formula.Op() == ast.Statement {
		abort.With(errors.New("a CTLSPEC is about states, and has no value on a trace"))
	}
	q.InitialOnly, q.Options.Balances = true, true
	if s.kind.names() == nil {
		return evaluateOnWord(q, trace)
	}
	abort.On(q.RequireTruthOnTraces())
	x := s.kind.pose(q)
	return x.evaluate(x.model.witnessOf(x, trace))
}

// evaluateOnWord takes the word for a model with one path, and so gives each name and measure the meaning that
// it has on models.
func evaluateOnWord(q Question, written string) *Outcome {
	abort.On(words.RequireNoModel(q.Formula))
	letters, err := parseWord(written)
	abort.On(err)
	w := engine.Witness{Model: model.Word(q.Job.Start(), letters), Trace: model.States(q.Job.Start(), len(letters))}
	if q.Formula.Head().LTL {
		w.Trace, w.Stem = w.Trace[:1], w.Trace[1:]
	}
	q.Formula = onOnePath(q.Formula)
	q.Options.Fairness = nil
	q.Options.AllowUnknown = wordOptions.AllowUnknown
	q.Options.Semantics = wordOptions.Semantics
	return file{w.Model}.pose(q).evaluate(w)
}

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
