package words

import (
	"math/bits"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Ends implements [engine.Backend], with a variable that is true just where t
// accepts the history.
func (w *backend) Ends(t term.Term) term.Term {
	v := w.newVariable(nil)
	w.addTester(w.Make(term.State{Rule: w.Register(endsTester{v, &w.guessesFuture}, 0), Operand: t}), t)
	return w.Jump(w.Diagrams.Var(v))
}

func (w *backend) addTester(tester, operand term.Term) {
	w.testers = append(w.testers, w.builder.Minimize(tester, operand))
}

// An endsTester runs its operand along the word, and rejects where the variable
// disagrees with it. The variable comes after all those of the operand.
type endsTester struct {
	v             diagram.Var
	guessesFuture *bool
}

func (r endsTester) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	return s.Map(q.Rule, s.Step(q.Operand, l), func(run term.Term) term.Term {
		next, ends := s.Make(term.State{Rule: q.Rule, Operand: run}), s.Condition(run)
		*r.guessesFuture = *r.guessesFuture || ends != term.True && ends != term.False
		return s.Diagrams.Branch(r.v, s.And(next, ends.Not()), s.And(next, ends))
	})
}

func (endsTester) Condition(*term.Store, term.State) term.Term { return term.True }

// StartedEarlier implements [engine.Backend]. It lists the unions of runs of t
// that a history can leave, and new variables spell the number of the right one.
func (w *backend) StartedEarlier(t term.Term) term.Term {
	unions, transitions, numbers := []term.Term{}, []term.Term{}, map[term.Term]int32{}
	add := func(runs term.Term) (stop bool) {
		numbers[runs], unions = int32(len(unions)), append(unions, runs)
		w.Budget.States(len(unions))
		return false
	}
	var walk diagram.Walk
	w.Diagrams.EachLeaf(&walk, term.False, add)
	for i := 0; i < len(unions); i++ {
		transitions = append(transitions, w.Step(w.Or(unions[i], t), term.AnyLetter))
		w.Diagrams.EachLeaf(&walk, transitions[i], add)
	}
	digits := make([]diagram.Var, bits.Len(uint(len(unions)-1)))
	for i := range digits {
		digits[i] = w.newVariable(nil)
	}
	tester := new(runsTester)
	rule, cases := w.Register(tester, 0), make([]term.Term, len(unions))
	for number, runs := range unions {
		spelt := term.True
		for i, v := range slices.Backward(digits) {
			spelt = w.And(spelt, w.Iff(w.Diagrams.Var(v), term.Constant(number>>i&1 == 1)))
		}
		next := w.Map(rule, transitions[number], func(runs term.Term) term.Term { return w.Make(term.State{Rule: rule, Count: numbers[runs]}) })
		tester.rows = append(tester.rows, w.Jump(w.And(spelt, next)))
		cases[number] = w.And(spelt, w.Step(runs, term.AnyLetter))
	}
	result := w.Jump(w.Or(cases...))
	w.addTester(w.Make(term.State{Rule: rule}), t)
	return result
}

// A runsTester counts the number of the union of the runs that have started so
// far, and rejects where its variables spell another.
type runsTester struct {
	rows []term.Term // a jump for each number
}

func (r *runsTester) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	return s.Step(r.rows[q.Count], l)
}

func (*runsTester) Condition(*term.Store, term.State) term.Term { return term.True }
