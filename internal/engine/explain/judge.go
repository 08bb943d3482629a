package explain

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// An explainer is the Judge for a model. It runs automata along the paths.
type explainer struct {
	result  Explanation
	builder *engine.Builder
	backend engine.Paths
	spec    engine.Spec
	pool    ast.Pool
}

func (e *explainer) term(n *ast.Node) term.Term {
	return e.builder.Term(e.spec.Subplan(e.builder.Budget, n))
}

// Holds implements [Judge], as do the other exported methods.
func (e *explainer) Holds(n *ast.Node, iv Interval) bool {
	t := e.term(n)
	return e.builder.Accepts(e.run(t, e.lift(iv.Path)[iv.From:iv.To+1]))
}

func (*explainer) Number(position int) int { return position }
func (e *explainer) Branches() bool        { return e.result.Cycle == 0 }

func (e *explainer) Gains(summand *ast.Node, iv Interval) (positions []int) {
	events := e.builder.Gauges(e.spec.Summands(e.builder.Budget, e.pool.Apply(ast.Sum, summand)))[0].Events
	path := e.lift(iv.Path)
	holds := func(t term.Term, at int) bool { return e.run(t, path[at:at+1]) == term.True }
	for at := iv.From; at <= iv.To; at++ {
		happens := func(t engine.Trigger) bool {
			return holds(t.Now, at) && (!t.IsStep || at > iv.From && holds(t.Before, at-1))
		}
		if slices.ContainsFunc(events, happens) {
			positions = append(positions, at)
		}
	}
	return positions
}

func (e *explainer) Value(written ast.Term, path PathID, position int) value.Value {
	m := e.backend.Model()
	state := e.result.Paths[path][position]
	if m.Program() == nil {
		if t, err := value.OnLetters().Term(written); err == nil {
			return t.In(value.Letter(m.LabelNames(state)).ValueOf)
		}
		return value.Value{}
	}
	x := system.Evaluator{System: m.Program().System()}
	t, err := x.System.Resolve(func(r value.Resolver) (*value.Term, error) { return r.Term(written) })
	if err != nil {
		return value.Value{}
	}
	return t.In(x.At(m.Valuation(state), nil).State())
}

// chooseRows takes the propositions of the claims that have no reasons.
func (e *explainer) chooseRows() {
	seen := map[*ast.Node]bool{}
	e.result.Root.Walk(func(c *Claim, _ int) {
		if c.Because != nil || len(e.result.Rows) == maxRows {
			return
		}
		for _, name := range c.Formula.Variables() {
			if !slices.ContainsFunc(e.result.Rows, func(r Row) bool { return r.Variable == name }) && len(e.result.Rows) < maxRows {
				e.result.Rows = append(e.result.Rows, Row{Name: name, Variable: name})
			}
		}
		for _, n := range ast.Walk(c.Formula, (*ast.Node).WrittenArgs) {
			if n.Op().IsName() && !seen[n] && len(e.result.Rows) < maxRows {
				seen[n] = true
				e.result.Rows = append(e.result.Rows, NewRow(n, e.spec.StatesOf(e.builder.Budget, e.result.Model, n)))
			}
		}
	})
}

// lift returns the positions along a path. It is called after the terms are built.
func (e *explainer) lift(id PathID) []engine.Position { return e.backend.Lift(e.result.Paths[id]) }

// run steps a term through some positions.
func (e *explainer) run(t term.Term, states []engine.Position) term.Term {
	for i := 0; i < len(states) && !t.IsConstant(); i++ {
		e.builder.Budget.Spend(1)
		t = e.backend.Read(t, states[i])
	}
	return t
}
