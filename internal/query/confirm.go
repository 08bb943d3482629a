package query

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/query/replay"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// confirm evaluates a formula afresh on a witness, on which a back end says that it has a value, and checks each
// step. Solved is the question as the back end was asked it. A mismatch is a bug, and aborts.
//
// Package replay does this from the formula as it was written, with no search. It cannot judge a formula of HS
// that looks at other branches or along a loop, and some others would take it too long. For those the automaton
// is built anew, and run along the witness.
func (x *posed) confirm(solved *posed, w engine.Witness, formula *ast.Node, value bool) {
	x.confirmPath(w)
	if x.world().Model == nil {
		formula = onOnePath(formula)
	}
	job := x.aside()
	run := replay.NewRun(job.Job, x.plan, formula, w)
	var isConfirmed bool
	switch used := formula.Relations(); {
	case formula.Op() == ast.Statement:
		isConfirmed = run.ShowsFailure(formula.Arg())
	case formula.Head().LTL:
		isConfirmed = run.SatisfiesLTL(formula.Args()[1]) == value
	case x.plan.SeesBranches(), used&ast.Future != 0 && w.Cycle != nil:
		isConfirmed = x.runAutomaton(solved, w, formula) == value
	default:
		holds, ok := run.Satisfies(formula, x.tuning().SweepWork)
		if !ok {
			holds = x.runAutomaton(solved, w, formula)
		}
		isConfirmed = holds == value
	}
	if !isConfirmed {
		x.reportBug(errors.New("it does not give the formula the value that the verdict says"))
	}
}

// confirmPath checks that a witness is a path of the model, and is as the semantics needs it.
func (x *posed) confirmPath(w engine.Witness) {
	if x.world().Model == nil {
		return // Every word is a path.
	}
	if err := replay.CheckPath(x.aside().Start(), x.world(), w, x.InitialOnly); err != nil {
		x.reportBug(err)
	}
}

func (x *posed) reportBug(mismatch error) {
	cause := fmt.Sprintf("the witness for %s is none, since %v", x.shortName(), mismatch)
	abort.With(&abort.Bug{Cause: cause, Stack: string(debug.Stack())})
}

// runAutomaton reports whether the automaton of a formula accepts the trace of a witness.
func (x *posed) runAutomaton(solved *posed, w engine.Witness, formula *ast.Node) bool {
	job := x.aside()
	solver := engine.Solver(explicit.NewSolver())
	plan := x.plan
	switch {
	case x.world().Model == nil:
		plan = x.onWord(w)
	case x.plan.SeesBranches():
		// Only the back end knows the other branches, and it may know only those of a cone.
		solver, plan = solved.solver, solved.plan
		if solved != x {
			w = projected(plan, w)
		}
	default:
		plan = plan.Along(w)
	}
	if formula != x.Formula {
		plan = plan.Instead(job.Start(), formula)
	}
	return explain.Accepts(job, solver, plan, w)
}

// projected returns a witness with no cycle as one of the cone that a plan is for.
func projected(plan *engine.Plan, w engine.Witness) engine.Witness {
	variables := plan.Spec().World.Model.Program().System().Variables
	steps := engine.Steps{From: len(w.History), To: len(w.History) + len(w.Trace), Loop: -1}
	for _, whole := range w.Steps {
		values := slices.Clone(whole)
		for _, v := range variables {
			if v.IsPoint() {
				values[v.ID] = v.At(0)
			}
		}
		steps.Path = append(steps.Path, values)
	}
	return steps.Witness(plan, true)
}
