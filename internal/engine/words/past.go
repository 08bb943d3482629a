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
		next := s.Make(term.State{Rule: q.Rule, Operand: run})
		ends := s.Condition(run)
		*r.guessesFuture = *r.guessesFuture || ends != term.True && ends != term.False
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
	rule := w.Register(tester, 0)
	cases := make([]term.Term, len(unions))
	for number, runs := range unions {
		spelt := term.True
		for i, v := range slices.Backward(digits) {
			spelt = w.And(spelt, w.Iff(w.Diagrams.Var(v), term.Constant(number>>i&1 == 1)))
		}
		next := w.Map(rule, w.Step(w.Or(runs, t), term.AnyLetter), func(runs term.Term) term.Term {
			number, isReached := numbers[runs]
			if !isReached {
				return term.False
			}
			return w.Make(term.State{Rule: rule, Count: number})
		})
		tester.rows = append(tester.rows, w.Jump(w.And(spelt, next)))
		cases[number] = w.And(spelt, w.Step(runs, term.AnyLetter))
	}
	result := w.Jump(w.Or(cases...))
	w.addTester(w.Make(term.State{Rule: rule}), t)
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
		w.Spend(1)
		seen[at] = true
		if v, isDecision := w.firstVariable(at.tester, at.runs); isDecision {
			testers := w.cofactors(at.tester, v)
			runs := w.cofactors(at.runs, v)
			visit(pair{testers[0], runs[0]})
			visit(pair{testers[1], runs[1]})
			return
		}
		step := w.Step(at.runs, term.AnyLetter)
		if _, isKnown := byStep[step]; !isKnown {
			byStep[step] = int32(len(unions))
			unions = append(unions, at.runs)
			w.Budget.States(len(unions))
		}
		numbers[at.runs] = byStep[step]
		if next := (pair{at.tester, unions[byStep[step]]}); !isQueued[next] {
			isQueued[next] = true
			queue = append(queue, next)
		}
	}
	for visit(pair{w.testerReadBy(t), term.False}); len(queue) > 0; queue = queue[1:] {
		visit(pair{w.Step(queue[0].tester, term.AnyLetter), w.Step(w.Or(queue[0].runs, t), term.AnyLetter)})
	}
	return unions, numbers
}

// testerReadBy returns the last tester of runs whose variables a term reads at its first letter, or True.
func (w *backend) testerReadBy(t term.Term) term.Term {
	tester := term.True
	last := diagram.Var(-1)
	seen := map[term.Term]bool{}
	for stack := []term.Term{w.Step(t, term.AnyLetter)}; len(stack) > 0 && len(w.speltBy) > 0; {
		d := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if d.IsLeaf() || seen[d] {
			continue
		}
		v, low, high := w.Diagrams.Decision(d)
		seen[d] = true
		stack = append(stack, low, high)
		if own, isSpelt := w.speltBy[v]; isSpelt && v > last {
			tester, last = own, v
		}
	}
	return tester
}

// firstVariable returns the first that some diagrams decide on. It is not ok if all are leaves.
func (w *backend) firstVariable(diagrams ...term.Term) (first diagram.Var, ok bool) {
	for _, d := range diagrams {
		if d.IsLeaf() {
			continue
		}
		if v, _, _ := w.Diagrams.Decision(d); !ok || v < first {
			first, ok = v, true
		}
	}
	return first, ok
}

// cofactors returns a diagram with a variable false, and with it true. It must have no earlier variable.
func (w *backend) cofactors(d term.Term, v diagram.Var) [2]term.Term {
	if !d.IsLeaf() {
		if top, low, high := w.Diagrams.Decision(d); top == v {
			return [2]term.Term{low, high}
		}
	}
	return [2]term.Term{d, d}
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
