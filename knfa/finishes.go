package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// finishes is <Ebar>: the traces that can be extended to the left, by at least
// one state, to a trace that t accepts.
//
//	States     the start, and the states of t
//	Step       on the first state, the start goes to all the states that t can be
//	           in there, having started earlier; they step as in t
//	Accepts    where t does
//
// That adds one state, and makes the automaton nondeterministic.
func finishes(b *engine.Builder, t term.Term) term.Term {
	return b.Minimize(b.Backend.StartedEarlier(t), t)
}
