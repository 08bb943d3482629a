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

	// These are indexed by variable.
	gates   []gate
	nodes   []aig.Node // what it stands for in the circuit
	isLatch []bool
	next    []sat.Lit // the next value of a latch
	start   []sat.Lit // the literal of a latch that is true at first, or False if it may start with either value

	latches              []sat.Var
	constraints, justice []sat.Lit
	bad                  sat.Lit
}

// newNetlist makes no cube longer than the given bound. With zero, each gate of the circuit stays one.
func newNetlist(b *budget.Budget, c *aig.Circuit, longestCube int) *netlist {
	isIn := c.Cone()
	readers := countReaders(c, isIn)
	gates := make([]gate, c.Len())
	isMerged := make([]bool, c.Len())
	for node := range aig.Node(c.Len()) {
		if x, y, isGate := c.Operands(node); isGate && isIn[node] {
			b.Spend(64)
			gates[node] = merge([2]aig.Lit{x, y}, gates, readers, isMerged, longestCube)
		}
	}

	// So far the cubes have the literals of the circuit. Now the nodes that are left are numbered.
	n := &netlist{budget: b}
	numbers := make([]sat.Lit, c.Len())
	number := func(l aig.Lit) sat.Lit { return numbers[l.Node()] | sat.Lit(l&1) }
	for node, g := range gates {
		if node == 0 || isIn[node] && !isMerged[node] {
			numbers[node] = sat.Var(len(n.gates)).Lit()
			n.gates = append(n.gates, g.renumbered(number))
			n.nodes = append(n.nodes, aig.Node(node))
		}
	}
	n.isLatch = make([]bool, len(n.gates))
	n.next = make([]sat.Lit, len(n.gates))
	n.start = make([]sat.Lit, len(n.gates))
	for _, l := range c.Latches {
		if !isIn[l.Lit.Node()] {
			continue
		}
		v := number(l.Lit).Var()
		n.latches = append(n.latches, v)
		n.isLatch[v] = true
		n.next[v] = number(l.Next)
		switch l.Init {
		case aig.True:
			n.start[v] = v.Lit()
		case aig.False:
			n.start[v] = v.Lit().Not()
		}
	}
	n.bad = number(c.Bad)
	for _, l := range c.Constraints {
		n.constraints = append(n.constraints, number(l))
	}
	for _, l := range c.Justice {
		n.justice = append(n.justice, number(l))
	}
	return n
}

// countReaders returns how many gates of the cone read each node. A root or a next value counts as
// two, since it must keep a variable of its own.
func countReaders(c *aig.Circuit, isIn []bool) []int32 {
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
	return readers
}

// renumbered returns a copy of the gate over the solver's variables, with its inputs listed.
func (g gate) renumbered(number func(aig.Lit) sat.Lit) (copied gate) {
	for sign, cubes := range g.cubes {
		copied.cubes[sign] = make([]cube, len(cubes))
		for i, old := range cubes {
			c := make(cube, len(old))
			for k, l := range old {
				c[k] = number(aig.Lit(l))
				copied.inputs = append(copied.inputs, c[k].Var())
			}
			copied.cubes[sign][i] = c
		}
	}
	slices.Sort(copied.inputs)
	copied.inputs = slices.Compact(copied.inputs)
	return copied
}

// merge returns the conjunction of two operands, with those merged in for which that gives the fewest clauses.
func merge(operands [2]aig.Lit, gates []gate, readers []int32, isMerged []bool, longestCube int) gate {
	var sides [2][2][]cube // for each operand, the cubes that make it true and those that make it false
	for i, l := range operands {
		sides[i] = [2][]cube{{{sat.Lit(l)}}, {{sat.Lit(l.Not())}}}
	}
	size := func(cubes [2][]cube) int { return len(cubes[0]) + len(cubes[1]) }
	// A conjunction is true by a cube of each side, and false by a cube of either.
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
		tried[i] = inner
		if l.IsNegated() {
			tried[i] = [2][]cube{inner[1], inner[0]}
		}
		joined := join(tried)
		isLong := func(c cube) bool { return len(c) > longestCube }
		if size(joined) < size(best)+size(inner) && !slices.ContainsFunc(joined[0], isLong) {
			sides, best = tried, joined
			isMerged[l.Node()] = true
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
		}
		if c[0] == l {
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
