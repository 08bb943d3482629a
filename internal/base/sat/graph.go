package sat

import (
	"math"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
)

// A Prober asks questions about one frame of a graph, which may grow between them. Each is confined to the
// gates that it reads.
type Prober struct {
	*aig.Graph
	solver *Solver
	// vars has the variable of each node, or 0 if it has none yet. Visits has the last question that has read it.
	vars   []Var
	visits []int32
	visit  int32
	domain []Var
	// Leaves lists those that the last question has read.
	Leaves []aig.Node
}

// NewProber returns a prober that has read no gate.
func NewProber(g *aig.Graph) *Prober { return &Prober{Graph: g, solver: New(g.Budget, 1)} }

// read returns the solver's literal, and adds all that it reads to the domain.
func (p *Prober) read(l aig.Lit) Lit {
	n := l.Node()
	if n == 0 || p.visits[n] == p.visit {
		return p.vars[n].Lit() | Lit(l&1)
	}
	p.visits[n] = p.visit
	x, y, isGate := p.Operands(n)
	var a, b Lit
	if isGate {
		a, b = p.read(x), p.read(y)
	} else {
		p.Leaves = append(p.Leaves, n)
	}
	if p.vars[n] == 0 {
		p.vars[n] = p.solver.NewVar()
		if own := p.vars[n].Lit(); isGate {
			p.solver.Add(own.Not(), a)
			p.solver.Add(own.Not(), b)
			p.solver.Add(own, a.Not(), b.Not())
		}
	}
	p.domain = append(p.domain, p.vars[n])
	return p.vars[n].Lit() | Lit(l&1)
}

// IsPossible reports whether some values of the leaves make all the literals true.
func (p *Prober) IsPossible(lits ...aig.Lit) bool {
	isPossible, _ := p.IsPossibleWithin(math.MaxInt, lits...)
	return isPossible
}

// IsPossibleWithin is IsPossible, but gives up after about so many conflicts.
func (p *Prober) IsPossibleWithin(conflicts int, lits ...aig.Lit) (isPossible, isKnown bool) {
	p.vars, p.visits = extend(p.vars, p.Len()-len(p.vars)), extend(p.visits, p.Len()-len(p.visits))
	p.domain = append(p.domain[:0], 0)
	p.Leaves = p.Leaves[:0]
	p.visit++
	assumptions := make([]Lit, len(lits))
	for i, l := range lits {
		assumptions[i] = p.read(l)
	}
	p.Budget.Spend(2 * len(p.domain))
	p.solver.Confine(p.domain)
	result := p.solver.solve(assumptions, nil, conflicts)
	return result == yes, result != unknown
}

// Value returns that of a literal which the last question has read, if the answer was yes. Any other leaf is false.
func (p *Prober) Value(l aig.Lit) bool {
	if int(l.Node()) >= len(p.vars) {
		return l.IsNegated()
	}
	return p.solver.Value(p.vars[l.Node()].Lit() | Lit(l&1))
}
