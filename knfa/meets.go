package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// meets is <A>: the traces whose last state starts a trace that t accepts.
//
// That is a new predicate on the last state, so the result has three states
// whatever t is. Finding the predicate searches the product of t and the model.
func meets(s *space.Space, t term.Term) term.Term {
	var goesOn func(term.Term, space.State) bool
	if linearFuture(s) {
		t = s.Force(prefixOrWhole(s, t))
		goesOn = foresee(s, t, false).goesOn
	} else {
		reach := s.NewReach()
		defer reach.Release()
		goesOn = reach.GoesOn
	}
	holds := space.Select(s.Len(), func(state space.State) bool {
		s.Budget.Spend(1)
		first := s.Step(t, s.Letter(state))
		return first != term.False && (s.Accepts(first) || goesOn(first, state))
	})
	return s.Settle(s.Last(s.SetPred(holds)))
}
