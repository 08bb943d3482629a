package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Complement accepts the traces that a rejects.
//
//	States     those of a
//	Step       that of a
//	Accepts    where a does not
//
// That is right because a term is deterministic, and it costs one bit. The subset
// construction of the textbook happens elsewhere: where a would guess, its step
// gives the union of all choices, as one term. Without a complement a search can
// follow the choices one at a time; under one it must keep them together, and
// may meet 2^n sets of n states. All states of a set have read the same model
// state, so that growth does not depend on the model.
func Complement(a *Automaton) *Automaton {
	return construct("complement", func(_ *engine.Builder, operands []term.Term) term.Term {
		return operands[0].Not()
	}, a)
}
