package circuit

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// newFairProduct wires the monitor of a question to a machine. A run meets its justice if it is fair, and has a
// trace that is asked for.
func newFairProduct(m *blast.Machine, plan *engine.Plan, q question) product {
	p := product{machine: m, accepts: aig.True}
	if q.formula.Op() != ast.True || q.goal.Complement {
		p = withMonitor(m, plan, q, true)
		m.Justice = append(m.Justice, m.Once(p.accepts))
	}
	for _, predicate := range q.recurring {
		m.Justice = append(m.Justice, truthIn(m, predicate))
	}
	p.circuit = fairRuns(m, plan.Spec().World.Fairness)
	return p
}

// withRecurrences takes each conjunct G F b out of a question of LTL, since that is justice as it stands, and
// needs no guesses.
func withRecurrences(q question) question {
	if !q.goal.InitialOnly {
		return q
	}
	var pool ast.Pool
	var others []*ast.Node
	signed := func(n *ast.Node, isNegated bool) *ast.Node {
		if isNegated {
			return pool.Apply(ast.Not, n)
		}
		return n
	}
	type conjunct struct {
		formula   *ast.Node
		isNegated bool
	}
	seen := map[conjunct]bool{}
	var split func(n *ast.Node, isNegated bool)
	split = func(n *ast.Node, isNegated bool) {
		if seen[conjunct{n, isNegated}] {
			return
		}
		seen[conjunct{n, isNegated}] = true
		outer := ast.Globally.Head()
		inner := ast.Finally.Head()
		if isNegated {
			outer, inner = inner, outer
		}
		switch op := n.Op(); {
		case op == ast.Not:
			split(n.Arg(), !isNegated)
		case op == ast.And && !isNegated, op == ast.Or && isNegated, op == ast.Implies && isNegated:
			for i, arg := range n.Args() {
				split(arg, isNegated && (op != ast.Implies || i > 0))
			}
		case n.Head() == outer && n.Arg().Head() == inner && n.Arg().Arg().IsPredicate():
			q.recurring = append(q.recurring, signed(n.Arg().Arg(), isNegated))
		default:
			others = append(others, signed(n, isNegated))
		}
	}
	split(q.formula.Args()[1], q.goal.Complement)
	q.formula = pool.Apply(ast.True)
	q.goal.Complement = false
	if others != nil {
		q.formula = pool.Apply(ast.And, pool.Length(ast.Eq, 1), pool.Apply(ast.And, others...))
	}
	return q
}

// fairRuns returns the circuit of a machine in which each frame has a step, with the justice for some fairness,
// which may be nil. For a condition with a request, an input guesses the frame from which there is none any
// more.
func fairRuns(m *blast.Machine, fairness *engine.Fairness) *aig.Circuit {
	for _, c := range fairness.List() {
		request := m.Truth(c.If.Condition.Holds)
		response := m.Truth(c.Then.Condition.Holds)
		if request != aig.True {
			isOver := m.Once(m.Input())
			m.Constraints = append(m.Constraints, m.And(isOver, request).Not())
			response = m.Or(response, isOver)
		}
		m.Justice = append(m.Justice, response)
	}
	return m.Reaching(aig.False, false)
}

// lassoSteps reads a lasso. The variables that the circuit does not depend on need not repeat when it does, so its loop
// is taken again until they do. If that needs more than so many steps, it is taken once, and closes on those that repeat.
func (p product) lassoSteps(lasso safety.Lasso, mostSteps int) engine.Steps {
	end := len(lasso.Stimulus)
	loop := lasso.Stimulus[lasso.Loop:]
	// The first frame may name the latches that start as true, which Simulate passes over in any other.
	for rounds := 1; ; rounds *= 4 {
		steps := p.steps(slices.Concat(lasso.Stimulus, slices.Repeat(loop, rounds)))
		entered := map[string]int{}
		for at := lasso.Loop; at < len(steps.Path); at += len(loop) {
			key := fmt.Sprint(steps.Path[at])
			if first, isKnown := entered[key]; isKnown {
				steps.Path = steps.Path[:at]
				steps.Loop = first
				return steps
			}
			entered[key] = at
		}
		if rounds*len(loop) >= mostSteps {
			for id, value := range steps.Path[end] {
				steps.LoopVariables = append(steps.LoopVariables, value == steps.Path[lasso.Loop][id])
			}
			steps.Path = steps.Path[:end]
			steps.Loop = lasso.Loop
			return steps
		}
	}
}
