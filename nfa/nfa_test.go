package nfa

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// words lists all words of up to six letters over 0 and 1.
func words() [][]Letter {
	list := [][]Letter{nil}
	for i := 0; len(list[i]) < 6; i++ {
		list = append(list, append(slices.Clone(list[i]), 0), append(slices.Clone(list[i]), 1))
	}
	return list
}

// reversed accepts the mirror image of each word.
func reversed(n *NFA) *NFA {
	r := &NFA{Accepting: make([]bool, len(n.Edges)), Edges: make([][]Edge, len(n.Edges))}
	for q, edges := range n.Edges {
		if r.Accepting[q] = slices.Contains(n.Initial, State(q)); n.Accepting[q] {
			r.Initial = append(r.Initial, State(q))
		}
		for _, e := range edges {
			r.Edges[e.To] = append(r.Edges[e.To], Edge{e.Letter, State(q)})
		}
	}
	return r
}

func TestDeterminizeAndReduce(t *testing.T) {
	must := func(n *NFA, err error) *NFA {
		if err != nil {
			t.Fatal(err)
		}
		return n
	}
	determinize := func(n *NFA) *NFA { return must(n.Determinize(t.Context(), Limits{})) }
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		size := 1 + r.IntN(7)
		n := &NFA{Initial: []State{0, State(r.IntN(size))}, Edges: make([][]Edge, size)}
		for q := range size {
			n.Accepting = append(n.Accepting, r.IntN(3) == 0)
			for range r.IntN(4) {
				n.Edges[q] = append(n.Edges[q], Edge{Letter(r.IntN(2)), State(r.IntN(size))})
			}
		}
		reduced, minimal := must(n.Reduce(t.Context(), Limits{})), must(determinize(n).Reduce(t.Context(), Limits{}))
		for _, word := range words() {
			if want := n.Accepts(word); reduced.Accepts(word) != want || minimal.Accepts(word) != want {
				t.Fatalf("seed %d: the language changes on %v", seed, word)
			}
		}
		// Brzozowski's double reversal gives the minimal automaton by another road.
		other := determinize(reversed(determinize(reversed(n))))
		if !minimal.IsDeterministic() || !reflect.DeepEqual(minimal, must(other.Reduce(t.Context(), Limits{}))) || len(other.Edges) != len(minimal.Edges) {
			t.Fatalf("seed %d: %v is not the minimal %v", seed, minimal, other)
		}
	}
}

func TestLazyCountsCostOnlyWhatIsExplored(t *testing.T) {
	lazy := Repeat(Repeat(Symbol(0), 1_000_000, 1_000_000), 1_000_000, 1_000_000).Lazy()
	q := State(0)
	for range 100 {
		q = lazy.Edges(q)[0].To
	}
	if lazy.Accepting(q) || len(lazy.rests) > 110 {
		t.Errorf("100 steps made %d states", len(lazy.rests))
	}
}

func TestStateLimit(t *testing.T) {
	n := &NFA{Initial: []State{0}, Accepting: make([]bool, 21), Edges: make([][]Edge, 21)}
	n.Edges[0] = []Edge{{0, 0}, {1, 0}, {1, 1}}
	for q := State(1); q < 20; q++ {
		n.Edges[q] = []Edge{{0, q + 1}, {1, q + 1}}
	}
	if _, err := n.Determinize(t.Context(), Limits{MaxStates: 1000}); !errors.Is(err, ErrLimit) {
		t.Errorf("2^20 subsets give %v", err)
	}
}
