package words

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// RequireAutomaton explains why a formula has no automaton over words, if so. One of LTL has, as it speaks of
// the whole word.
func RequireAutomaton(f *ast.Node) error {
	if err := RequireNoModel(f); err != nil || f.Head().LTL {
		return err
	}
	if outward := (f.Relations() & ast.Outward).List(); outward != nil {
		return fmt.Errorf("<%v> looks outside the interval, so the interval's own word does not decide the formula: "+
			"give a model, or ask for satisfiability instead; with no model only B, E, D, Dp and G compile", outward[0])
	}
	return nil
}

// minimalStates lists the states of the minimal DFA for the non-empty words of t,
// without the one that accepts nothing. The first is initial, and does not accept.
// The start of a table stands apart, so another state is put in its place if one
// behaves as it does.
func (w *backend) minimalStates(t term.Term) (states []term.Term) {
	t = w.builder.Minimizer.Determinize(t)
	states = []term.Term{t}
	var walk diagram.Walk
	for i := 0; i < len(states); i++ {
		w.store.Diagrams.EachLeaf(&walk, w.store.Step(states[i], term.AnyLetter), func(next term.Term) (stop bool) {
			if next != term.False {
				states = budget.Append(w.store.Budget, states, next)
			}
			return false
		})
	}
	for i, q := range states[1:] {
		if !w.store.Accepts(q) && w.store.Step(q, term.AnyLetter) == w.store.Step(t, term.AnyLetter) {
			states[0] = q
			return slices.Delete(states, i+1, i+2)
		}
	}
	return states
}

// Count returns the number of states that Automaton would give.
func Count(job engine.Job, plan *engine.Plan, variables guard.Variables) (states int) {
	runOnWholeWords(job, plan, variables, func(w *backend, t term.Term) { states = len(w.minimalStates(t)) })
	return states
}

// Automaton returns the minimal deterministic automaton of the words that a
// plan accepts as a whole. Its letter i stands for guards[i].
func Automaton(job engine.Job, plan *engine.Plan, variables guard.Variables) (n *nfa.NFA, guards []string) {
	runOnWholeWords(job, plan, variables, func(w *backend, t term.Term) {
		states := w.minimalStates(t)
		w.store.Diagrams.Spend = w.store.Budget.Spend // another round would not make what follows easier
		w.store.Budget.Where = func() string { return "while writing the guards of " + plan.Label() }
		x := edgeLister{w.store, map[term.Term]nfa.State{}, map[term.Term][]guard.Edge{}}
		for i, q := range states[1:] {
			x.numbers[q] = nfa.State(i + 1)
		}
		accepting := make([]bool, len(states))
		edges := make([][]guard.Edge, len(states))
		for i, q := range states {
			accepting[i] = i > 0 && w.store.Accepts(q)
			edges[i] = x.edges(w.store.Step(q, term.AnyLetter))
		}
		n, guards = guard.NewWriter(w.store.Budget, w.store.Diagrams, w.atoms, variables).Automaton(accepting, edges)
	})
	return n, guards
}

// An edgeLister turns a diagram with states at its leaves into a guard for each leaf.
type edgeLister struct {
	store   *term.Store
	numbers map[term.Term]nfa.State // all but the first state, which is 0
	known   map[term.Term][]guard.Edge
}

// edges returns the edges of a diagram, sorted by their targets.
func (x edgeLister) edges(d term.Term) (edges []guard.Edge) {
	if d == term.False {
		return nil
	}
	if d.IsLeaf() {
		return []guard.Edge{{Guard: term.True, To: x.numbers[d]}}
	}
	if edges, ok := x.known[d]; ok {
		return edges
	}
	v, low, high := x.store.Diagrams.Decision(d)
	// The two sorted lists are merged. A target that one of them lacks has the guard False there.
	lows, highs := x.edges(low), x.edges(high)
	for len(lows)+len(highs) > 0 {
		var ifLow, ifHigh guard.Edge
		takeLow := len(highs) == 0 || len(lows) > 0 && lows[0].To <= highs[0].To
		takeHigh := len(lows) == 0 || len(highs) > 0 && highs[0].To <= lows[0].To
		if takeHigh {
			ifHigh = highs[0]
			highs = highs[1:]
		}
		if takeLow {
			ifLow = lows[0]
			lows = lows[1:]
		}
		x.store.Budget.Spend(4)
		either := x.store.Diagrams.Branch(v, ifLow.Guard, ifHigh.Guard)
		edges = append(edges, guard.Edge{Guard: either, To: max(ifLow.To, ifHigh.To)})
	}
	x.known[d] = edges
	return edges
}

// Residuals says in words what the plan has left to check after some words. Each
// is an earlier one, or the empty word if its parent is negative, and a letter that
// satisfies a guard.
func Residuals(job engine.Job, plan *engine.Plan, variables guard.Variables, parents []int, guards []*ast.Node) (texts []string) {
	runOnWholeWords(job, plan.Lazily(), variables, func(w *backend, start term.Term) {
		terms := make([]term.Term, len(parents))
		for i, parent := range parents {
			terms[i] = start
			if parent >= 0 {
				guard := w.store.Step(w.First(&engine.Predicate{Formula: guards[i]}), term.AnyLetter)
				valuation, _ := w.store.Diagrams.Path(guard, func(leaf term.Term) bool { return leaf == term.True })
				terms[i] = w.store.Diagrams.Assign(w.store.Step(terms[parent], term.AnyLetter),
					func(v diagram.Var) (_, _ bool) { return slices.Contains(valuation, v), true })
			}
		}
		for _, t := range terms {
			texts = append(texts, w.builder.Describe(t))
		}
	})
	return texts
}
