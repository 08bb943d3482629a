package emptiness_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// These tests count the engine's work, which no machine changes. A state limit
// ends those that have fallen off a cliff.
var cliff = nfa.Limits{MaxStates: 300_000}

// counting returns a job that adds the work of each question to the total.
func counting(total *int) engine.Job {
	job := engine.NewJob(context.Background(), cliff)
	job.Observe = func(s engine.Stats) { *total += s.Work }
	return job
}

// observedCheck is emptiness.Check for a job that watches the engine.
func observedCheck(job engine.Job, a *knfa.Automaton) (emptiness.Result, error) {
	return abort.Value(func() emptiness.Result {
		r := explicit.NewSolver().Shortest(job, (*engine.Plan)(a), engine.Goal{Complement: true, InitialOnly: true})
		return emptiness.Result{Verdict: map[bool]emptiness.Verdict{true: emptiness.Holds, false: emptiness.Violated}[r.Witness.Trace == nil], Trace: r.Witness.Trace}
	})
}

func workOf(t *testing.T, m *kripke.Model, f *formula.Formula, semantics compile.Semantics, want emptiness.Verdict) (work int) {
	t.Helper()
	a, err := compile.Compile(t.Context(), m, f, compile.Options{Semantics: semantics})
	if err != nil {
		t.Fatal(err)
	}
	if r, err := observedCheck(counting(&work), a); r.Verdict != want {
		t.Fatalf("%.200v: %v, %v", f, r.Verdict, err)
	}
	return work
}

// A speller writes one formula in many ways.
type speller struct{ *sample.Source }

func (s speller) not(f string) string { return s.Pick("!("+f+")", "!!!("+f+")", "("+f+" -> false)") }

func (s speller) and(f, g string) string {
	if s.IntN(2) == 0 {
		f, g = g, f
	}
	return s.Pick("("+f+" & "+g+")", s.not("("+s.not(f)+" | "+s.not(g)+")"), s.not("("+f+" -> "+s.not(g)+")"))
}

func (s speller) some(relation, f string) string {
	return s.Pick("<"+relation+">"+f, s.not("["+relation+"]"+s.not(f)))
}

func (s speller) length(n int) string {
	at := func(format string, n int) string { return "(" + fmt.Sprintf(format, n) + ")" }
	return s.Pick(at("len = %d", n), s.not(at("len != %d", n)), at("{true^%d}", n),
		s.and(s.Pick(at("len >= %d", n), at("len > %d", n-1), at("<B>^%d true", n-1)), s.Pick(at("len <= %d", n), at("len < %d", n+1), at("[E]^%d false", n))))
}

func (s speller) suffix(n int, prop string) string {
	return s.Pick(s.some("E", s.and(s.length(n), "first("+prop+")")), s.some("E", fmt.Sprintf("{%s ; true^%d}", prop, n-1)), fmt.Sprintf("{true+ ; %s ; true^%d}", prop, n-1))
}

func TestSpellingDoesNotChangeTheWork(t *testing.T) {
	m := testtool.Model(t, k2)
	for _, seed := range testtool.Seeds(200) {
		s := speller{sample.New(seed)}
		window := 20 + s.IntN(20)
		plain := fmt.Sprintf("[G](len = %d -> (<E>(len = %d & first(p)) <-> !<E>(len = %[2]d & first(q))))", 2*window, window)
		p, q := s.suffix(window, "p"), s.suffix(window, "q")
		agree := s.Pick("("+p+" <-> "+q+")", s.not("("+p+" <-> "+s.not(q)+")"), "("+s.and(p, q)+" | "+s.and(s.not(p), s.not(q))+")")
		respelt := s.not(s.some("G", s.and(s.length(2*window), agree)))
		usual, work := workOf(t, m, testtool.Formula(t, plain), compile.StateBased, emptiness.Holds), workOf(t, m, testtool.Formula(t, respelt), compile.StateBased, emptiness.Holds)
		if work > 8*usual {
			t.Fatalf("%s\ntakes %d steps, and %s takes %d", respelt, work, plain, usual)
		}
	}
}

func each(n int, format, separator string) string {
	var parts []string
	for i := range n {
		parts = append(parts, strings.NewReplacer("#", fmt.Sprint(i), "%", fmt.Sprint(i+1)).Replace(format))
	}
	return strings.Join(parts, separator)
}

// requirePolynomial fails if twice the size takes more than the given times the work.
func requirePolynomial(t *testing.T, size, factor int, work func(n int) int) {
	t.Helper()
	if small, large := work(size), work(2*size); large > factor*small {
		t.Errorf("size %d takes %d steps, and twice that takes %d", size, small, large)
	}
}

func TestAssumptionsAndDeadlinesDoNotMultiplyTheModel(t *testing.T) {
	clique := func(n int) *kripke.Model {
		return testtool.Model(t, "init s0\n"+each(n, "s# {p#} -> "+strings.ReplaceAll(each(n, "s#", " "), "#", ""), "\n"))
	}
	requirePolynomial(t, 15, 10, func(n int) int {
		f, err := formula.ParseLTL("(" + each(n, "GF p#", " & ") + ") -> G(p1 -> F p2)")
		if err != nil {
			t.Fatal(err)
		}
		return workOf(t, clique(n), f, compile.Linear, emptiness.Holds)
	})
	for _, c := range []struct {
		format    string
		semantics compile.Semantics
		want      emptiness.Verdict
	}{
		{"last(p1) -> <A>(len <= %d & last(p2))", compile.Linear, emptiness.Violated},
		{"[A](last(p1) -> <A>(len <= %d & last(p2))) -> [A](last(p1) -> <A>last(p2))", compile.Linear, emptiness.Holds},
		{"[E](len = 1 & <Abar>(len <= %d & first(p2)) -> <Abar>first(p2))", compile.ComputationTree, emptiness.Holds},
	} {
		requirePolynomial(t, 50, 6, func(n int) int {
			return workOf(t, clique(4), testtool.Formula(t, fmt.Sprintf(c.format, n)), c.semantics, c.want)
		})
	}
}

func TestUnrelatedConjunctsHideNothing(t *testing.T) {
	const inward, outward = "[E](first(p#) <-> {true ; q# ; true*})", "[A]<A>(len = 1 & (first(p#) <-> <A>(len = 2 & last(q#))))"
	for _, c := range []struct {
		unrelated, core string
		letters         int
	}{
		{inward, "some(z) & all(!z)", 0},
		{inward, "{true^9 ; y ; z ; true*} & [G]!{y ; z}", 0},
		{inward, "{z^20} & len < 20", 0},
		{outward, "<A>last(z) & [A]last(!z)", 0},
		{outward, "<A>last(z)", 1},
		{"<A>(first(p#) <-> <A>last(p%))", "<Abar>first(z)", 1},
	} {
		var work int
		conjunction := testtool.Node(each(30, c.unrelated, " & ") + " & " + c.core)
		o := abort.Must(query.AllWords().Search(query.Question{Job: counting(&work), Formula: conjunction}))
		if len(o.Witness.Path()) != c.letters || work > 2_000_000 {
			t.Errorf("%s: %d letters, after %d steps", c.core, len(o.Witness.Path()), work)
		}
	}
}

func TestGuardsListNoAlphabet(t *testing.T) {
	requirePolynomial(t, 20, 10, func(n int) (work int) {
		a, _ := words.Automaton(counting(&work), testtool.Plan(nil, "{"+each(n, "p#* ; ", "")+"q ; true*}", engine.Linear), nil)
		if len(a.Edges) != n+1 {
			t.Fatalf("%d propositions give %d states", n, len(a.Edges))
		}
		return work
	})
}
