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
	pool      *system.Pool
	outcomes  map[*ast.Node]outcomes
	done      map[occurrence]*ast.Node
}

// outcomes says in which states a formula may be true, and in which it may be false.
type outcomes struct{ mayHold, mayFail *system.Expr }

// An occurrence is a formula, with the states in which its value matters.
type occurrence struct {
	formula *ast.Node
	matters *system.Expr
}

// guard returns the specification with the fault of each proposition confined to where it matters.
func (f *flattener) guard(root *ast.Node) *ast.Node {
	mayFault := func(n *ast.Node) bool { return f.propositions[n.Head()].Condition.Fault != f.pool.False }
	if !slices.ContainsFunc(root.Names(), mayFault) {
		return root
	}
	g := guarder{flattener: f, pool: f.pool, outcomes: map[*ast.Node]outcomes{}, done: map[occurrence]*ast.Node{}}
	for _, n := range ast.Walk(root, (*ast.Node).Args) {
		g.outcomes[n] = g.findOutcomes(n)
	}
	return g.confine(occurrence{root, f.pool.True})
}

// findOutcomes returns those of a formula, given those of its operands. A proposition with a fault may
// have either value.
func (g *guarder) findOutcomes(n *ast.Node) outcomes {
	var holds, fails []*system.Expr
	for _, arg := range n.Args() {
		holds = append(holds, g.outcomes[arg].mayHold)
		fails = append(fails, g.outcomes[arg].mayFail)
	}
	switch n.Op() {
	case ast.Prop:
		c := g.flattener.propositions[n.Head()].Condition
		return outcomes{g.pool.Or(c.Holds, c.Fault), g.pool.Or(g.pool.Not(c.Holds), c.Fault)}
	case ast.Not:
		return outcomes{fails[0], holds[0]}
	case ast.True, ast.And:
		return outcomes{g.pool.And(holds...), g.pool.Or(fails...)}
	case ast.False, ast.Or:
		return outcomes{g.pool.Or(holds...), g.pool.And(fails...)}
	case ast.Implies:
		return outcomes{g.pool.Or(fails[0], holds[1]), g.pool.And(holds[0], fails[1])}
	}
	return outcomes{g.pool.True, g.pool.True}
}

// confine returns a formula whose propositions have faults only in the states where they matter.
// An operand matters where the formula does, and the formula's value is not known anyway.
func (g *guarder) confine(o occurrence) *ast.Node {
	if known := g.done[o]; known != nil {
		return known
	}
	g.pool.Budget.Spend(16)
	head := o.formula.Head()
	may := g.outcomes[o.formula]
	matters := g.pool.And(o.matters, may.mayHold, may.mayFail)
	propositions := g.flattener.propositions
	switch p := propositions[head]; {
	case head.Op == ast.Temporal:
		// Its operands are about other states.
		matters = g.pool.True
	case head.Op == ast.Prop && p.Condition.Fault != g.pool.False && o.matters != g.pool.True:
		// This occurrence becomes a proposition of its own, with the same name.
		head.Index = len(propositions)
		p.Condition.Fault = g.pool.And(p.Condition.Fault, o.matters)
		propositions[head] = p
	}
	args := make([]*ast.Node, len(o.formula.Args()))
	for i, arg := range o.formula.Args() {
		args[i] = g.confine(occurrence{arg, matters})
	}
	g.done[o] = g.flattener.formulas.Make(head, args...)
	return g.done[o]
}
