package crosscheck

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// valueLabels writes the values of x, y and w as propositions.
func valueLabels(values [3]string) (labels string) {
	for i, name := range []string{"x", "y", "w"} {
		if values[i] != "" {
			labels += fmt.Sprintf(`"%s=%s" `, name, values[i])
		}
	}
	return labels
}

// A valueProblem has a model with variables, both as a list of states and as a program.
type valueProblem struct {
	*problem
	program string
}

// newValueProblem gives the states of a model random values. A program cannot have gaps.
func newValueProblem(t *testing.T, seed int, s *sample.Source, plain string, gaps bool, text string, semantics compile.Semantics) valueProblem {
	parts := strings.Split(plain, "{")
	var cases [3]string
	for state := range len(parts) - 1 {
		values := s.Values(gaps && state > 0)
		parts[state+1] = valueLabels(values) + parts[state+1]
		for i, v := range values {
			cases[i] += fmt.Sprintf("s = %d : %s; ", state, v)
		}
	}
	program := newProblem(t, seed, plain, "true", semantics).inSMV() + "VAR x : 0..3; y : -1..2; w : {ann, bob, eve};\n"
	program += fmt.Sprintf("ASSIGN x := case %sTRUE : 0; esac; y := case %sTRUE : 0; esac; w := case %sTRUE : ann; esac;\n", cases[0], cases[1], cases[2])
	return valueProblem{newProblem(t, seed, strings.Join(parts, "{"), text, semantics), program}
}

func valueSource(seed int) *sample.Source {
	s := sample.New(seed)
	s.Relations, s.Terms = sample.Every&^ast.Outward, true
	return s
}

func TestValuesOnListedModels(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(400) {
		s, shape := valueSource(seed), sample.Shape(seed%2)
		if shape == sample.Acyclic {
			s.Relations = sample.Every
		}
		plain := s.Model(2+s.IntN(7-4*int(shape)), shape)
		p := newValueProblem(t, seed, s, plain, true, s.Formula(s.IntN(3)), compile.StateBased)
		p.agreeWithReference(reference.Branching, 8-3*int(shape))
	}
}

// valueTunings force each way to treat values and conjunctions on a program.
var valueTunings = []struct {
	name    string
	backend query.Backend
	change  func(*engine.Tuning)
}{
	{"listed, by values, in one part", query.Explicit, func(t *engine.Tuning) { t.MostFrozen, t.MostParts = 0, 1 }},
	{"listed, with frozen variables", query.Explicit, func(t *engine.Tuning) { t.FewValues = 0 }},
	{"symbolic, with one frozen variable", query.Symbolic, func(t *engine.Tuning) { t.FewValues, t.MostFrozen, t.MostParts = 0, 1, 2 }},
	{"by SAT, with simulated comparisons", query.SAT, func(t *engine.Tuning) { t.MostFrozen, t.MostSlack = 0, 8 }},
	{"by SAT, with frozen variables and few bits simulated", query.SAT, func(t *engine.Tuning) { t.FewValues, t.SimulatedBits, t.MostSlack = 0, 4, 8 }},
	{"symbolic, with balances clamped", query.Symbolic, func(t *engine.Tuning) { t.ListingForBalances, t.FirstSlack, t.MostSlack = 0, 1, 8 }},
	{"SAT against the search, on cones", query.Auto, func(t *engine.Tuning) {
		anyCone(t)
		t.FewValues, t.Race.SearchHeadStart = 0, 0
	}},
}

// eachWay runs a test on the listed model, and on the program in each way that is not refused. The test gets a way to map a path back.
func (p valueProblem) eachWay(ask func(*query.Subject, query.Question) (*query.Outcome, error), test func(*query.Outcome, reference.Path)) {
	question := func(s *query.Subject) (*query.Outcome, error) {
		return ask(s, p.explained(p.node, p.options()))
	}
	o, err := question(query.New(p.flat, ""))
	p.must(err)
	test(o, o.Witness.Path())
	label := p.label
	for _, way := range valueTunings {
		p.tuning, p.backend, p.label = retuned(way.change), way.backend, way.name+", "+label+"\n"+p.program
		m, err := format.Read(strings.NewReader(p.program), "m.smv", format.Options{})
		p.must(err)
		o, err := question(query.New(m, ""))
		if _, isRefused := errors.AsType[*engine.CannotError](err); isRefused && way.backend == query.SAT {
			continue
		}
		p.must(err)
		test(o, statesOf(o.Witness.Model, o.Witness.Path()))
	}
}

func (p valueProblem) agreeOnCounterexamples() {
	e := reference.Evaluator{Model: p.flat}
	fails := func(trace reference.Path) bool { return !e.Holds(p.node, trace, 0, len(trace)-1) }
	traces := reference.Traces(p.flat, p.flat.Init(), 6)
	p.eachWay((*query.Subject).Check, func(o *query.Outcome, trace reference.Path) {
		if o.Witness.Trace == nil {
			trace = nil
		}
		p.requirePath(trace, true)
		p.requireShortest("counterexample", trace, traces, fails)
	})
}

func TestValuesInPrograms(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(250) {
		s := valueSource(seed)
		clause := func() string { return s.Pick("", "[G]", "[G]", "[E]") + s.Formula(s.IntN(3)) }
		text := s.Pick(clause(), clause()+" & "+clause()+" & "+clause())
		newValueProblem(t, seed, s, s.Model(2+s.IntN(4), sample.Cyclic), false, text, compile.StateBased).agreeOnCounterexamples()
	}
}

func TestMeansAndSumsAsBalances(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(150) {
		s := valueSource(seed)
		balance := fmt.Sprint(s.Pick("mean(x)", "mean(x - y)", "sum(y)", "sum(x) - 2 * len", "sum(y) + first(x)"), s.Pick("<", "<=", ">", ">="), s.Pick("0", "1", "1.5", "3"))
		text := fmt.Sprintf(s.Pick("%[2]s", "[G](%s -> %s)", "[G](len > 2 & %s -> %s)"), s.Formula(0), balance)
		newValueProblem(t, seed, s, s.Model(2+s.IntN(4), sample.Cyclic), false, text, compile.StateBased).agreeOnCounterexamples()
	}
}

func TestExtremesOfValues(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(200) {
		s := valueSource(seed)
		p := newValueProblem(t, seed, s, s.Model(1+s.IntN(5), sample.Cyclic), false, s.Formula(s.IntN(2)), compile.StateBased)
		text, least, sign := s.ValueMeasure(), seed%2 == 0, seed%2*2-1
		measure, err := new(formula.Scope).ParseMeasure(text)
		p.label += fmt.Sprint("\nthe measure ", text, ", least: ", least)
		p.must(err)
		ask := func(subject *query.Subject, q query.Question) (*query.Outcome, error) {
			return subject.Measure(q, (*ast.Node)(measure), least)
		}
		p.eachWay(ask, func(o *query.Outcome, path reference.Path) {
			p.requireExtreme(o, func(*query.Outcome) reference.Path { return path }, (*ast.Node)(measure), sign)
		})
	}
}

// Where only a construction by values will do, too many of them give no verdict.
func TestTooManyValues(t *testing.T) {
	s := valueSource(0)
	p := newValueProblem(t, 0, s, s.Model(3, sample.Total), false, "[G](len = 3 -> distinct(x) != 2)", compile.StateBased)
	p.tuning = retuned(func(t *engine.Tuning) { t.MostValues = 3 })
	m, err := format.Read(strings.NewReader(p.program), "m.smv", format.Options{})
	p.must(err)
	if _, err := query.New(m, "").Check(p.question(p.node, p.options())); !errors.Is(err, budget.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

// The monitor of the SAT back end has millions of states if the comparisons of the first formula
// are taken for independent, or if the second gets no further round with larger tables.
func TestMonitorsOfValuesStaySmall(t *testing.T) {
	t.Parallel()
	for _, text := range []string{
		"[G](len > 1 -> <E>(first(x * y) < last(x) <-> first(x) != last(x)) & max(x * y) > 2)",
		"[G](len > 2 -> [Dp]<Dp>^2 (min(y) != 3 & abs(last(x) - first(y)) > 3))",
	} {
		s := valueSource(0)
		p := newValueProblem(t, 0, s, s.Model(5, sample.Total), false, text, compile.StateBased)
		p.backend = query.SAT
		m, err := format.Read(strings.NewReader(p.program), "m.smv", format.Options{})
		p.must(err)
		q := p.question(p.node, p.options())
		q.Job = engine.NewJob(t.Context(), nfa.Limits{MaxStates: 200000})
		_, err = query.New(m, "").Check(q)
		p.must(err)
	}
}

// One frozen variable cannot serve several intervals, nor show that a measure is small.
func TestWhereNoVariableMayBeFrozen(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(40) {
		for _, text := range []string{
			"len > 2 -> <E>(first(x) = last(y))", "len > 2 -> ![E](first(x) < last(y) + 2)",
			"[G](len > 2 -> max(x) - min(x) >= 1)", "[G](len > 2 -> distinct(x) > 1)",
		} {
			s := valueSource(seed)
			newValueProblem(t, seed, s, s.Model(3+s.IntN(3), sample.Total), false, text, compile.StateBased).agreeOnCounterexamples()
		}
	}
}
