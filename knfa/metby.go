package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// metBy is <Abar>: the traces whose first state ends a trace that t accepts.
//
//	States     the start, yes and no
//	Step       the start goes to yes or no by the first state, and they stay
//	Accepts    at yes
//
// So it is first(p) for a new state predicate p. Where the past is linear, a trace
// that ends here is a suffix of the one history, and p is whether the automaton
// for such suffixes accepts that history.
func metBy(b *engine.Builder, t term.Term) term.Term {
	if b.World.LinearPast() {
		t = suffix(b, t, 0)
	}
	return b.Minimize(b.Backend.Ends(t))
}
