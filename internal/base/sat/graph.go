package sat

import (
	"math"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
)

// A Prober asks questions about one frame of a graph, which may grow between them. Each is confined to the
// gates that it reads.
type Prober struct {
	// Leaves lists those that the last question has read.
	Leaves []aig.Node

	graph  *aig.Graph
	solver *Solver
	vars   []Var   // by node; 0 if it has no variable yet
	visits []int32 // by node: the last question that has read it
	visit  int32   // the number of the question in hand
	domain []Var   // what that question reads
}

// NewProber returns a prober that has read no gate.
func NewProber(g *aig.Graph) *Prober { return &Prober{graph: g, solver: New(g.Budget, 1)} }

// read returns the solver's literal, and adds all that it reads to the domain.
func (p *Prober) read(l aig.Lit) Lit {
	n := l.Node()
	if n == 0 || p.visits[n] == p.visit {
		return p.lit(l)
	}
	p.visits[n] = p.visit
	x, y, isGate := p.graph.Operands(n)
	var a, b Lit
	if isGate {
		a, b = p.read(x), p.read(y)
	} else {
		p.Leaves = append(p.Leaves, n)
	}
	if p.vars[n] == 0 {
		p.vars[n] = p.solver.NewVar()
		if isGate {
			// These three clauses say that own is a & b (Tseitin).
			own := p.vars[n].Lit()
			p.solver.Add(own.Not(), a)
			p.solver.Add(own.Not(), b)
			p.solver.Add(own, a.Not(), b.Not())
		}
	}
	p.domain = append(p.domain, p.vars[n])
	return p.lit(l)
}

// IsPossible reports whether some values of the leaves make all the literals true.
func (p *Prober) IsPossible(lits ...aig.Lit) bool {
	isPossible, _ := p.IsPossibleWithin(math.MaxInt, lits...)
	return isPossible
}

// IsPossibleWithin is IsPossible, but gives up after about so many conflicts.
func (p *Prober) IsPossibleWithin(conflicts int, lits ...aig.Lit) (isPossible, isKnown bool) {
	added := p.graph.Len() - len(p.vars)
	p.vars = extend(p.vars, added)
	p.visits = extend(p.visits, added)
	p.domain = append(p.domain[:0], 0)
	p.Leaves = p.Leaves[:0]
	p.visit++
	assumptions := make([]Lit, len(lits))
	for i, l := range lits {
		assumptions[i] = p.read(l)
	}
	p.graph.Budget.Spend(2 * len(p.domain))
	p.solver.Confine(p.domain)
	result := p.solver.solve(assumptions, nil, conflicts)
	return result == yes, result != unknown
}

// Value returns that of a literal which the last question has read, if the answer was yes. Any other leaf is false.
func (p *Prober) Value(l aig.Lit) bool {
	if int(l.Node()) >= len(p.vars) {
		return l.IsNegated()
	}
	return p.solver.Value(p.lit(l))
}

// lit returns the solver's literal for one of the graph that has been read.
func (p *Prober) lit(l aig.Lit) Lit { return p.vars[l.Node()].Lit() | Lit(l&1) }
