// Package circuit is the SAT back end. It makes one circuit of a program and the monitor of a formula, and
// asks package safety whether that can reach its bad state. The same circuit is what other tools get.
package circuit

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// A Solver answers safety questions about a program.
type Solver struct {
	engine.Unable
	*Facts
	Method safety.Method
	// Safe, unless nil, is told of each number of states within which there is no witness.
	Safe func(states int)
}

func cannot(what string) *engine.CannotError {
	return &engine.CannotError{Reason: "the SAT back end does not decide " + what + ": choose another one"}
}

// NewSolver returns a solver that shares what is known of the program.
func NewSolver(facts *Facts, method safety.Method) Solver {
	return Solver{Unable: engine.Unable{Err: cannot("anything but whether some trace is reached")}, Facts: facts, Method: method}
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
	return s.Decide(job.Start(), plan, new(ast.Pool).Make(ast.Head{Op: ast.Statement, Spec: ast.CTLSpec}, formula), engine.Goal{Complement: true, InitialOnly: true})
}

func (s Solver) Variants(job engine.Job, plan *engine.Plan, use func(engine.Test)) {
	s.Method = safety.Induction
	use(func(n *ast.Node) bool {
		return s.Decide(job.Start(), plan, n, engine.Goal{Complement: true, InitialOnly: true}).Trace == nil
	})
}

// A question asks for a trace that satisfies a formula of HS, or fails it.
type question struct {
	formula *ast.Node
	engine.Goal
	// isAboutStart is set if the witness is that of a formula of LTL.
	isAboutStart bool
}

// pose returns the question for a formula, or why the back end does not answer it.
func pose(plan *engine.Plan, formula *ast.Node, goal engine.Goal) (question, *engine.CannotError) {
	q, world := question{formula: formula, Goal: goal}, plan.Spec().World
	switch used := formula.Relations(); {
	case formula.Op() == ast.Statement:
		q.formula = invariantOf(formula.Arg())
		if q.formula == nil {
			return q, cannot("CTL, but for AG of a state predicate")
		}
	case formula.Head().LTL:
		q.formula, q.Complement, q.isAboutStart = rewrite.BadPrefixes(formula, ast.Unbounded-1), false, true
		if q.formula == nil || !goal.Complement {
			return q, cannot("LTL, but for the formulas that a finite run can refute")
		}
	case used&ast.Past != 0 && !world.LinearPast():
		return q, cannot("a past that branches, as it does under st")
	case used&ast.Future != 0 && !world.LinearFuture():
		return q, cannot("a future that branches, as it does under st and ct")
	case plan.Spec().Formula.Has(ast.HasBalance):
		return q, cannot("a balance with no bound on the length")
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
	conjuncts := func(n *ast.Node) []*ast.Node {
		if n.Op() == ast.And {
			return n.Args()
		}
		return nil
	}
	always := ast.Globally.Head()
	always.Paths = ast.AllPaths
	var invariants []*ast.Node
	for _, n := range ast.Walk(formula, conjuncts) {
		if n.Op() == ast.And {
			continue
		}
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

// Decide finds a shortest trace for a goal. The formula is that of the plan, or one over the same names.
func (s Solver) Decide(b *budget.Budget, plan *engine.Plan, formula *ast.Node, goal engine.Goal) engine.Result {
	spec := plan.Spec()
	if formula == spec.Formula && spec.Source.Head().LTL {
		formula = spec.Source
	}
	q, refusal := pose(plan, formula, goal)
	if refusal != nil {
		abort.With(refusal)
	}
	b.Where = func() string { return "in the circuit for " + formula.Label(70) }
	s.prepare(b, plan, formula)
	p := newProduct(blast.NewMachine(b, s.system, false), plan, q)
	search := safety.Search{Tuning: spec.Tuning.Safety, Method: s.Method, AnyWitness: !q.InitialOnly}
	if s.Safe != nil && q.InitialOnly {
		search.Safe = func(frames int) { s.Safe(frames - p.delay) }
	}
	found := search.Run(p.circuit)
	if found.Witness == nil {
		// Fairness and dead ends only take paths away, so they cannot bring a witness.
		search.Method, search.Safe = safety.Induction, nil
		hasStart, isConstrained := search.Run(p.Reaching(aig.True, false)).Witness != nil, p.Step != aig.True || s.system.Invariants != nil
		return engine.Result{Witness: engine.Witness{Model: spec.Model}, HasStart: hasStart, MayHaveIgnoredPaths: spec.Fairness != nil && isConstrained}
	}
	if f := spec.Fairness; f != nil && (f.Conditions != nil || s.deadEnd(b, spec.Tuning) != nil) {
		abort.With(cannot("whether a trace lies on a fair path that goes on for ever"))
	}
	steps := p.steps(found.Witness)
	if !q.InitialOnly {
		steps, found.IsShortest = s.shorten(b, plan, q, steps, search)
	}
	if q.isAboutStart {
		steps.To = 1
	}
	if spec.LinearFuture() {
		steps = s.closed(b, steps)
	}
	if !spec.LinearPast() {
		steps.Path, steps.From, steps.To = steps.Path[steps.From:], 0, steps.To-steps.From
	}
	return engine.Result{Witness: steps.Witness(plan, q.InitialOnly), HasStart: true, MayNotBeShortest: !found.IsShortest && !q.isAboutStart}
}

// shorten looks for ever shorter intervals, wherever they start, and reports whether it has shown that there is none.
func (s Solver) shorten(b *budget.Budget, plan *engine.Plan, q question, steps engine.Steps, search safety.Search) (_ engine.Steps, isShortest bool) {
	var pool ast.Pool
	search.Method = safety.Induction
	formula := q.formula
	if q.Complement {
		formula, q.Complement = pool.Apply(ast.Not, formula), false
	}
	isShortest = safety.Within(b, search.ShorteningFactor*b.Spent()+search.LeastShortening, func() {
		for steps.To-steps.From > 1 {
			q.formula = pool.Apply(ast.And, formula, pool.Length(ast.Lt, steps.To-steps.From))
			p := newProduct(blast.NewMachine(b, s.system, false), plan, q)
			found := search.Run(p.circuit)
			if found.Witness == nil {
				return
			}
			steps = p.steps(found.Witness)
		}
	})
	return steps, isShortest
}

// mostClosing bounds the steps that are taken to close a loop.
const mostClosing = 1 << 12

// closed goes on from the end of a path until some state repeats.
func (s Solver) closed(b *budget.Budget, steps engine.Steps) engine.Steps {
	last, everything := len(steps.Path)-1, slices.Repeat([]bool{true}, len(s.system.Variables))
	walker, places := listing.NewWalker(b, s.system, everything), map[string]int{}
	for at := last; at < last+mostClosing; at++ {
		// The inputs are kept while they allow a step, since the formula may have read the first of them.
		step, next := walker.Step(steps.Path[at], steps.Path[at], nil)
		if step == nil {
			step, next = walker.Step(steps.Path[at], nil, nil)
		}
		key := fmt.Sprint(step)
		if loop, isKnown := places[key]; isKnown {
			steps.Path, steps.Loop = steps.Path[:at], loop
			return steps
		}
		places[key], steps.Path = at, append(steps.Path[:at], step, next)
	}
	abort.With(cannot(fmt.Sprintf("how the witness goes on for ever, as no state repeats within %d steps", mostClosing)))
	return steps
}
