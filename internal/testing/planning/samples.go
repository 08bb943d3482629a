package planning

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// Acyclic returns a small question, and whether it has an answer, found by trying every plan.
func Acyclic(t *testing.T, seed int) (q Question, exists bool) {
	w := writer{sample.New(seed), []string{"x = a", "x = b", "y = a", "y = b"}, 2}
	domain := "semantics " + w.Pick("future", "standard") + ";\n" + w.Pick("", "", "", "", "horizon 2;\n")
	for _, v := range []string{"x", "y"} {
		domain += fmt.Sprintf("var %s { a %s -> b; b %s; }\n", v, w.interval(false), w.interval(false))
	}
	rules := w
	if seed%4 == 0 { // nothing but the formula connects the two variables
		rules.kinds = w.kinds[:2]
	}
	domain += "rule first: exists n(x = a), m(" + w.Pick(rules.kinds...) + ");\n" + rules.rule("r1") + rules.rule("r2")
	if seed%8 == 0 {
		w = rules
	}
	q = Pose(t, domain, w.Pick("", w.formula(1+w.IntN(3))))
	return q, eachPlan(q.Domain, q.IsAnswer)
}

// OneLongPlan returns a question about a domain that has at most one plan, with many
// obligations open at once, and whether that plan is an answer.
func OneLongPlan(t *testing.T, seed int) (q Question, exists bool) {
	w := writer{sample.New(seed), []string{"x = a", "y = a", "y = a", "y = b"}, 10}
	var only plan.Plan
	domain := "semantics future;\n"
	for _, v := range []string{"x", "y"} {
		timeline := plan.Timeline{Variable: v}
		now := int64(0)
		pins := ""
		for i := 0; now < map[string]int64{"x": 11, "y": 26}[v]; i++ {
			value := w.Pick("a", "a", "b")
			end := now + 1 + int64(w.IntN(map[string]int{"x": 1, "y": 6}[v]))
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
	q = Pose(t, domain, formula)
	return q, q.IsAnswer(only)
}

// A Shape says what a cyclic question has.
type Shape uint8

const (
	Anything Shape = iota
	// Bounded has a horizon, and no token shorter than 1, so that no timeline has more than MaxTokens.
	Bounded
	// Periodic has no trigger, and durations that are mostly exact, so that gaps have many holes.
	Periodic
	// Echoing has tokens as short as one likes, and simple rules or formulas with singular intervals.
	Echoing
)

// MaxTokens is the horizon of a Bounded question.
const MaxTokens = 6

// Cyclic returns a question whose variables may repeat their values.
func Cyclic(t *testing.T, seed int, shape Shape) Question {
	w := writer{sample.New(seed), []string{"x = a", "x = b", "x = c", "y = a", "y = b"}, 3}
	domain := "semantics " + w.Pick("future", "standard") + ";\n"
	duration := func() string { return w.interval(true) }
	switch shape {
	case Bounded:
		domain += fmt.Sprintf("horizon %d;\n", MaxTokens)
		duration = func() string { return w.Pick("[1, 1]", "[2, 2]", "[1, 2)", "(1, 2]", "(2, 3)", "[1, inf)") }
	case Periodic:
		duration = func() string {
			n := 2 * w.IntN(6)
			return w.Pick(fmt.Sprintf("[%d, %[1]d]", n), fmt.Sprintf("[%d, %[1]d]", n), fmt.Sprintf("[%d, %[1]d]", n+3), fmt.Sprintf("%s%d, %d%s", w.Pick("[", "("), n+6, n+7, w.Pick("]", ")")))
		}
	case Echoing:
		domain, duration = "semantics future;\n", func() string { return w.Pick("(0, 1)", "(0, 2]", "(0, inf)", "[0, 1]", "[1, 1]") }
	}
	for _, values := range [][]string{{"x", "a", "b", "c"}, {"y", "a", "b"}} {
		domain += "var " + values[0] + " {"
		for _, value := range values[1:] {
			next := slices.Compact([]string{w.Pick(values[1:]...), w.Pick(values[1:]...)})
			domain += " " + value + " " + duration() + " -> " + strings.Join(next, ", ") + ";"
		}
		domain += " }\n"
	}
	side := func() string { return w.Pick(".start", ".end") }
	domain += "rule goal: exists m(" + w.Pick(w.kinds...) + "), n(" + w.Pick(w.kinds...) + ")"
	switch shape {
	case Periodic:
		at := 10 + w.IntN(40)
		domain += fmt.Sprintf(", o(%s) where m%s in [%d, %d] and n%s - m%s in %s and o.start in [0, 0];\n", w.Pick(w.kinds...), side(), at, at+w.IntN(3), side(), side(), w.signedInterval())
		return Pose(t, domain+"rule other: "+w.statement()+" or "+w.statement()+";\n", "")
	case Echoing:
		domain += ";\n"
		for i := range 2 {
			domain += fmt.Sprintf("rule r%d: forall t(%s) => exists u(%s) where u%s - t%s in [1, 1];\n", i, w.Pick(w.kinds...), w.Pick(w.kinds...), side(), side())
		}
		w.scale = 1
		return Pose(t, domain, w.Pick("", w.formula(1), w.Pick("", "!")+"G (start(x = a) -> "+w.Pick("F", "G")+"[1, 1] "+w.formula(0)+")"))
	}
	return Pose(t, domain+";\n"+w.rule("r1")+w.rule("r2"), w.Pick("", w.formula(1+w.IntN(2))))
}

// LeastEnd returns the earliest end of any plan of a domain from Acyclic, as far as regions tell times apart, or nil.
func LeastEnd(q Question) (least *big.Rat) {
	q.Formula = nil
	eachPlan(q.Domain, func(p plan.Plan) bool {
		if end := p.Horizon(); (least == nil || end.Cmp(least) < 0) && q.IsAnswer(p) {
			least = end
		}
		return false
	})
	return least
}

// CrowdedTokens bounds those of a plan that a domain from Crowded needs, if it has any.
const CrowdedTokens = 11

// Crowded returns a question about up to five operations in one room, which about fill their windows.
func Crowded(t *testing.T, seed int) Question {
	s := sample.New(seed)
	lasting := func(least int) string {
		return fmt.Sprintf(s.Pick("[%d, %[1]d]", "[%d, %[1]d]", "(%d, 9]", "[%d, inf)"), least)
	}
	domain := fmt.Sprintf("horizon %d;\nvar room { clean %s -> a, b, c;", 6+s.IntN(8), s.Pick("[0, inf)", "(0, inf)", "[1, inf)", "[1, inf)"))
	for _, name := range []string{"a", "b", "c"} {
		domain += fmt.Sprintf(" %s %s -> clean%s;", name, lasting(1+s.IntN(3)), s.Pick("", "", ", a"))
	}
	domain += " }\n"
	statement := func() string {
		from := s.IntN(4) * s.IntN(3)
		return fmt.Sprintf("exists o(room = %s) where o.start in %s%d, inf) and o.end in [0, %d%s", s.Pick("a", "b", "c", "a", "b", "c", "clean"), s.Pick("[", "[", "("), from, from+3+s.IntN(8), s.Pick("]", "]", ")"))
	}
	if seed%3 == 0 { // The window is a shift, which may be at any time.
		return Pose(t, domain+fmt.Sprintf("var day { night [1, inf) -> shift; shift [1, %d%s; }\n", 4+s.IntN(6), s.Pick("]", ")"))+
			"rule all: exists s(day = shift), a(room = a), b(room = b), c(room = c) where a during s and b during s and c "+s.Pick("during", "during", "after")+" s;\n", "")
	}
	for i := range 4 + s.IntN(2) {
		domain += fmt.Sprintf("rule r%d: %s%s;\n", i, statement(), s.Pick("", "", " or "+statement()))
	}
	return Pose(t, domain, "")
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
			next = nil
			for id := range d.Vars[v].Values {
				next = append(next, spec.ValueID(id))
			}
		} else if extend(v+1, nil, 0, fractions) {
			return true
		}
		var choices []int64
		for i, f := range fractions {
			choices = append(choices, f, (f+append(slices.Clip(fractions), unit)[i+1])/2)
		}
		for _, id := range next {
			value := d.Vars[v].Values[id]
			low := now + value.Duration.Low*unit
			high := now + value.Duration.High*unit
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
