package term_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A term says what is left to check. Each letter gives the next term.
func ExampleStore_Step() {
	s := term.NewStore(budget.Unlimited(), term.Tuning{})
	exactlyTwo := s.And(s.AtLeast(2), s.AtLeast(3).Not())
	for t, length := exactlyTwo, 1; length <= 3; length++ {
		t = s.Step(t, 0)
		fmt.Println(length, s.Accepts(t), t == term.False)
	}
	// Output:
	// 1 false false
	// 2 true false
	// 3 false true
}

// Equal terms are stored once, and conjunctions have one normal form.
func ExampleStore_And() {
	s := term.NewStore(budget.Unlimited(), term.Tuning{})
	p := s.Last(s.Jump(s.Diagrams.Var(s.NewVariable())))
	fmt.Println(s.And(p, s.And(s.AtLeast(2), s.AtLeast(5))) == s.And(s.AtLeast(5), p), s.Or(p, p.Not()) == term.True)
	// Output: true true
}
