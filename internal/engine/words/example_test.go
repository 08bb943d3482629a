package words_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func ExampleSolver() {
	solver, _, err := words.NewSolver(budget.Unlimited(), testtool.Node("p & q"), engine.DefaultTuning())
	if err != nil {
		panic(err)
	}
	r := solver.Shortest(engine.Job{}, testtool.Plan(nil, "{p} & <Abar>{q ; p}", engine.Linear), engine.Goal{})
	fmt.Println(r.Witness.Model.LabelNames(r.Witness.History[0]), r.Witness.Model.LabelNames(r.Witness.Trace[0]))
	// Output: [q] [p]
}

func ExampleAutomaton() {
	n, guards := words.Automaton(engine.Job{}, testtool.Plan(nil, "some(p)", engine.Linear), nil)
	fmt.Println(n.Edges, n.Accepting, guards)
	// Output: [[{0 0} {1 1}] [{2 1}]] [false true] [!p p true]
}
