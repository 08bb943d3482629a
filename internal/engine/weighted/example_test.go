package weighted_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/weighted"
)

// An edge that gains nothing leads to a loop that gains 1 in each round.
func Example() {
	b := budget.Unlimited()
	g := weighted.Graph{Gains: []int64{0, 1}, Lengths: []uint8{1, 1}, Goals: []bool{false, true}}
	g.Edges = graph.Group(b, 2, func(put func(from, to weighted.Vertex)) {
		put(0, 1)
		put(1, 1)
	})
	g.Trim(b)
	share, path := g.HeaviestPerLength()
	fmt.Println(share, "is attained:", path.Repeat == nil)
	fmt.Println("edges needed to gain 3:", len(g.ShortestReaching(3)))
	// Output:
	// 1/1 is attained: false
	// edges needed to gain 3: 4
}
