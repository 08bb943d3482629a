package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// remember makes the past linear for one operand. It unfolds the graph from
// its initial states, pairing each state with a term that sums up the history,
// and returns the term of each new state. All pasts of a new state then look
// alike to the operand.
//
// The term at an initial state is first of its letter. To move on, the term is
// passed through leave with the old letter, and stepped by the new one. The
// graph grows by at most the number of such terms.
func remember(s *space.Space, first func(term.Letter) term.Term, leave func(term.Term, term.Letter) term.Term) []term.Term {
	b, u := s.Budget, space.NewUnfolding[term.Term](s)
	defer u.Release()
	var init []space.State
	for _, state := range s.Init {
		init = append(init, u.Number(first(s.Letter(state)), state))
	}
	unfolded := &model.Graph{Items: budget.Make[space.State](b, len(s.Graph.Items))[:0]}
	for i := 0; i < len(u.States); i++ {
		leaving := leave(u.Keys[i], s.Letter(u.States[i]))
		for _, successor := range s.Graph.Row(u.States[i]) {
			b.Spend(1)
			unfolded.Add(b, u.Number(s.Step(leaving, s.Letter(successor)), successor))
		}
		unfolded.EndRow(b)
	}
	s.Replace(unfolded, init, u.States)
	return u.Keys
}
