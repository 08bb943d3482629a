package sat

import "github.com/hs2nfa/hs2nfa/internal/base/aig"

// A Prober asks questions about one frame of a graph, which may grow between them.
type Prober struct {
	*aig.Graph
	solver *Solver
	lits   map[aig.Node]Lit
}

// NewProber returns a prober that has read no gate.
func NewProber(g *aig.Graph) *Prober {
	return &Prober{g, New(g.Budget, 1), map[aig.Node]Lit{0: False}}
}

func (p *Prober) lit(l aig.Lit) Lit {
	own, isKnown := p.lits[l.Node()]
	if !isKnown {
		own = p.solver.NewVar().Lit()
		p.lits[l.Node()] = own
		if x, y, isGate := p.Operands(l.Node()); isGate {
			a, b := p.lit(x), p.lit(y)
			p.solver.Add(own.Not(), a)
			p.solver.Add(own.Not(), b)
			p.solver.Add(own, a.Not(), b.Not())
		}
	}
	return own | Lit(l&1)
}

// IsPossible reports whether some values of the leaves make all the literals true.
func (p *Prober) IsPossible(lits ...aig.Lit) bool {
	assumptions := make([]Lit, len(lits))
	for i, l := range lits {
		assumptions[i] = p.lit(l)
	}
	return p.solver.Solve(assumptions, nil)
}

// Value returns that of a leaf, after IsPossible has said yes.
func (p *Prober) Value(leaf aig.Lit) bool { return p.solver.Value(p.lits[leaf.Node()]) }
