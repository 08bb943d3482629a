package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// suffix is <E>^n: the traces with a suffix that t accepts and at least n
// states before it. With n = 0 the whole trace counts as a suffix.
//
// It skips n states and then guesses where to start t. That adds n+1 states;
// the deterministic automaton holds a run of t for every start, and may have
// exponentially many.
func suffix(s *space.Space, t term.Term, n int) term.Term {
	return s.Settle(s.Skip(n, s.Suffix(t)), t)
}
