package smv

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A guarder keeps the propositions of a specification from going wrong where their values
// do not matter. In "i < 2 & a[i] & EX b" the conjunction is false when i is 2, whatever
// a[i] is, so the bad index is no fault. This is Kleene's logic, as inside one expression,
// with the value of a temporal formula taken as unknown.
type guarder struct {
	flattener *flattener
	outcomes  map[*ast.Node]outcomes
	done      map[occurrence]*ast.Node
}

// outcomes says in which states a formula may be true, and in which it may be false.
type outcomes struct{ mayHold, mayFail *system.Expr }

// An occurrence is a formula, with the states in which its value matters.
type occurrence struct {
	*ast.Node
	matters *system.Expr
}

// guard returns the specification with the fault of each proposition confined to where it matters.
func (f *flattener) guard(root *ast.Node) *ast.Node {
	if !slices.ContainsFunc(root.Names(), func(n *ast.Node) bool { return f.propositions[n.Head()].Condition.Fault != f.pool.False }) {
		return root
	}
	g := guarder{f, map[*ast.Node]outcomes{}, map[occurrence]*ast.Node{}}
	for _, n := range ast.Walk(root, (*ast.Node).Args) {
		g.outcomes[n] = g.findOutcomes(n)
	}
	return g.confine(occurrence{root, f.pool.True})
}

func (g *guarder) findOutcomes(n *ast.Node) outcomes {
	var holds, fails []*system.Expr
	for _, arg := range n.Args() {
		holds = append(holds, g.outcomes[arg].mayHold)
		fails = append(fails, g.outcomes[arg].mayFail)
	}
	switch n.Op() {
	case ast.Prop:
		p := g.flattener.propositions[n.Head()]
		return outcomes{g.flattener.pool.Or(p.Condition.Holds, p.Condition.Fault), g.flattener.pool.Or(g.flattener.pool.Not(p.Condition.Holds), p.Condition.Fault)}
	case ast.Not:
		return outcomes{fails[0], holds[0]}
	case ast.True, ast.And:
		return outcomes{g.flattener.pool.And(holds...), g.flattener.pool.Or(fails...)}
	case ast.False, ast.Or:
		return outcomes{g.flattener.pool.Or(holds...), g.flattener.pool.And(fails...)}
	case ast.Implies:
		return outcomes{g.flattener.pool.Or(fails[0], holds[1]), g.flattener.pool.And(holds[0], fails[1])}
	}
	return outcomes{g.flattener.pool.True, g.flattener.pool.True}
}

func (g *guarder) confine(o occurrence) *ast.Node {
	if known := g.done[o]; known != nil {
		return known
	}
	g.flattener.pool.Budget.Spend(16)
	head := o.Head()
	matters := g.flattener.pool.And(o.matters, g.outcomes[o.Node].mayHold, g.outcomes[o.Node].mayFail)
	switch p := g.flattener.propositions[head]; {
	case head.Op == ast.Temporal: // Its operands are about other states.
		matters = g.flattener.pool.True
	case head.Op == ast.Prop && p.Condition.Fault != g.flattener.pool.False && o.matters != g.flattener.pool.True:
		head.Index, p.Condition.Fault = len(g.flattener.propositions), g.flattener.pool.And(p.Condition.Fault, o.matters)
		g.flattener.propositions[head] = p
	}
	args := make([]*ast.Node, len(o.Args()))
	for i, arg := range o.Args() {
		args[i] = g.confine(occurrence{arg, matters})
	}
	g.done[o] = g.flattener.formulas.Make(head, args...)
	return g.done[o]
}
