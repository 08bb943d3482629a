package safety

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// Signal correspondence (van Eijk, 1998) starts with the guess that all signals are equal, or opposite. It
// splits the classes by random runs, and then by each counterexample to an induction over one step, until there
// is none.
//
// The induction hypothesis is built in by speculative reduction (Mishchenko and others, 2008): in the earlier
// frame, whatever reads a node reads the leader of its class instead. A strict induction also assumes that each
// node equals its leader there. That proves more, but makes each question to the solver larger.
type classes struct {
	circuit  *aig.Circuit
	merging  merging
	isStrict bool
	// members lists the nodes that are merged, in order.
	members []aig.Node
	random  *rand.Rand
	// Each word simulates 64 runs, one in each bit. Now has the value of each node, and next that of each latch a frame later.
	now  aig.Words
	next []uint64
	// splits counts the nodes that have been taken out of a class. If an attempt at a proof adds none, it has succeeded.
	splits int
}

const (
	// So many frames of random runs come first, and so many follow each counterexample. A frame of
	// simulation is far cheaper than one question to a solver, but later frames split ever less.
	firstFrames, followingFrames = 48, 3
	// A pair that takes more than so many conflicts is taken to differ. That is safe, and keeps one
	// hard pair from using up the work for all.
	mostConflicts = 1000
	runsPerWord   = 64
	allRuns       = math.MaxUint64
)

// correspondence returns the merging of all latches, and perhaps all gates, that the induction proves equal.
func correspondence(c *aig.Circuit, withGates, isStrict bool) merging {
	x := &classes{circuit: c, isStrict: isStrict, merging: noMerging(c), random: rand.New(rand.NewPCG(1, 1))}
	x.now = budget.Make[uint64](c.Budget, c.Len())
	x.next = make([]uint64, len(c.Latches))
	isCandidate := make([]bool, c.Len())
	for i, l := range c.Latches {
		isCandidate[l.Lit.Node()] = l.Init != l.Lit
		switch l.Init {
		case aig.True:
			x.next[i] = allRuns
		case l.Lit:
			x.next[i] = x.random.Uint64()
		}
	}
	x.step()
	for n := range aig.Node(c.Len()) {
		if _, _, isGate := c.Operands(n); isCandidate[n] || isGate && withGates {
			x.members = append(x.members, n)
			// At first each is guessed to be the constant that it is in the first frame of one run.
			x.merging[n] = aig.Lit(x.now[n] & 1)
		}
	}
	x.simulate(firstFrames, allRuns)
	for _, isBase := range []bool{true, false} {
		for !x.prove(isBase) {
			// Each failure has split a class, so this ends.
		}
	}
	return x.merging
}

// step evaluates the next frame, with random inputs.
func (x *classes) step() {
	for _, input := range x.circuit.Inputs {
		x.now[input.Node()] = x.random.Uint64()
	}
	x.evaluate()
}

// evaluate moves the latches on to their next values, and evaluates the frame with the inputs as they are.
func (x *classes) evaluate() {
	c := x.circuit
	for i, l := range c.Latches {
		x.now[l.Lit.Node()] = x.next[i]
	}
	c.EvaluateWords(x.now)
	for i, l := range c.Latches {
		x.next[i] = x.now.Of(l.Next)
	}
}

// simulate splits the classes by the current frame and some that follow. Only the given runs count, while they
// keep to the constraints.
func (x *classes) simulate(frames int, runs uint64) {
	for ; runs != 0 && frames > 0; frames-- {
		x.split(runs)
		for _, l := range x.circuit.Constraints {
			runs &= x.now.Of(l)
		}
		x.step()
	}
}

// split takes out of its class each node that differs from its replacement in some run. Nodes of one class that
// differ in the same runs form a new class. The first of them is its leader: it replaces the others, and is no
// longer among the members itself.
func (x *classes) split(runs uint64) {
	type class struct {
		old        aig.Node
		difference uint64
	}
	x.circuit.Budget.Spend(len(x.members) / 2)
	leaders := map[class]aig.Lit{}
	x.members = slices.DeleteFunc(x.members, func(n aig.Node) bool {
		if !x.merging.isMerged(n) {
			return true // The induction has given up on it.
		}
		old := x.merging[n]
		key := class{old.Node(), (x.now[n] ^ x.now.Of(old)) & runs}
		if key.difference == 0 {
			return false
		}
		x.splits++
		x.circuit.Budget.Spend(8)
		if _, isKnown := leaders[key]; !isKnown {
			leaders[key] = n.Lit() ^ old&1
		}
		x.merging[n] = leaders[key] ^ old&1
		return !x.merging.isMerged(n)
	})
}

// prove tries one half of the induction, and reports whether it holds. If not, it has split some classes.
func (x *classes) prove(isBase bool) bool {
	half := x.merging.induction(x.circuit, isBase, x.isStrict)
	guessed := slices.Clone(x.merging)
	before := x.splits
	g := half.graph
	differences := make([]aig.Lit, len(guessed))
	for _, n := range x.members {
		differences[n] = g.Xor(half.own[n], half.replaced[n])
	}
	// The values of the leaves are random, but for those of the counterexamples so far, each of which has one run.
	words := make(aig.Words, g.Len())
	found := 0
	prober := sat.NewProber(g)
	for n := 1; n < len(words); n++ {
		words[n] = x.random.Uint64()
	}
	x.replay(half, words)
	for _, n := range slices.Clone(x.members) {
		if differences[n] == aig.False || x.merging[n] != guessed[n] {
			continue
		}
		switch differs, isKnown := prober.IsPossibleWithin(mostConflicts, half.assumed, differences[n]); {
		case !isKnown:
			x.merging[n] = n.Lit()
			x.splits++
		case differs:
			takeModel(prober, words, found)
			found++
		}
		if found == runsPerWord {
			x.replay(half, words)
			found = 0
		}
	}
	if found > 0 {
		x.replay(half, words)
	}
	return x.splits == before
}

// replay splits the classes by runs of the circuit, which start as the last frame of an induction does for some
// values of its leaves.
func (x *classes) replay(half induction, words aig.Words) {
	half.graph.EvaluateWords(words)
	for _, input := range x.circuit.Inputs {
		x.now[input.Node()] = words.Of(half.own.of(input))
	}
	for i, l := range x.circuit.Latches {
		x.next[i] = words.Of(half.own.of(l.Lit))
	}
	x.evaluate()
	x.simulate(1+followingFrames, words.Of(half.assumed))
}
