package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Union accepts the traces that at least one of the automata accepts.
//
// A state holds a state of each operand that can still accept. A search
// follows them one at a time, so the size is the sum of the sizes; under a
// complement it is their product.
func Union(a *Automaton, more ...*Automaton) *Automaton {
	return construct("union", func(s *space.Space, operands []term.Term) term.Term {
		return s.Settle(s.Or(operands...), operands...)
	}, append([]*Automaton{a}, more...)...)
}
