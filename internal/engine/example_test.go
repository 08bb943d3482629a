package engine_test

import (
	"errors"
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// A plan only describes an automaton. A solver builds as much of it as a question needs.
func ExampleSolver() {
	plan := testtool.Plan(testtool.Read(testtool.Link), "first(req) -> !<B>last(loss)", engine.StateBased)
	var solver engine.Solver = explicit.NewSolver()
	r := solver.Shortest(engine.Job{}, plan, engine.Goal{Complement: true})
	fmt.Println(r.Witness.Model.Names(r.Witness.Trace))
	_, err := abort.Value(func() engine.Census { return solver.Census(engine.Job{}, 0) })
	fmt.Println(errors.As(err, new(*engine.CannotError)))
	// Output:
	// [request send lost send]
	// true
}

func ExampleWitness_Tightened() {
	w := engine.Witness{Stem: []model.State{0, 2}, Cycle: []model.State{1, 2, 1, 2}}.Tightened()
	fmt.Println(w.Stem, w.Cycle)
	// Output: [0] [2 1]
}
