// Package circuit is the SAT back end. It makes one circuit of a program and the monitor of a formula, and
// asks package safety whether that can reach its bad state, or has a fair run. The same circuit is what other tools get.
package circuit

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// A Solver answers questions about a program.
type Solver struct {
	engine.Unable
	facts  *Facts
	Method safety.Method
	// Safe, unless nil, is told of each number of states within which there is no witness.
	Safe func(states int)
}

func cannot(what string) *engine.CannotError {
	return &engine.CannotError{Reason: "the SAT back end does not decide " + what + ": choose another one"}
}

// NewSolver returns a solver that shares what is known of the program.
func NewSolver(facts *Facts, method safety.Method) Solver {
	return Solver{Unable: engine.Unable{Err: cannot("anything but whether some trace is reached")}, facts: facts, Method: method}
}

// String implements [engine.Solver], as do Shortest, Variants and RefuteCTL.
func (s Solver) String() string {
	return "sat, by " + [...]string{safety.Induction: "IC3", safety.Unrolling: "bounded model checking"}[s.Method]
}

func (s Solver) Shortest(job engine.Job, plan *engine.Plan, goal engine.Goal) engine.Result {
	s.Method = safety.Induction
	return s.Decide(job.Start(), plan, plan.Spec().Formula, goal)
}

func (s Solver) RefuteCTL(job engine.Job, plan *engine.Plan, formula *ast.Node) engine.Result {
	s.Method = safety.Induction
	return s.Decide(job.Start(), plan, new(ast.Pool).Make(ast.Head{Op: ast.Statement, Spec: ast.CTLSpec}, formula),
		engine.Goal{Complement: true, InitialOnly: true})
}

func (s Solver) Variants(job engine.Job, plan *engine.Plan, use func(engine.Test)) {
	s.Method = safety.Induction
	use(func(n *ast.Node) bool {
		return s.Decide(job.Start(), plan, n, engine.Goal{Complement: true, InitialOnly: true}).Witness.Trace == nil
	})
}

// A question asks for a trace that satisfies a formula of HS, or fails it.
type question struct {
	formula *ast.Node
	goal    engine.Goal
	// isAboutStart is set if the witness is that of a formula of LTL. Unless a finite run can refute that, it
	// needs a lasso.
	isAboutStart, needsLasso bool
	// recurring lists state predicates that must hold again and again too.
	recurring []*ast.Node
	// No trace that is asked for is shorter than leastLength.
	leastLength int
}

// pose returns the question for a formula, or why the back end does not answer it.
func pose(plan *engine.Plan, formula *ast.Node, goal engine.Goal) (question, *engine.CannotError) {
	q := question{formula: formula, goal: goal}
	world := plan.Spec().World
	switch used := formula.Relations(); {
	case formula.Op() == ast.Statement:
		q.formula = invariantOf(formula.Arg())
		if q.formula == nil {
			return q, cannot("CTL, but for AG of a state predicate")
		}
	case formula.Head().LTL:
		q.isAboutStart, q.needsLasso = true, true
		if bad := rewrite.BadPrefixes(formula); bad != nil && goal.Complement {
			q.formula = bad
			q.goal.Complement = false
			q.needsLasso = false
		} else {
			q = withRecurrences(q)
		}
	case used&ast.Past != 0 && !world.LinearPast():
		return q, cannot("a past that branches, as it does under st")
	case used&ast.Future != 0 && !world.LinearFuture():
		return q, cannot("a future that branches, as it does under st and ct")
	case plan.Spec().Formula.Has(ast.HasBalance):
		return q, cannot("a balance that strays far from its bound, or stands beside a modality that leaves the interval")
	}
	return q, nil
}

// invariantOf returns all(b) for AG b, and for a conjunction of such.
func invariantOf(formula *ast.Node) *ast.Node {
	var pool ast.Pool
	// A specification speaks only of states from which a fair path starts, and in those EX TRUE and its like hold.
	formula = pool.Transform(formula, func(n *ast.Node) *ast.Node {
		if n.Op() == ast.Temporal && len(n.Args()) == 1 && n.Arg().Op() == ast.True {
			return n.Arg()
		}
		return n
	})
	always := ast.Globally.Head()
	always.Paths = ast.AllPaths
	var invariants []*ast.Node
	for _, n := range formula.Conjuncts() {
		if n.Head() != always || !n.Arg().IsPredicate() {
			return nil
		}
		invariants = append(invariants, n.Arg())
	}
	return pool.Apply(ast.All, pool.Apply(ast.And, invariants...))
}

// Refusal says why the back end does not answer a question, as far as that shows at once, or is nil.
func Refusal(plan *engine.Plan, formula *ast.Node, goal engine.Goal) *engine.CannotError {
	_, err := pose(plan, formula, goal)
	return err
}

// Inward returns a formula that stays inside its interval, and has the same witnesses as the given one on any
// path of the program, or nil. It aborts at any fault, so that another method need not look for them.
func (f *Facts) Inward(b *budget.Budget, plan *engine.Plan, formula *ast.Node, goal engine.Goal) *ast.Node {
	spec := plan.Spec()
	q, refusal := pose(plan, formula, goal)
	if refusal != nil || q.isAboutStart || q.formula.Relations()&ast.Outward != 0 || spec.World.LinearFuture() || spec.World.HasInputs() {
		return nil
	}
	f.prepare(b, plan, formula)
	if spec.World.Fairness != nil && (spec.World.Fairness.Conditions != nil || f.deadEnd(b, spec.World.Tuning) != nil) {
		return nil
	}
	return q.formula
}
