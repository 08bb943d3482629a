package query

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// addWarnings looks for the ways in which a property may hold although its author meant something
// that does not. Each look is a further check. One that takes much longer than the first is given up.
func addWarnings(o *Outcome, findings []finding) {
	const mostParts = 8
	before := len(o.Notes)
	for i := 0; i < min(len(findings), mostParts) && len(o.Notes) == before; i++ {
		findings[i].solved.warn(o, findings[i].work)
	}
}

func (x *posed) warn(o *Outcome, work int64) {
	root := x.Formula
	if root.Head().LTL || root.Head().Spec != ast.NoSpec {
		return
	}
	// verdict is Unknown after any error, which says nothing about the property itself.
	verdict := func(formula *ast.Node, semantics engine.Semantics) Verdict {
		q := x.Question
		q.Formula = formula
		q.Options.Semantics = semantics
		q.Options.Balances = true
		v, _ := abort.Value(func() Verdict {
			y := x.model.pose(q)
			y.solver = x.solver
			if y.model != x.model || semantics == engine.Linear && formula.Head().Spec == ast.NoSpec && x.model.deadEnd(x) != "" {
				return Unknown
			}
			job := engine.Job{Job: x.Job.Metered(max(4*work, leastVacuityWork))}
			if y.search(job, y.plan, engine.Goal{Complement: true, InitialOnly: true}).Witness.Trace != nil {
				return Violated
			}
			return Holds
		})
		return v
	}
	x.warnOfEndlessPhases(o, verdict)
	if x.Vacuity != NoEffort {
		x.warnOfMissingAlways(o, verdict)
		x.warnOfCan(o, verdict)
	}
}

// A sideCheck checks another formula on the same model.
type sideCheck func(*ast.Node, engine.Semantics) Verdict

func (x *posed) warnOfEndlessPhases(o *Outcome, verdict sideCheck) {
	const mostTried = 8
	if !x.Formula.Has(ast.HasPhase) {
		return
	}
	phases := slices.DeleteFunc(ast.Walk(x.Formula, (*ast.Node).Operands), func(n *ast.Node) bool { return n.Op() != ast.Phase })
	var pool ast.Pool
	for _, phase := range phases[:min(len(phases), mostTried)] {
		ends := pool.Make(ast.Globally.Head(), pool.Make(ast.Finally.Head(), pool.Apply(ast.Not, phase.Arg())))
		// As a specification of SMV it passes over dead ends, and does not refuse them.
		spec := pool.Make(ast.Head{Op: ast.Implies, LTL: true, Spec: ast.LTLSpec}, pool.LTL(ends).Args()...)
		if verdict(spec, engine.Linear) == Violated {
			b := phase.Arg().Label(70)
			o.note(
				"%s can last for ever, and a stretch that never ends is no phase, so %s says nothing of it; "+
					"an upper bound is [G](all(%s) -> len <= %d)",
				b, x.shortName(), b, upperBoundIn(x.Formula))
			return
		}
	}
}

// upperBoundIn returns the first upper bound on the length that a formula has, or else an example of one.
func upperBoundIn(formula *ast.Node) int {
	for _, n := range ast.Walk(formula, (*ast.Node).Args) {
		switch h := n.Head(); {
		case h.Op == ast.Len && (h.Cmp == ast.Le || h.Cmp == ast.Eq):
			return h.Bound
		case h.Op == ast.Len && h.Cmp == ast.Lt:
			return h.Bound - 1
		}
	}
	return 5
}

// warnOfMissingAlways notes a property that could fail only on an interval which starts as no run does, but
// fails under [G].
func (x *posed) warnOfMissingAlways(o *Outcome, verdict sideCheck) {
	start, err := abort.Value(func() *ast.Node {
		return rewrite.StartOfFailure(x.Job.Metered(leastVacuityWork).Start(), x.plan.Spec().Formula)
	})
	if err != nil || start == nil || x.Formula.IsPredicate() {
		return
	}
	var pool ast.Pool
	semantics := x.world().Semantics
	if verdict(pool.Apply(ast.First, pool.Apply(ast.Not, start)), semantics) == Holds &&
		verdict(pool.Modal(ast.Box, ast.G, 1, x.Formula), semantics) == Violated {
		o.note(
			"%s holds only because no run starts with %s: a formula speaks of the traces from an initial state. "+
				"For every interval write [G](...), which is violated",
			x.shortName(), start.Label(70))
	}
}

// warnOfCan notes a property that holds since something can happen, and fails where it must.
func (x *posed) warnOfCan(o *Outcome, verdict sideCheck) {
	if x.IsSemanticsChosen || x.world().LinearFuture() || !rewrite.LooksAhead(x.plan.Spec().Formula) {
		return
	}
	if verdict(x.Formula, engine.Linear) == Violated {
		o.note(
			`%s holds because <A> means "can" here, and is violated under %v, where it means "will"; `+
				`to say that "can" is meant, mark the property [st]`,
			x.shortName(), option.LinearSemantics)
	}
}
