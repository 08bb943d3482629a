package words

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// A Solver finds words. Its one question is whether a formula is satisfiable.
type Solver struct {
	engine.Unable
	variables  guard.Variables
	alwaysTrue []string
}

var errNoModel = &engine.CannotError{Reason: "this question needs a model"}

// NewSolver returns the solver for one formula, and the formula to compile for it. That may
// be simpler, but has a shortest word of the same length.
// It is an error if it cannot tell which letters there are.
func NewSolver(b *budget.Budget, formula *ast.Node, tuning *engine.Tuning) (Solver, *ast.Node, error) {
	names := formula.Names()
	variables, undecided := guard.Free(b, names)
	if undecided != nil {
		return Solver{}, nil, fmt.Errorf(
			"whether a letter can satisfy %s needs arithmetic on its variables, or too many of them: give a model", undecided.Label(70))
	}
	s := Solver{Unable: engine.Unable{Err: errNoModel}, variables: variables}
	isDependent := map[*ast.Node]bool{}
	for _, v := range variables {
		for _, atom := range v.Atoms {
			isDependent[atom] = len(v.Atoms) > 1 || len(v.Cases) == 1
		}
	}
	if len(names) > tuning.FewProps {
		formula, s.alwaysTrue = rewrite.FixPure(formula, isDependent)
	}
	return s, formula, nil
}

// Shortest implements [engine.Solver]. The witness is a shortest word with an interval that the
// plan accepts. Its model is one path, with a state for each letter.
func (s Solver) Shortest(job engine.Job, plan *engine.Plan, goal engine.Goal) engine.Result {
	if goal.Complement {
		abort.With(errNoModel)
	}
	r := engine.Result{Witness: engine.Witness{Model: new(model.Model)}, HasStart: true}
	plan = plan.Retuned(func(t *engine.Tuning) {
		t.Tables.SizeLimit = (t.Tables.SizeLimit + t.WordDivisor - 1) / t.WordDivisor
	})
	run(job, plan, dfa.FiniteWords, s.variables, func(w *backend, t term.Term) {
		// With no past, the interval of a shortest word starts at once; with no
		// future either, it is the whole.
		whole := t
		if plan.Spec().Formula.Relations()&ast.Outward != 0 {
			whole = w.store.Eventually(t)
		}
		if w.testers != nil {
			later := w.store.Make(term.State{Rule: w.store.Register(startsLater{}, term.Guesses), Operand: whole})
			whole = w.store.And(append(w.testers, w.store.Or(whole, later))...)
		}
		if valuations := w.shortest(whole); valuations != nil {
			from := 0
			to := len(valuations) - 1
			if whole != t {
				from, to = w.findInterval(t, valuations)
			}
			path := model.States(w.store.Budget, len(valuations))
			r.Witness = engine.Witness{
				Model:   w.spell(valuations, s.alwaysTrue),
				History: path[:from],
				Trace:   path[from : to+1],
				Stem:    path[to+1:],
			}
		}
	})
	return r
}

// startsLater accepts the words of which a proper suffix satisfies its operand.
type startsLater struct{}

func (startsLater) Step(s *term.Store, q term.State, _ term.Letter) term.Term {
	return s.Or(q.Operand, s.Make(q))
}

func (startsLater) Condition(*term.Store, term.State) term.Term { return term.False }

// acceptsAtEnd reports whether the trace and the word may both end at t.
func (w *backend) acceptsAtEnd(t term.Term) bool { return w.store.Accepts(w.store.Condition(t)) }

// shortest returns the true variables of each letter of a shortest word of t.
//
// The goal of the search is a term that accepts after one more letter. So the
// last level, which is the widest, is never listed.
func (w *backend) shortest(t term.Term) (valuations [][]diagram.Var) {
	last := lastLetters{w, w.store.NewOp(), map[term.Term]term.Term{}}
	x := search.New(w.store, w.builder.Memory, 1, func(n search.Node) bool { return last.of(n.Term) != term.False })
	x.Reach(t, 0)
	var walk diagram.Walk
	path := x.Run(func(n search.Node) {
		w.store.Diagrams.EachLeaf(&walk, w.store.Step(n.Term, term.AnyLetter), func(next term.Term) bool { return x.Reach(next, 0) })
	})
	for i, n := range path {
		choices, wanted := last.of(n.Term), term.True
		if i+1 < len(path) {
			choices = w.store.Step(n.Term, term.AnyLetter)
			wanted = path[i+1].Term
		}
		valuation, _ := w.store.Diagrams.Path(choices,
			func(next term.Term) bool { return slices.Contains(w.store.AppendAlternatives(nil, next), wanted) })
		valuations = budget.Append(w.store.Budget, valuations, valuation)
	}
	return valuations
}

// lastLetters finds the guard of the letters with which a term can end the word.
// For a conjunction, that takes no product of the operands' transitions.
type lastLetters struct {
	backend *backend
	op      term.RuleID
	known   map[term.Term]term.Term
}

func (l lastLetters) of(t term.Term) term.Term {
	s := l.backend.store
	sign := t.Sign()
	t = t.Regular()
	if guard, ok := l.known[t]; ok {
		return guard ^ sign
	}
	guard := term.True
	if conjuncts := s.Conjuncts(t); conjuncts != nil {
		for i := len(conjuncts) - 1; i >= 0 && guard != term.False; i-- {
			guard = s.Diagrams.And(guard, l.of(conjuncts[i]))
		}
		return guard ^ sign
	}
	if x, y, ok := s.Sides(t); ok {
		guard = s.Iff(l.of(x), l.of(y))
	} else if _, operand, ok := s.Eventuality(t); ok {
		guard = l.of(operand)
	} else {
		guard = s.Map(l.op, s.Step(t, term.AnyLetter),
			func(next term.Term) term.Term { return term.Constant(l.backend.acceptsAtEnd(next)) })
	}
	l.known[t] = guard
	return guard ^ sign
}

// spell returns the word that has, in each letter, the propositions for some true variables.
func (w *backend) spell(valuations [][]diagram.Var, alwaysTrue []string) *model.Model {
	var letters [][]string
	for _, valuation := range valuations {
		letter := append([]string{}, alwaysTrue...)
		spelt := map[*encoding]bool{}
		for _, v := range valuation {
			w.store.Budget.Spend(4)
			if e := w.encodings[v]; e != nil && !spelt[e] {
				spelt[e] = true
				letter = append(letter, e.propositions(valuation)...)
			} else if e == nil && w.atoms[v] != nil {
				letter = append(letter, w.atoms[v].Head().Text)
			}
		}
		slices.Sort(letter)
		letters = budget.Append(w.store.Budget, letters, letter)
	}
	return model.Word(w.store.Budget, letters)
}

// findInterval returns the first interval of a word that t accepts. It makes each
// position a letter, so that terms can be run along this word alone.
func (w *backend) findInterval(t term.Term, valuations [][]diagram.Var) (from, to int) {
	end := term.Letter(len(valuations))
	values := make([][]bool, len(w.atoms))
	for v := range values {
		values[v] = budget.Make[bool](w.store.Budget, len(valuations))
		w.store.SetVariable(diagram.Var(v), values[v])
	}
	for at, valuation := range valuations {
		for _, v := range valuation {
			values[v][at] = true
		}
	}
	holdsAfter := func(condition term.Term, at term.Letter) bool {
		for at++; at < end && !condition.IsConstant(); at++ {
			w.store.Budget.Spend(1)
			condition = w.store.Step(condition, at)
		}
		return w.store.Accepts(condition)
	}
	for from := range end {
		for to, run := from, t; to < end && run != term.False; to++ {
			w.store.Budget.Spend(1)
			run = w.store.Step(run, to)
			if holdsAfter(w.store.Condition(run), to) {
				return int(from), int(to)
			}
		}
	}
	panic("words: no interval of the witness satisfies the formula")
}
