package safety_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// An input reaches the end of a shift register of two latches in the third frame.
func ExampleSearch_Run() {
	c := aig.NewCircuit(aig.NewGraph(budget.Unlimited()))
	c.Bad = c.Delayed(c.Delayed(c.Input(), aig.False), aig.False)
	r := safety.Search{Tuning: safety.DefaultTuning}.Run(c)
	fmt.Println(len(r.Witness), r.IsShortest)
	// Output: 3 true
}

func randomCircuit(seed int) *aig.Circuit {
	random, c := rand.New(rand.NewPCG(uint64(seed), 2)), aig.NewCircuit(aig.NewGraph(budget.Unlimited()))
	lits := []aig.Lit{c.Input(), c.Input()}
	pick := func() aig.Lit { return lits[random.IntN(len(lits))] ^ aig.Lit(random.IntN(2)) }
	for range 3 + random.IntN(6) {
		l := c.Leaf()
		c.Latches = append(c.Latches, aig.Latch{Lit: l, Init: []aig.Lit{aig.False, aig.False, aig.False, aig.True, l}[random.IntN(5)]})
		lits = append(lits, l)
	}
	for range random.IntN(20) {
		lits = append(lits, []aig.Lit{c.And(pick(), pick()), c.Xor(pick(), pick()), c.Choose(pick(), pick(), pick())}[random.IntN(3)])
	}
	// Some latches count, so that a bad state may lie deep.
	carry := pick()
	c.Bad = aig.True
	for i, l := range c.Latches {
		if c.Latches[i].Next = pick(); random.IntN(2) == 0 {
			c.Latches[i].Next, carry = c.Xor(l.Lit, carry), c.And(l.Lit, carry)
		}
		if random.IntN(4) > 0 {
			c.Bad = c.And(c.Bad, l.Lit^aig.Lit(random.IntN(2)))
		}
	}
	// Some latches have a twin, which signal correspondence can find.
	for _, l := range c.Latches[:random.IntN(3)] {
		twin := c.Delayed(c.Choose(pick(), l.Next, c.Or(l.Next, c.And(l.Next, pick()))), l.Init&1)
		c.Bad = c.Or(c.Bad, c.Xor(twin, l.Lit))
	}
	if random.IntN(3) == 0 {
		c.Constraints = []aig.Lit{c.Or(pick(), pick())}
	}
	return c
}

// depth returns the fewest frames that reach the bad state, or 0, by a search of all states.
func depth(c *aig.Circuit) int {
	var layer []int
	seen, v := map[int]bool{}, make(aig.Values, c.Len())
	for state := range 1 << len(c.Latches) {
		seen[state] = true
		for i, l := range c.Latches {
			seen[state] = seen[state] && l.Init != aig.Constant(state>>i&1 == 0)
		}
		if seen[state] {
			layer = append(layer, state)
		}
	}
	for frames := 1; layer != nil; frames++ {
		var following []int
		for _, state := range layer {
			for input := range 4 {
				v[c.Inputs[0].Node()], v[c.Inputs[1].Node()] = input&1 == 1, input > 1
				for i, l := range c.Latches {
					v[l.Lit.Node()] = state>>i&1 == 1
				}
				c.Evaluate(v)
				if c.Constraints != nil && !v.Of(c.Constraints[0]) {
					continue
				}
				if v.Of(c.Bad) {
					return frames
				}
				next := 0
				for i, l := range c.Latches {
					if v.Of(l.Next) {
						next |= 1 << i
					}
				}
				if !seen[next] {
					seen[next], following = true, append(following, next)
				}
			}
		}
		layer = following
	}
	return 0
}

func TestAgainstASearchOfAllStates(t *testing.T) {
	const patient = 1 << 40
	safe, deep := 0, 0
	for _, seed := range testtool.Seeds(2000) {
		want := depth(randomCircuit(seed))
		searches := []safety.Search{
			{Tuning: safety.DefaultTuning},
			{Tuning: safety.Tuning{LongestCube: 2, LeastShortening: patient, PlainWork: patient}},
			{Tuning: safety.Tuning{LongestCube: 64, PlainWork: -1, CorrespondenceWork: patient}},
			{Tuning: safety.Tuning{LongestCube: 8, PlainWork: -1, CorrespondenceWork: patient, StrictNodes: 1000, LeastShortening: patient}},
			{Tuning: safety.DefaultTuning, AnyWitness: true},
		}
		if want == 0 {
			safe++
		} else {
			deep, searches = max(deep, want), append(searches, safety.Search{Tuning: safety.DefaultTuning, Method: safety.Unrolling})
		}
		for i, s := range searches {
			s.Safe = func(frames int) {
				if want > 0 && frames >= want {
					t.Errorf("seed %d, search %d: %d frames are not safe", seed, i, frames)
				}
			}
			c := randomCircuit(seed)
			r := s.Run(c)
			got := len(r.Witness)
			if (got == 0) != (want == 0) || c.Fails(r.Witness) != got || r.IsShortest && got != want || want > 0 && s.Tuning.LeastShortening == patient && !r.IsShortest {
				t.Fatalf("seed %d, search %d: got %+v, and want %d frames", seed, i, r, want)
			}
		}
	}
	if safe == 0 || deep < 20 {
		t.Errorf("%d circuits were safe, and the deepest failure took %d frames", safe, deep)
	}
}
