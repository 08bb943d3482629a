package crosscheck

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// randomFairness returns some conditions, and the same for the reference on a model.
func (p *problem) randomFairness(s *sample.Source, count int, more ...string) (f *formula.Fairness, _ func(*model.Model) []reference.Fairness) {
	for range count {
		pick := func() string { return s.Pick("", "!") + s.Pick(append([]string{"p", "q", "r"}, more...)...) }
		request, response := s.Pick("true", pick(), pick()), pick()
		f, p.label = f.Strong(testtool.Formula(p, request), testtool.Formula(p, response)), p.label+"\nstrong fair "+request+", "+response
	}
	return f, func(m *model.Model) (list []reference.Fairness) {
		for _, c := range (*ast.Fairness)(f).List() {
			list = append(list, reference.Fairness{
				If:   func(s model.State) bool { return reference.Satisfies(m, c.If, s) },
				Then: func(s model.State) bool { return reference.Satisfies(m, c.Then, s) },
			})
		}
		return list
	}
}

// restricted returns a model with only some states, of which the given ones are initial.
// It keeps the numbers: the other states are left without edges.
func restricted(m *model.Model, kept func(model.State) bool, init ...model.State) *model.Model {
	b := model.NewBuilder(budget.Unlimited())
	for _, prop := range m.Props() {
		b.Prop(prop)
	}
	for s := range model.State(m.Len()) {
		b.AddState(m.Name(s), m.LabelNames(s)...)
		b.AddNext(slices.DeleteFunc(slices.Clone(m.Next(s)), func(next model.State) bool { return !kept(s) || !kept(next) })...)
	}
	b.Init = slices.DeleteFunc(slices.Clone(init), func(s model.State) bool { return !kept(s) })
	return model.New(b.Finish())
}

// fairStates tells for each state whether a fair path starts there that stays among some.
func fairStates(m *model.Model, kept func(model.State) bool, fairness []reference.Fairness) (fair []bool) {
	for s := range model.State(m.Len()) {
		fair = append(fair, reference.SomePath(restricted(m, kept, s), op("true"), fairness))
	}
	return fair
}

func anyState(model.State) bool { return true }

func TestFairnessCutsABranchingModel(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(200) {
		s := sample.New(seed)
		p := newProblem(t, seed, s.Model(2+s.IntN(7), sample.Cyclic), s.Formula(1+s.IntN(3)), compile.Semantics(seed%2))
		var fairness func(*model.Model) []reference.Fairness
		p.fairness, fairness = p.randomFairness(s, 1+s.IntN(3))
		fair := fairStates(p.flat, anyState, fairness(p.flat))
		cut := restricted(p.flat, func(s model.State) bool { return fair[s] }, p.flat.Init()...)
		a, err := compile.Compile(t.Context(), (*kripke.Model)(cut), p.formula, compile.Options{Semantics: p.semantics})
		p.must(err)
		want, err := emptiness.Check(t.Context(), a, nfa.Limits{})
		p.must(err)
		p.eachTuning(func(ctx context.Context, a *knfa.Automaton) {
			if r := p.check(ctx, a); len(r.Trace) != len(want.Trace) || !cut.IsPath(r.Trace) {
				p.failf("got %+v, and on the model that was cut by hand %+v", r, want)
			}
		})
	}
}

// In LTL each such assumption multiplies the tableau.
func TestWorkIsLinearInTheConditions(t *testing.T) {
	work := func(n int) int64 {
		var text strings.Builder
		var fairness *formula.Fairness
		text.WriteString("init hub\n")
		hub := "hub ->"
		for i := range n {
			fmt.Fprintf(&text, "a%d {ask%[1]d} -> hub b%[1]d\nb%[1]d {got%[1]d} -> hub\n", i)
			hub, fairness = fmt.Sprint(hub, " a", i), fairness.Strong(testtool.Formula(t, fmt.Sprint("ask", i)), testtool.Formula(t, fmt.Sprint("got", i)))
		}
		f, _ := formula.ParseLTL("GF ask0 -> GF got0")
		job := engine.Job{Job: budget.Job{}.Metered(0)}
		plan := compiler.Compile(job.Job, (*model.Model)(testtool.Model(t, text.String()+hub)), (*ast.Node)(f), compiler.Options{Fairness: (*ast.Fairness)(fairness)})
		if r := explicit.NewSolver().Shortest(job, plan, engine.Goal{Complement: true, InitialOnly: true}); r.Witness.Trace != nil {
			t.Fatalf("%d conditions: %v", n, r.Witness.Trace)
		}
		return job.Meter.Spent / int64(n) // the model grows with n too
	}
	if small, large := work(200), work(800); large > 6*small {
		t.Errorf("four times the conditions take %d work for each state, and not %d", large, small)
	}
}
