package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// suffix is <E>^n: the traces with a suffix that t accepts and at least n
// states before it. With n = 0 the whole trace counts as a suffix.
//
//	States     a counter from n down, a waiting state, and the states of t
//	Step       the waiting state stays, and also starts t on the letter:
//	           wait/a = wait | t/a
//	Accepts    where t does
//
// That adds n+1 states. The deterministic automaton holds a run of t for every
// start, and may have exponentially many states.
func suffix(b *engine.Builder, t term.Term, n int) term.Term {
	wait := b.NonEmpty(t)
	if !t.IsConstant() {
		wait = b.Make(term.State{Rule: b.Register(suffixRule{}, term.Guesses), Operand: t})
	}
	return b.Minimize(b.Skip(n, wait), t)
}

type suffixRule struct{}

func (suffixRule) Step(s *term.Store, wait term.State, l term.Letter) term.Term {
	return s.Or(s.Make(wait), s.Step(wait.Operand, l))
}

func (suffixRule) Condition(*term.Store, term.State) term.Term { return term.False }

func (suffixRule) Describe(wait term.State, _ string, describe func(term.Term) string) string {
	return "starting now or later, " + describe(wait.Operand)
}
