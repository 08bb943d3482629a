package query

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func subjectOf(program string) *Subject { return New(testtool.Read("MODULE main "+program), "") }

// ask returns a question that takes any cone, and gives up after a while where a test fails.
func ask(t *testing.T, formula *ast.Node, backend Backend) Question {
	tuning := *engine.DefaultTuning()
	tuning.Cone.LeastConeBits, tuning.Cone.ConePercent = 0, 100
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return Question{Job: engine.NewJob(ctx, nfa.Limits{}), Formula: formula, Backend: backend, Options: compiler.Options{Tuning: &tuning}}
}

const (
	blinker = "VAR p : boolean; ASSIGN init(p) := FALSE; next(p) := !p; "
	counter = "VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4; "
	timer   = "VAR t : unsigned word[32]; ASSIGN init(t) := 0ud32_0; next(t) := t + 0ud32_1; "
)

func TestConesChangeNoVerdict(t *testing.T) {
	const free = "VAR p : boolean; r : boolean; ASSIGN init(r) := FALSE; next(r) := TRUE; "
	const remembering = "VAR p : boolean; seen : boolean; ASSIGN init(seen) := FALSE; next(seen) := seen | p; "
	p, r := testtool.Node("p"), testtool.Node("r")
	for _, c := range []struct {
		program, formula string
		semantics        engine.Semantics
		fairness         ast.Condition
		want             Verdict
	}{
		{program: free, formula: "<A>last(p)", semantics: engine.Linear, want: Violated},
		{program: free, formula: "<A>last(p)", semantics: engine.Linear, fairness: ast.Condition{If: r, Then: p}, want: Holds},
		{program: free, formula: "all(p)", semantics: engine.Linear, fairness: ast.Condition{Then: r}, want: Violated},
		{program: free + "COMPASSION (r, p)", formula: "<A>last(p)", semantics: engine.Linear, want: Holds},
		{program: remembering, formula: "<Abar>(len = 2 & first(p))", want: Violated},
		{program: blinker + timer, formula: "<A>last(p) & len < 4", want: Violated},
	} {
		q := ask(t, testtool.Node(c.formula), Explicit)
		q.Options.Semantics = c.semantics
		if c.fairness.Then != nil {
			q.Options.Fairness = q.Options.Fairness.With(c.fairness)
		}
		if got, err := subjectOf(c.program).Check(q); err != nil || got.Verdict != c.want {
			t.Errorf("%s on %s: %v, %v", c.formula, c.program, got, err)
		}
	}
}

func TestATraceFromAnywhereNeedsTheWholeProgram(t *testing.T) {
	o := abort.Must(subjectOf(blinker + counter).Search(ask(t, testtool.Node("p"), Explicit)))
	if len(o.Witness.Steps) != 1 || o.Witness.Steps[0][0] != 1 || o.Witness.Steps[0][1]%2 != 1 {
		t.Errorf("the witness is %v", o.Witness.Steps)
	}
}

func TestEachSpecificationIsInTheSharedCone(t *testing.T) {
	s := subjectOf(blinker + counter + timer + "INVARSPEC p | !p INVARSPEC n < 3 | !p")
	specs, _ := s.Specs()
	if o := abort.Must(s.Check(ask(t, specs[1].Formula, Explicit))); len(o.Witness.Trace) != 4 {
		t.Errorf("the witness is %v", o.Witness.Steps)
	}
}

func TestTheSharedConeIsNotTakenUnderOtherFairness(t *testing.T) {
	s := subjectOf(blinker + "VAR r : boolean; ASSIGN init(r) := FALSE; next(r) := TRUE; " + timer + "LTLSPEC G p LTLSPEC G !p")
	specs, _ := s.Specs()
	q := ask(t, specs[0].Formula, Explicit)
	q.Options.Fairness = q.Options.Fairness.With(ast.Condition{Then: testtool.Node("r")})
	if o := abort.Must(s.Check(q)); o.Verdict != Violated {
		t.Errorf("%v, on %v", o.Verdict, o.Witness.Steps)
	}
}

func TestALoopClosesOnTheConeOnlyIfItMust(t *testing.T) {
	for other, cycle := range map[string]int{counter: 4, timer: 2} {
		s := subjectOf(blinker + other + "LTLSPEC F G p")
		specs, _ := s.Specs()
		o := abort.Must(s.Check(ask(t, specs[0].Formula, Auto)))
		if isOpen := other == timer; len(o.Witness.Cycle) != cycle || (o.Witness.LoopVariables != nil) != isOpen || strings.Contains(fmt.Sprint(o.Notes), "closes on") != isOpen {
			t.Errorf("beside %s: the cycle is %v, with the notes %v", other, o.Witness.Cycle, o.Notes)
		}
	}
}

func TestALoopStartsOnceTheOtherVariablesHaveSettled(t *testing.T) {
	s := subjectOf(blinker + "VAR n : 0..7; ASSIGN init(n) := 0; next(n) := min(n + 1, 7); LTLSPEC F G p")
	specs, _ := s.Specs()
	if o := abort.Must(s.Check(ask(t, specs[0].Formula, Auto))); len(o.Witness.Cycle) != 2 || len(o.Witness.Steps) != 9 {
		t.Errorf("the lasso is %v", o.Witness.Steps)
	}
}

func TestMeasures(t *testing.T) {
	for _, c := range []struct {
		measure, formula string
		least            bool
		want             string
	}{
		{"len", "all(n > 0)", false, "bounded 3/1"},
		{"len", "first(n = 2) & last(n = 1)", true, "bounded 4/1"},
		{"count(n = 1)", "true", false, "unbounded <nil>"},
		{"count(n < 2) - count(n > 1)", "true", true, "bounded -2/1"},
		{"share(n = 0)", "len >= 2", false, "bounded 1/2"},
		{"share(n = 0)", "len >= 4", true, "bounded 1/7"},
		{"changes(n)", "len = 3", false, "bounded 2/1"},
		{"len", "len = 2 & n = 0", false, "none <nil>"},
	} {
		measure := (*ast.Node)(abort.Must(new(formula.Scope).ParseMeasure(c.measure)))
		o := abort.Must(subjectOf(counter+timer).Measure(ask(t, testtool.Node(c.formula), Auto), measure, c.least))
		if got := fmt.Sprint(o.Verdict, " ", o.Measurement.Value); got != c.want {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

func TestComputeCountsSteps(t *testing.T) {
	s := subjectOf("VAR n : 0..3; ASSIGN init(n) := 0; next(n) := n = 0 ? {1, 3} : (n + 1) mod 4; " + timer + "COMPUTE MIN[n = 0, n = 3] COMPUTE MAX[n = 0, n = 3]")
	specs, _ := s.Specs()
	for i, want := range []string{"1", "3"} {
		if o := abort.Must(s.Compute(ask(t, specs[i].Formula, Auto))); o.Verdict != Bounded || o.Measurement.Value.RatString() != want {
			t.Errorf("%s: %v, %v", specs[i].Text, o.Verdict, o.Measurement.Value)
		}
	}
}

// The hard question ends only once the easy one has, so the test cannot pass by waiting for it.
func TestAHardQuestionKeepsNoEasyOneWaiting(t *testing.T) {
	s := subjectOf(timer + "DEFINE hard := t = 0ud32_4000000000; easy := t = 0ud32_2;")
	hard := ask(t, testtool.Node("all(!hard)"), Auto)
	hard.Options.Tuning.Cone.LeastConeBits = math.MaxInt
	easy := hard
	easy.Formula = testtool.Node("all(!easy)")
	ctx, stop := context.WithCancel(t.Context())
	hard.Job.Context = ctx
	var running sync.WaitGroup
	running.Go(func() { _ = abort.Do(func() { s.Check(hard) }) })
	for s.kind.(*program).contest.score.Load() == 0 && easy.Job.Context.Err() == nil {
		runtime.Gosched()
	}
	o, err := s.Check(easy)
	stop()
	running.Wait()
	if err != nil || len(o.Witness.Trace) != 3 {
		t.Errorf("%v, %v", o, err)
	}
}

func TestAWrongWitnessIsABug(t *testing.T) {
	const program = "IVAR i : boolean; VAR n : 0..3; ASSIGN init(n) := 0; next(n) := i ? (n + 1) mod 4 : n; INVAR n < 3 "
	// A path has the input and n at each position.
	type path = []system.Valuation
	for _, c := range []struct {
		spec, formula string
		semantics     engine.Semantics
		path          path
		loop          int
		want          string
	}{
		{formula: "all(n = 0)", path: path{{1, 0}, {0, 1}}, loop: -1},
		{formula: "all(n < 2)", path: path{{1, 0}, {0, 1}}, loop: -1, want: "the value"},
		{formula: "all(n = 0)", path: path{{0, 1}}, loop: -1, want: "initial state"},
		{formula: "all(n = 0)", path: path{{0, 0}, {0, 1}}, loop: -1, want: "no step leads"},
		{formula: "!last(i & n = 2)", path: path{{1, 0}, {1, 1}, {1, 2}}, loop: -1, want: "last inputs"},
		{formula: "<A>last(n = 1)", path: path{{0, 0}}, loop: -1, want: "the value"},
		{formula: "<A>last(n = 1)", semantics: engine.Linear, path: path{{0, 0}}},
		{formula: "<A>last(n = 0)", semantics: engine.Linear, path: path{{0, 0}}, want: "the value"},
		{formula: "false", semantics: engine.Linear, path: path{{0, 0}}, loop: -1, want: "for ever"},
		{spec: "LTLSPEC F n = 1", path: path{{0, 0}}},
		{spec: "LTLSPEC F n = 0", path: path{{0, 0}}, want: "the value"},
		{spec: "LTLSPEC F n = 1", path: path{{1, 0}}, want: "no step"},
		{spec: "JUSTICE i LTLSPEC F n = 1", path: path{{0, 0}}, want: "not fair"},
		{spec: "CTLSPEC AF n = 1", path: path{{0, 0}}},
		{spec: "CTLSPEC AF n = 1", path: path{{0, 0}}, loop: -1, want: "the value"},
		{spec: "CTLSPEC AG n < 2", path: path{{1, 0}, {0, 1}}, loop: -1, want: "the value"},
		{spec: "CTLSPEC AX n = 0", path: path{{0, 0}, {1, 0}, {0, 1}}, loop: -1, want: "the value"},
		{spec: "CTLSPEC A[n = 0 U n = 1]", path: path{{1, 0}, {0, 1}}, loop: -1, want: "the value"},
	} {
		s := subjectOf(program + c.spec)
		q := ask(t, nil, Explicit)
		if specs, _ := s.Specs(); c.spec != "" {
			q.Formula = specs[0].Formula
		} else {
			q.Formula = testtool.Node(c.formula)
		}
		q.Options.Semantics, q.InitialOnly = c.semantics, true
		x := s.kind.pose(q)
		x.model.solve(x, func(solver engine.Solver) { x.solver = solver })
		w := engine.Steps{Path: c.path, To: len(c.path), Loop: c.loop}.Witness(x.plan, true)
		err := abort.Do(func() { x.confirm(x, w, x.Formula, false) })
		if _, isBug := errors.AsType[*abort.Bug](err); isBug != (c.want != "") || isBug && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}
