package crosscheck

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func TestRegularMeasures(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(400) {
		s, shape := sample.New(seed), sample.Shape(seed%2)
		s.Measures = true
		if shape == sample.Cyclic {
			s.Relations &^= ast.Outward
		}
		newProblem(t, seed, s.Model(2+s.IntN(7-4*int(shape)), shape), s.Formula(s.IntN(3)), compile.StateBased).agreeWithReference(reference.Branching, 8-2*int(shape))
	}
}

// The rewriter gives the smallest bounds other forms.
func TestSmallBoundsOnEachMeasure(t *testing.T) {
	t.Parallel()
	for _, measure := range []string{"len", "count(p)", "rises(p)", "changes(p)"} {
		for _, relation := range []string{"=", "!=", "<", "<=", ">", ">="} {
			for i := range 8 {
				p := newProblem(t, 0, "init a\na {p} -> a b\nb -> a b", fmt.Sprint(1+i/4, " * ", measure, relation, i%4), compile.StateBased)
				p.agreeWithReference(reference.Branching, 4)
			}
		}
	}
}

func TestPhasesOnTheComputationTree(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(150) {
		s := sample.New(seed)
		s.Phases, s.Measures = true, true
		newProblem(t, seed, s.Model(3+s.IntN(6), sample.Acyclic), s.Pick("", "[G]", "<G>")+s.Formula(s.IntN(3)), compile.ComputationTree).agreeWithReference(reference.Tree, 8)
	}
}

// A variable may lack a value, and in an explicit model it may have several.
func TestChangesOfAVariable(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(60) {
		s := sample.New(seed)
		lines := strings.Split(s.Model(3+s.IntN(3), sample.Total), "{")
		for i := 1; i < len(lines); i++ {
			lines[i] = s.Pick("x=0 ", "x=1 ", "x=2 ", "x=3 ", "x=a ", "", s.Pick("x=1 x=2 ", "x=1 ")) + lines[i]
		}
		text := strings.Replace(strings.Join(lines, "{"), "props", "props x=0", 1)
		newProblem(t, seed, text, fmt.Sprint("changes(x) ", s.Pick("=", "<", ">="), s.IntN(4)), compile.StateBased).agreeWithReference(reference.Branching, 6)
	}
}

func TestChangesInAProgram(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(40) {
		s := sample.New(seed)
		name, bound := s.Pick("s", "low", "high"), 1+s.IntN(3)
		p := newProblem(t, seed, s.Model(4+s.IntN(5), sample.Total), fmt.Sprintf("changes(%s) < %d", name, bound), compile.StateBased)
		value := map[string]func(model.State) model.State{
			"s": func(s model.State) model.State { return s }, "low": func(s model.State) model.State { return s % 3 }, "high": func(s model.State) model.State { return s / 3 },
		}[name]
		fails := func(trace reference.Path) bool {
			return len(slices.CompactFunc(slices.Clone(trace), func(s, t model.State) bool { return value(s) == value(t) })) > bound
		}
		p.eachBackEnd(p.inSMV(), "", func(i int) bool { return i == 0 || i == 3 }, func(subject *query.Subject) {
			o, err := subject.Check(p.question(p.node, p.options()))
			p.must(err)
			var trace reference.Path
			if o.Witness.Trace != nil {
				trace = statesOf(o.Witness.Model, o.Witness.Trace)
			}
			p.requireShortest("counterexample", trace, reference.Traces(p.flat, p.flat.Init(), 6), fails)
		})
	}
}

// eachSubject runs a test on the problem's model, and on the same as a program. The test gets a way to map a path back.
func (p *problem) eachSubject(turn int, test func(s *query.Subject, path func(*query.Outcome) reference.Path)) {
	test(query.New(p.flat, ""), func(o *query.Outcome) reference.Path { return o.Witness.Path() })
	p.eachBackEnd(p.inSMV(), "", func(i int) bool { return i == turn%3 || i == 3+turn%6 }, func(s *query.Subject) {
		test(s, func(o *query.Outcome) reference.Path { return statesOf(o.Witness.Model, o.Witness.Path()) })
	})
}

func inwardSource(seed int) *sample.Source {
	s := sample.New(seed)
	s.Relations, s.Measures = sample.Every&^ast.Outward, true
	return s
}

func TestBalancesHaveShortestWitnesses(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(400) {
		s := inwardSource(seed)
		clause := func() string {
			return fmt.Sprintf(s.Pick("(%[2]s)", "(%s -> %s)", "[G](%[2]s)", "[G](%s -> %s)", "[G](len > 3 & %s -> %s)"), s.Formula(s.IntN(2)), s.Balance("<", "<=", ">", ">="))
		}
		text := s.Pick(clause(), clause(), clause()+" & "+clause())
		p := newProblem(t, seed, s.Model(1+s.IntN(5), sample.Cyclic), text, compile.StateBased)
		e := reference.Evaluator{Model: p.flat}
		fails := func(trace reference.Path) bool { return !e.Holds(p.node, trace, 0, len(trace)-1) }
		p.eachSubject(seed, func(subject *query.Subject, path func(*query.Outcome) reference.Path) {
			o, err := subject.Check(p.explained(p.node, p.options()))
			p.must(err)
			var trace reference.Path
			if o.Witness.Trace != nil {
				trace = path(o)
			}
			p.requirePath(trace, true)
			p.requireShortest("counterexample", trace, reference.Traces(p.flat, p.flat.Init(), 6), fails)
		})
	}
}

func TestExtremesBoundEveryInterval(t *testing.T) {
	t.Parallel()
	verdicts := map[query.Verdict]int{}
	for _, seed := range testtool.Seeds(500) {
		s := inwardSource(seed)
		p := newProblem(t, seed, s.Model(1+s.IntN(5), sample.Cyclic), s.Formula(s.IntN(3)), compile.StateBased)
		text, least := s.Pick(s.Sum(false), s.Sum(true), "len", "share("+s.Predicate()+")"), s.IntN(2) == 0
		measure, err := new(formula.Scope).ParseMeasure(text)
		p.label += fmt.Sprint("\nthe measure ", text, ", least: ", least)
		p.must(err)
		p.eachSubject(seed, func(subject *query.Subject, path func(*query.Outcome) reference.Path) {
			o, err := subject.Measure(p.explained(p.node, p.options()), (*ast.Node)(measure), least)
			p.must(err)
			verdicts[o.Verdict]++
			p.requireExtreme(o, path, (*ast.Node)(measure), map[bool]int{true: -1, false: 1}[least])
		})
	}
	if len(verdicts) != 3 {
		t.Errorf("the verdicts were %v", verdicts)
	}
}

// requireExtreme checks that no short interval is beyond the value, in the direction of the
// sign, and that the witness attains it or comes closer with each round of its loop.
func (p *problem) requireExtreme(o *query.Outcome, pathOf func(*query.Outcome) reference.Path, measure *ast.Node, sign int) {
	e, m := reference.Evaluator{Model: p.flat}, o.Measurement
	holds := func(trace reference.Path) bool { return e.Holds(p.node, trace, 0, len(trace)-1) }
	for _, trace := range reference.Traces(p.flat, slices.Collect(p.flat.Reachable(budget.Unlimited()).All()), 5) {
		if holds(trace) && e.Measure(measure, trace) != nil && (o.Verdict == query.None || m.Value != nil && e.Measure(measure, trace).Cmp(m.Value)*sign >= map[bool]int{true: 1}[m.Repeat == nil]) {
			p.failf("got %v, %+v, but there is %v", o.Verdict, m, trace)
		}
	}
	if o.Verdict == query.None {
		return
	}
	path, from := pathOf(o), len(o.Witness.History)
	p.requirePath(path, true)
	value := e.Measure(measure, path[from:])
	if !holds(path[from:]) || m.Repeat == nil && value.Cmp(m.Value) != 0 {
		p.failf("%v from %d does not attain %+v", path, from, m)
	}
	if m.Repeat == nil {
		return
	}
	loop := path[m.Repeat[0] : m.Repeat[1]+1]
	longer := slices.Concat(path[:m.Repeat[0]], loop, path[m.Repeat[0]:])
	p.requirePath(longer, true)
	isLimit := m.Value == nil || e.Measure(measure, loop).Cmp(m.Value) == 0
	if !holds(longer[from:]) || e.Measure(measure, longer[from:]).Cmp(value)*sign <= 0 || !isLimit {
		p.failf("repeating %v of %v from %d leads nowhere", m.Repeat, path, from)
	}
}

func TestBadPrefixesAgainstATableau(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(300) {
		s := sample.New(seed)
		source, f := deadlines(s, 1+s.IntN(2))
		if seed%2 == 0 {
			source, f = "G("+source+")", op("!", op("U", op("true"), op("!", f)))
		}
		p := newProblem(t, seed, s.Model(1+s.IntN(5), sample.Total), "true", compile.Linear)
		parsed, err := formula.ParseLTL(source)
		p.label += ", as LTL " + source
		p.must(err)
		var fairness []reference.Fairness
		if seed%3 == 0 {
			conditions, on := p.randomFairness(s, 1)
			p.fairness, fairness = conditions, on(p.flat)
		}
		violated := reference.SomePath(p.flat, op("!", f), fairness)
		p.tuning = retuned(func(t *engine.Tuning) { t.Deadline = 0 })
		o, err := query.New(p.flat, "").Check(p.explained((*ast.Node)(parsed), p.options()))
		p.must(err)
		if p.requirePath(slices.Concat(o.Witness.Path(), o.Witness.Cycle), true); (o.Witness.Trace != nil) != violated || violated && o.Explanation.Root.Holds {
			p.failf("got %+v", o.Witness)
		}
	}
}

// deadlines returns a formula of LTL whose operators all have bounds.
func deadlines(s *sample.Source, depth int) (string, *reference.LTL) {
	if depth == 0 {
		return randomLTL(s, 0)
	}
	text, f := deadlines(s, depth-1)
	operator, connective, least, width := s.Pick("F", "G"), s.Pick("&", "|"), s.IntN(2), s.IntN(2)
	window := f
	for range width {
		window = op(map[string]string{"F": "|", "G": "&"}[operator], f, op("X", window))
	}
	for range least {
		window = op("X", window)
	}
	other, g := randomLTL(s, 0)
	text, window = fmt.Sprintf("(%s %s %s[%d,%d] %s)", other, connective, operator, least, least+width, text), op(connective, g, window)
	if s.IntN(3) == 0 {
		return "!" + text, op("!", window)
	}
	return text, window
}

// The subsets of a window's states are many, while its reversal is small.
func TestWindowsAreDeterminisedByReversal(t *testing.T) {
	t.Parallel()
	for _, seed := range testtool.Seeds(40) {
		s := sample.New(seed)
		least := s.IntN(4)
		window := fmt.Sprintf("{true* ; p ; %s^%d..%d ; %s}", s.Pick("true", "(p | q)"), least, least+6+s.IntN(3), s.Pick("eps", "r", s.Regexp(1)))
		p := newProblem(t, seed, valuations, s.Pick("", "!")+window, compile.StateBased)
		e := reference.Evaluator{Model: p.flat}
		p.tuning = retuned(func(t *engine.Tuning) { t.Tables.SizeLimit, t.Tables.Growth = 2, 2 })
		a, guards, err := guarded(export.Request{Question: p.question(p.node, compile.Options{})})
		p.must(err)
		n := p.overValuations(a, guards)
		var trace reference.Path
		for range 60 {
			trace = append(trace, model.State(s.IntN(8)&^min(1, s.IntN(4))))
			if n.Accepts(letters(trace)) != e.Holds(p.node, trace, 0, len(trace)-1) {
				p.failf("the automaton is wrong about %v", trace)
			}
		}
	}
}
