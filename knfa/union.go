package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Union accepts the traces that at least one of the automata accepts.
//
//	States     a state of each operand that can still accept
//	Step       each takes its step; if one can no longer reject, nor can the whole
//	Accepts    if one does
//
// A search follows the operands one at a time, so the size is the sum of the
// sizes; under a complement it is their product.
func Union(a *Automaton, more ...*Automaton) *Automaton {
	return construct("union", func(b *engine.Builder, operands []term.Term) term.Term {
		return b.Minimize(b.Or(operands...), operands...)
	}, append([]*Automaton{a}, more...)...)
}
