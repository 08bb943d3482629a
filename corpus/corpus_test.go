package corpus

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// solve checks each property against its comment, and returns the model and the
// last verdict. The limit on states is what keeps a lost shortcut from hiding.
func solve(t *testing.T, name string, instance *Instance) (m *kripke.Model, holds bool) {
	t.Helper()
	var source strings.Builder
	answers, err := reference.Answers(instance.Properties)
	if err != nil || instance.WriteModel(&source) != nil || len(answers) == 0 {
		t.Fatalf("%s: %v", name, err)
	}
	m = testtool.Model(t, source.String())
	for _, want := range answers {
		a, err := compile.Compile(t.Context(), m, want.Formula, compile.Options{})
		if err != nil {
			t.Fatalf("%s, %s: %v", name, want.Name, err)
		}
		got, err := emptiness.Check(t.Context(), a, nfa.Limits{MaxStates: 200_000})
		if holds = got.Verdict == emptiness.Holds; err != nil || len(got.Trace) != want.Length {
			t.Errorf("%s, %s: %v with %d states, %v; want %d", name, want.Name, got.Verdict, len(got.Trace), err, want.Length)
		}
	}
	return m, holds
}

func TestKnownAnswers(t *testing.T) {
	larger := map[string][]int{"philosophers": {9}, "scheduler": {24}, "window": {64}, "universality": {64}, "tiling": {5}, "qbf": {24}, "snsat": {10}}
	for _, f := range Families() {
		sizes := larger[f.Name]
		for size := f.MinSize; size <= min(f.MaxSize, f.MinSize+3); size++ {
			sizes = append(sizes, size)
		}
		for _, size := range sizes {
			instance, err := Generate(f.Name, size)
			if err != nil {
				t.Fatal(err)
			}
			solve(t, fmt.Sprint(f.Name, " ", size), instance)
		}
	}
}

// The numbers of states are the Pell numbers.
func TestPhilosophersHaveTheRightSize(t *testing.T) {
	for n, pell := 3, []int{5, 12}; n <= 8; n, pell = n+1, []int{pell[1], 2*pell[1] + pell[0]} {
		if m, _ := solve(t, "philosophers", philosophers(n)); m.NumStates() != pell[1] {
			t.Errorf("%d philosophers have %d states, not %d", n, m.NumStates(), pell[1])
		}
	}
}

func TestFamiliesInSMV(t *testing.T) {
	for n := 3; n <= 5; n++ {
		listed, _ := solve(t, "philosophers", philosophers(n))
		if m, _ := solve(t, "philosophers in SMV", philosophersInSMV(n)); m.NumStates() != listed.NumStates() || m.NumEdges() != listed.NumEdges() {
			t.Errorf("%d philosophers have %d states and %d edges in SMV", n, m.NumStates(), m.NumEdges())
		}
		solve(t, "arbiter", arbiter(n))
	}
}

// satisfies takes the variable v from bit v-1.
func satisfies(f cnf, bits int) bool {
	return !slices.ContainsFunc(f, func(clause []literal) bool {
		return !slices.ContainsFunc(clause, func(l literal) bool { return bits>>(l.variable()-1)&1 == 1 == (l > 0) })
	})
}

func againstBruteForce(t *testing.T, make func(seed int) (*Instance, bool)) {
	outcomes := map[bool]int{}
	for _, seed := range testtool.Seeds(100) {
		instance, want := make(seed)
		if _, holds := solve(t, fmt.Sprint("seed ", seed), instance); holds != want {
			t.Errorf("seed %d: holds is %v, and brute force says %v", seed, holds, want)
		}
		outcomes[want]++
	}
	if len(outcomes) != 2 {
		t.Errorf("only one answer was tested: %v", outcomes)
	}
}

func TestQBFAgainstBruteForce(t *testing.T) {
	againstBruteForce(t, func(seed int) (*Instance, bool) {
		q := randomQBF(4+seed%8, seed)
		var table []bool
		for bits := range 1 << q.variables {
			table = append(table, satisfies(q.matrix, bits))
		}
		for v := 1; v <= q.variables; v++ {
			for i := range len(table) / 2 {
				table[i] = table[2*i] && table[2*i+1] || !isUniversal(v) && (table[2*i] || table[2*i+1])
			}
			table = table[:len(table)/2]
		}
		return q.instance(), table[0]
	})
}

func TestSNSATAgainstBruteForce(t *testing.T) {
	againstBruteForce(t, func(seed int) (*Instance, bool) {
		problems, answers := randomSNSAT(1+seed%5, seed), 0
		for i, f := range problems {
			for own := range 1 << private {
				if satisfies(f, answers<<private|own) {
					answers |= 1 << i
				}
			}
		}
		return problems.instance(), answers>>(len(problems)-1) == 1
	})
}
