// Package aig has and-inverter graphs, and the sequential circuits that are made of them.
package aig

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// A Node is a gate or a leaf. Each comes after its operands, and node 0 is the constant.
type Node int32

// A Lit is twice a node, plus one for its negation.
type Lit int32

const (
	False Lit = 0
	True  Lit = 1
)

// Constant returns True or False.
func Constant(value bool) Lit {
	if value {
		return True
	}
	return False
}

// Not returns the negation.
func (l Lit) Not() Lit { return l ^ 1 }

// Node returns the node that l is, or is the negation of.
func (l Lit) Node() Node { return Node(l >> 1) }

// IsNegated reports whether l is the negation of its node.
func (l Lit) IsNegated() bool { return l&1 == 1 }

// Lit returns the literal that is not negated.
func (n Node) Lit() Lit { return Lit(n << 1) }

// A Graph stores equal gates once, and folds constants.
type Graph struct {
	Budget *budget.Budget

	// gates has the two operands of each node. Both are False for a leaf. No gate has such an
	// operand, since And folds it away.
	gates [][2]Lit

	// known finds a gate by its operands, the lesser first.
	known intern.Pairs[Lit, Lit, Lit]
}

// NewGraph returns a graph that has only the constant.
func NewGraph(b *budget.Budget) *Graph { return &Graph{Budget: b, gates: make([][2]Lit, 1)} }

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.gates) }

// Operands returns those of a gate. It is not ok for a leaf or the constant.
func (g *Graph) Operands(n Node) (a, b Lit, ok bool) {
	return g.gates[n][0], g.gates[n][1], g.gates[n][0] != False
}

// Leaf returns a new leaf.
func (g *Graph) Leaf() Lit { return g.add(False, False) }

func (g *Graph) add(a, b Lit) Lit {
	g.Budget.Spend(8)
	g.Budget.Index(2 * len(g.gates))
	g.gates = budget.Append(g.Budget, g.gates, [2]Lit{a, b})
	return Node(len(g.gates) - 1).Lit()
}

// And returns the conjunction.
func (g *Graph) And(a, b Lit) Lit {
	a, b = min(a, b), max(a, b)
	switch {
	case a == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	}
	gate, isKnown := g.known.Get(a, b)
	if !isKnown {
		gate = g.add(a, b)
		g.known.Put(g.Budget, a, b, gate)
	}
	return gate
}

// Or returns the disjunction.
func (g *Graph) Or(a, b Lit) Lit { return g.And(a.Not(), b.Not()).Not() }

// Xor returns whether two literals differ.
func (g *Graph) Xor(a, b Lit) Lit {
	// The negations are moved to the result, so that all four spellings share their gates.
	x, y := a.Node().Lit(), b.Node().Lit()
	differ := g.Choose(x, y.Not(), y)
	if a.IsNegated() != b.IsNegated() {
		return differ.Not()
	}
	return differ
}

// Choose returns a if the condition holds, and else b.
func (g *Graph) Choose(condition, a, b Lit) Lit {
	switch {
	case a == b:
		return a
	case a == True || a == condition:
		return g.Or(condition, b)
	case b == True:
		return g.Or(condition.Not(), a)
	}
	return g.Or(g.And(condition, a), g.And(condition.Not(), b))
}

// All returns the conjunction, as a balanced tree.
func (g *Graph) All(lits []Lit) Lit {
	switch len(lits) {
	case 0:
		return True
	case 1:
		return lits[0]
	}
	return g.And(g.All(lits[:len(lits)/2]), g.All(lits[len(lits)/2:]))
}

// Any returns the disjunction.
func (g *Graph) Any(lits []Lit) Lit {
	negated := make([]Lit, len(lits))
	for i, l := range lits {
		negated[i] = l.Not()
	}
	return g.All(negated).Not()
}

// Reads marks the nodes that some literals depend on.
func (g *Graph) Reads(lits []Lit) []bool {
	isRead := make([]bool, len(g.gates))
	for _, l := range lits {
		isRead[l.Node()] = true
	}
	g.Budget.Spend(len(isRead) / 2)
	// A gate comes after its operands, so one pass from the end finds them all.
	for n := len(isRead) - 1; n > 0; n-- {
		if isRead[n] {
			isRead[g.gates[n][0].Node()] = true
			isRead[g.gates[n][1].Node()] = true
		}
	}
	return isRead
}

// Fixing returns a literal with some of its leaves made constant.
func (g *Graph) Fixing(root Lit, isFixed, value func(leaf Lit) bool) Lit {
	copies := make([]Lit, root.Node()+1)
	of := func(l Lit) Lit { return copies[l.Node()] ^ l&1 }
	for n, isRead := range g.Reads([]Lit{root})[:len(copies)] {
		if !isRead || n == 0 {
			continue
		}
		a, b, isGate := g.Operands(Node(n))
		switch {
		case isGate:
			copies[n] = g.And(of(a), of(b))
		case isFixed(Node(n).Lit()):
			copies[n] = Constant(value(Node(n).Lit()))
		default:
			copies[n] = Node(n).Lit()
		}
	}
	return of(root)
}

// Values has the value of each node in one frame.
type Values []bool

// Of returns the value of a literal.
func (v Values) Of(l Lit) bool { return v[l.Node()] != l.IsNegated() }

// Evaluate gives the gates their values, from those of the leaves.
func (g *Graph) Evaluate(v Values) {
	g.Budget.Spend(len(v) / 2)
	for n, gate := range g.gates {
		if gate[0] != False {
			v[n] = v.Of(gate[0]) && v.Of(gate[1])
		}
	}
}

// Words has, for each node, its values in 64 runs at once.
type Words []uint64

// Of returns the values of a literal.
func (w Words) Of(l Lit) uint64 {
	flipped := -uint64(l & 1) // all ones if l is negated
	return w[l.Node()] ^ flipped
}

// EvaluateWords is Evaluate for 64 runs.
func (g *Graph) EvaluateWords(w Words) {
	g.Budget.Spend(len(w) / 2)
	for n, gate := range g.gates {
		if gate[0] != False {
			w[n] = w.Of(gate[0]) & w.Of(gate[1])
		}
	}
}
