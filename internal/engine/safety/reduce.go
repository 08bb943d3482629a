package safety

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// A merging gives each node of a circuit an earlier literal that always has the same value, or else its own.
// "Always" is in each frame such that the constraints have held in all before it.
type merging []aig.Lit

func noMerging(c *aig.Circuit) merging {
	m := budget.Make[aig.Lit](c.Budget, c.Len())
	for n := range m {
		m[n] = aig.Node(n).Lit()
	}
	return m
}

func (m merging) isMerged(n aig.Node) bool { return m[n].Node() != n }

// A copying has the literal that stands for each node of a circuit in another graph.
type copying []aig.Lit

func (c copying) of(l aig.Lit) aig.Lit { return c[l.Node()] ^ l&1 }

func (c copying) all(lits []aig.Lit) (copies []aig.Lit) {
	for _, l := range lits {
		copies = append(copies, c.of(l))
	}
	return copies
}

// frame copies a circuit into a graph, with each node that is merged replaced. It also
// returns what each node would be if its operands were replaced, and it were not.
func (m merging) frame(c *aig.Circuit, into *aig.Graph, latch func(aig.Latch) aig.Lit) (replaced, own copying) {
	c.Budget.Spend(2 * c.Len())
	replaced = make(copying, c.Len())
	own = make(copying, c.Len())
	for _, input := range c.Inputs {
		own[input.Node()] = into.Leaf()
	}
	for _, l := range c.Latches {
		own[l.Lit.Node()] = latch(l)
	}
	for n := range aig.Node(c.Len()) {
		if a, b, isGate := c.Operands(n); isGate {
			own[n] = into.And(replaced.of(a), replaced.of(b))
		}
		replaced[n] = own[n]
		if m.isMerged(n) {
			replaced[n] = replaced.of(m[n])
		}
	}
	return replaced, own
}

// An induction holds one half of the induction that proves a merging: the first frame, or a frame after any in
// which it holds. In the last frame each node is built from operands that are already replaced, so the first
// that is merged wrongly differs from its replacement.
type induction struct {
	graph         *aig.Graph
	replaced, own copying
	// assumed is what holds in the frame before: the constraints, and if the induction is strict, that no node
	// differs from its replacement.
	assumed aig.Lit
}

func (m merging) induction(c *aig.Circuit, isBase, isStrict bool) induction {
	x := induction{graph: aig.NewGraph(c.Budget), assumed: aig.True}
	latch := func(l aig.Latch) aig.Lit {
		if l.Init == l.Lit {
			return x.graph.Leaf()
		}
		return l.Init
	}
	if !isBase {
		before, own := m.frame(c, x.graph, func(aig.Latch) aig.Lit { return x.graph.Leaf() })
		assumed := before.all(c.Constraints)
		for n := 0; isStrict && n < len(own); n++ {
			if own[n] != before[n] {
				assumed = append(assumed, x.graph.Xor(own[n], before[n]).Not())
			}
		}
		x.assumed = x.graph.All(assumed)
		latch = func(l aig.Latch) aig.Lit { return before.of(l.Next) }
	}
	x.replaced, x.own = m.frame(c, x.graph, latch)
	return x
}

// certify checks with new solvers that the merging is an inductive invariant.
func (m merging) certify(c *aig.Circuit, isStrict bool) {
	for _, isBase := range []bool{true, false} {
		x := m.induction(c, isBase, isStrict)
		prober := sat.NewProber(x.graph)
		for n, own := range x.own {
			if differs := x.graph.Xor(own, x.replaced[n]); differs != aig.False && prober.IsPossible(x.assumed, differs) {
				panic("safety: signals that have been merged can differ")
			}
		}
	}
}

// A reduction is a smaller circuit with the same runs as another.
type reduction struct {
	from, to *aig.Circuit
	// merging is nil if only the cone has been taken.
	merging  merging
	isStrict bool
	// origins has, by node, the leaf that each leaf stands for.
	origins []aig.Node
}

// reduce copies what the roots of a circuit read once the nodes are merged.
func reduce(c *aig.Circuit, m merging) reduction {
	r := reduction{from: c, to: aig.NewCircuit(aig.NewGraph(c.Budget)), merging: m}
	if m == nil {
		m = noMerging(c)
	}
	latches := make([]*aig.Latch, c.Len()) // by node
	for i, l := range c.Latches {
		latches[l.Lit.Node()] = &c.Latches[i]
	}
	isIn := m.cone(c, latches)
	copies := make(copying, c.Len())
	for n := aig.Node(1); int(n) < c.Len(); n++ {
		switch a, b, isGate := c.Operands(n); {
		case !isIn[n]:
			continue
		case m.isMerged(n):
			copies[n] = copies.of(m[n])
		case isGate:
			copies[n] = r.to.And(copies.of(a), copies.of(b))
		case latches[n] != nil:
			copies[n] = r.to.Leaf()
		default:
			copies[n] = r.to.Input()
		}
	}
	r.origins = make([]aig.Node, r.to.Len())
	for n := aig.Node(1); int(n) < c.Len(); n++ {
		if _, _, isGate := c.Operands(n); !isIn[n] || isGate || m.isMerged(n) {
			continue
		}
		r.origins[copies[n].Node()] = n
		if l := latches[n]; l != nil {
			r.to.Latches = append(r.to.Latches, aig.Latch{Lit: copies[n], Next: copies.of(l.Next), Init: copies.of(l.Init)})
		}
	}
	r.to.Bad = copies.of(c.Bad)
	r.to.Constraints = copies.all(c.Constraints)
	r.to.Justice = copies.all(c.Justice)
	return r
}

// cone is [aig.Circuit.Cone] with each merged node reading only its replacement.
func (m merging) cone(c *aig.Circuit, latches []*aig.Latch) (isIn []bool) {
	isIn = make([]bool, c.Len())
	for stack := c.Roots(); len(stack) > 0; {
		n := stack[len(stack)-1].Node()
		stack = stack[:len(stack)-1]
		c.Budget.Spend(2)
		if isIn[n] {
			continue
		}
		isIn[n] = true
		switch {
		case m.isMerged(n):
			stack = append(stack, m[n])
		case latches[n] != nil:
			stack = append(stack, latches[n].Next)
		default:
			a, b, _ := c.Operands(n)
			stack = append(stack, a, b)
		}
	}
	return isIn
}

// A simplification is some reductions, each of the result of the one before.
type simplification []reduction

func (s simplification) circuit() *aig.Circuit { return s[len(s)-1].to }

// lift returns a stimulus of the last circuit as one of the first. It leaves out the leaves that have been added since.
func (s simplification) lift(stimulus aig.Stimulus) aig.Stimulus {
	lifted := make(aig.Stimulus, len(stimulus))
	for frame, set := range stimulus {
		for _, n := range set {
			if int(n) >= len(s[len(s)-1].origins) {
				continue
			}
			for _, r := range slices.Backward(s) {
				n = r.origins[n]
			}
			lifted[frame] = append(lifted[frame], n)
		}
	}
	return lifted
}

// certify checks all that has been merged.
func (s simplification) certify() {
	for _, r := range s {
		if r.merging != nil {
			r.merging.certify(r.from, r.isStrict)
		}
	}
}

// simplify merges the latches that are equal, and then the gates, as far as each can be done with the work that
// it may take.
func (t Tuning) simplify(c *aig.Circuit) simplification {
	s := simplification{reduce(c, nil)}
	for _, withGates := range []bool{false, true} {
		var m merging
		isStrict := withGates && s.circuit().Len() <= t.StrictNodes
		if !Within(c.Budget, t.CorrespondenceWork, func() { m = correspondence(s.circuit(), withGates, isStrict) }) {
			break
		}
		s = append(s, reduce(s.circuit(), m))
		s[len(s)-1].isStrict = isStrict
		s = append(s, reduce(s.circuit(), nil)) // Constants may have cut off more.
	}
	return s
}
