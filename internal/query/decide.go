package query

import (
	"cmp"
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

func (q Question) tuning() *engine.Tuning { return cmp.Or(q.Options.Tuning, engine.DefaultTuning()) }

// aside returns the limits for work that is not the main computation.
func (q Question) aside() budget.Job { return q.Job.Preparation().Job }

func (q Question) shortName() string { return text.Clip(text.Visible(q.Name), 70) }

// Check decides whether the model satisfies a formula.
func (s *Subject) Check(q Question) (_ *Outcome, err error) {
	defer abort.Catch(&err)
	if q.Formula.Head().Spec.IsCompute() {
		return nil, errors.New("a COMPUTE statement asks for a number: measure it")
	}
	q.InitialOnly = true
	return s.decide(q, true, Holds, Violated), nil
}

// Search decides whether any trace satisfies a formula.
func (s *Subject) Search(q Question) (_ *Outcome, err error) {
	defer abort.Catch(&err)
	if q.Formula.Op() == ast.Statement {
		return nil, errors.New("a CTLSPEC is about states, and no trace satisfies it: check it")
	}
	without, with := s.kind.verdicts()
	return s.decide(q, false, without, with), nil
}

// decide looks for a trace that satisfies the formula, or with complement set, for one that fails it.
// The verdict is one of the two that are given: that for no such trace, or that for one.
func (s *Subject) decide(q Question, complement bool, without, with Verdict) *Outcome {
	q.Options.Balances = true
	q.Options.Sought = compiler.Satisfying
	if complement {
		q.Options.Sought = compiler.Failing
	}
	x := s.kind.pose(q)
	goal := engine.Goal{Complement: complement, InitialOnly: q.InitialOnly}
	if formula := x.plan.Spec().Formula; formula.Has(ast.HasBalance) {
		casesOf(x.Job.Start(), formula, goal) // A balance in the wrong place is refused before any states are looked for.
	}
	findings := x.findInParts(goal)
	f := shortestOf(findings)
	o := &Outcome{
		Verdict:          without,
		Witness:          f.Witness,
		Plan:             x.plan,
		Source:           x.Formula,
		Backend:          f.solved.solver.String(),
		MayNotBeShortest: f.MayNotBeShortest,
	}
	x.addRemarks(o)
	if o.Witness.Trace != nil {
		o.Verdict = with
		x.addExplanation(o)
		x.model.annotate(x, o)
	}
	if o.MayNotBeShortest {
		o.note("the witness for %s may not be a shortest one, since showing that would cost far more than finding it did", x.shortName())
	}
	x.addHints(o, f.Result)
	if o.Verdict == Holds && (x.Vacuity == Thorough || x.Vacuity == Brief && o.Hints == nil) {
		x.addVacuity(o, findings)
	}
	if p, isProgram := x.model.(*program); isProgram && o.Verdict == Holds {
		p.warnOfEndingRuns(x, o)
	}
	if o.Verdict == Holds && f.HasStart {
		addWarnings(o, findings)
	}
	return o
}

func (x *posed) addRemarks(o *Outcome) {
	for _, remark := range x.model.remarks(x) {
		o.note("%s", remark)
	}
}

// A finding is the result of a search. The question that was solved may have only a part of the model.
type finding struct {
	solved *posed
	engine.Result
	work int64
}

// findBySolving asks the back end that has all the states, or with no model the one for words.
func (x *posed) findBySolving(goal engine.Goal) finding {
	f := finding{solved: x}
	x.model.solve(x, func(solver engine.Solver) {
		job := engine.Job{Job: x.Job.Metered(0), Observe: x.Job.Observe}
		x.solver = solver
		if x.Formula.Op() == ast.Statement {
			f.Result = solver.RefuteCTL(job, x.plan, x.Formula.Arg())
		} else {
			f.Result = x.search(job, x.plan, goal)
		}
		f.work = job.Meter.Spent
	})
	return f
}

// addExplanation serves Explain and Blame. If a limit stops it, the verdict still stands.
func (x *posed) addExplanation(o *Outcome) {
	isLTL := x.Formula.Head().LTL
	if x.Formula.Op() == ast.Statement || !x.Explain && !(isLTL && x.Blame) {
		return
	}
	why, err := abort.Value(func() *explain.Explanation { return x.model.explain(x, o.Witness) })
	if errors.Is(err, budget.ErrLimit) {
		if x.Explain {
			o.note("there is no explanation of %s: %v", x.shortName(), err)
		}
		return
	}
	abort.On(err)
	if isLTL {
		o.Blame = why.Root.Decisive()
	}
	if x.Explain {
		o.Explanation = why
	}
}

func (x *posed) addHints(o *Outcome, result engine.Result) {
	if result.Unshown != nil {
		o.note("the failure rests on several branches, and the counterexample shows one: it leaves out those that decide %s",
			result.Unshown.Label(70))
	}
	fairness := x.world().Fairness
	switch {
	case !result.HasStart && fairness == nil:
		o.hint("the model has no initial state, so every property holds vacuously")
	case !result.HasStart:
		o.hint("no infinite fair path starts at an initial state, so every property about such paths holds vacuously")
	case result.MayHaveIgnoredPaths:
		o.hint("paths that end are ignored here, and the SAT back end has not looked whether the model has any; " +
			"<Bbar>true holds if it has no dead end")
	case o.Verdict != Violated || o.Witness.Cycle == nil || fairness != nil && fairness.Conditions != nil:
		return
	case x.Formula.Op() == ast.Statement || rewrite.IsLiveness(budget.Unlimited(), x.plan.Spec().Formula):
		o.hint("the counterexample puts something off for ever; if its loop is unrealistic, %v can assume fairness",
			x.model.fairnessAdvice())
	}
}
