package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// metBy is <Abar>: the traces whose first state ends a trace that t accepts.
//
// That is a new predicate on the first state, so the result has three states
// whatever t is. Finding the predicate explores the product of t and the model.
func metBy(s *space.Space, t term.Term) term.Term {
	if linearPast(s) {
		ended := suffix(s, t, 0)
		memory := remember(s,
			func(l term.Letter) term.Term { return s.Step(ended, l) },
			func(before term.Term, _ term.Letter) term.Term { return before })
		return s.Settle(s.First(s.SetPred(space.Select(s.Len(), func(state space.State) bool { return s.Accepts(memory[state]) }))))
	}
	holds := bitset.New[space.State](s.Len())
	search := s.NewSearch(func(n space.Node) bool {
		if s.Accepts(n.Term) {
			holds.Add(n.State)
		}
		return false
	})
	for state := range space.State(s.Len()) {
		search.Seed(t, state)
	}
	search.Run()
	return s.Settle(s.First(s.SetPred(holds)))
}
