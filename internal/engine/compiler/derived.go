package compiler

import (
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// unary returns a construction on one automaton.
func unary(name string, a *knfa.Automaton, build func(*engine.Builder, term.Term) term.Term) *knfa.Automaton {
	return (*knfa.Automaton)(engine.NewPlan(engine.Spec{
		Construction: name, Operands: []*engine.Plan{(*engine.Plan)(a)},
		Build: func(b *engine.Builder, operands []term.Term) term.Term { return build(b, operands[0]) },
	}))
}

// box is [X]f, which is !<X>!f. It is one plan, so that its cost is counted for
// the subformula as it was written.
func box(r formula.Relation, times int, a *knfa.Automaton) *knfa.Automaton {
	diamond := (*engine.Plan)(knfa.Diamond(r, times, a)).Spec()
	return unary("dual of "+diamond.Construction, a, func(b *engine.Builder, t term.Term) term.Term {
		return diamond.Build(b, []term.Term{t.Not()}).Not()
	})
}

// drop accepts the traces that a accepts once their first n states are dropped.
func drop(n int, a *knfa.Automaton) *knfa.Automaton {
	return unary("suffix at a known place", a, func(b *engine.Builder, t term.Term) term.Term {
		return b.Minimize(b.Skip(n, b.NonEmpty(t)), t)
	})
}

// atStart accepts the traces whose first state, taken alone, a accepts. It is
// how a formula of LTL speaks of a path.
//
//	States     the start, and a condition on the path
//	Step       the start goes to the condition of a after one letter
//	Accepts    if the path meets the condition
//
// It stays lazy: a search need not look past the first state.
func atStart(a *knfa.Automaton) *knfa.Automaton {
	return unary("at the first state", a, func(b *engine.Builder, t term.Term) term.Term {
		return b.Make(term.State{Rule: b.Register(atStartRule{}, 0), Operand: t})
	})
}

type atStartRule struct{}

func (atStartRule) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	return s.Map(q.Rule, s.Step(q.Operand, l), func(next term.Term) term.Term { return s.Lookahead(s.Condition(next)) })
}

func (atStartRule) Condition(*term.Store, term.State) term.Term { return term.False }
