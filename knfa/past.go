package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/space"
	"github.com/hs2nfa/hs2nfa/internal/term"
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
	b := s.Budget
	numbers := space.NewMarks[term.Term](s) // plus one
	defer numbers.Release()
	var old []space.State
	var memory []term.Term
	number := func(t term.Term, state space.State) space.State {
		n := numbers.Get(t, state)
		if n == 0 {
			old, memory = budget.Append(b, old, state), budget.Append(b, memory, t)
			b.States(len(old))
			n = int32(len(old))
			numbers.Put(t, state, n)
		}
		return space.State(n - 1)
	}
	var init []space.State
	for _, state := range s.Init {
		init = append(init, number(first(s.Letter(state)), state))
	}
	unfolded := &model.Graph{Items: budget.Make[space.State](b, len(s.Graph.Items))[:0]}
	for i := 0; i < len(old); i++ {
		leaving := leave(memory[i], s.Letter(old[i]))
		for _, successor := range s.Graph.Row(old[i]) {
			b.Spend(1)
			unfolded.Add(b, number(s.Step(leaving, s.Letter(successor)), successor))
		}
		unfolded.EndRow(b)
	}
	s.Replace(unfolded, init, old)
	return memory
}
