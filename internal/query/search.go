package query

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// search finds a shortest trace for a goal, by the means that suit the formula of a plan.
func (x *posed) search(job engine.Job, plan *engine.Plan, goal engine.Goal) engine.Result {
	spec := plan.Spec()
	if spec.Formula.Has(ast.HasBalance) {
		return x.searchByCases(job, spec.Formula, goal)
	}
	var bad *ast.Node
	if goal.Complement && rewrite.HasDeadline(spec.Source, spec.World.Tuning.Deadline) {
		bad = rewrite.BadPrefixes(spec.Source)
	}
	if bad == nil {
		return x.solver.Shortest(job, plan, goal)
	}
	// A formula of LTL speaks of the first state, so all that follows it belongs to the stem.
	r := x.solver.Shortest(job, plan.Instead(job.Start(), bad), engine.Goal{InitialOnly: true})
	if r.Witness.Trace != nil {
		r.Witness.Trace, r.Witness.Stem = r.Witness.Trace[:1], slices.Concat(r.Witness.Trace[1:], r.Witness.Stem)
	}
	return r
}

// casesOf splits a rewritten formula with balances, or refuses it.
func casesOf(b *budget.Budget, formula *ast.Node, goal engine.Goal) []rewrite.Case {
	cases, ok := rewrite.Cases(b, formula, goal.Complement)
	if !ok || !goal.InitialOnly && slices.ContainsFunc(cases, func(c rewrite.Case) bool { return c.Inside }) {
		abort.With(compiler.ErrBalance)
	}
	return cases
}

// searchByCases returns the shortest of the witnesses of the cases.
func (x *posed) searchByCases(job engine.Job, formula *ast.Node, goal engine.Goal) (best engine.Result) {
	b := job.Start()
	within := engine.Goal{InitialOnly: goal.InitialOnly}
	for i, c := range casesOf(b, formula, goal) {
		var r engine.Result
		if c.Balance == nil {
			r = x.solver.Shortest(job, x.plan.Instead(b, c.Regular), within)
		} else {
			r = x.solver.Reach(job, x.plan, engine.Threshold{
				Objective: x.objective(c.Regular, c.Balance),
				Bound:     c.Balance.Head().Bound,
				Inside:    c.Inside,
				Goal:      within,
			})
		}
		if i == 0 || r.Witness.Trace != nil && (best.Witness.Trace == nil || len(r.Witness.Trace) < len(best.Witness.Trace)) {
			best = r
		}
	}
	return best
}
