package guard

import (
	"maps"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A cone is some atoms, with the gates and the leaves of a circuit that they read.
type cone struct {
	atoms  []*ast.Node
	nodes  map[aig.Node]bool
	leaves []aig.Node
}

// add takes in what a literal reads. It stops, and is not ok, once there are more than so many leaves.
func (c *cone) add(g *aig.Graph, l aig.Lit, mostLeaves int) (ok bool) {
	for stack := []aig.Node{l.Node()}; len(stack) > 0; {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if c.nodes[n] || n == aig.False.Node() {
			continue
		}
		g.Budget.Spend(4)
		c.nodes[n] = true
		if a, b, isGate := g.Operands(n); isGate {
			stack = append(stack, a.Node(), b.Node())
			continue
		}
		c.leaves = append(c.leaves, n)
		if len(c.leaves) > mostLeaves {
			return false
		}
	}
	return true
}

// absorb takes in another cone if the two share a leaf, and reports whether it did.
func (c *cone) absorb(other *cone) bool {
	isShared := func(n aig.Node) bool { return c.nodes[n] }
	if !slices.ContainsFunc(other.leaves, isShared) {
		return false
	}
	c.atoms = append(c.atoms, other.atoms...)
	c.leaves = append(c.leaves, slices.DeleteFunc(other.leaves, isShared)...)
	maps.Copy(c.nodes, other.nodes)
	return true
}

// Simulated returns the variables of some atoms in a circuit. Atoms that share leaves form a group, whose
// cases are found by trying all values of those. A group with more than so many leaves stays independent.
func Simulated(g *aig.Graph, atoms []*ast.Node, literal func(*ast.Node) aig.Lit, mostLeaves int) (variables Variables) {
	var cones []*cone
	for _, atom := range atoms {
		joined := &cone{nodes: map[aig.Node]bool{}}
		if !joined.add(g, literal(atom), mostLeaves) {
			continue
		}
		cones = slices.DeleteFunc(cones, joined.absorb)
		joined.atoms = append(joined.atoms, atom)
		cones = append(cones, joined)
	}
	for _, c := range cones {
		if len(c.atoms) > 1 && len(c.leaves) <= mostLeaves {
			variables = append(variables, c.simulate(g, literal))
		}
	}
	return variables
}

// simulate finds the cases of the atoms by trying each valuation of the leaves.
func (c *cone) simulate(g *aig.Graph, literal func(*ast.Node) aig.Lit) *Variable {
	var outputs []aig.Lit
	for _, atom := range c.atoms {
		outputs = append(outputs, literal(atom))
	}
	v := &Variable{Atoms: c.atoms}
	seen := map[string]bool{}
	nodes := slices.Sorted(maps.Keys(c.nodes))
	values := make(aig.Values, g.Len())
	for valuation := range 1 << len(c.leaves) {
		g.Budget.Spend(len(nodes))
		for i, leaf := range c.leaves {
			values[leaf] = valuation>>i&1 == 1
		}
		for _, n := range nodes {
			if a, b, isGate := g.Operands(n); isGate {
				values[n] = values.Of(a) && values.Of(b)
			}
		}
		v.add(g.Budget, seen, nil, func(atom int) bool { return values.Of(outputs[atom]) })
	}
	return v
}
