package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Complement accepts the traces that a rejects.
//
// A state holds all the states that a can be in, with acceptance reversed.
// This is the subset construction, so the size can grow exponentially. All
// those states name the same model state, so the growth does not depend on the
// model.
func Complement(a *Automaton) *Automaton {
	return construct("complement", func(_ *space.Space, operands []term.Term) term.Term {
		return operands[0].Not()
	}, a)
}
