package nfa_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hs2nfa/hs2nfa/nfa"
)

func ExampleNFA_Determinize() {
	// The words over 0 and 1 whose last letter but one is 1.
	n := &nfa.NFA{
		Initial:   []nfa.State{0},
		Accepting: []bool{false, false, true},
		Edges: [][]nfa.Edge{
			{{Letter: 0, To: 0}, {Letter: 1, To: 0}, {Letter: 1, To: 1}},
			{{Letter: 0, To: 2}, {Letter: 1, To: 2}},
			nil,
		},
	}
	d, err := n.Determinize(context.Background(), nfa.Limits{MaxStates: 100})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(d.Edges), d.Accepts([]nfa.Letter{0, 1, 0}))
	// Output: 4 true
}

func ExampleRegexp_Lazy() {
	lazy := nfa.Concat(nfa.Symbol(7), nfa.Repeat(nfa.Symbol(8), 0, -1)).Lazy()
	first := lazy.Edges(0)[0]
	fmt.Println(lazy.Accepting(0), first.Letter, lazy.Accepting(first.To))
	// Output: false 7 true
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// word returns the automaton of one word.
func word(letters ...nfa.Letter) *nfa.NFA {
	var symbols []*nfa.Regexp
	for _, l := range letters {
		symbols = append(symbols, nfa.Symbol(l))
	}
	return must(nfa.Concat(symbols...).NFA(context.Background(), nfa.Limits{}))
}

func ExampleRegexp_NFA() {
	n := must(nfa.Repeat(nfa.Symbol(7), 2, -1).NFA(context.Background(), nfa.Limits{}))
	fmt.Println(n.Accepts([]nfa.Letter{7}), n.Accepts([]nfa.Letter{7, 7, 7}))
	// Output: false true
}

func ExampleUnion() {
	n := must(nfa.Union(context.Background(), word(0), word(1, 1), nfa.Limits{}))
	fmt.Println(n.Accepts([]nfa.Letter{0}), n.Accepts([]nfa.Letter{1}), n.Accepts([]nfa.Letter{1, 1}))
	// Output: true false true
}

func ExampleIntersect() {
	ctx, limits := context.Background(), nfa.Limits{}
	multipleOf := func(k int) *nfa.NFA {
		return must(nfa.Repeat(nfa.Repeat(nfa.Symbol(0), k, k), 1, -1).NFA(ctx, limits))
	}
	fmt.Println(must(must(nfa.Intersect(ctx, multipleOf(2), multipleOf(3), limits)).Shortest(ctx, limits)))
	// Output: [0 0 0 0 0 0]
}

func ExampleComplement() {
	n := must(nfa.Complement(context.Background(), word(0, 1), 2, nfa.Limits{}))
	fmt.Println(n.Accepts([]nfa.Letter{0, 1}), n.Accepts([]nfa.Letter{1, 0}))
	// Output: false true
}

func ExampleNFA_Shortest() {
	fmt.Println(word(4, 2).Shortest(context.Background(), nfa.Limits{}))
	// Output: [4 2] <nil>
}

func ExampleIncluded() {
	ctx, limits := context.Background(), nfa.Limits{}
	zeros := must(nfa.Repeat(nfa.Symbol(0), 1, -1).NFA(ctx, limits))
	fmt.Println(nfa.Included(ctx, word(0), zeros, limits))
	fmt.Println(nfa.Included(ctx, zeros, word(0), limits))
	// Output:
	// true [] <nil>
	// false [0 0] <nil>
}

func ExampleEquivalent() {
	fmt.Println(nfa.Equivalent(context.Background(), word(0, 1), word(1), nfa.Limits{}))
	// Output: false [1] <nil>
}
