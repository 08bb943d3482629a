package knfa

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// prefix is <B>^n: the traces with a prefix that t accepts and at least n
// states after it, where n > 0.
//
//	States     prefix(q) for each state q of t, and a counter from n down
//	Step       prefix(q) goes to prefix(q/a). If q accepts, the prefix may have
//	           ended before a, and the counter starts too
//	Accepts    when the counter has run out
//
// The first prefix that is accepted is the best, so the run of t can stop there.
// That adds n states, and keeps a deterministic automaton deterministic. Only if
// q accepts on a condition about the future must t run on beside the counter.
func prefix(b *engine.Builder, t term.Term, n int) term.Term {
	return b.Minimize(lazyPrefix(b, t, n), t)
}

// prefixOrWhole is t | <B>t.
func prefixOrWhole(b *engine.Builder, t term.Term) term.Term {
	return b.Minimize(b.Or(t, lazyPrefix(b, t, 1)), t)
}

func lazyPrefix(b *engine.Builder, t term.Term, n int) term.Term {
	return b.Wrap(term.State{Rule: b.Register(prefixRule{n}, 0)}, b.NonEmpty(t))
}

type prefixRule struct{ after int }

func (r prefixRule) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	counter := s.AtLeast(r.after - 1)
	ended := s.Condition(q.Operand)
	if ended == term.True {
		return counter
	}
	goesOn := s.Step(q.Operand, l)
	if goesOn == term.True { // every longer prefix will do, starting with this one
		goesOn = s.AtLeast(r.after)
	} else {
		goesOn = s.Wrap(q, goesOn)
	}
	return s.Or(goesOn, s.And(counter, s.Lookahead(s.Step(ended, l))))
}

func (prefixRule) Condition(*term.Store, term.State) term.Term { return term.False }

func (r prefixRule) Describe(q term.State, _ string, describe func(term.Term) string) string {
	return fmt.Sprintf("%s, and then at least %d more", describe(q.Operand), r.after)
}
