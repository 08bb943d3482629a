package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Intersect accepts the traces that all of the automata accept.
//
// A state holds a state of each operand that can still reject, and dies with
// the first that cannot accept. The size is at most the product of the sizes.
func Intersect(a *Automaton, more ...*Automaton) *Automaton {
	return construct("intersection", func(s *space.Space, operands []term.Term) term.Term {
		return s.Settle(s.And(operands...), operands...)
	}, append([]*Automaton{a}, more...)...)
}

// Agree accepts the traces that both automata accept or both reject.
//
// A state is a pair of deterministic states, so the size is the product of the
// deterministic sizes.
func Agree(a, b *Automaton) *Automaton {
	return construct("equivalence", func(s *space.Space, operands []term.Term) term.Term {
		return s.Settle(s.Iff(operands[0], operands[1]), operands...)
	}, a, b)
}
