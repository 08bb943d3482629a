package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// meets is <A>: the traces whose last state starts a trace that t accepts.
//
//	States     whether such a trace starts at the state just read
//	Step       forget the answer, and ask again about the next state
//	Accepts    if the answer is yes
//
// Where the future branches, the answer is a new state predicate, which the back
// end finds in the product of t and the model, and the result has three states
// whatever t is. Where it is linear, the answer is a condition on the path.
func meets(b *engine.Builder, t term.Term) term.Term {
	starts := b.Backend.Starts(t)
	if b.World.LinearFuture() {
		return b.Minimize(b.Last(starts), t)
	}
	return b.Minimize(b.Last(starts))
}
