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
	rule := w.store.Register(endsTester{v, &w.guessesFuture}, 0)
	w.addTester(w.store.Make(term.State{Rule: rule, Operand: t}), t)
	return w.store.Jump(w.store.Diagrams.Var(v))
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
		next := s.Make(term.State{Rule: q.Rule, Operand: run})
		ends := s.Condition(run)
		if !ends.IsConstant() {
			*r.guessesFuture = true
		}
		return s.Diagrams.Branch(r.v, s.And(next, ends.Not()), s.And(next, ends))
	})
}

func (endsTester) Condition(*term.Store, term.State) term.Term { return term.True }

// StartedEarlier implements [engine.Backend]. It lists the unions of runs of t
// that a history can leave, and new variables spell the number of the right one.
func (w *backend) StartedEarlier(t term.Term) term.Term {
	unions, numbers := w.unionsOfRuns(t)
	digits := make([]diagram.Var, bits.Len(uint(len(unions)-1)))
	for i := range digits {
		digits[i] = w.newDigit()
	}
	tester := new(runsTester)
	rule := w.store.Register(tester, 0)
	cases := make([]term.Term, len(unions))
	for number, runs := range unions {
		// The tester is in this state where the digits spell its number. It goes on to the union that has
		// one more run, started at this letter.
		spelt := term.True
		for i, v := range slices.Backward(digits) {
			spelt = w.store.And(spelt, w.store.Iff(w.store.Diagrams.Var(v), term.Constant(number>>i&1 == 1)))
		}
		next := w.store.Map(rule, w.store.Step(w.store.Or(runs, t), term.AnyLetter), func(runs term.Term) term.Term {
			number, isReached := numbers[runs]
			if !isReached {
				return term.False
			}
			return w.store.Make(term.State{Rule: rule, Count: number})
		})
		tester.rows = append(tester.rows, w.store.Jump(w.store.And(spelt, next)))
		cases[number] = w.store.And(spelt, w.store.Step(runs, term.AnyLetter))
	}
	result := w.store.Jump(w.store.Or(cases...))
	w.addTester(w.store.Make(term.State{Rule: rule}), t)
	for _, v := range digits {
		w.speltBy[v] = w.testers[len(w.testers)-1]
	}
	return result
}

// newDigit returns a variable for the number of a union, from those that are reserved if any are left.
func (w *backend) newDigit() diagram.Var {
	if len(w.reserved) == 0 {
		return w.newVariable(nil)
	}
	v := w.reserved[0]
	w.reserved = w.reserved[1:]
	return v
}

// unionsOfRuns lists those of t that a history can leave, and numbers them. They are only ever
// stepped, so unions that differ just in whether they accept get one number.
//
// If t looks back itself, it reads the variables of a tester. Only the histories that this accepts
// are followed. On all others each run could start from any union of the inner runs, and there would be far more.
func (w *backend) unionsOfRuns(t term.Term) (unions []term.Term, numbers map[term.Term]int32) {
	type pair struct{ tester, runs term.Term }
	numbers = map[term.Term]int32{}
	byStep := map[term.Term]int32{}
	seen := map[pair]bool{}
	var queue []pair
	isQueued := map[pair]bool{}
	// visit goes through the letters that two diagrams tell apart.
	var visit func(pair)
	visit = func(at pair) {
		if at.tester == term.False || seen[at] {
			return
		}
		w.store.Spend(1)
		seen[at] = true
		d := w.store.Diagrams
		if v := min(d.Top(at.tester), d.Top(at.runs)); v != diagram.NoVar {
			var low, high pair
			low.tester, high.tester = d.Cofactors(at.tester, v)
			low.runs, high.runs = d.Cofactors(at.runs, v)
			visit(low)
			visit(high)
			return
		}
		step := w.store.Step(at.runs, term.AnyLetter)
		if _, isKnown := byStep[step]; !isKnown {
			byStep[step] = int32(len(unions))
			unions = append(unions, at.runs)
			w.store.Budget.States(len(unions))
		}
		numbers[at.runs] = byStep[step]
		if next := (pair{at.tester, unions[byStep[step]]}); !isQueued[next] {
			isQueued[next] = true
			queue = append(queue, next)
		}
	}
	visit(pair{w.testerReadBy(t), term.False})
	for ; len(queue) > 0; queue = queue[1:] {
		tester := w.store.Step(queue[0].tester, term.AnyLetter)
		runs := w.store.Step(w.store.Or(queue[0].runs, t), term.AnyLetter)
		visit(pair{tester, runs})
	}
	return unions, numbers
}

// testerReadBy returns the last tester of runs whose variables a term reads at its first letter, or True.
func (w *backend) testerReadBy(t term.Term) term.Term {
	tester := term.True
	last := diagram.Var(-1)
	seen := map[term.Term]bool{}
	for stack := []term.Term{w.store.Step(t, term.AnyLetter)}; len(stack) > 0 && len(w.speltBy) > 0; {
		d := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if d.IsLeaf() || seen[d] {
			continue
		}
		v, low, high := w.store.Diagrams.Decision(d)
		seen[d] = true
		stack = append(stack, low, high)
		if own, isSpelt := w.speltBy[v]; isSpelt && v > last {
			tester, last = own, v
		}
	}
	return tester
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
