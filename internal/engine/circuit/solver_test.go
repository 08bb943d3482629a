package circuit_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/circuit"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/model/format"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// decide returns the length of a witness, or the error, as text. With no formula it takes the program's specification.
func decide(program, formula string, semantics engine.Semantics, goal engine.Goal, deadlocks source.Deadlocks) string {
	m := abort.Must(format.Read(strings.NewReader("MODULE main "+program), "m.smv", format.Options{Options: source.Options{Deadlocks: deadlocks}}))
	s := m.Program().System()
	var asked *ast.Node
	if formula != "" {
		asked = testtool.Node(formula)
	} else {
		asked = s.Specs[0].Formula
	}
	compiled := asked
	if asked.Op() == ast.Statement {
		compiled = new(ast.Pool).Make(ast.Head{Op: ast.True, Spec: ast.CTLSpec})
	}
	r, err := abort.Value(func() engine.Result {
		plan := compiler.Compile(budget.Job{}, m, compiled, compiler.Options{Semantics: semantics})
		if asked == compiled {
			asked = plan.Spec().Source
		}
		return circuit.NewSolver(circuit.NewFacts(s, deadlocks), safety.Induction).Decide(budget.Unlimited(), plan, asked, goal)
	})
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("trace of %d.", len(r.Witness.Trace))
}

var check = engine.Goal{Complement: true, InitialOnly: true}

const (
	blinker = "VAR p : boolean; q : boolean; ASSIGN init(p) := FALSE; next(p) := !p; "
	counter = "VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4; "
	stops   = "VAR n : 0..2; INIT n = 0 TRANS n = 0 & next(n) < 2 "
)

func TestARunHasNoEnd(t *testing.T) {
	for formula, want := range map[string]string{
		"<A>[A](len < 3)":                         "trace of 1.",
		"[A](first(p) -> <A>(len = 3 & some(p)))": "trace of 0.",
		"<A>(len = 3 & some(p))":                  "trace of 0.",
		"last(p) -> <A>(len = 3 & last(!p))":      "trace of 2.",
		"<Bbar>(len = 3) | len > 3":               "trace of 3.",
		"<Abar><A>(len = 2 & last(p))":            "trace of 0.",
	} {
		if got := decide(blinker, formula, engine.Linear, check, ""); !strings.Contains(got, want) {
			t.Errorf("%s: %s", formula, got)
		}
	}
}

func TestSpecificationsFaultsAndDeadEnds(t *testing.T) {
	for _, c := range []struct {
		program   string
		deadlocks source.Deadlocks
		want      string
	}{
		{program: counter + "CTLSPEC AG n < 4 & AG n < 2", want: "trace of 3."},
		{program: counter + "CTLSPEC AG n < 4" + strings.Repeat(" & n != 1 & AG n < 5", 2000), want: "does not decide CTL"},
		{program: counter + "CTLSPEC EG n < 2", want: "does not decide CTL"},
		{program: counter + "CTLSPEC ABG 0..1 n < 2", want: "does not decide CTL"},
		{program: counter + "CTLSPEC AG n > 0 & AG 3 / n >= 0", want: "division by zero"},
		{program: counter + "JUSTICE 3 / n > 0 CTLSPEC AG n < 4", want: "division by zero"},
		{program: counter + "COMPASSION (3 / n > 0, TRUE) CTLSPEC AG n < 4", want: "division by zero"},
		{program: counter + "JUSTICE 3 / n > 0 INVARSPEC n < 4", want: "trace of 0."},
		{program: counter + "JUSTICE n = 0 CTLSPEC AG n < 2", want: "trace of 3."},
		{program: counter + "INVARSPEC 6 / (3 - n) != 100", want: "division by zero"},
		{program: "VAR n : 0..3; ASSIGN init(n) := 0; next(n) := n + 1; INVARSPEC n < 1", want: "m.smv:1"},
		{program: counter + "LTLSPEC G (n = 1 -> X n = 3)", want: "trace of 1."},
		{program: stops + "CTLSPEC AG n != 1", want: "trace of 0."},
		{program: stops + "INVARSPEC n != 1", want: "trace of 2."},
		{program: stops + "INVARSPEC 1 / (1 - n) > 0", want: "division by zero"},
		{program: stops + "INVARSPEC n != 2", deadlocks: source.LoopDeadlocks, want: "get loops"},
		{program: stops + "INVARSPEC n != 2", deadlocks: source.RefuseDeadlocks, want: "n=1"},
	} {
		if got := decide(c.program, "", engine.StateBased, check, c.deadlocks); !strings.Contains(got, c.want) {
			t.Errorf("%.200s: %.200s", c.program, got)
		}
	}
	if got := decide(stops, "true", engine.Linear, check, ""); !strings.Contains(got, "needs infinite paths") {
		t.Errorf("under lin: %s", got)
	}
}

func TestAnIntervalThatStartsAnywhereIsAShortestOne(t *testing.T) {
	// The first that the search comes to is 0 1 2.
	if got := decide(counter, "len = 3 | first(n = 3)", engine.StateBased, engine.Goal{}, ""); got != "trace of 1." {
		t.Error(got)
	}
}

func TestTheChangesOfAWideVariable(t *testing.T) {
	if got := decide(counter, "changes(n) < 3", engine.StateBased, check, ""); got != "trace of 4." {
		t.Error(got)
	}
}
