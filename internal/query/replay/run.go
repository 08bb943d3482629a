package replay

import (
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A Run is the path of a witness, as formulas see it.
type Run struct {
	job     budget.Job
	budget  *budget.Budget
	spec    engine.Spec
	witness engine.Witness
	states  []model.State
	truths  map[*ast.Node][]bool // of each state predicate so far, by position
	// withNoModel gives names their meaning on a word.
	withNoModel func() value.Resolver
}

// NewRun returns the run of a witness in the world of a plan, for a formula and its parts.
func NewRun(job budget.Job, plan *engine.Plan, formula *ast.Node, w engine.Witness) *Run {
	withNoModel := sync.OnceValue(func() value.Resolver { return value.WithNoModel(formula.Names(), value.AnyWidth) })
	return &Run{
		withNoModel: withNoModel,
		job:         job,
		budget:      job.Start(),
		spec:        plan.Spec(),
		witness:     w,
		states:      w.Path(),
		truths:      map[*ast.Node][]bool{},
	}
}

// truthOf returns the value of a state predicate at each position. The caller must not change it.
func (r *Run) truthOf(n *ast.Node) []bool {
	if known, isKnown := r.truths[n]; isKnown {
		return known
	}
	var operands [][]bool
	for _, arg := range n.Args() {
		operands = append(operands, r.truthOf(arg))
	}
	holds := func(at int) bool { return connective(n, func(i int) bool { return operands[i][at] }) }
	if n.Op().IsName() {
		holds = r.meaningOf(n)
	}
	values := budget.Make[bool](r.budget, len(r.states))
	for at := range values {
		values[at] = holds(at)
	}
	r.truths[n] = values
	return values
}

// connective returns the value of a constant or a connective, given those of its operands.
func connective(n *ast.Node, operand func(i int) bool) bool {
	some := func(wanted bool) bool {
		for i := range n.Args() {
			if operand(i) == wanted {
				return true
			}
		}
		return false
	}
	switch n.Op() {
	case ast.True, ast.And:
		return !some(false)
	case ast.False, ast.Or, ast.Member:
		return some(true)
	case ast.Not:
		return !operand(0)
	case ast.Implies:
		return !operand(0) || operand(1)
	case ast.Iff:
		return operand(0) == operand(1)
	default:
		panic("replay: no connective: " + n.Label(70))
	}
}

// meaningOf returns the test for a name at a position.
func (r *Run) meaningOf(name *ast.Node) func(position int) bool {
	m := r.spec.World.Model
	switch {
	case m == nil:
		test := abort.Must(r.withNoModel().Test(name.Head()))
		return func(at int) bool { return value.Letter(r.witness.Model.LabelNames(r.states[at])).Satisfies(test) }
	case m.Program() == nil:
		states := r.spec.StatesOf(r.budget, m, name)
		return func(at int) bool { return states.Has(r.states[at]) }
	}
	evaluator := system.Evaluator{System: m.Program().System()}
	condition := abort.Must(evaluator.System.Predicate(name, true))
	return func(at int) bool { return evaluator.At(r.witness.Steps[at], nil).Holds(condition.Holds) }
}
