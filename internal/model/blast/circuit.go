package blast

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Machine is the circuit of a system. Each frame is a state, with the inputs of a step from it.
//
// A variable is a latch for each bit, unless only invariants speak of it. It is then an input of the
// circuit, or a gate. Each assignment becomes a function, so few laws are left as constraints.
type Machine struct {
	assigner
	System *system.System
	// Step says that the inputs give a step. The last frame of a run need have none, so it is not among the constraints.
	Step aig.Lit
	// Fault holds in a frame that a faulty step has led to, or in a faulty initial one.
	Fault aig.Lit

	now, next [][]aig.Lit                 // by variable
	laws      map[*system.Expr]system.Law // the assignments, by their targets
	hasFaults bool
	steps     []aig.Lit // the conjuncts of Step
	// invariants are the constraints on every state, and validity says that each latch spells a value.
	invariants, validity []aig.Lit
}

// NewMachine returns the circuit of a system. Unless faults are asked for, it must have none that can be reached.
// It aborts at a limit, as the methods do.
func NewMachine(b *budget.Budget, s *system.System, withFaults bool) *Machine {
	m := &Machine{
		System:    s,
		hasFaults: withFaults,
		laws:      map[*system.Expr]system.Law{},
		now:       make([][]aig.Lit, len(s.Variables)),
		next:      make([][]aig.Lit, len(s.Variables)),
	}
	m.assigner = newAssigner(aig.NewCircuit(aig.NewGraph(b)), m.index)
	init, trans := s.Laws()
	// An invariant is among the initial laws too, and a constraint holds in every frame.
	trans = slices.DeleteFunc(trans, func(l system.Law) bool { return l.IsInvariant })
	isLatch := latchesOf(s, init, trans)
	m.findAssignments(init, trans, isLatch)
	first := m.addLatches(isLatch)
	m.connectLatches(first)

	var faults []aig.Lit
	for _, l := range trans {
		if l.Target == nil {
			m.steps = append(m.steps, m.possible(l.Condition))
		}
		faults = append(faults, m.fault(l.Condition))
	}
	m.Step = m.All(m.nontrivial(slices.Clone(m.steps)))
	m.start(init, first, m.Any(faults))
	return m
}

// findAssignments notes the laws that become functions. An invariant that assigns a latch cannot, so it loses
// its target and stays a constraint.
func (m *Machine) findAssignments(init, trans []system.Law, isLatch []bool) {
	for i, l := range init {
		if l.Target != nil && l.IsInvariant && !isLatch[l.Target.Var.ID] {
			m.laws[l.Target] = l
		} else if l.IsInvariant {
			init[i].Target = nil
		}
	}
	for _, l := range trans {
		if l.Target != nil {
			m.laws[l.Target] = l
		}
	}
}

// addLatches gives some variables a latch for each bit, with any initial value. It returns the index of the
// first latch of each.
func (m *Machine) addLatches(isLatch []bool) (first map[system.VarID]int) {
	first = map[system.VarID]int{}
	for _, v := range m.System.Variables {
		if !isLatch[v.ID] {
			continue
		}
		first[v.ID] = len(m.Latches)
		m.now[v.ID] = mapBits(v.Bits(), func(int) aig.Lit {
			latch := m.Leaf()
			m.Latches = append(m.Latches, aig.Latch{Lit: latch, Init: latch})
			return latch
		})
		m.validity = append(m.validity, m.encoder.IsAtMost(m.now[v.ID], v.Last()))
	}
	return first
}

// connectLatches builds and names the present value of each variable, and then the next value of each latch.
func (m *Machine) connectLatches(first map[system.VarID]int) {
	s := m.System
	now := make([]*system.Expr, len(s.Variables))
	next := make([]*system.Expr, len(s.Variables))
	s.Lock() // Other questions share the pool.
	for _, v := range s.Variables {
		now[v.ID] = s.Pool.Now(v)
		next[v.ID] = s.Pool.Next(v)
	}
	s.Unlock()
	for _, v := range s.Variables {
		if !v.IsPoint() {
			m.name(v, m.index(now[v.ID]))
		}
	}
	for _, v := range s.Variables {
		at, isLatch := first[v.ID]
		if !isLatch {
			continue
		}
		for i := range v.Bits() {
			m.Latches[at+i].Next = m.index(next[v.ID])[i]
		}
	}
}

// latchesOf tells which variables have a past that matters.
func latchesOf(s *system.System, init, trans []system.Law) []bool {
	isLatch := make([]bool, len(s.Variables))
	mark := func(laws []system.Law, kind system.Uses) {
		var exprs []*system.Expr
		for _, l := range laws {
			if !l.IsInvariant {
				exprs = append(exprs, l.Condition.Holds, l.Condition.Fault)
			}
		}
		for _, leaf := range new(system.Walker).Leaves(kind, exprs...) {
			isLatch[leaf.Var.ID] = true
		}
	}
	mark(init, system.UsesState)
	mark(trans, system.UsesNext)
	return isLatch
}

func (m *Machine) name(v *system.Variable, bits []aig.Lit) {
	for i, bit := range bits {
		switch {
		case m.Names[bit] != "":
			// The first name stays.
		case v.Boolean:
			m.Names[bit] = v.Name
		default:
			m.Names[bit] = fmt.Sprintf("%s[%d]", v.Name, i)
		}
	}
}

func (m *Machine) fault(c system.Condition) aig.Lit {
	if !m.hasFaults {
		return aig.False
	}
	return m.encoder.Truth(c.Fault)
}

// possible holds where a condition does, or has a fault. A faulty step must be taken for its fault to be seen.
func (m *Machine) possible(c system.Condition) aig.Lit {
	return m.Or(m.fault(c), m.encoder.Truth(c.Holds))
}

// index returns the bits of a variable's present or next value. It builds them at the first call, from
// the law that assigns them or else from new inputs, and notes the condition that the law allows any value.
func (m *Machine) index(leaf *system.Expr) []aig.Lit {
	v := leaf.Var
	bits := &m.now[leaf.Var.ID]
	conditions := &m.invariants
	if leaf.Op == system.Next {
		bits = &m.next[v.ID]
		conditions = &m.steps
	}
	if *bits != nil {
		return *bits
	}
	law, isAssigned := m.laws[leaf]
	if !isAssigned {
		*bits = m.free(v, 0, v.Last())
		return *bits
	}
	c := m.assign(law.Condition.Holds, leaf)
	// An assignment that goes wrong allows any value. Where none does, each is possible.
	if fault := m.fault(law.Condition); fault != aig.False {
		c = m.either(fault, choice{m.free(v, 0, v.Last()), aig.True}, c)
	}
	*bits = c.bits
	*conditions = append(*conditions, c.isPossible)
	return *bits
}

// nontrivial leaves out the conditions that hold in every frame that has no fault.
func (m *Machine) nontrivial(conditions []aig.Lit) []aig.Lit {
	conditions = slices.DeleteFunc(conditions, func(l aig.Lit) bool { return l == aig.True })
	if len(conditions) == 0 {
		return nil
	}
	prober := sat.NewProber(m.Graph)
	isValid := m.All(m.validity)
	return slices.DeleteFunc(conditions, func(l aig.Lit) bool { return !prober.IsPossible(l.Not(), isValid) })
}

// start gives the latches their initial values, and adds the constraints.
func (m *Machine) start(init []system.Law, first map[system.VarID]int, stepFault aig.Lit) {
	var initially, faults []aig.Lit
	for _, l := range init {
		faults = append(faults, m.fault(l.Condition))
		switch {
		case l.IsInvariant && l.Target == nil:
			m.Constraints = append(m.Constraints, m.encoder.Truth(l.Condition.Holds))
		case l.IsInvariant:
			// It has become a function.
		case l.Target == nil || !l.Condition.Fault.IsFalse() || !m.setStart(l, first[l.Target.Var.ID]):
			initially = append(initially, m.possible(l.Condition))
		}
	}
	for _, v := range m.System.Variables {
		// A latch that may start with any bits must still spell a value.
		if at, isLatch := first[v.ID]; isLatch && m.Latches[at].Init > aig.True {
			initially = append(initially, m.encoder.IsAtMost(m.now[v.ID], v.Last()))
		}
	}
	m.Constraints = append(m.Constraints, m.nontrivial(m.invariants)...)
	isStart := m.All(initially)
	fault := m.Any(faults)
	if isStart != aig.True || fault != aig.False {
		isLater := m.Delayed(aig.True, aig.False)
		m.Constraints = append(m.Constraints, m.Or(isLater, isStart))
		m.Fault = m.And(isLater.Not(), fault)
	}
	if stepFault != aig.False && sat.NewProber(m.Graph).IsPossible(stepFault, m.All(m.validity)) {
		m.Fault = m.Or(m.Fault, m.Delayed(stepFault, aig.False))
	}
}

// setStart serves a law that gives a variable one initial value, and reports whether it is such.
func (m *Machine) setStart(l system.Law, first int) bool {
	leaf, value, r := system.CaseOf(l.Condition.Holds)
	if value != nil {
		r = value.Range
	}
	if leaf == nil || !r.IsPoint() {
		return false
	}
	index, isValue := leaf.Var.Index(r.Lo)
	if !isValue {
		return false
	}
	for i := range leaf.Var.Bits() {
		m.Latches[first+i].Init = aig.Constant(index>>i&1 == 1)
	}
	return true
}

// Truth returns the literal of a Boolean expression about the present state and its inputs.
func (m *Machine) Truth(e *system.Expr) aig.Lit { return m.encoder.Truth(e) }

// Reaching returns the circuit whose bad state is the given one. With needsStep set, that must have a step.
func (m *Machine) Reaching(bad aig.Lit, needsStep bool) *aig.Circuit {
	if needsStep {
		// No frame follows the last, so nothing else holds its successor to the invariants.
		goesOn, _ := m.GoesOn()
		bad = m.And(bad, goesOn)
	}
	c := m.WithBad(bad)
	if step := m.Or(m.Step, bad); step != aig.True {
		c.Constraints = append(c.Constraints, step)
	}
	return c
}

// Valuation reads the variables in a frame.
func (m *Machine) Valuation(values aig.Values) system.Valuation {
	valuation := make(system.Valuation, len(m.now))
	for id, bits := range m.now {
		var index uint64
		for i, bit := range bits {
			if values.Of(bit) {
				index |= 1 << i
			}
		}
		v := m.System.Variables[id]
		valuation[id] = v.At(min(index, v.Last()))
	}
	return valuation
}

// Spelling returns the literals that hold if the variables of a part have some values.
func (m *Machine) Spelling(values system.Valuation, part system.Part) []aig.Lit {
	return m.spelling(m.now, values, part)
}

// NextSpelling returns those that hold if the latches will have some values in the next frame.
func (m *Machine) NextSpelling(values system.Valuation) []aig.Lit {
	return m.spelling(m.next, values, system.StatePart)
}

func (m *Machine) spelling(variables [][]aig.Lit, values system.Valuation, part system.Part) (lits []aig.Lit) {
	for id, bits := range variables {
		v := m.System.Variables[id]
		if !v.In(part) {
			continue
		}
		index, _ := v.Index(values[id])
		for i, bit := range bits {
			lits = append(lits, agreeing(bit, index, i))
		}
	}
	return lits
}

// GoesOn returns whether the state has a step to one that satisfies the invariants. It also returns
// the leaves that choose the step: all but those of the state.
func (m *Machine) GoesOn() (_ aig.Lit, isChoice func(aig.Lit) bool) {
	conditions := []aig.Lit{m.Step}
	for _, at := range m.System.Invariants {
		conditions = append(conditions, m.encoder.Truth(m.System.Trans[at.Trans].Holds))
	}
	var state []aig.Lit
	for id, bits := range m.now {
		if !m.System.Variables[id].Input {
			state = append(state, bits...)
		}
	}
	isState := m.Reads(state)
	return m.All(conditions), func(leaf aig.Lit) bool { return int(leaf.Node()) >= len(isState) || !isState[leaf.Node()] }
}
