package search

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/validate"
)

// A question is a domain, and perhaps a formula, with its text.
type question struct {
	*testing.T
	text    string
	domain  *spec.Domain
	formula *spec.Formula
}

func pose(t *testing.T, domain, formula string) question {
	t.Helper()
	d, err := spec.ReadDomain(strings.NewReader(domain), "domain")
	q := question{t, domain + "\n" + formula, d, nil}
	if err == nil && formula != "" {
		p := d.ParseFormula(formula)
		q.formula, err = p.Formula, p.Err
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, q.text)
	}
	return q
}

func (q question) isAnswer(p plan.Plan) bool {
	checked, fault := validate.Plan(budget.Unlimited(), q.domain, p)
	return fault == nil && (q.formula == nil || !checked.Satisfies(q.formula))
}

// The head starts that force the abstraction, and the exact search alone.
var eachStrategy = []int{-1 << 20, 1 << 28}

// expect runs the search with each head start. Plan validates what it finds, so
// only a missing answer or a panic can be wrong.
func (q question) expect(exists bool, headStarts ...int) {
	q.Helper()
	defer func(usual int) {
		headStart = usual
		if r := recover(); r != nil {
			q.Fatalf("%v\n%s", r, q.text)
		}
	}(headStart)
	for _, headStart = range headStarts {
		found, err := Plan(q.Context(), q.domain, q.formula, budget.Limits{MaxStates: 200_000})
		if err != nil || (found != nil) != exists {
			q.Fatalf("head start %d: got %v, %v; want a plan: %v\n%s", headStart, found, err, exists, q.text)
		}
	}
}

// A writer draws rules and formulas about some kinds, with constants up to scale.
type writer struct {
	*sample.Source
	kinds []string
	scale int
}

func (w writer) interval(unbounded bool) string {
	low := w.IntN(w.scale) * min(1, w.IntN(3))
	switch width := w.IntN(w.scale + 1); {
	case unbounded && w.IntN(4) == 0:
		return fmt.Sprintf("%s%d, inf)", w.Pick("[", "("), low)
	case width == 0:
		return fmt.Sprintf("[%d, %[1]d]", low)
	default:
		return fmt.Sprintf("%s%d, %d%s", w.Pick("[", "[", "("), low, low+width, w.Pick("]", "]", ")"))
	}
}

func (w writer) statement(names ...string) string {
	var binders, atoms []string
	for i := range 1 + w.IntN(3)/2 {
		names = append(names, fmt.Sprint("n", i))
		binders = append(binders, fmt.Sprintf("n%d(%s)", i, w.Pick(w.kinds...)))
	}
	term := func() string { return w.Pick(names...) + w.Pick(".start", ".end") }
	for range (2 + w.IntN(4)) / 2 {
		constant := fmt.Sprint(w.IntN(2 * w.scale))
		atoms = append(atoms, w.Pick(term()+" - "+term(), term()+" - "+term(), "n0"+w.Pick(".start", ".end")+" - "+names[0]+w.Pick(".start", ".end"),
			w.Pick(term(), term()+" - "+constant, constant+" - "+term()))+" in "+w.interval(true))
	}
	return "exists " + strings.Join(binders, ", ") + w.Pick("", " where "+strings.Join(atoms, " and "), " where "+strings.Join(atoms, " and "), " where "+atoms[0])
}

func (w writer) rule(name string) string {
	head, names := "", []string{}
	if w.IntN(3) > 0 {
		head, names = "forall t("+w.Pick(w.kinds...)+") => ", []string{"t"}
	}
	return "rule " + name + ": " + head + w.statement(names...) + w.Pick("", " or "+w.statement(names...)) + ";\n"
}

func (w writer) formula(depth int) string {
	if depth == 0 {
		return w.Pick("", "", "!") + w.Pick("start(", "end(") + w.Pick(w.kinds...) + ")"
	}
	switch window := w.Pick("", w.interval(true), w.interval(true)); w.IntN(6) {
	case 0:
		return "(" + w.formula(depth-1) + w.Pick(" & ", " | ", " -> ") + w.formula(depth-1) + ")"
	case 1, 2:
		return w.Pick("", "!") + "(" + w.Pick("true", w.formula(depth-1)) + " U" + window + " " + w.formula(depth-1) + ")"
	default:
		return w.Pick("F", "G") + window + " " + w.formula(depth-1)
	}
}

// eachPlan calls visit with one plan for every region: each sequence of values,
// whole parts of the times, and order of their fractions. No rule or formula
// with whole constants tells two plans of a region apart. The domain must be
// acyclic, with bounded durations. It stops when visit returns true.
func eachPlan(d *spec.Domain, visit func(plan.Plan) bool) bool {
	const unit = 1 << 10 // room to halve a gap for each token
	p := make(plan.Plan, len(d.Vars))
	var extend func(v int, next []spec.ValueID, now int64, fractions []int64) bool
	extend = func(v int, next []spec.ValueID, now int64, fractions []int64) bool {
		if v == len(d.Vars) {
			return visit(p)
		}
		p[v].Variable = d.Vars[v].Name
		if len(p[v].Tokens) == 0 {
			next = newMachine(d.Vars[v]).next(unstarted)
		} else if extend(v+1, nil, 0, fractions) {
			return true
		}
		var choices []int64
		for i, f := range fractions {
			choices = append(choices, f, (f+append(slices.Clip(fractions), unit)[i+1])/2)
		}
		for _, id := range next {
			value := d.Vars[v].Values[id]
			low, high := now+value.Duration.Low*unit, now+value.Duration.High*unit
			for whole := low / unit; whole <= high/unit; whole++ {
				for _, f := range choices {
					end := whole*unit + f
					if end < low || end > high || end == low && value.Duration.LowOpen || end == high && value.Duration.HighOpen {
						continue
					}
					p[v].Tokens = append(p[v].Tokens, plan.Token{Value: value.Name, Start: big.NewRat(now, unit), End: big.NewRat(end, unit)})
					if extend(v, value.Next, end, slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(fractions), f))))) {
						return true
					}
					p[v].Tokens = p[v].Tokens[:len(p[v].Tokens)-1]
				}
			}
		}
		return false
	}
	return extend(0, nil, 0, []int64{0})
}

func requireMixed(t *testing.T, yes, total int) {
	if yes < total/8 || yes > total*7/8 {
		t.Errorf("%d of %d samples have a plan, which tests one answer too little", yes, total)
	}
}

func TestAgainstEnumeration(t *testing.T) {
	seeds, yes := testtool.Seeds(1500), 0
	for _, seed := range seeds {
		w := writer{sample.New(seed), []string{"x = a", "x = b", "y = a", "y = b"}, 2}
		domain := "semantics " + w.Pick("future", "future", "standard") + ";\n"
		for _, v := range []string{"x", "y"} {
			domain += fmt.Sprintf("var %s { a %s -> b; b %s; }\n", v, w.interval(false), w.interval(false))
		}
		domain += "rule first: exists n(x = a), m(" + w.Pick(w.kinds...) + ");\n" + w.rule("r1") + w.rule("r2")
		q := pose(t, domain, w.Pick("", w.formula(1+w.IntN(3))))
		exists := eachPlan(q.domain, q.isAnswer)
		if q.expect(exists, eachStrategy...); exists {
			yes++
		}
	}
	requireMixed(t, yes, len(seeds))
}

// A domain with exactly one long plan has many obligations open at once. The
// search must merge them and still agree with the validator.
func TestBatchesOnOneLongPlan(t *testing.T) {
	seeds, yes := testtool.Seeds(500), 0
	defer func(usual int64) { fewOpen = usual }(fewOpen)
	for _, seed := range seeds {
		fewOpen = int64(seed % 5 / 4 * 64)
		w := writer{sample.New(seed), []string{"x = a", "y = a", "y = a", "y = b"}, 10}
		var only plan.Plan
		domain := "semantics future;\n"
		for _, v := range []string{"x", "y"} {
			timeline, now, pins := plan.Timeline{Variable: v}, int64(0), ""
			for i := 0; now < map[string]int64{"x": 11, "y": 26}[v]; i++ {
				value, end := w.Pick("a", "a", "b"), now+1+int64(w.IntN(map[string]int{"x": 1, "y": 6}[v]))
				timeline.Tokens = append(timeline.Tokens, plan.Token{Value: value, Start: big.NewRat(now, 1), End: big.NewRat(end, 1)})
				pins += fmt.Sprintf("rule %s%d: exists t(%[1]s = %[3]s) where t.start in [%d, %[4]d] and t.end in [%d, %[5]d];\n", v, i, value, now, end)
				now = end
			}
			only = append(only, timeline)
			domain += fmt.Sprintf("var %s { a [1, 6] -> a, b; b [1, 6] -> a, b; }\n%s", v, pins)
			for _, value := range []string{"a", "b"} {
				domain += fmt.Sprintf("rule last_%s%s: forall t(%[1]s = %[2]s) => t.end in [0, %d];\n", v, value, now)
			}
		}
		formula := ""
		switch side := func() string { return w.Pick(".start", ".end") }; seed % 4 {
		case 0:
			domain += w.rule("r")
		case 1:
			domain += fmt.Sprintf("rule r: forall t(x = a) => exists u(y = a) where u%s - t%s in %s;\n", side(), side(), w.interval(true))
		case 2:
			formula = w.Pick("", "!") + "G (start(x = a) -> " + w.formula(1) + ")"
		default:
			formula = w.formula(2)
		}
		q := pose(t, domain, formula)
		if q.expect(q.isAnswer(only), eachStrategy...); q.isAnswer(only) {
			yes++
		}
	}
	requireMixed(t, yes, len(seeds))
}

// These domains have infinitely many plans, so only a bound on clocks ends the
// search.
func TestCyclicDomains(t *testing.T) {
	const dense = "semantics future; var x { a (0, inf) -> a, b; b (0, inf) -> a, b; } rule g: exists t(x = a);"
	const answered = dense + "var y { c (0, inf) -> c; } rule r: forall t(x = a) => exists u(y = c) where u.start - t.start in [2, 5];"
	for _, c := range []struct {
		domain, formula string
		exists          bool
	}{
		{dense + "rule r: forall t(x = a) => exists u(x = a) where u.start - t.start in [1, 3];", "", false},
		{dense + "rule r: forall t(x = a) => exists u(x = a) where u.end - t.end in (0, inf);", "", false},
		{dense + "rule r: forall t(x = a) => exists u(x = b) where u.start - t.start in [1, 1];", "", true},
		{answered, "G (start(x = a) -> F[2, 5] start(y = c))", false},
		{answered, "G (start(x = a) -> F[2, 5) start(y = c))", true},
		{dense, "G (start(x = a) -> F(0, inf) end(x = a))", false},
		{"var x { a [0, 0] -> a, b; b [0, 0] -> a; } rule r: exists t(x = a) where t.end in (0, 1];", "", false},
		{"var x { a [0, 0] -> a, b; b [0, 0] -> a; } rule r: exists t(x = a), u(x = b);", "", true},
		// Under the standard semantics: the atom forces the future; a relaxation fails; the past helps.
		{"var x { a [1, 2] -> a; } rule r: forall t(x = a) => exists u(x = a) where u.start - t.end in [0, 4];", "", false},
		{"var x { a [1, 1] -> a; } rule r: forall t(x = a) => exists u(x = a); rule s: exists t(x = a) where t.end in (1, 2);", "", false},
		{"var x { a [1, 2] -> b; b [1, 2] -> b; } rule g: exists t(x = b); rule r: forall t(x = b) => exists u(x = a);", "", true},
	} {
		pose(t, c.domain, c.formula).expect(c.exists, headStart)
	}
}

func TestUnknownNamesTheRule(t *testing.T) {
	const dense = "var x { a (0, inf) -> a; }"
	for domain, reason := range map[string]string{
		"semantics future;" + dense + "rule hard: forall t(x = a) => exists u(x = a) where u.start - t.start in [1, 1];":                           "rule hard has the singular interval [1, 1]",
		"semantics future;" + dense + "rule hard: forall t(x = a) => exists u(x = a) where u.start - t.end in [0, 2] and u.end - t.end in [0, 3];": "rule hard is not simple",
		dense + "rule hard: forall t(x = a) => exists u(x = a) where t.start - u.end in [0, 2];":                                                   "",
		dense + "rule hard: forall t(x = a) => exists u(x = a) where u.end - t.end in (0, 2];":                                                     "rule hard has a trigger under the standard semantics",
	} {
		q := pose(t, domain, "")
		found, err := Plan(context.Background(), q.domain, nil, budget.Limits{MaxStates: 40})
		if reason == "" { // the first token has no past, which ends the search
			if found != nil || err != nil {
				t.Errorf("%s: got %v, %v; want no plan", domain, found, err)
			}
		} else if !errors.Is(err, budget.ErrLimit) || !strings.Contains(err.Error(), reason) || MustEnd(q.domain, nil) {
			t.Errorf("%s: got %v, %v; want unknown: %s", domain, found, err, reason)
		}
	}
}
