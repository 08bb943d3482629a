package dfa_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A term becomes a minimal table if it fits the size limit, and otherwise stays lazy.
func ExampleMinimizer_Try() {
	s := term.NewStore(budget.Unlimited(), term.Tuning{CollectFrom: 1 << 10})
	m := dfa.New(s, nil, dfa.FiniteWords, dfa.Tuning{SizeLimit: 100, WorkPerEdge: 8, RoundEffort: 10}, 100)
	small, large := m.Try(s.AtLeast(5)), m.Try(s.AtLeast(5000))
	fmt.Println(s.Table(small).States, s.IsTable(large))
	fmt.Println(m.Try(s.Skip(2, s.AtLeast(3))) == small) // Equal languages give equal tables.
	// Output:
	// 5 false
	// true
}
