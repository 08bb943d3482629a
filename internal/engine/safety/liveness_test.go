package safety_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func randomJustice(seed int) *aig.Circuit {
	random, c := rand.New(rand.NewPCG(uint64(seed), 3)), randomCircuit(seed)
	c.Justice = []aig.Lit{c.Bad}[:random.IntN(2)]
	for range random.IntN(3) {
		c.Justice = append(c.Justice, aig.Lit(2+random.IntN(2*c.Len()-2)))
	}
	// A latch that can only rise gives the stabiliser something to find.
	if random.IntN(2) == 0 {
		c.Justice = append(c.Justice, c.Once(c.Latches[0].Lit).Not())
	}
	c.Bad = aig.False
	return c
}

// hasFairRun is the fixpoint of Emerson and Lei, over all states.
func hasFairRun(c *aig.Circuit) bool {
	type step struct {
		from, to int
		met      []bool
	}
	var steps []step
	isReached, v := map[int]bool{}, make(aig.Values, c.Len())
	var queue []int
	for state := range 1 << len(c.Latches) {
		isStart := true
		for i, l := range c.Latches {
			isStart = isStart && l.Init != aig.Constant(state>>i&1 == 0)
		}
		if isStart {
			isReached[state], queue = true, append(queue, state)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for input := range 4 {
			v[c.Inputs[0].Node()], v[c.Inputs[1].Node()] = input&1 == 1, input > 1
			for i, l := range c.Latches {
				v[l.Lit.Node()] = queue[0]>>i&1 == 1
			}
			if c.Evaluate(v); c.Constraints != nil && !v.Of(c.Constraints[0]) {
				continue
			}
			s := step{from: queue[0], met: []bool{true}}
			for i, l := range c.Latches {
				s.to |= int(aig.Constant(v.Of(l.Next))) << i
			}
			for _, l := range c.Justice {
				s.met = append(s.met, v.Of(l))
			}
			if steps = append(steps, s); !isReached[s.to] {
				isReached[s.to], queue = true, append(queue, s.to)
			}
		}
	}
	for before := -1; before != len(steps); {
		before = len(steps)
		for i := range 1 + len(c.Justice) {
			leads := map[int]bool{}
			for size := -1; size != len(leads); {
				size = len(leads)
				for _, s := range slices.Backward(steps) {
					if s.met[i] || leads[s.to] {
						leads[s.from] = true
					}
				}
			}
			steps = slices.DeleteFunc(steps, func(s step) bool { return !leads[s.to] })
		}
	}
	return len(steps) > 0
}

func TestLassosAgainstAFixpoint(t *testing.T) {
	const patient = 1 << 40
	verdicts := map[bool]int{}
	for _, seed := range testtool.Seeds(1000) {
		want := hasFairRun(randomJustice(seed))
		verdicts[want]++
		searches := []safety.Search{
			{Tuning: safety.DefaultTuning},
			{Tuning: safety.Tuning{LongestCube: 8, PlainWork: patient, StabilizingWork: -1, FirstRounds: 1}},
			{Tuning: safety.Tuning{LongestCube: 8, PlainWork: -1, CorrespondenceWork: patient, StrictNodes: seed % 2 * 1000, StabilizingWork: patient, FirstRounds: 2}},
		}
		if want {
			searches = append(searches, safety.Search{Tuning: safety.DefaultTuning, Method: safety.Unrolling})
		}
		for i, s := range searches {
			c := randomJustice(seed)
			lasso := s.FindLasso(c)
			if (lasso.Stimulus != nil) != want || want && !staysFair(c, lasso) {
				t.Fatalf("seed %d, search %d: got %+v", seed, i, lasso)
			}
		}
	}
	if len(verdicts) != 2 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

// staysFair takes the loop three times. The constraints must hold throughout, and the justice be met in the last round.
func staysFair(c *aig.Circuit, lasso safety.Lasso) bool {
	loop := lasso.Stimulus[lasso.Loop:]
	run, unmet := slices.Concat(lasso.Stimulus, loop, loop), slices.Clone(c.Justice)
	for frame, values := range c.Simulate(run) {
		if c.Constraints != nil && !values.Of(c.Constraints[0]) {
			return false
		}
		if frame >= len(run)-len(loop) {
			unmet = slices.DeleteFunc(unmet, values.Of)
		}
	}
	return len(unmet) == 0
}

// An input may hold up a counter of two bits, and the constraint forbids its last value.
func TestLongestRun(t *testing.T) {
	for _, canStop := range []bool{false, true} {
		c := aig.NewCircuit(aig.NewGraph(budget.Unlimited()))
		counts := c.And(c.Input(), aig.Constant(canStop)).Not()
		low, setLow := c.Latch(aig.False)
		high, setHigh := c.Latch(aig.False)
		setLow(c.Xor(low, counts))
		setHigh(c.Xor(high, c.And(low, counts)))
		c.Constraints = []aig.Lit{c.And(low, high).Not()}
		if frames, ends := safety.LongestRun(c, safety.DefaultTuning); ends == canStop || ends && frames != 3 {
			t.Errorf("%d frames, %v", frames, ends)
		}
	}
}
