package emptiness_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func TestLoadingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := emptiness.Read(ctx, strings.NewReader(counter), "m.smv", kripke.Options{}); !errors.Is(err, context.Canceled) || !errors.Is(err, nfa.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

func TestErrorsAreTyped(t *testing.T) {
	c := must(emptiness.Read(t.Context(), strings.NewReader("MODULE main\nVAR n : 0..1;\nASSIGN next(n) := n + 1;"), "m.smv", kripke.Options{}))
	_, err := c.Check(t.Context(), formula.Property{Formula: testtool.Formula(t, "true")}, emptiness.Options{})
	if fault, ok := errors.AsType[*kripke.ParseError](err); !ok || fault.Line != 3 {
		t.Errorf("a value out of range gives %#v", err)
	}
	_, err = c.Check(t.Context(), formula.Property{Formula: testtool.Formula(t, "missing")}, emptiness.Options{})
	if !strings.Contains(fmt.Sprint(err), "compile.Options.AllowUnknown") {
		t.Errorf("a program is told %v", err)
	}
}

func TestVerdictsHaveTheirWords(t *testing.T) {
	all := []emptiness.Verdict{emptiness.Unknown, emptiness.Holds, emptiness.Violated, emptiness.Empty, emptiness.Nonempty, emptiness.True, emptiness.False, emptiness.Satisfiable, emptiness.Unsatisfiable}
	if got := fmt.Sprint(all); got != "[unknown holds violated empty nonempty true false sat unsat]" {
		t.Error(got)
	}
}

// A trace with inputs must take the steps that those inputs allow, though the formula does not tell all inputs apart.
func TestEvaluationChecksTheInputs(t *testing.T) {
	const program = "MODULE main IVAR a : boolean; b : boolean; VAR x : boolean; ASSIGN init(x) := FALSE; next(x) := b;"
	p := formula.Property{Formula: testtool.Formula(t, "first(a) & last(x)")}
	for _, backend := range []emptiness.Backend{emptiness.Explicit, emptiness.Symbolic} {
		c, opts := must(emptiness.Read(t.Context(), strings.NewReader(program), "m.smv", kripke.Options{})), emptiness.Options{Backend: backend, Explain: true}
		if a, err := c.Evaluate(t.Context(), p, "x=FALSE, a=TRUE, b=TRUE; x=TRUE, a=FALSE, b=TRUE", opts); err != nil || a.Verdict != emptiness.True || !a.Explanation.Root.Holds {
			t.Errorf("%s: %+v, %v", backend, a, err)
		}
		if _, err := c.Evaluate(t.Context(), p, "x=FALSE, a=TRUE, b=FALSE; x=TRUE, a=FALSE, b=TRUE", opts); !strings.Contains(fmt.Sprint(err), "no edge") {
			t.Errorf("%s: %v", backend, err)
		}
	}
}
