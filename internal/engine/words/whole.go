package words

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// runOnWholeWords is run for an interval that is the whole word. The term that use gets reads
// only the atoms of the formula, and has no condition but True and False, even if the plan looks back.
func runOnWholeWords(job engine.Job, plan *engine.Plan, variables guard.Variables, use func(*backend, term.Term)) {
	run(job, plan, dfa.FiniteWords, variables, func(w *backend, t term.Term) {
		if plan.Spec().Formula.Relations()&ast.Outward != 0 {
			tested := w.store.And(append(w.testers, t)...)
			t = w.store.Make(term.State{Rule: w.store.Register(projection{w}, term.Guesses), Operand: tested})
		}
		use(w, t)
	})
}

// A projection hides the variables of the testers, as the subset construction does for an existential quantifier.
//
//	States     hidden(t) for each state t of the formula's automaton together with its testers
//	Step       hidden(t) goes to the union of hidden(t/a) for all values of those variables in a
//	Accepts    if t does where the word ends
type projection struct{ backend *backend }

func (p projection) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	known := map[term.Term]term.Term{}
	var project func(term.Term) term.Term
	project = func(d term.Term) term.Term {
		if d.IsLeaf() {
			return d
		}
		if result, isKnown := known[d]; isKnown {
			return result
		}
		v, low, high := s.Diagrams.Decision(d)
		if p.backend.atoms[v] == nil {
			known[d] = s.Or(project(low), project(high))
		} else {
			known[d] = s.Diagrams.Branch(v, project(low), project(high))
		}
		return known[d]
	}
	return s.Wrap(q, project(s.Step(q.Operand, l)))
}

func (p projection) Condition(_ *term.Store, q term.State) term.Term {
	return term.Constant(p.backend.acceptsAtEnd(q.Operand))
}
