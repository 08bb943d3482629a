package nfa_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/nfa"
)

func randomNFA(r *rand.Rand) *nfa.NFA {
	size := 1 + r.IntN(3)
	n := &nfa.NFA{Edges: make([][]nfa.Edge, size)}
	for q := range n.Edges {
		if n.Accepting = append(n.Accepting, r.IntN(2) == 0); r.IntN(2) == 0 {
			n.Initial = append(n.Initial, nfa.State(q))
		}
		for range r.IntN(5) {
			n.Edges[q] = append(n.Edges[q], nfa.Edge{Letter: nfa.Letter(r.IntN(2)), To: nfa.State(r.IntN(size))})
		}
	}
	return n
}

func TestOperationsAgainstAllShortWords(t *testing.T) {
	words := [][]nfa.Letter{{}}
	for i := 0; len(words[i]) < 7; i++ {
		words = append(words, append(slices.Clone(words[i]), 0), append(slices.Clone(words[i]), 1))
	}
	ctx, limits := t.Context(), nfa.Limits{}
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 1))
		a, b := randomNFA(r), randomNFA(r)
		union, both, other := must(nfa.Union(ctx, a, b, limits)), must(nfa.Intersect(ctx, a, b, limits)), must(nfa.Complement(ctx, a, 2, limits))
		for _, w := range words {
			if inA, inB := a.Accepts(w), b.Accepts(w); union.Accepts(w) != (inA || inB) || both.Accepts(w) != (inA && inB) || other.Accepts(w) == inA {
				t.Fatalf("seed %d: a construction is wrong on %v", seed, w)
			}
		}
		requireShortest := func(none bool, got []nfa.Letter, err error, qualifies func([]nfa.Letter) bool) {
			i := slices.IndexFunc(words, qualifies)
			if err != nil || none != (got == nil) || got != nil && !qualifies(got) || i >= 0 && (got == nil || len(got) != len(words[i])) {
				t.Fatalf("seed %d: got %v, %v, %v", seed, none, got, err)
			}
		}
		shortest := must(a.Shortest(ctx, limits))
		requireShortest(shortest == nil, shortest, nil, a.Accepts)
		included, w, err := nfa.Included(ctx, a, b, limits)
		requireShortest(included, w, err, func(w []nfa.Letter) bool { return a.Accepts(w) && !b.Accepts(w) })
		equivalent, w, err := nfa.Equivalent(ctx, a, b, limits)
		requireShortest(equivalent, w, err, func(w []nfa.Letter) bool { return a.Accepts(w) != b.Accepts(w) })
	}
}
