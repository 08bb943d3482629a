package solver

import (
	"math/rand/v2"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// crowd returns five tasks that do not overlap, and literals that make them present, distinct, late or early.
func crowd(seed int) (s *Solver, tasks Resource, choices []Literal) {
	random, s := rand.New(rand.NewPCG(uint64(seed), 3)), New(budget.Unlimited())
	within := func(left, right zone.Point, low, high int64) Literal {
		l := s.Literal()
		s.Imply(l, zone.Within(left, right, spec.Interval{Low: low, High: high})...)
		return l
	}
	for range 5 {
		t := Task{Present: s.Literal(), Start: s.Point(), End: s.Point(), Lead: zone.Weight{Whole: random.Int64N(2)}, Length: zone.Weight{Whole: 2}, Twins: map[int]Literal{}}
		s.Add(within(t.End, t.Start, 2, 3))
		s.Add(within(t.End, zone.Origin, 0, 10+random.Int64N(4)))
		for i, other := range tasks {
			options := []Literal{t.Present.Not(), other.Present.Not(), within(t.Start, other.End, t.Lead.Whole, 99), within(other.Start, t.End, other.Lead.Whole, 99)}
			if random.IntN(4) == 0 {
				same := within(t.Start, other.Start, 0, 0)
				t.Twins[i], other.Twins[len(tasks)], options, choices = same, same, append(options, same), append(choices, same.Not())
			}
			s.Add(options...)
		}
		tasks, choices = append(tasks, t), append(choices, t.Present, within(t.Start, zone.Origin, 1+random.Int64N(3), 99), within(t.End, zone.Origin, 0, 7+random.Int64N(3)))
	}
	random.Shuffle(len(choices), func(i, j int) { choices[i], choices[j] = choices[j], choices[i] })
	return s, tasks, choices
}

// A solver that knows no resource must refute whatever the check for overloads blames.
func TestOverloadsBlameEnough(t *testing.T) {
	defer func(usual int) { LongestPause = usual }(LongestPause)
	LongestPause = 0
	for _, seed := range testtool.Seeds(1000) {
		s, tasks, choices := crowd(seed)
		s.Resources = []Resource{tasks}
		model, core := s.Solve(choices)
		plain, _, _ := crowd(seed)
		if model != nil {
			core = choices
		}
		if other, _ := plain.Solve(core); (other == nil) != (model == nil) {
			t.Fatalf("seed %d: the solvers disagree on %v", seed, core)
		}
	}
}
