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
