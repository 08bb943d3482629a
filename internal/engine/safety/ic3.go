package safety

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/heap"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// A lemma says that no state of a cube is reached within the number of steps of its frame.
type lemma struct {
	cube cube
	// signature has a bit for each literal, for a quick test of inclusion.
	signature uint64
}

func newLemma(c cube) lemma {
	l := lemma{cube: c}
	for _, lit := range c {
		l.signature |= 1 << (lit % 64)
	}
	return l
}

func (l lemma) subsumes(m lemma) bool {
	return l.signature&^m.signature == 0 && l.cube.isWithin(m.cube)
}

// A frame has the states that may be reachable within its number of steps. Its solver has the lemmas of all
// later frames too.
type frame struct {
	stepper *stepper
	lemmas  []lemma
	// hasChanged is set if the solver has got a lemma since those here were last pushed.
	hasChanged bool
}

// An obligation is a cube whose every state leads to the bad one, given the inputs.
type obligation struct {
	lemma     lemma
	inputs    []sat.Lit
	successor *obligation
	frame     int
	serial    int
	// failures counts how often it has turned out to have a predecessor.
	failures int
}

// comesFirst orders the queue: by frame, and in one frame the newest first.
func comesFirst(a, b **obligation) bool {
	p, q := *a, *b
	return p.frame < q.frame || p.frame == q.frame && p.serial > q.serial
}

// An ic3 is Bradley's algorithm (2011), as Eén, Mishchenko and Brayton (2011) arrange it.
type ic3 struct {
	netlist      *netlist
	walk         *walk
	frames       []*frame      // frame 0 has the initial states
	queue        []*obligation // a heap
	serial       int           // of the last obligation that was queued
	hardFailures int           // as in Tuning
	// activity counts, by latch, the lemmas that have it. Each lemma adds a greater increment than the last,
	// so recent ones count most. Generalisation tries to drop the least active latches first.
	activity  []float32
	increment float32

	// assumptions has, after isInductive, the literals of its cube in the next frame.
	assumptions []sat.Lit
	clause      []sat.Lit
}

func (t Tuning) newIC3(n *netlist) *ic3 {
	x := &ic3{netlist: n, walk: newWalk(n), activity: make([]float32, len(n.gates)), increment: 1, hardFailures: t.HardFailures}
	x.addFrame()
	for _, v := range n.latches {
		if n.start[v] != sat.False {
			x.frames[0].stepper.solver.Add(n.start[v])
		}
	}
	return x
}

// prove returns the cubes that an inductive invariant excludes, or else a way to a bad state. It tells safe of
// each number of frames that has no such way. The lemmas speak of what can be reached, so after a way has been
// found they serve for another bad state.
func (x *ic3) prove(isBad sat.Lit, safe func(frames int)) (invariant []cube, witness aig.Stimulus) {
	x.queue = nil
	for {
		top := len(x.frames) - 1
		f := x.frames[top]
		for {
			bad := []sat.Lit{isBad}
			f.stepper.focus(bad)
			if !f.stepper.solver.Solve(bad, nil) {
				break
			}
			if start := x.block(x.predecessor(top, bad, nil)); start != nil {
				return nil, x.stimulus(start)
			}
		}
		safe(top + 1)
		x.addFrame()
		if level := x.propagate(); level > 0 {
			for _, f := range x.frames[level:] {
				for _, l := range f.lemmas {
					invariant = append(invariant, l.cube)
				}
			}
			return invariant, nil
		}
	}
}

func (x *ic3) addFrame() { x.frames = append(x.frames, &frame{stepper: x.walk.newStepper()}) }

// predecessor lifts the model of a frame's solver to a cube of states that make some literals true.
func (x *ic3) predecessor(level int, targets []sat.Lit, successor *obligation) *obligation {
	state, inputs := x.frames[level].stepper.justify(append(targets, x.netlist.constraints...), x.activity)
	return &obligation{lemma: newLemma(state), inputs: inputs, successor: successor, frame: level}
}

func (x *ic3) enqueue(o *obligation) {
	x.serial++
	o.serial = x.serial
	x.queue = append(x.queue, o)
	heap.Rise(x.queue, comesFirst)
}

// block learns lemmas until they exclude a cube of bad states, and then returns nil. If it finds that
// an initial state leads there, it returns the obligation that has that state.
func (x *ic3) block(bad *obligation) (start *obligation) {
	top := len(x.frames) - 1
	x.enqueue(bad)
	for len(x.queue) > 0 {
		var o *obligation
		o, x.queue = heap.Pop(x.queue, comesFirst)
		if x.netlist.meetsStart(o.lemma.cube) {
			return o
		}
		level := x.blockedAt(o)
		if level < o.frame {
			x.focus(o.frame, o.lemma.cube)
			if !x.isInductive(o.frame, o.lemma.cube) {
				o.failures++
				x.enqueue(o)
				x.enqueue(x.predecessor(o.frame-1, x.assumptions, o))
				continue
			}
			c := x.core(o.frame, o.lemma.cube)
			c = x.generalize(o.frame, c, x.effortFor(o))
			level = x.learn(o.frame, c)
		}
		// The cube is tried again in a later frame, so a counterexample may have more steps than there are frames.
		o.frame = level + 1
		if o.frame <= top {
			x.enqueue(o)
		}
	}
	return nil
}

// mostBlocked bounds the states that are blocked for one literal of a lemma. It is the number of Hassan
// and others.
const mostBlocked = 3

// effortFor returns how many states the generalisation of an obligation may block. Those take
// long, and pay only where the same successor comes back again and again (Su and others, 2025).
func (x *ic3) effortFor(o *obligation) int {
	if o.successor != nil && o.successor.failures >= x.hardFailures {
		return mostBlocked
	}
	return 0
}

// blockedAt returns the last frame with a lemma that excludes the cube, if that is its own or a later one.
func (x *ic3) blockedAt(o *obligation) int {
	for level := len(x.frames) - 1; level >= o.frame; level-- {
		x.netlist.budget.Spend(1 + len(x.frames[level].lemmas)/4)
		for _, l := range x.frames[level].lemmas {
			if l.subsumes(o.lemma) {
				return level
			}
		}
	}
	return -1
}

// focus prepares isInductive for a cube and all its parts.
func (x *ic3) focus(level int, c cube) {
	x.assumptions = append(x.assumptions[:0], c...)
	for _, l := range c {
		x.assumptions = append(x.assumptions, x.netlist.primed(l))
	}
	x.frames[level-1].stepper.focus(x.assumptions)
}

// isInductive reports whether no step from the frame before, and from outside a cube, leads into it.
func (x *ic3) isInductive(level int, c cube) bool {
	x.assumptions = append(x.assumptions[:0], c...)
	slices.SortStableFunc(x.assumptions, func(a, b sat.Lit) int { return cmp.Compare(x.activity[b.Var()], x.activity[a.Var()]) })
	for i, l := range x.assumptions {
		x.assumptions[i] = x.netlist.primed(l)
	}
	x.netlist.budget.Spend(4 * len(c))
	x.clause = c.negated(x.clause[:0])
	return !x.frames[level-1].stepper.solver.Solve(x.assumptions, x.clause)
}

// core returns the part of a cube that isInductive has just needed, and that still has no initial state.
func (x *ic3) core(level int, c cube) cube {
	isNeeded := func(l sat.Lit) bool { return x.frames[level-1].stepper.solver.IsInCore(x.netlist.primed(l)) }
	part := slices.DeleteFunc(slices.Clone(c), func(l sat.Lit) bool { return !isNeeded(l) })
	if x.netlist.meetsStart(part) {
		// The most active of the literals that no initial state has is put back.
		best := sat.False
		for _, l := range c {
			if x.netlist.start[l.Var()] == l.Not() && (best == sat.False || x.activity[l.Var()] > x.activity[best.Var()]) {
				best = l
			}
		}
		at, _ := slices.BinarySearch(part, best)
		part = slices.Insert(part, at, best)
	}
	return part
}

// learn adds a lemma to the last frame in which it holds, and returns that.
func (x *ic3) learn(level int, c cube) int {
	for ; level+1 < len(x.frames); level++ {
		x.focus(level+1, c)
		if !x.isInductive(level+1, c) {
			break
		}
		c = x.core(level+1, c)
	}
	x.add(1, level, c)
	x.bump(c)
	return level
}

// bump makes the latches of a lemma more active. Each lemma counts a hundredth more than the one before.
func (x *ic3) bump(c cube) {
	const largest = 1e20 // far below the greatest float32
	x.increment *= 1.01
	for _, l := range c {
		x.activity[l.Var()] += x.increment
	}
	if x.increment > largest {
		for _, v := range x.netlist.latches {
			x.activity[v] /= largest
		}
		x.increment /= largest
	}
}

// add puts a lemma in a frame. The solvers before the given one have it already.
func (x *ic3) add(from, level int, c cube) {
	l := newLemma(c)
	for _, f := range x.frames[from : level+1] {
		x.netlist.budget.Spend(1 + len(f.lemmas)/4)
		f.lemmas = slices.DeleteFunc(f.lemmas, l.subsumes)
		f.hasChanged = true
		f.stepper.exclude(c)
	}
	x.frames[level].lemmas = append(x.frames[level].lemmas, l)
}

// propagate pushes lemmas to later frames. A frame that is left with none equals the next, so the
// lemmas after it are an inductive invariant. It returns the number of that frame, or else 0.
func (x *ic3) propagate() int {
	for level := 1; level+1 < len(x.frames); level++ {
		f := x.frames[level]
		var pending []lemma
		if f.hasChanged {
			pending = slices.Clone(f.lemmas)
			f.hasChanged = false
		}
		slices.SortStableFunc(pending, func(l, m lemma) int { return len(l.cube) - len(m.cube) })
		for _, l := range pending {
			// One that was pushed before it may have subsumed it meanwhile.
			at := slices.IndexFunc(f.lemmas, func(m lemma) bool { return &m.cube[0] == &l.cube[0] })
			if at < 0 {
				continue
			}
			x.focus(level+1, l.cube)
			if x.isInductive(level+1, l.cube) {
				f.lemmas = slices.Delete(f.lemmas, at, at+1)
				c := x.core(level+1, l.cube)
				// The earlier solvers have the lemma already, unless it has just become stronger.
				from := level + 1
				if len(c) < len(l.cube) {
					from = 1
				}
				x.add(from, level+1, c)
			}
		}
		if len(f.lemmas) == 0 {
			return level
		}
	}
	return 0
}

// stimulus follows a chain of obligations from one with an initial state. That also gives the first values of its latches.
func (x *ic3) stimulus(start *obligation) (s aig.Stimulus) {
	for o := start; o != nil; o = o.successor {
		lits := o.inputs
		if o == start {
			lits = slices.Concat([]sat.Lit(o.lemma.cube), lits)
		}
		var set []aig.Node
		for _, l := range lits {
			if l == l.Var().Lit() {
				set = append(set, x.netlist.nodes[l.Var()])
			}
		}
		s = append(s, set)
	}
	return s
}
