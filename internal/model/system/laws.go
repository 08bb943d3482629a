package system

import "slices"

// An Invariant is a condition on every state. It stands in Init, and about the next state in Trans, at
// these indexes.
type Invariant struct{ Init, Trans int }

// Always adds a condition on every state, while the system is being built. The caller has the pool.
func (s *System) Always(c Condition, shift *Substitution) {
	s.Invariants = append(slices.Clip(s.Invariants), Invariant{len(s.Init), len(s.Trans)})
	s.Init = append(s.Init, c)
	s.Trans = append(s.Trans, Condition{shift.Apply(c.Holds), shift.Apply(c.Fault)})
}

// Shift returns the substitution that takes the present state to the next.
func (p *Pool) Shift() *Substitution {
	return p.Substitution(UsesState, func(leaf *Expr) *Expr { return p.Next(leaf.Var) })
}

// Assuming returns the system with only the states that satisfy a condition. If that names an input, it is about the steps.
func (s *System) Assuming(c Condition) *System {
	s.Lock()
	defer s.Unlock()
	d := *s
	d.Init = slices.Clip(s.Init)
	d.Trans = slices.Clip(s.Trans)
	if c.Uses()&UsesStep != 0 {
		d.Trans = append(d.Trans, c)
	} else {
		d.Always(c, s.Pool.Shift())
	}
	return &d
}

// A Law is a conjunct of the initial states or of the steps.
type Law struct {
	Condition Condition
	// Target, unless nil, is the present or the next value of a variable that the law assigns: it says which
	// values that may take, given the others. No target has two laws, or depends on itself through them.
	Target *Expr
	// IsInvariant is set if the law comes from an invariant that has no fault.
	IsInvariant bool
}

// Laws divides the initial states and the steps.
func (s *System) Laws() (init, trans []Law) {
	isInvariantInit := map[int]bool{}
	isInvariantTrans := map[int]bool{}
	for _, at := range s.Invariants {
		if s.Init[at.Init].Fault.IsFalse() {
			isInvariantInit[at.Init] = true
			isInvariantTrans[at.Trans] = true
		}
	}
	return lawsOf(s.Init, UsesState, isInvariantInit), lawsOf(s.Trans, UsesNext, isInvariantTrans)
}

// lawsOf splits conditions into laws, whose targets are variables of the given kind.
func lawsOf(conditions []Condition, kind Uses, isInvariant map[int]bool) (laws []Law) {
	var walker Walker
	assigned := map[*Expr]int{} // the index of the law of each target
	for i, c := range conditions {
		parts := []*Expr{c.Holds}
		if c.Fault.IsFalse() && TargetOf(c.Holds, kind) == nil {
			parts = walker.Operands(And, c.Holds)
		}
		for _, part := range parts {
			law := Law{Condition: Condition{part, c.Fault}, Target: TargetOf(part, kind), IsInvariant: isInvariant[i]}
			if _, isTaken := assigned[law.Target]; isTaken {
				law.Target = nil
			} else if law.Target != nil {
				assigned[law.Target] = len(laws)
			}
			laws = append(laws, law)
		}
	}
	breakCycles(laws, kind, assigned)
	return laws
}

// breakCycles takes their targets from enough laws that none depends on itself. It searches depth first:
// a law that reads a target whose law is still open would close a cycle, and so loses its own.
func breakCycles(laws []Law, kind Uses, assigned map[*Expr]int) {
	var walker Walker
	const open, closed = 1, 2
	states := map[*Expr]int{}
	var visit func(target *Expr)
	visit = func(target *Expr) {
		at, isAssigned := assigned[target]
		if !isAssigned || states[target] != 0 {
			return
		}
		states[target] = open
		c := laws[at].Condition
		read := append(operandsOf(c.Holds, target), c.Fault)
		for _, leaf := range walker.Leaves(kind, read...) {
			if states[leaf] == open {
				laws[at].Target = nil
			}
			visit(leaf)
		}
		states[target] = closed
	}
	for _, law := range laws {
		visit(law.Target)
	}
}

// largestAssignment bounds the cases of an assignment. They are walked as a tree, which
// may be exponentially larger than the expression with its shared parts.
const largestAssignment = 1 << 16

// eachCase visits the parts of an expression below its cases and its choices, and passes the conditions of
// the cases
// to condition. It stops, and returns false, when visit returns false or the expression is too large.
func eachCase(e *Expr, kind Uses, condition func(*Expr), visit func(*Expr) bool) bool {
	left := largestAssignment
	var walk func(e *Expr) bool
	walk = func(e *Expr) bool {
		left--
		switch {
		case left < 0:
			return false
		case e.Op == Ite:
			condition(e.Args[0])
			return walk(e.Args[1]) && walk(e.Args[2])
		case e.Op == Or && e.Uses&kind != 0:
			return !slices.ContainsFunc(e.Args, func(arg *Expr) bool { return !walk(arg) })
		}
		return visit(e)
	}
	return walk(e)
}

// TargetOf returns the variable of a kind that each case of an expression gives a value or a range, or nil.
func TargetOf(e *Expr, kind Uses) (target *Expr) {
	isAboutTarget := func(c *Expr) bool {
		if c.Uses&kind == 0 {
			return true
		}
		leaf, _, _ := CaseOf(c)
		if target == nil {
			target = leaf
		}
		return leaf != nil && leaf == target && leaf.Uses == kind
	}
	if !eachCase(e, kind, func(*Expr) {}, isAboutTarget) {
		return nil
	}
	return target
}

// operandsOf lists what an assignment reads.
func operandsOf(e, target *Expr) (operands []*Expr) {
	eachCase(e, target.Uses, func(c *Expr) { operands = append(operands, c) }, func(c *Expr) bool {
		if _, value, _ := CaseOf(c); value != nil {
			operands = append(operands, value)
		}
		return true
	})
	return operands
}

// CaseOf reads an expression that says that a variable has a value, or if that is nil, lies in a range. The
// leaf is nil for any other.
func CaseOf(e *Expr) (leaf, value *Expr, r Range) {
	switch {
	case e.Var != nil:
		return e, nil, Point(1)
	case e.Op == Eq && e.Args[0].Var != nil:
		return e.Args[0], e.Args[1], r
	case e.Op == And && len(e.Args) == 2 && e.Height() <= 3:
		// That is the height of what Between makes.
		leaf, value, r = CaseOf(e.Args[0])
		other, otherValue, s := CaseOf(e.Args[1])
		if leaf == other && value == nil && otherValue == nil {
			return leaf, nil, Range{max(r.Lo, s.Lo), min(r.Hi, s.Hi)}
		}
	case e.Op == Not && e.Args[0].Var != nil:
		return e.Args[0], nil, Point(0)
	case e.Op == Not && e.Args[0].Op == Lt:
		// This says a >= b.
		a := e.Args[0].Args[0]
		b := e.Args[0].Args[1]
		if a.Var != nil && b.Op == Const {
			return a, nil, Range{b.Lo, a.Hi}
		}
		if b.Var != nil && a.Op == Const {
			return b, nil, Range{b.Lo, a.Lo}
		}
	}
	return nil, nil, r
}
