package safety

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// A stepper is a solver for one step from a set of states. It takes in the clauses of a gate only when
// a question first reads that, and confines each question to the gates that it reads.
type stepper struct {
	netlist  *netlist
	solver   *sat.Solver
	walk     *walk
	isLoaded []bool // by variable: whether the solver has the clauses of its gate
	// base has the variables of the constraints and the lemmas, which are part of every question.
	base     []sat.Var
	isInBase []bool
	clause   []sat.Lit
}

// A walk is scratch space that the steppers of one netlist share.
type walk struct {
	netlist *netlist
	visits  []int32 // by variable, the last walk that came to it
	visit   int32
	found   []sat.Var
	// weights estimates, by variable, how many latches it takes to justify a gate.
	weights []float32
}

func newWalk(n *netlist) *walk {
	w := &walk{netlist: n, visits: make([]int32, len(n.gates)), weights: make([]float32, len(n.gates))}
	for v, g := range n.gates {
		if n.isLatch[v] {
			w.weights[v] = 2
		}
		// A gate is often justified by only some of its inputs, so each counts for less than its weight.
		// The bound keeps a deep circuit from overflowing.
		for _, input := range g.inputs {
			w.weights[v] = min(w.weights[v]+0.7*w.weights[input], 1e6)
		}
	}
	return w
}

// isNew reports whether this walk comes to a variable for the first time.
func (w *walk) isNew(v sat.Var) bool {
	isNew := w.visits[v] != w.visit
	w.visits[v] = w.visit
	return isNew
}

func (w *walk) newStepper() *stepper {
	s := &stepper{
		netlist:  w.netlist,
		solver:   sat.New(w.netlist.budget, len(w.netlist.gates)),
		walk:     w,
		isLoaded: make([]bool, len(w.netlist.gates)),
		isInBase: make([]bool, len(w.netlist.gates)),
	}
	for _, v := range s.cone(w.netlist.constraints) {
		s.base = append(s.base, v)
		s.isInBase[v] = true
	}
	for _, l := range w.netlist.constraints {
		s.solver.Add(l)
	}
	return s
}

// cone loads the gates that some literals read, and lists their variables, but for those of the base.
func (s *stepper) cone(lits []sat.Lit) []sat.Var {
	s.walk.visit++
	found := s.walk.found[:0]
	for _, l := range lits {
		if !s.isInBase[l.Var()] && s.walk.isNew(l.Var()) {
			found = append(found, l.Var())
		}
	}
	for i := 0; i < len(found); i++ {
		v := found[i]
		if !s.isLoaded[v] {
			s.load(v)
		}
		for _, input := range s.netlist.gates[v].inputs {
			if !s.isInBase[input] && s.walk.isNew(input) {
				found = append(found, input)
			}
		}
	}
	s.netlist.budget.Spend(2 * len(found))
	s.walk.found = found
	return found
}

// load gives the solver the clauses of a gate.
func (s *stepper) load(v sat.Var) {
	s.isLoaded[v] = true
	for sign, cubes := range s.netlist.gates[v].cubes {
		for _, c := range cubes {
			s.clause = c.negated(append(s.clause[:0], v.Lit()|sat.Lit(sign)))
			s.solver.Add(s.clause...)
		}
	}
}

// focus confines the following questions to what some literals read.
func (s *stepper) focus(lits []sat.Lit) {
	domain := append(s.cone(lits), s.base...)
	domain = append(domain, sat.False.Var())
	s.solver.Confine(domain)
	s.walk.found = domain // The next walk uses its room again.
}

// exclude takes the states of a cube out of the set.
func (s *stepper) exclude(c cube) {
	for _, l := range c {
		if v := l.Var(); !s.isInBase[v] {
			s.base = append(s.base, v)
			s.isInBase[v] = true
		}
	}
	s.clause = c.negated(s.clause[:0])
	s.solver.Add(s.clause...)
}

// justify returns a few of the latches and the inputs of the solver's model, whose values alone make some literals true.
func (s *stepper) justify(lits []sat.Lit, activity []float32) (state cube, inputs []sat.Lit) {
	s.walk.visit++
	var visit func(l sat.Lit)
	visit = func(l sat.Lit) {
		switch v := l.Var(); {
		case v == 0 || !s.walk.isNew(v):
			return
		case s.netlist.isLatch[v]:
			state = append(state, l)
		case s.netlist.gates[v].inputs == nil:
			inputs = append(inputs, l)
		default:
			for _, reason := range s.cheapest(s.netlist.gates[v].cubes[l&1], activity) {
				visit(reason)
			}
		}
	}
	for _, l := range lits {
		visit(l)
	}
	slices.Sort(state)
	return state, inputs
}

// cheapest returns the true cube that adds least to a justification. Latches that lemmas often have are cheaper.
func (s *stepper) cheapest(cubes []cube, activity []float32) (best cube) {
	s.netlist.budget.Spend(2 * len(cubes))
	least := float32(math.MaxFloat32)
cubes:
	for _, c := range cubes {
		cost := float32(0)
		for _, l := range c {
			switch v := l.Var(); {
			case !s.solver.IsKnown(l):
				continue cubes
			case s.walk.visits[v] == s.walk.visit:
				// It is justified already, and costs nothing more.
			case s.netlist.isLatch[v]:
				cost += 1 + 1/(1+activity[v])
			case s.netlist.gates[v].inputs != nil:
				cost += s.walk.weights[v]
			}
		}
		if cost < least {
			best, least = c, cost
		}
	}
	return best
}
