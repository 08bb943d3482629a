package search

import (
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/testing/planning"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// expect runs the zone search with the head starts that force the abstraction, and the exact
// search alone.
func expect(q planning.Question, exists bool) {
	defer func(usual int) { headStart = usual }(headStart)
	for _, headStart = range []int{-1 << 20, 1 << 28} {
		q.Expect(Zones, exists)
	}
}

func TestAgainstEnumeration(t *testing.T) {
	var tally planning.Tally
	for _, seed := range testtool.Seeds(1500) {
		q, exists := planning.Acyclic(t, seed)
		expect(q, exists)
		if class, _ := Classify(q.Domain, q.Formula); class != Open {
			q.Expect(Regions, exists)
		}
		tally.Add(exists, true)
	}
	tally.Require(t)
}

// The search must merge obligations and still agree with the validator.
func TestBatchesOnOneLongPlan(t *testing.T) {
	var tally planning.Tally
	defer func(usual int64) { fewOpen = usual }(fewOpen)
	for _, seed := range testtool.Seeds(500) {
		fewOpen = int64(seed % 5 / 4 * 64)
		q, exists := planning.OneLongPlan(t, seed)
		expect(q, exists)
		tally.Add(exists, true)
	}
	tally.Require(t)
}

// These domains have infinitely many plans, so only a bound on clocks ends the
// search.
func TestCyclicDomains(t *testing.T) {
	const dense = "semantics future; var x { a (0, inf) -> a, b; b (0, inf) -> a, b; } rule g: exists t(x = a);"
	const late = "var x { w [2, 2] -> v; v [3, 3] -> a; a [1, 1]; } var y { c (0, inf); } rule g: exists s(x = w), t(x = a);" +
		"rule r: forall t(x = a) => exists u(y = c) where t during u and "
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
		// The token that contains a trigger is the running one, so no history is kept.
		{"var x { a [3, 3] -> b; b (0, inf) -> a; } var y { c [2, 2] -> c; } rule g: exists t(x = a); rule r: forall t(x = a) => exists u(y = c) where t during u;", "", false},
		{"var x { a (0, 1] -> b; b (0, inf) -> a; } var y { c (0, 9] -> c; } rule r: forall t(x = a) => exists u(y = c) where t during u;", "G (start(x = a) -> F end(y = c))", false},
		// The age of that token is compared with more than its own duration.
		{late + "t.start - u.start in [0, 4];", "", false},
		{late + "t.start - u.start in [6, inf);", "", false},
		{late + "t.start - u.start in [5, 5];", "", true},
		// Under the standard semantics: the atom forces the future; a relaxation fails; the past helps.
		{"var x { a [1, 2] -> a; } rule r: forall t(x = a) => exists u(x = a) where u.start - t.end in [0, 4];", "", false},
		{"var x { a [1, 1] -> a; } rule r: forall t(x = a) => exists u(x = a); rule s: exists t(x = a) where t.end in (1, 2);", "", false},
		{"var x { a [1, 2] -> b; b [1, 2] -> b; } rule g: exists t(x = b); rule r: forall t(x = b) => exists u(x = a);", "", true},
	} {
		planning.Pose(t, c.domain, c.formula).Expect(Zones, c.exists)
	}
}

// Here the zone search has no end, as any number of obligations can be open.
func TestRegionsEndWithSingularIntervals(t *testing.T) {
	const dense = "semantics future; var x { a (0, inf) -> a, b; b (0, inf) -> a, b; } rule g: exists t(x = a);"
	const echo = dense + "rule r: forall t(x = a) => exists u(x = b) where u.start - t.start in [1, 1];"
	for _, c := range []struct {
		domain, formula string
		exists          bool
	}{
		{dense + "rule r: forall t(x = a) => exists u(x = a) where u.start - t.start in [1, 1];", "", false},
		{echo + "rule s: forall t(x = b) => exists u(x = a) where u.start - t.start in [1, 1];", "", false},
		{echo, "G (start(x = a) -> F[1, 1] start(x = b))", false},
		{dense, "F start(x = a) -> F (start(x = a) & G[1, 1] !start(x = a))", false},
		// Three echoes must be awaited at once, though a state with one is seen first.
		{echo + "rule three: exists s(x = a), t(x = a), u(x = a) where s meets t and t meets u and u.end in [0, 1);", "", true},
	} {
		q := planning.Pose(t, c.domain, c.formula)
		if class, _ := Classify(q.Domain, q.Formula); class != Singular {
			t.Errorf("%s\nhas the class %v", q.Text, class)
		}
		q.Expect(Regions, c.exists)
	}
}

func TestAWordIncludesItsSubwordsOnly(t *testing.T) {
	a, later, b := reading{role: role{singularPart, 0}}, reading{role: role{singularPart, 0}, whole: 1}, reading{role: role{singularPart, 1}}
	w := word{{a}, {a, b}, {later}, {a}}
	for _, sub := range []word{w, {nil}, {nil, {b}, {a}}, {{a}, {a}, {a}}} {
		if !w.includes(sub) {
			t.Errorf("%v is a subword", sub)
		}
	}
	for _, other := range []word{{{b}}, {nil, {a}, {a}, {a}}, {nil, {later}, {b}}, {nil, {later, a}}, {nil, {later}, {later}}} {
		if w.includes(other) {
			t.Errorf("%v is no subword", other)
		}
	}
}

func TestClassifyNamesTheRule(t *testing.T) {
	const dense, rule = "var x { a (0, inf) -> a; }", "rule hard: forall t(x = a) => exists u(x = a) where "
	for domain, want := range map[string]string{
		"semantics future;" + dense + rule + "u.start - t.start in [1, 1];":                           "",
		"semantics future;" + dense + rule + "u.start - t.end in [-2, 3];":                            "",
		"semantics future;" + dense + rule + "u.start - t.end in [0, 2] and u.end - t.end in [0, 3];": "rule hard is not simple",
		dense + rule + "t during u;":                "",
		dense + rule + "t meets u;":                 "",
		dense + rule + "t met-by u;":                "",
		dense + rule + "t overlaps u;":              "",
		dense + rule + "t starts u;":                "",
		dense + rule + "t finishes u;":              "",
		dense + rule + "t equals u;":                "",
		dense + rule + "t contains u;":              "",
		dense + rule + "t.start - u.end in [0, 2];": "rule hard may use past tokens, under the standard semantics",
		dense + rule + "u.end - t.end in (0, 2];":   "rule hard may use past tokens, under the standard semantics",
	} {
		if class, got := Classify(planning.Pose(t, domain, "").Domain, nil); got != want || (class == Open) != (want != "") {
			t.Errorf("%s: got class %v, %q; want %q", domain, class, got, want)
		}
	}
}
