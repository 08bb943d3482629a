package circuit

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A decision is the work on one question.
type decision struct {
	solver Solver
	budget *budget.Budget
	plan   *engine.Plan
	search safety.Search
}

// Decide finds a shortest trace for a goal. The formula is that of the plan, or one over the same names.
//
// Where a finite run shows the trace, it looks for that first. Fairness and dead ends only take paths away, so
// if there is none the question is answered. A lasso is looked for only if the formula needs one, or the run
// may have no fair way to go on. It aborts with a CannotError if it does not decide the question, and at a
// fault of the program.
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
	s.facts.prepare(b, plan, formula)
	search := safety.Search{Tuning: spec.World.Tuning.Safety, Method: s.Method, AnyWitness: !q.goal.InitialOnly}
	d := decision{solver: s, budget: b, plan: plan, search: search}
	var steps engine.Steps
	var isShortest bool
	// Each stage may find that the question needs a lasso after all.
	if !q.needsLasso {
		p, ok := d.finiteProduct(q)
		if ok {
			steps, isShortest = d.findFinite(p, q)
		} else {
			q.needsLasso = true
		}
	}
	if !q.needsLasso && steps.Path != nil {
		steps, q.needsLasso = d.continued(steps)
		// No fair trace is shorter than one that need not be fair.
		if isShortest {
			q.leastLength = steps.To - steps.From
		}
	}
	if q.needsLasso {
		steps = d.find(q)
		isShortest = q.isAboutStart
	}
	if steps.Path == nil {
		return d.noWitness()
	}
	if !isShortest && !q.isAboutStart && (q.needsLasso || !q.goal.InitialOnly) {
		steps, isShortest = d.shorten(q, steps)
	}
	// The witness keeps only as much of the path as the semantics speaks of.
	if q.isAboutStart {
		steps.To = steps.From + 1
	}
	if !spec.World.LinearFuture() {
		steps.Path = steps.Path[:steps.To]
		steps.Loop = -1
		steps.LoopVariables = nil
	}
	if !spec.World.LinearPast() {
		steps.Path = steps.Path[steps.From:]
		steps.To -= steps.From
		steps.From = 0
	}
	return engine.Result{
		Witness:          steps.Witness(plan, q.goal.InitialOnly),
		HasStart:         true,
		MayNotBeShortest: !isShortest && !q.isAboutStart,
	}
}

func (d decision) machine() *blast.Machine {
	return blast.NewMachine(d.budget, d.solver.facts.system, false)
}

// finiteProduct returns the one in which a finite run shows each trace. It is not ok if there is none, or
// if it is large: a monitor that waits for the future has a state for each way in which that may yet go.
func (d decision) finiteProduct(q question) (p product, ok bool) {
	m := d.machine()
	if q.formula.Relations()&ast.Future == 0 {
		return newProduct(m, d.plan, q), true
	}
	abort.Try(words.ErrNeedsGuesses, func() {
		ok = safety.Within(d.budget, d.plan.Spec().World.Tuning.WaitingWork, func() { p = newProduct(m, d.plan, q) })
	})
	return p, ok
}

// findFinite looks for a run that shows a trace. It reports whether no such trace is shorter.
func (d decision) findFinite(p product, q question) (_ engine.Steps, isShortest bool) {
	search := d.search
	if d.solver.Safe != nil && q.goal.InitialOnly {
		search.Safe = func(frames int) { d.solver.Safe(frames - p.delay) }
	}
	found := search.Run(p.circuit)
	if found.Witness == nil {
		return engine.Steps{}, false
	}
	return p.steps(found.Witness), found.IsShortest && q.goal.InitialOnly
}

// find returns a path with any trace for a question, or no path.
func (d decision) find(q question) engine.Steps {
	if !q.needsLasso {
		steps, _ := d.findFinite(newProduct(d.machine(), d.plan, q), q)
		return steps
	}
	p := newFairProduct(d.machine(), d.plan, q)
	lasso := d.search.FindLasso(p.circuit)
	if lasso.Stimulus == nil {
		return engine.Steps{}
	}
	return p.lassoSteps(lasso, d.plan.Spec().World.Tuning.Cone.MostWidening)
}

// continued makes a finite run go on as the semantics needs it, or reports that this takes a search for a lasso.
func (d decision) continued(steps engine.Steps) (_ engine.Steps, needsLasso bool) {
	spec := d.plan.Spec()
	if f := spec.World.Fairness; f != nil && (f.Conditions != nil || d.solver.facts.deadEnd(d.budget, spec.World.Tuning) != nil) {
		return steps, true
	}
	if !spec.World.LinearFuture() {
		return steps, false
	}
	// Any steps will do, and they are taken until some state repeats.
	last := len(steps.Path) - 1
	everything := slices.Repeat([]bool{true}, len(d.solver.facts.system.Variables))
	walker := listing.NewWalker(d.budget, d.solver.facts.system, everything)
	places := map[string]int{}
	for at := last; at < last+spec.World.Tuning.Cone.MostWidening; at++ {
		// The inputs are kept while they allow a step, since the formula may have read the first of them.
		step, next := walker.Step(steps.Path[at], steps.Path[at], nil)
		if step == nil {
			step, next = walker.Step(steps.Path[at], nil, nil)
		}
		key := fmt.Sprint(step)
		if loop, isKnown := places[key]; isKnown {
			steps.Path = steps.Path[:at]
			steps.Loop = loop
			return steps, false
		}
		places[key] = at
		steps.Path = append(steps.Path[:at], step, next)
	}
	return steps, true
}

// shorten looks for ever shorter traces, and reports whether it has shown that there is none.
func (d decision) shorten(q question, steps engine.Steps) (_ engine.Steps, isShortest bool) {
	var pool ast.Pool
	d.search.Method = safety.Induction
	d.solver.Safe = nil
	formula := q.formula
	if q.goal.Complement {
		formula = pool.Apply(ast.Not, formula)
		q.goal.Complement = false
	}
	isShortest = safety.Within(d.budget, d.search.Tuning.ShorteningFactor*d.budget.Spent()+d.search.Tuning.LeastShortening, func() {
		for steps.To-steps.From > max(1, q.leastLength) {
			q.formula = pool.Apply(ast.And, formula, pool.Length(ast.Lt, steps.To-steps.From))
			shorter := d.find(q)
			if shorter.Path == nil {
				return
			}
			if !q.needsLasso {
				if shorter, q.needsLasso = d.continued(shorter); q.needsLasso {
					continue
				}
			}
			steps = shorter
		}
	})
	return steps, isShortest
}

// noWitness returns the result if there is none. It takes a little work to see whether that is for want of any path.
func (d decision) noWitness() engine.Result {
	spec, m := d.plan.Spec(), d.machine()
	r := engine.Result{Witness: engine.Witness{Model: spec.World.Model}}
	d.search.Method = safety.Induction
	r.HasStart = d.search.Run(m.Reaching(aig.True, false)).Witness != nil
	if spec.World.Fairness == nil {
		return r
	}
	r.MayHaveIgnoredPaths = m.Step != aig.True || d.solver.facts.system.Invariants != nil
	if r.HasStart && (spec.World.Fairness.Conditions != nil || r.MayHaveIgnoredPaths) {
		safety.Within(d.budget, d.budget.Spent()/8+d.search.Tuning.PlainWork/4, func() {
			r.HasStart = d.search.FindLasso(fairRuns(m, spec.World.Fairness)).Stimulus != nil
		})
	}
	return r
}
