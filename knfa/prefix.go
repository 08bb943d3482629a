package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// prefix is <B>^n: the traces with a prefix that t accepts and at least n
// states after it.
//
// It runs t until t first accepts, and then counts. It adds n states, and
// keeps a deterministic automaton deterministic.
func prefix(s *space.Space, t term.Term, n int) term.Term {
	return s.Settle(s.Prefix(s.NonEmpty(t), n), t)
}

// prefixOrWhole is t | <B>t.
func prefixOrWhole(s *space.Space, t term.Term) term.Term {
	return s.Settle(s.Or(t, s.Prefix(s.NonEmpty(t), 1)), t)
}
