package listing

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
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
	operands []nodeID // of all nodes, one after another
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

	// These are the arguments of the current call of solve.
	problem *problem
	found   func() (goOn bool)
}

// A slot is a variable's present value, or at the odd number after it, its next.
type slot int32

func now(v *system.Variable) slot  { return slot(2 * v.ID) }
func next(v *system.Variable) slot { return slot(2*v.ID + 1) }

func (s slot) isNext() bool { return s%2 == 1 }

// A change records the range that a slot had.
type change struct {
	slot slot
	old  system.Range
}

type nodeID int32

// A node is an expression, compiled.
type node struct {
	value       system.Range
	stamp       uint64    // for how long the value is valid
	narrowed    uint64    // the solver's stamp when require last came here
	op          system.Op // Now stands for Next too, since the slot tells them apart
	word        system.Word
	usesUnknown bool  // the value depends on an input or a next value
	slot        slot  // of a variable; for another node, one that keeps it undecided
	first, end  int32 // its operands
}

// A problem is a move, compiled.
type problem struct {
	move *system.Move
	// The goals are the constraints, which must be true, and then the expressions
	// that must merely have one value.
	goals       []nodeID
	constraints int // how many of the goals are constraints
	fault       nodeID
}

func newSolver(b *budget.Budget, s *system.System) *solver {
	x := &solver{budget: b, system: s, ranges: make([]system.Range, 2*len(s.Variables))}
	for _, v := range s.Variables {
		x.ranges[now(v)] = v.Range
		x.ranges[next(v)] = v.Range
	}
	x.forget()
	return x
}

// forget makes all cached values invalid, by moving both stamps beyond any that has been given out.
func (x *solver) forget() {
	x.stateStamp = x.stamp + 1
	x.stamp += 2
}

func (x *solver) add(n node) nodeID {
	x.nodes = budget.Append(x.budget, x.nodes, n)
	return nodeID(len(x.nodes) - 1)
}

// compile returns the node of an expression.
func (x *solver) compile(e *system.Expr) nodeID {
	id, known := x.compiled.Get(e)
	if known {
		return id
	}
	x.budget.Spend(4)
	n := node{value: e.Range, op: e.Op, word: e.Word, usesUnknown: e.Uses&system.UsesStep != 0}
	switch e.Op {
	case system.Site:
		n.op = system.Const
		n.value = system.Point(1)
	case system.Now:
		n.slot = now(e.Var)
	case system.Next:
		n.op = system.Now
		n.slot = next(e.Var)
	default:
		operands := make([]nodeID, len(e.Args))
		for i, arg := range e.Args {
			operands[i] = x.compile(arg)
		}
		if e.Op == system.And || e.Op == system.Or {
			// The operands that read only the state come first, as they may decide it.
			slices.SortStableFunc(operands, func(a, b nodeID) int { return x.nodes[a].rank() - x.nodes[b].rank() })
		}
		n.first = int32(len(x.operands))
		x.operands = append(budget.Grow(x.budget, x.operands, len(operands)), operands...)
		n.end = int32(len(x.operands))
	}
	id = x.add(n)
	x.compiled.Put(e, id)
	return id
}

// rank orders the nodes that read only the state before the others.
func (n *node) rank() int {
	if n.usesUnknown {
		return 1
	}
	return 0
}

// pose compiles a move. In each solution, all that the view tells apart has one value.
func (x *solver) pose(m *system.Move, view View) *problem {
	p := &problem{move: m, constraints: len(m.Constraints), fault: x.compile(m.Fault)}
	constraints := slices.Clone(m.Constraints)
	// Those that read only the state come first, as they may rule out the move at once.
	slices.SortStableFunc(constraints, func(a, b *system.Expr) int {
		return cmp.Compare(a.Uses&system.UsesStep, b.Uses&system.UsesStep)
	})
	for _, e := range slices.Concat(constraints, view.Observed) {
		p.goals = append(p.goals, x.compile(e))
	}
	p.goals = append(p.goals, p.fault)
	for _, v := range m.Changed {
		p.goals = append(p.goals, x.add(node{op: system.Now, slot: next(v)}))
	}
	if !view.AllInputs {
		return p
	}
	for _, v := range x.system.Variables {
		if v.Input {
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
		present[v.ID] = x.ranges[now(v)].Lo
		following[v.ID] = present[v.ID]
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
	before := x.mark()
	goOn := true
	if x.propagate() {
		goOn = x.search(0)
	}
	x.undo(before)
	return goOn
}

// propagate narrows the ranges by all constraints, until nothing changes. It reports false if one cannot be met.
func (x *solver) propagate() bool {
	p := x.problem
	if p.move.Selector != nil && !x.confine(now(p.move.Selector), system.Point(p.move.Choice)) {
		return false
	}
	for {
		changes := len(x.changes)
		for _, constraint := range p.goals[:p.constraints] {
			if !x.require(constraint, 1) {
				return false
			}
		}
		if len(x.changes) == changes {
			return true
		}
	}
}

// search goes on from the given goal. All before it are met.
func (x *solver) search(goal int) (goOn bool) {
	for p := x.problem; goal < len(p.goals); goal++ {
		id := p.goals[goal]
		if goal < p.constraints && !x.require(id, 1) {
			return true
		}
		value := x.evaluate(id)
		if !value.IsPoint() {
			return x.halve(x.nodes[id].slot, goal)
		}
		if goal < p.constraints && value.Lo == 0 {
			return true
		}
	}
	return x.found()
}

// halve searches on from a goal with each half of the range of a slot in turn.
func (x *solver) halve(s slot, goal int) (goOn bool) {
	r := x.ranges[s]
	before := x.mark()
	middle := r.Lo + int64(r.Span()/2)
	halves := [...]system.Range{{Lo: r.Lo, Hi: middle}, {Lo: middle + 1, Hi: r.Hi}}
	// Each half comes first with the probability of its share of the values.
	if x.random != nil && x.random.Float64()*(float64(r.Span())+1) >= float64(halves[0].Span())+1 {
		halves[0], halves[1] = halves[1], halves[0]
	}
	for _, half := range halves {
		// Before a wide half is split further, the later constraints get the chance to refute it as a whole.
		x.confine(s, half)
		goOn = half.Span() >= 2 && x.isRefuted(goal) || x.search(goal)
		x.undo(before)
		if !goOn {
			break
		}
	}
	return goOn
}

// isRefuted reports whether some constraint from the given one on is false.
func (x *solver) isRefuted(goal int) bool {
	p := x.problem
	remaining := p.goals[min(goal, p.constraints):p.constraints]
	return slices.ContainsFunc(remaining, func(id nodeID) bool { return x.evaluate(id).Hi == 0 })
}

// A mark is a point of the search to which undo can go back: the lengths of the solver's lists.
type mark struct{ changes, decided int }

func (x *solver) mark() mark { return mark{len(x.changes), len(x.decided)} }

// undo restores the ranges as they were at a mark, and revokes the values that have been decided since.
func (x *solver) undo(to mark) {
	for i := len(x.changes) - 1; i >= to.changes; i-- {
		x.ranges[x.changes[i].slot] = x.changes[i].old
	}
	for _, id := range x.decided[to.decided:] {
		x.nodes[id].stamp = 0
	}
	x.changes = x.changes[:to.changes]
	x.decided = x.decided[:to.decided]
	x.stamp++
}

// confine keeps a slot within a range, and reports whether a value is left. Both
// ends of a slot's range are always values of its variable.
func (x *solver) confine(s slot, to system.Range) bool {
	old := x.ranges[s]
	r := system.Range{Lo: max(old.Lo, to.Lo), Hi: min(old.Hi, to.Hi)}
	if r == old {
		return true
	}
	if r.Lo > r.Hi {
		return false
	}
	if values := x.system.Variables[s/2].Values; values != nil {
		low, _ := slices.BinarySearch(values, r.Lo)
		high, found := slices.BinarySearch(values, r.Hi)
		if !found {
			high--
		}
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
		for _, operand := range operands {
			if !x.require(operand, wanted) {
				return false
			}
		}
	case n.op == system.And, n.op == system.Or:
		// If only one operand is still open, it has to give the result.
		isOpen := func(operand nodeID) bool { return !x.evaluate(operand).IsPoint() }
		if at := slices.IndexFunc(operands, isOpen); !slices.ContainsFunc(operands[at+1:], isOpen) {
			return x.require(operands[at], wanted)
		}
	case n.op == system.Ite:
		if condition := x.evaluate(operands[0]); condition.IsPoint() {
			return x.require(branch(operands, condition), wanted)
		}
	case n.op == system.Eq && wanted == 1:
		return x.bound(operands[0], x.evaluate(operands[1])) && x.bound(operands[1], x.evaluate(operands[0]))
	}
	return true
}

// branch returns the operand of an if-then-else that a decided condition picks.
func branch(operands []nodeID, condition system.Range) nodeID {
	if condition.Lo == 1 {
		return operands[1]
	}
	return operands[2]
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

// junction is compute for And and Or. An operand with the decisive value gives the result.
func (x *solver) junction(n *node, decisive int64) system.Range {
	result := system.Point(1 - decisive)
	for _, operand := range x.operands[n.first:n.end] {
		value := x.evaluate(operand)
		if value == system.Point(decisive) {
			return value
		}
		if !value.IsPoint() && result.IsPoint() {
			result = system.Range{Hi: 1}
			n.slot = x.nodes[operand].slot
		}
	}
	return result
}

// compute is evaluate without the cache. If the result is no single value, it sets the node's slot to one worth halving.
func (x *solver) compute(n *node) system.Range {
	switch n.op {
	case system.And:
		return x.junction(n, 0)
	case system.Or:
		return x.junction(n, 1)
	}
	operands := x.operands[n.first:n.end]
	a := x.evaluate(operands[0])
	n.slot = x.nodes[operands[0]].slot
	switch n.op {
	case system.Not:
		return system.Range{Lo: 1 - a.Hi, Hi: 1 - a.Lo}
	case system.Ite:
		if !a.IsPoint() {
			return x.evaluate(operands[1]).Hull(x.evaluate(operands[2]))
		}
		picked := branch(operands, a)
		value := x.evaluate(picked)
		n.slot = x.nodes[picked].slot
		return value
	}
	last := &x.nodes[operands[len(operands)-1]]
	b := x.evaluate(operands[len(operands)-1])
	// The slot to split next is one of e in an assignment next(x) = e, and otherwise the one with the wider range.
	isAssignment := n.op == system.Eq && x.nodes[operands[0]].op == system.Now && n.slot.isNext() &&
		(last.op != system.Now || !last.slot.isNext())
	if a.IsPoint() || !b.IsPoint() && (isAssignment || x.ranges[last.slot].Span() > x.ranges[n.slot].Span()) {
		n.slot = last.slot
	}
	if a.IsPoint() && b.IsPoint() {
		return system.Point(system.Apply(n.op, n.word, a.Lo, b.Lo))
	}
	return system.Bounds(n.op, n.word, a, b)
}

// refuseFault aborts if the step in hand goes wrong.
func (x *solver) refuseFault(moment system.Moment) {
	if x.evaluate(x.problem.fault).Lo == 0 {
		return
	}
	present, following := x.valuations()
	abort.With(x.system.At(present, following).Blame(x.problem.move.Fault, moment))
}

// valuations is solution, into new valuations.
func (x *solver) valuations() (present, following system.Valuation) {
	present = make(system.Valuation, len(x.system.Variables))
	following = make(system.Valuation, len(x.system.Variables))
	x.solution(present, following)
	return present, following
}
