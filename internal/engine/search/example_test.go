package search_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// The caller supplies the graph. Here it is a ring of three states, and the term wants five letters.
func ExampleSearch() {
	s := term.NewStore(budget.Unlimited(), term.Tuning{})
	x := search.New(s, search.NewMemory(s.Budget, search.Tuning{}), 3, func(n search.Node) bool { return s.Accepts(n.Term) })
	x.Reach(s.Step(s.AtLeast(5), 0), 0)
	var states []search.State
	for _, n := range x.Run(func(n search.Node) { x.Reach(s.Step(n.Term, 0), (n.State+1)%3) }) {
		states = append(states, n.State)
	}
	fmt.Println(states)
	// Output: [0 1 2 0 1]
}
