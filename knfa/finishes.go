package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// finishes is <Ebar>: the traces that can be extended to the left, by at least
// one state, to a trace that t accepts.
//
// It has the states of t. On its first model state it jumps to those that t
// can be in there, having started earlier.
func finishes(s *space.Space, t term.Term) term.Term {
	var earlier []term.Term
	if linearPast(s) {
		earlier = remember(s,
			func(term.Letter) term.Term { return term.False },
			func(before term.Term, l term.Letter) term.Term { return s.Or(before, s.Step(t, l)) })
	} else {
		earlier = anyEarlierRun(s, t)
	}
	s.Refine(func(state space.State) int32 { return int32(earlier[state]) })
	return s.Settle(s.Jump(space.ByLetter(s, func(state space.State) term.Term { return earlier[state] })), t)
}

// anyEarlierRun returns, for each state, the union of what t is left with after
// the traces of two or more states that end there.
func anyEarlierRun(s *space.Space, t term.Term) []term.Term {
	search := s.NewSearch(func(space.Node) bool { return false })
	for state := range space.State(s.Len()) {
		s.Budget.Spend(4)
		if first := s.Step(t, s.Letter(state)); first != term.False {
			for _, successor := range s.Graph.Row(state) {
				search.Seed(first, successor)
			}
		}
	}
	search.Run()
	runs := graph.Group(s.Budget, s.Len(), func(put func(space.State, term.Term)) {
		for _, n := range search.Nodes {
			put(n.State, n.Term)
		}
	})
	unions := budget.Make[term.Term](s.Budget, s.Len())
	for state := range unions {
		unions[state] = s.Or(runs.Row(space.State(state))...)
	}
	return unions
}
