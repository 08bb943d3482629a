package compile_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/testing/reference"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func ExampleMonitor() {
	f, err := formula.Parse("[G](first(queue > 2) & len = 3 -> some(queue = 0))")
	if err != nil {
		log.Fatal(err)
	}
	m, err := compile.NewMonitor(context.Background(), f, nfa.Limits{})
	if err != nil {
		log.Fatal(err)
	}
	for _, event := range []string{"queue=3", "queue=0", "queue=4", "queue=2", "queue=1"} {
		holds, err := m.Step(event)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(event, holds)
	}
	// Output:
	// queue=3 true
	// queue=0 true
	// queue=4 true
	// queue=2 true
	// queue=1 false
}

func TestMonitorsAgainstTheReference(t *testing.T) {
	m := testtool.Model(t, "init 0\n0 {}\n1 {p}\n2 {q}\n3 {p q}\n4 {r}\n5 {p r}\n6 {q r}\n7 {p q r}\n")
	for _, seed := range testtool.Seeds(300) {
		s := sample.New(seed)
		s.Relations &^= ast.Outward
		f, e := testtool.Formula(t, s.Formula(3)), reference.Evaluator{Model: (*model.Model)(m)}
		monitor, err := compile.NewMonitor(t.Context(), f, nfa.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		for range 4 {
			monitor.Reset()
			var word reference.Path
			for i := range 7 {
				word = append(word, kripke.State(s.IntN(8)))
				if holds, err := monitor.Step(m.Labels(word[i])...); err != nil || holds != e.Holds((*ast.Node)(f), word, 0, i) {
					t.Fatalf("seed %d: %v on %v gives %v, %v", seed, f, word, holds, err)
				}
			}
		}
	}
}

func TestWhatAnEventSays(t *testing.T) {
	for _, c := range []struct {
		formula, event string
		holds, isError bool
	}{
		{formula: "busy", event: "busy=true", holds: true},
		{formula: "busy", event: "busy=TRUE", holds: true},
		{formula: "busy", event: "busy=false"},
		{formula: "busy = true", event: "busy", holds: true},
		{formula: "busy = false", event: "busy"},
		{formula: "duration <= 5", event: "duration=3", holds: true},
		{formula: "duration <= 5", event: "busy", isError: true},
	} {
		m, err := compile.NewMonitor(t.Context(), testtool.Formula(t, c.formula), nfa.Limits{})
		if err != nil {
			t.Fatal(err)
		}
		if holds, err := m.Step(c.event); holds != c.holds || (err != nil) != c.isError {
			t.Errorf("%s on %s gives %v, %v", c.formula, c.event, holds, err)
		}
	}
}
