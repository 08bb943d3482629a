package aig

import (
	"iter"
	"slices"
)

// A Circuit is a graph whose leaves are inputs and latches. A run is a sequence of frames, which give a
// value to each node. It counts only as long as all the constraints hold, in its last frame too.
type Circuit struct {
	*Graph
	Inputs      []Lit
	Latches     []Latch
	Constraints []Lit

	// Bad holds in the frames that a prover looks for.
	Bad Lit

	// Justice lists what must hold again and again on an infinite run, where such a run is asked for.
	Justice []Lit

	// Names has those of the inputs and latches that have one.
	Names map[Lit]string
}

// A Latch is a leaf that takes the value of Next in the following frame.
type Latch struct {
	Lit, Next Lit
	// Init is True, False, or the latch itself if it may start with either value.
	Init Lit
}

// NewCircuit returns a circuit with no parts.
func NewCircuit(g *Graph) *Circuit { return &Circuit{Graph: g, Names: map[Lit]string{}} }

// Input adds an input.
func (c *Circuit) Input() Lit {
	c.Inputs = append(c.Inputs, c.Leaf())
	return c.Inputs[len(c.Inputs)-1]
}

// Latch adds a latch that starts with a constant, and returns it with the way to give it its next value.
func (c *Circuit) Latch(init Lit) (_ Lit, setNext func(Lit)) {
	at := len(c.Latches)
	c.Latches = append(c.Latches, Latch{Lit: c.Leaf(), Init: init})
	return c.Latches[at].Lit, func(next Lit) { c.Latches[at].Next = next }
}

// Delayed returns the value of a literal in the frame before, which in the first is init.
func (c *Circuit) Delayed(l, init Lit) Lit {
	latch, setNext := c.Latch(init)
	setNext(l)
	return latch
}

// Once returns whether a literal has held in some frame before this one.
func (c *Circuit) Once(l Lit) Lit {
	before, setNext := c.Latch(False)
	setNext(c.Or(before, l))
	return before
}

// WithBad returns a copy of the circuit with another bad state. The copy shares the graph, but parts
// that are added to it do not show in the original.
func (c *Circuit) WithBad(bad Lit) *Circuit {
	return &Circuit{
		Graph:       c.Graph,
		Inputs:      slices.Clip(c.Inputs),
		Latches:     slices.Clone(c.Latches),
		Constraints: slices.Clip(c.Constraints),
		Bad:         bad,
		Justice:     slices.Clip(c.Justice),
		Names:       c.Names,
	}
}

// Roots returns the bad state, the constraints and the justice.
func (c *Circuit) Roots() []Lit { return slices.Concat([]Lit{c.Bad}, c.Constraints, c.Justice) }

// Cone marks the nodes that the bad state, the constraints and the justice depend on, in any frame.
func (c *Circuit) Cone() []bool {
	isIn := make([]bool, c.Len())
	next := make([]Lit, c.Len())
	for _, l := range c.Latches {
		next[l.Lit.Node()] = l.Next
	}
	for stack := c.Roots(); len(stack) > 0; {
		n := stack[len(stack)-1].Node()
		stack = stack[:len(stack)-1]
		if !isIn[n] {
			c.Budget.Spend(2)
			isIn[n] = true
			// A leaf has no operands and a gate no next value. What is missing reads as the constant.
			stack = append(stack, c.gates[n][0], c.gates[n][1], next[n])
		}
	}
	return isIn
}

// A Stimulus lists, for each frame, the inputs that are true. The first also has the latches that start as true by choice.
type Stimulus [][]Node

// Simulate yields the number and the values of each frame. The values are overwritten by a later frame.
func (c *Circuit) Simulate(s Stimulus) iter.Seq2[int, Values] {
	return func(yield func(int, Values) bool) {
		now := make(Values, c.Len())
		before := make(Values, c.Len())
		for frame, set := range s {
			now, before = before, now
			clear(now)
			for _, n := range set {
				now[n] = true
			}
			for _, l := range c.Latches {
				if frame > 0 {
					now[l.Lit.Node()] = before.Of(l.Next)
				} else {
					now[l.Lit.Node()] = now.Of(l.Init)
				}
			}
			c.Evaluate(now)
			if !yield(frame, now) {
				return
			}
		}
	}
}

// Fails returns the number of frames after which a stimulus first reaches the bad state, or 0 if it does not.
func (c *Circuit) Fails(s Stimulus) int {
	for frame, values := range c.Simulate(s) {
		if slices.ContainsFunc(c.Constraints, func(l Lit) bool { return !values.Of(l) }) {
			break
		}
		if values.Of(c.Bad) {
			return frame + 1
		}
	}
	return 0
}
