package query

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// findInParts looks for a witness, and confirms it. For a counterexample to a conjunction it takes one conjunct
// after another, since each alone has a smaller automaton, and may have a smaller cone. It stops once no later
// one can give a shorter witness.
func (x *posed) findInParts(goal engine.Goal) (findings []finding) {
	parts := x.conjuncts(goal)
	// A fault of a later part would go unnoticed.
	mayStop := !slices.ContainsFunc(x.plan.Conditions(), func(c system.Condition) bool { return c.Fault != nil && !c.Fault.IsFalse() })
	for _, formula := range parts {
		y := x
		if len(parts) > 1 {
			y = x.forPart(formula, len(parts))
		}
		f := y.model.find(y, goal)
		findings = append(findings, f)
		if f.Witness.Trace == nil {
			continue
		}
		if f.Unshown == nil {
			y.confirm(f.solved, f.Witness, formula, !goal.Complement)
		} else {
			y.confirmPath(f.Witness)
		}
		if f.solved.model == x.model {
			x.solver = f.solved.solver
		}
		if len(f.Witness.Trace) == 1 && mayStop {
			break
		}
	}
	return findings
}

// shortestOf returns the first finding with a shortest witness, or the first of all if none has any.
func shortestOf(findings []finding) finding {
	best, isSure := findings[0], true
	for _, f := range findings {
		isSure = isSure && !f.MayNotBeShortest
		if f.Witness.Trace != nil && (best.Witness.Trace == nil || len(f.Witness.Trace) < len(best.Witness.Trace)) {
			best = f
		}
	}
	best.MayNotBeShortest = !isSure
	return best
}

// forPart returns the question for one of so many parts of the formula, in the world of the whole.
func (x *posed) forPart(formula *ast.Node, parts int) *posed {
	y := *x
	y.Formula = formula
	y.Options.Semantics = x.world().Semantics
	y.parts = parts
	y.plan = x.plan.Instead(x.aside().Start(), formula).Explaining(formula)
	return &y
}

// conjuncts divides the formula, or returns it whole if that is as good.
//
// On a model that lists its states, the search follows the branches of a union one by one anyway, unless a tableau has to.
// And an explanation that shows other branches needs the back end that has found the witness to know the whole formula.
func (x *posed) conjuncts(goal engine.Goal) []*ast.Node {
	root := x.Formula
	body := x.Formula
	world := x.world()
	if root.Head().LTL {
		body = root.Args()[1]
	}
	isWorthIt := world.Model != nil && (world.Model.Program() != nil || world.LinearFuture())
	if !goal.Complement || body.Op() != ast.And || !isWorthIt || x.Explain && x.plan.SeesBranches() {
		return []*ast.Node{root}
	}
	var atoms, others []*ast.Node
	for _, n := range body.Conjuncts() {
		if n.Relations() == 0 {
			atoms = append(atoms, n)
		} else {
			others = append(others, n)
		}
	}
	var groups [][]*ast.Node
	if atoms != nil {
		groups = append(groups, atoms)
	}
	perGroup := 1 + max(len(others)-1, 0)/x.tuning().MostParts
	groups = slices.AppendSeq(groups, slices.Chunk(others, perGroup))
	if len(groups) == 1 {
		return []*ast.Node{root}
	}
	var pool ast.Pool
	var parts []*ast.Node
	for _, group := range groups {
		part := pool.Apply(ast.And, group...)
		if root.Head().LTL {
			part = pool.Make(root.Head(), root.Arg(), part)
		}
		parts = append(parts, part)
	}
	return parts
}
