package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// starts is <Bbar>: the traces that can be extended to the right, by at least
// one state, to a trace that t accepts.
//
// It has the states of t. One accepts if t can go on to accept from the model
// state just read. (Were it the state about to be read, as in the thesis, an
// enclosing <B> would force the trace to take the extension.) The letters are
// split until that answer is the same for all states of a letter.
func starts(s *space.Space, t term.Term) term.Term {
	if linearFuture(s) {
		t = s.Force(t)
		return foresee(s, t, true).extend(s, t)
	}
	reach := s.NewReach()
	if s.IsTable(t) {
		if entered := s.Entered(t); pairs(s, &entered) <= s.Tuning.EagerPairs {
			defer reach.Release()
			return decideAll(s, &entered, reach).extend(s, t)
		}
	}
	s.Refine(func(state space.State) int32 { return int32(state) })
	members := s.Members()
	return s.Settle(s.Extend(t, func(t term.Term, l term.Letter) bool { return reach.GoesOn(t, members[l]) }), t)
}

func pairs(s *space.Space, entered *graph.Rows[term.Letter, term.Term]) (total int) {
	for state := range space.State(s.Len()) {
		total += len(entered.Row(s.Letter(state)))
	}
	return total
}

// decideAll asks about every state of a table at every state of the graph.
func decideAll(s *space.Space, entered *graph.Rows[term.Letter, term.Term], reach *space.Reach) *outlook {
	o := &outlook{at: budget.Make[prospect](s.Budget, s.Len())}
	var hopeful []term.Term
	for state := range space.State(s.Len()) {
		hopeful = hopeful[:0]
		for _, t := range entered.Row(s.Letter(state)) {
			if reach.GoesOn(t, state) {
				hopeful = append(hopeful, t)
			}
		}
		o.at[state], _ = o.sets.Intern(s.Budget, hopeful)
	}
	return o
}
