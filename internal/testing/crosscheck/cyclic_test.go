package crosscheck

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// byAutomaton decides an outward modality from the expanded automaton of its
// operand. Every state of that lies on an accepting run, and it accepts only
// traces, so an extension exists just if there is an edge to start it.
func byAutomaton(r ast.Relation, operand *nfa.NFA, trace reference.Path) bool {
	word, changed := letters(trace), *operand
	changed.Accepting = make([]bool, len(operand.Edges))
	switch r {
	case ast.A:
		word, changed.Accepting = word[len(word)-1:], slices.Repeat([]bool{true}, len(operand.Edges))
	case ast.Bbar:
		for q, edges := range operand.Edges {
			changed.Accepting[q] = len(edges) > 0
		}
	case ast.Abar:
		word, changed.Initial = word[:1], slices.Clone(operand.Initial)
		fallthrough
	case ast.Ebar:
		if changed.Accepting = operand.Accepting; r == ast.Ebar {
			changed.Initial = nil
		}
		for _, e := range slices.Concat(operand.Edges...) {
			changed.Initial = append(changed.Initial, e.To)
		}
	}
	return changed.Accepts(word)
}

func TestOutwardModalitiesOnLargeCyclicModels(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(240) {
		s := sample.New(seed)
		r := []ast.Relation{ast.A, ast.Bbar, ast.A, ast.Bbar, ast.Abar, ast.Ebar}[seed%6]
		// A rare goal makes a search go round cycles before it succeeds.
		modelText, operand := s.Model(8+s.IntN(25), sample.Shape(1+s.IntN(2))), s.Pick("last(@s1) & ", "last(p & q & r) & ", "")+s.Formula(s.IntN(3))
		inner := newProblem(t, seed, modelText, operand, compile.StateBased)
		a, err := compile.Compile(t.Context(), inner.model, inner.formula, compile.Options{})
		inner.must(err)
		n, err := a.Expand(t.Context(), knfa.FromAny, nfa.Limits{})
		inner.must(err)
		p := newProblem(t, seed, modelText, fmt.Sprintf("<%v>(%s)", r, operand), compile.StateBased)
		p.agree(knfa.FromAny, reference.Traces(p.flat, p.allStates(), 3), func(trace reference.Path) bool { return byAutomaton(r, n, trace) })
	}
}

// Two runs of one long table are told apart only near its end, so no short proof
// can show that one includes the other.
func TestRunsThatDifferOnlyLate(t *testing.T) {
	t.Parallel()
	for _, n := range []int{4, 9, 300} {
		source := fmt.Sprintf("(<E>{p ; true^%d} | {p ; true^%[1]d}) <-> (len = %d | len = %d)", n, n+1, n+3)
		p := newProblem(t, n, "init a\na {p} -> b\nb -> c\nc {p} -> d\nd -> d\n", source, compile.StateBased)
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if r := p.check(ctx, a); r.Trace != nil {
				p.failf("a counterexample of %d states", len(r.Trace))
			}
		})
	}
}

// At the bound on the size of a table, the answer is unknown and never wrong.
func TestFullTablesGiveUnknown(t *testing.T) {
	t.Parallel()
	stopped := 0
	for _, seed := range testtool.Seeds(200) {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(2+s.IntN(5), sample.Total), s.Formula(3), compile.Semantics(seed%3))
		a, err := compile.Compile(t.Context(), p.model, p.formula, compile.Options{Semantics: p.semantics})
		p.must(err)
		r, err := abort.Value(func() engine.Result {
			return explicit.NewSolver().Shortest(engine.Job{Job: budget.Job{Capacity: 32 + seed%100}}, (*engine.Plan)(a), engine.Goal{Complement: true, InitialOnly: true})
		})
		if budget.Exhausted(err, budget.Capacity) {
			stopped++
		} else if p.must(err); len(r.Witness.Trace) != len(p.check(t.Context(), a).Trace) {
			p.failf("got %+v", r)
		}
	}
	if stopped == 0 {
		t.Error("the capacity was never reached")
	}
}
