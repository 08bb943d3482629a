package sat_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

func ExampleSolver_Solve() {
	s := sat.New(budget.Unlimited(), 1)
	rain, wet := s.NewVar().Lit(), s.NewVar().Lit()
	s.Add(rain.Not(), wet)
	fmt.Println(s.Solve([]sat.Lit{rain}, nil), s.Value(wet))
	fmt.Println(s.Solve([]sat.Lit{rain, wet.Not()}, nil))
	// Output:
	// true true
	// false
}

const vars = 10

func satisfies(clauses [][]sat.Lit, value func(sat.Lit) bool) bool {
	return !slices.ContainsFunc(clauses, func(c []sat.Lit) bool { return !slices.ContainsFunc(c, value) })
}

func isSatisfiable(clauses [][]sat.Lit) bool {
	for values := range 1 << vars {
		if satisfies(clauses, func(l sat.Lit) bool { return (values<<1>>l.Var()&1 == 1) == (l == l.Var().Lit()) }) {
			return true
		}
	}
	return false
}

func units(lits []sat.Lit) (clauses [][]sat.Lit) {
	for _, l := range lits {
		clauses = append(clauses, []sat.Lit{l})
	}
	return clauses
}

// One solver gets many questions, so what it learnt from a temporary clause must not outlive that.
func TestAgainstAllValuations(t *testing.T) {
	for seed := range uint64(300) {
		random, s := rand.New(rand.NewPCG(seed, 1)), sat.New(budget.Unlimited(), vars+1)
		some := func(n int) (lits []sat.Lit) {
			for range n {
				lits = append(lits, sat.Lit(random.IntN(2*vars+2)))
			}
			return lits
		}
		var clauses [][]sat.Lit
		for range 50 {
			clauses = append(clauses, some(3+random.IntN(2)))
			s.Add(slices.Clone(clauses[len(clauses)-1])...)
			assumptions, temporary, all := some(random.IntN(4)), some(random.IntN(4)), slices.Clone(clauses)
			if temporary != nil {
				all = append(all, temporary)
			}
			got := s.Solve(assumptions, slices.Clone(temporary))
			if got && !satisfies(slices.Concat(all, units(assumptions)), s.Value) {
				t.Fatalf("seed %d: the model is none", seed)
			}
			if !got && isSatisfiable(slices.Concat(all, units(slices.DeleteFunc(assumptions, func(l sat.Lit) bool { return !s.IsInCore(l) })))) {
				t.Fatalf("seed %d: the core can be satisfied", seed)
			}
		}
	}
}

// These take enough conflicts for restarts, and for learnt clauses to be dropped.
func TestPigeons(t *testing.T) {
	const holes = 8
	for _, pigeons := range []int{holes, holes + 1} {
		s := sat.New(budget.Unlimited(), pigeons*holes+1)
		sits := func(pigeon, hole int) sat.Lit { return sat.Var(1 + pigeon*holes + hole).Lit() }
		for p := range pigeons {
			var somewhere []sat.Lit
			for h := range holes {
				somewhere = append(somewhere, sits(p, h))
				for other := range p {
					s.Add(sits(p, h).Not(), sits(other, h).Not())
				}
			}
			s.Add(somewhere...)
		}
		if s.Solve(nil, nil) != (pigeons == holes) {
			t.Errorf("the wrong answer for %d pigeons", pigeons)
		}
	}
}
