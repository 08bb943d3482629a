package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Intersect accepts the traces that all of the automata accept.
//
//	States     a state of each operand that can still reject
//	Step       each takes its step; if one can no longer accept, nor can the whole
//	Accepts    if all do
//
// The size is at most the product of the sizes.
func Intersect(a *Automaton, more ...*Automaton) *Automaton {
	return construct("intersection", func(b *engine.Builder, operands []term.Term) term.Term {
		return b.Minimize(b.And(operands...), operands...)
	}, append([]*Automaton{a}, more...)...)
}

// Agree accepts the traces that both automata accept or both reject.
//
//	States     a state of each
//	Step       each takes its step
//	Accepts    if both do or neither does
//
// The size is at most the product of the deterministic sizes.
func Agree(a, b *Automaton) *Automaton {
	return construct("equivalence", func(b *engine.Builder, operands []term.Term) term.Term {
		return b.Minimize(b.Iff(operands[0], operands[1]), operands...)
	}, a, b)
}
