package listing_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func Example() {
	b, s := budget.Unlimited(), testtool.Read(testtool.Counter).Program().System()
	states := listing.List(b, s, s.Moves(b, system.DefaultMoveTuning), listing.DefaultTuning)
	pairs := listing.Steps(b, states, listing.View{AllInputs: true})
	fmt.Println(states.Len(), "states, and", pairs.Len(), "pairs of a state and an input")
	fmt.Println(states.Name(0), "->", states.Names(states.Next(0)))
	// Output:
	// 4 states, and 8 pairs of a state and an input
	// n=0 -> [n=0 n=1]
}
