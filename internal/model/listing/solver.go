package listing

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A solver finds the steps of a move from a state, without trying every valuation.
//
// It keeps a range for each unknown, which is an input or a next value, and
// evaluates the constraints on ranges. A constraint that is still undecided first
// narrows the ranges where it can: next(x) = x + 1 leaves x one value. If that does
// not decide it, the solver halves a range that stands in the way, and tries both
// halves. An input that no longer matters is never halved.
type solver struct {
	budget *budget.Budget
	system *system.System

	nodes    []node
	operands []nodeID
	compiled system.Memo[nodeID]

	ranges  []system.Range // by slot
	changes []change       // to the ranges, for going back
	decided []nodeID       // the nodes whose value rests on those changes
	// A node caches its value, with a stamp. A value that is a single point stays valid until the
	// state changes or undo revokes it, and gets stateStamp. Any other is valid only until some
	// range changes, and gets stamp.
	stateStamp, stamp uint64

	// random, unless nil, chooses which half of a range is tried first.
	random *rand.Rand

	problem *problem
	found   func() (goOn bool)
}

// A slot is a variable's present value, or at the odd number after it, its next.
type slot int32

func now(v *system.Variable) slot  { return slot(2 * v.ID) }
func next(v *system.Variable) slot { return slot(2*v.ID + 1) }

type change struct {
	slot slot
	old  system.Range
}

type nodeID int32

// A node is an expression, compiled.
type node struct {
	value           system.Range
	stamp, narrowed uint64
	op              system.Op
	word            system.Word
	usesUnknown     bool
	slot            slot  // of a variable; for another node, one that keeps it undecided
	first, end      int32 // its operands
}

// A problem is a move, compiled.
type problem struct {
	move *system.Move
	// The goals are the constraints, which must be true, and then the expressions
	// that must merely have one value.
	goals       []nodeID
	constraints int
	fault       nodeID
}

func newSolver(b *budget.Budget, s *system.System) *solver {
	x := &solver{budget: b, system: s, ranges: make([]system.Range, 2*len(s.Variables))}
	for _, v := range s.Variables {
		x.ranges[now(v)], x.ranges[next(v)] = v.Range, v.Range
	}
	x.forget()
	return x
}

func (x *solver) forget() { x.stateStamp, x.stamp = x.stamp+1, x.stamp+2 }

func (x *solver) add(n node) nodeID {
	x.nodes = budget.Append(x.budget, x.nodes, n)
	return nodeID(len(x.nodes) - 1)
}

func (x *solver) compile(e *system.Expr) nodeID {
	id, known := x.compiled.Get(e)
	if known {
		return id
	}
	x.budget.Spend(4)
	n := node{value: e.Range, op: e.Op, word: e.Word, usesUnknown: e.Uses&system.UsesStep != 0}
	switch e.Op {
	case system.Site:
		n.op, n.value = system.Const, system.Point(1)
	case system.Now:
		n.slot = now(e.Var)
	case system.Next:
		n.op, n.slot = system.Now, next(e.Var)
	default:
		operands := make([]nodeID, len(e.Args))
		for i, arg := range e.Args {
			operands[i] = x.compile(arg)
		}
		if e.Op == system.And || e.Op == system.Or { // the state alone may decide it
			slices.SortStableFunc(operands, func(a, b nodeID) int { return rank(x.nodes[a].usesUnknown) - rank(x.nodes[b].usesUnknown) })
		}
		n.first = int32(len(x.operands))
		x.operands = append(budget.Grow(x.budget, x.operands, len(operands)), operands...)
		n.end = int32(len(x.operands))
	}
	id = x.add(n)
	x.compiled.Put(e, id)
	return id
}

func rank(later bool) int {
	if later {
		return 1
	}
	return 0
}

// pose compiles a move. In each solution the observed expressions have one value,
// and so do the inputs if allInputs is set.
func (x *solver) pose(m *system.Move, observed []*system.Expr, allInputs bool) *problem {
	p := &problem{move: m, constraints: len(m.Constraints), fault: x.compile(m.Fault)}
	constraints := slices.Clone(m.Constraints)
	slices.SortStableFunc(constraints, func(a, b *system.Expr) int { return cmp.Compare(a.Uses&system.UsesStep, b.Uses&system.UsesStep) })
	for _, e := range slices.Concat(constraints, observed) {
		p.goals = append(p.goals, x.compile(e))
	}
	p.goals = append(p.goals, p.fault)
	for _, v := range m.Changed {
		p.goals = append(p.goals, x.add(node{op: system.Now, slot: next(v)}))
	}
	for i := 0; allInputs && i < len(x.system.Variables); i++ {
		if v := x.system.Variables[i]; v.Input {
			p.goals = append(p.goals, x.add(node{op: system.Now, slot: now(v)}))
		}
	}
	return p
}

// enter makes a state the present one.
func (x *solver) enter(state system.Valuation) {
	for _, v := range x.system.Variables {
		if !v.Input {
			x.ranges[now(v)] = system.Point(state[v.ID])
		}
	}
	x.forget()
}

// solution writes the values of the step in hand. An input that does not matter gets its least.
func (x *solver) solution(present, following system.Valuation) {
	for _, v := range x.system.Variables {
		present[v.ID], following[v.ID] = x.ranges[now(v)].Lo, x.ranges[now(v)].Lo
	}
	for _, v := range x.problem.move.Changed {
		following[v.ID] = x.ranges[next(v)].Lo
	}
}

// solve calls found for each step, until that returns false. It reports whether it went on to the end.
func (x *solver) solve(p *problem, found func() (goOn bool)) bool {
	x.problem = p
	x.found = found
	x.budget.Spend(8 + p.constraints)
	changes, decided := len(x.changes), len(x.decided)
	possible := p.move.Selector == nil || x.confine(now(p.move.Selector), system.Point(p.move.Choice))
	for before := -1; possible && before != len(x.changes); {
		before = len(x.changes)
		for i := 0; possible && i < p.constraints; i++ {
			possible = x.require(p.goals[i], 1)
		}
	}
	goOn := !possible || x.search(0)
	x.undo(changes, decided)
	return goOn
}

// search goes on from the given goal. All before it are met.
func (x *solver) search(goal int) (goOn bool) {
	for p := x.problem; goal < len(p.goals); goal++ {
		id := p.goals[goal]
		if goal < p.constraints && !x.require(id, 1) {
			return true
		}
		if value := x.evaluate(id); !value.IsPoint() {
			return x.halve(x.nodes[id].slot, goal)
		} else if goal < p.constraints && value.Lo == 0 {
			return true
		}
	}
	return x.found()
}

func (x *solver) halve(s slot, goal int) (goOn bool) {
	r := x.ranges[s]
	changes := len(x.changes)
	decided := len(x.decided)
	middle := r.Lo + int64(r.Span()/2)
	halves := [...]system.Range{{Lo: r.Lo, Hi: middle}, {Lo: middle + 1, Hi: r.Hi}}
	if x.random != nil && x.random.Float64()*(float64(r.Span())+1) >= float64(halves[0].Span())+1 {
		halves[0], halves[1] = halves[1], halves[0]
	}
	for _, half := range halves {
		// Before a wide half is split further, the later constraints get the chance to refute it as a whole.
		x.confine(s, half)
		goOn = half.Span() >= 2 && x.isRefuted(goal) || x.search(goal)
		x.undo(changes, decided)
		if !goOn {
			break
		}
	}
	return goOn
}

// isRefuted reports whether some constraint from the given one on is false.
func (x *solver) isRefuted(goal int) bool {
	p := x.problem
	return slices.ContainsFunc(p.goals[min(goal, p.constraints):p.constraints], func(id nodeID) bool { return x.evaluate(id).Hi == 0 })
}

func (x *solver) undo(changes, decided int) {
	for i := len(x.changes) - 1; i >= changes; i-- {
		x.ranges[x.changes[i].slot] = x.changes[i].old
	}
	for _, id := range x.decided[decided:] {
		x.nodes[id].stamp = 0
	}
	x.changes = x.changes[:changes]
	x.decided = x.decided[:decided]
	x.stamp++
}

// confine keeps a slot within a range, and reports whether a value is left. Both
// ends of a slot's range are always values of its variable.
func (x *solver) confine(s slot, to system.Range) bool {
	old := x.ranges[s]
	r := system.Range{Lo: max(old.Lo, to.Lo), Hi: min(old.Hi, to.Hi)}
	if r == old || r.Lo > r.Hi {
		return r == old
	}
	if values := x.system.Variables[s/2].Values; values != nil {
		low, _ := slices.BinarySearch(values, r.Lo)
		high, found := slices.BinarySearch(values, r.Hi)
		high -= rank(!found)
		if low > high {
			return false
		}
		r = system.Range{Lo: values[low], Hi: values[high]}
	}
	x.ranges[s] = r
	x.changes = append(x.changes, change{s, old})
	x.stamp++
	return true
}

// require narrows the ranges by what a Boolean must be, and reports false if it cannot be so.
func (x *solver) require(id nodeID, wanted int64) bool {
	if value := x.evaluate(id); value.IsPoint() {
		return value.Lo == wanted
	}
	n := &x.nodes[id]
	if n.narrowed == x.stamp {
		return true
	}
	n.narrowed = x.stamp
	switch operands := x.operands[n.first:n.end]; {
	case n.op == system.Now:
		return x.confine(n.slot, system.Point(wanted))
	case n.op == system.Not:
		return x.require(operands[0], 1-wanted)
	case n.op == system.And && wanted == 1, n.op == system.Or && wanted == 0:
		return !slices.ContainsFunc(operands, func(operand nodeID) bool { return !x.require(operand, wanted) })
	case n.op == system.And, n.op == system.Or:
		isOpen := func(operand nodeID) bool { return !x.evaluate(operand).IsPoint() }
		if at := slices.IndexFunc(operands, isOpen); !slices.ContainsFunc(operands[at+1:], isOpen) {
			return x.require(operands[at], wanted)
		}
	case n.op == system.Ite:
		if condition := x.evaluate(operands[0]); condition.IsPoint() {
			return x.require(operands[2-condition.Lo], wanted)
		}
	case n.op == system.Eq && wanted == 1:
		return x.bound(operands[0], x.evaluate(operands[1])) && x.bound(operands[1], x.evaluate(operands[0]))
	}
	return true
}

// bound confines a node, if it is a variable.
func (x *solver) bound(id nodeID, to system.Range) bool {
	return x.nodes[id].op != system.Now || x.confine(x.nodes[id].slot, to)
}

// evaluate returns a range that holds all values that a node can still take.
func (x *solver) evaluate(id nodeID) system.Range {
	n := &x.nodes[id]
	switch {
	case n.op == system.Now:
		return x.ranges[n.slot]
	case n.op == system.Const || n.stamp == x.stateStamp || n.stamp == x.stamp:
		return n.value
	}
	x.budget.Spend(int(n.end - n.first))
	n.value = x.compute(n)
	n.stamp = x.stamp
	if n.value.IsPoint() {
		n.stamp = x.stateStamp
		if n.usesUnknown {
			x.decided = append(x.decided, id)
		}
	}
	return n.value
}

func (x *solver) compute(n *node) system.Range {
	operands := x.operands[n.first:n.end]
	if n.op == system.And || n.op == system.Or {
		decisive := int64(rank(n.op == system.Or))
		result := system.Point(1 - decisive)
		for _, operand := range operands {
			if value := x.evaluate(operand); value == system.Point(decisive) {
				return value
			} else if !value.IsPoint() && result.IsPoint() {
				result = system.Range{Hi: 1}
				n.slot = x.nodes[operand].slot
			}
		}
		return result
	}
	a := x.evaluate(operands[0])
	n.slot = x.nodes[operands[0]].slot
	switch n.op {
	case system.Not:
		return system.Range{Lo: 1 - a.Hi, Hi: 1 - a.Lo}
	case system.Ite:
		if !a.IsPoint() {
			return x.evaluate(operands[1]).Hull(x.evaluate(operands[2]))
		}
		branch := operands[2-a.Lo]
		a = x.evaluate(branch)
		n.slot = x.nodes[branch].slot
		return a
	}
	last := &x.nodes[operands[len(operands)-1]]
	b := x.evaluate(operands[len(operands)-1])
	// The slot to split next is one of e in an assignment next(x) = e, and otherwise the one with the wider range.
	isAssignment := n.op == system.Eq && x.nodes[operands[0]].op == system.Now && n.slot%2 == 1 &&
		(last.op != system.Now || last.slot%2 == 0)
	if a.IsPoint() || !b.IsPoint() && (isAssignment || x.ranges[last.slot].Span() > x.ranges[n.slot].Span()) {
		n.slot = last.slot
	}
	if a.IsPoint() && b.IsPoint() {
		return system.Point(system.Apply(n.op, n.word, a.Lo, b.Lo))
	}
	return system.Bounds(n.op, n.word, a, b)
}
