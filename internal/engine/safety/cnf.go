package safety

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// A cube is a conjunction. Its literals are sorted.
type cube []sat.Lit

// A gate has the cubes that make it true, and those that make it false. Each gives a clause. A leaf has none.
type gate struct {
	cubes  [2][]cube // by the sign of the literal that they imply
	inputs []sat.Var
}

// A netlist is the cone of a circuit, ready for a solver. A gate that only one other reads is merged
// into that if it saves clauses, so a multiplexer or a wide conjunction has one variable.
type netlist struct {
	budget *budget.Budget
	gates  []gate     // by variable
	nodes  []aig.Node // by variable
	// next has, by variable, the next value of a latch. Start has the literal of a latch that is true at first, if one is.
	next, start          []sat.Lit
	isLatch              []bool
	latches              []sat.Var
	constraints, justice []sat.Lit
	bad                  sat.Lit
}

// longestCube bounds the cubes that merging makes. With zero, each gate of the circuit stays one.
func newNetlist(b *budget.Budget, c *aig.Circuit, longestCube int) *netlist {
	isIn := c.Cone()
	readers := make([]int32, c.Len())
	for node := range aig.Node(c.Len()) {
		if x, y, isGate := c.Operands(node); isGate && isIn[node] {
			readers[x.Node()]++
			readers[y.Node()]++
		}
	}
	roots := c.Roots()
	for _, l := range c.Latches {
		if isIn[l.Lit.Node()] {
			roots = append(roots, l.Next)
		}
	}
	for _, l := range roots {
		readers[l.Node()] += 2
	}
	gates := make([]gate, c.Len())
	isMerged := make([]bool, c.Len())
	for node := range aig.Node(c.Len()) {
		if x, y, isGate := c.Operands(node); isGate && isIn[node] {
			b.Spend(64)
			gates[node] = merge([2]aig.Lit{x, y}, gates, readers, isMerged, longestCube)
		}
	}
	n := &netlist{budget: b}
	numbers := make([]sat.Lit, c.Len())
	number := func(l aig.Lit) sat.Lit { return numbers[l.Node()] | sat.Lit(l&1) }
	for node, g := range gates {
		if node > 0 && (!isIn[node] || isMerged[node]) {
			continue
		}
		numbers[node] = sat.Var(len(n.gates)).Lit()
		for sign, cubes := range g.cubes {
			g.cubes[sign] = make([]cube, len(cubes))
			for i, lits := range cubes {
				g.cubes[sign][i] = make(cube, len(lits))
				for k, l := range lits {
					g.cubes[sign][i][k], g.inputs = number(aig.Lit(l)), append(g.inputs, number(aig.Lit(l)).Var())
				}
			}
		}
		slices.Sort(g.inputs)
		g.inputs = slices.Compact(g.inputs)
		n.gates = append(n.gates, g)
		n.nodes = append(n.nodes, aig.Node(node))
	}
	n.next, n.start, n.isLatch, n.bad = make([]sat.Lit,
		len(n.gates)), make([]sat.Lit,
		len(n.gates)), make([]bool,
		len(n.gates)), number(c.Bad)
	for _, l := range c.Latches {
		if v := number(l.Lit).Var(); v != 0 {
			n.latches, n.isLatch[v], n.next[v] = append(n.latches, v), true, number(l.Next)
			if l.Init != l.Lit {
				n.start[v] = v.Lit() | sat.Lit(l.Init.Not())
			}
		}
	}
	for _, l := range c.Constraints {
		n.constraints = append(n.constraints, number(l))
	}
	for _, l := range c.Justice {
		n.justice = append(n.justice, number(l))
	}
	return n
}

// merge returns the conjunction of two operands, with those merged in for which that gives the fewest clauses.
func merge(operands [2]aig.Lit, gates []gate, readers []int32, isMerged []bool, longestCube int) gate {
	var sides [2][2][]cube // for each operand, the cubes that make it true and those that make it false
	for i, l := range operands {
		sides[i] = [2][]cube{{{sat.Lit(l)}}, {{sat.Lit(l.Not())}}}
	}
	size := func(cubes [2][]cube) int { return len(cubes[0]) + len(cubes[1]) }
	join := func(sides [2][2][]cube) [2][]cube {
		var both []cube
		for _, c := range sides[0][0] {
			for _, d := range sides[1][0] {
				both = append(both, slices.Concat(c, d))
			}
		}
		return [2][]cube{irredundant(both), irredundant(slices.Concat(sides[0][1], sides[1][1]))}
	}
	best := join(sides)
	for i, l := range operands {
		inner := gates[l.Node()].cubes
		if readers[l.Node()] > 1 || size(inner) == 0 || size(inner) > 2*longestCube {
			continue
		}
		tried := sides
		tried[i] = [2][]cube{inner[l&1], inner[l&1^1]}
		joined := join(tried)
		isLong := func(c cube) bool { return len(c) > longestCube }
		if size(joined) < size(best)+size(inner) && !slices.ContainsFunc(joined[0], isLong) {
			sides, best, isMerged[l.Node()] = tried, joined, true
		}
	}
	return gate{cubes: best}
}

// irredundant sorts each cube, and drops those that contradict themselves or imply another.
func irredundant(cubes []cube) []cube {
	kept := cubes[:0]
	for _, c := range cubes {
		if !slices.IsSorted(c) {
			slices.Sort(c)
		}
		isPossible := true
		for i := 1; i < len(c); i++ {
			isPossible = isPossible && c[i] != c[i-1].Not()
		}
		c = slices.Compact(c)
		if isPossible && !slices.ContainsFunc(kept, func(d cube) bool { return d.isWithin(c) }) {
			kept = append(slices.DeleteFunc(kept, c.isWithin), c)
		}
	}
	return kept
}

// isWithin reports whether d has all literals of c.
func (c cube) isWithin(d cube) bool {
	for _, l := range d {
		if len(c) == 0 || c[0] < l {
			break
		} else if c[0] == l {
			c = c[1:]
		}
	}
	return len(c) == 0
}

// negated appends the clause that excludes the cube.
func (c cube) negated(clause []sat.Lit) []sat.Lit {
	for _, l := range c {
		clause = append(clause, l.Not())
	}
	return clause
}

// primed returns the literal that says that one of a latch holds in the next frame.
func (n *netlist) primed(l sat.Lit) sat.Lit { return n.next[l.Var()] ^ l&1 }

// meetsStart reports whether some initial state lies in a cube of latches.
func (n *netlist) meetsStart(c cube) bool {
	return !slices.ContainsFunc(c, func(l sat.Lit) bool { return n.start[l.Var()] == l.Not() })
}
