package compiler

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// reaches accepts a trace if goal accepts a suffix of it, or the whole, and through accepts all longer
// ones. That suffix must start within so many steps, which may be ast.Unbounded. It is U on finite words.
//
//	States     waiting(c), where c is the conjunction of the runs of through that have started, and the states of goal
//	Step       the suffix starts with the letter, or later:
//	           waiting(c)/a = c/a & goal/a | waiting(c/a & through/a)
//	Accepts    waiting(c) does not, as the suffix is still to come
//
// The textbook's derivative, goal/a | through/a & (through U goal), nests deeper with each letter. With the
// conjunction inside the waiting state, each term is a union of conjunctions, and there are finitely many.
func reaches(through, goal *knfa.Automaton, steps int) *knfa.Automaton {
	build := func(b *engine.Builder, operands []term.Term) term.Term {
		rule := untilRule{through: operands[0], goal: operands[1], steps: steps}
		start := b.Make(term.State{Rule: rule.register(b.Store), Operand: term.True})
		return b.Minimize(start, operands...)
	}
	operands := []*engine.Plan{(*engine.Plan)(through), (*engine.Plan)(goal)}
	return (*knfa.Automaton)(engine.NewPlan(engine.Spec{Construction: "until", Operands: operands, Build: build}))
}

// An untilRule has the steps that are left, since [term.Store.Wrap] caches its results by the rule alone.
type untilRule struct {
	through, goal term.Term
	steps         int
}

func (r untilRule) register(s *term.Store) term.RuleID {
	return s.Register(r, term.Guesses|s.TraitsOf(r.through)|s.TraitsOf(r.goal))
}

func (r untilRule) Step(s *term.Store, waiting term.State, l term.Letter) term.Term {
	sofar := s.Step(waiting.Operand, l)
	startsNow := s.And(sofar, s.Step(r.goal, l))
	if r.steps == 0 {
		return startsNow
	}
	if r.steps != ast.Unbounded {
		r.steps--
		waiting.Rule = r.register(s)
	}
	return s.Or(startsNow, s.Wrap(waiting, s.And(sofar, s.Step(r.through, l))))
}

func (untilRule) Condition(*term.Store, term.State) term.Term { return term.False }

func (r untilRule) Describe(waiting term.State, _ string, describe func(term.Term) string) string {
	text := "now or later, " + describe(r.goal)
	if r.steps != ast.Unbounded {
		text = fmt.Sprintf("within %d steps, %s", r.steps, describe(r.goal))
	}
	if r.through != term.True {
		text += ", and until then " + describe(r.through)
	}
	if waiting.Operand != term.True {
		text += "; and " + describe(waiting.Operand)
	}
	return text
}
