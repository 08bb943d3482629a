package knfa

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A prospect numbers a sorted set of states of a table: those that will accept
// again, after at least one more step.
type prospect int32

// An outlook gives the prospect of each state of the graph.
type outlook struct {
	sets intern.Lists[prospect, term.Term]
	at   []prospect
}

func (o *outlook) has(p prospect, t term.Term) bool {
	_, ok := slices.BinarySearch(o.sets.At(p), t)
	return ok
}

func (o *outlook) goesOn(t term.Term, state space.State) bool { return o.has(o.at[state], t) }

// extend returns the table t, accepting where the outlook says that it will.
func (o *outlook) extend(s *space.Space, t term.Term) term.Term {
	s.Refine(func(state space.State) int32 { return int32(o.at[state]) })
	byLetter := space.ByLetter(s, func(state space.State) prospect { return o.at[state] })
	o.at = nil
	return s.Settle(s.Extend(t, func(t term.Term, l term.Letter) bool { return o.has(byLetter[l], t) }))
}
