package explicit_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

// Under the linear semantics a counterexample goes on for ever.
func ExampleSolver_Shortest() {
	plan := testtool.Plan(testtool.Read(testtool.Link), "last(req) -> <A>last(ack)", engine.Linear)
	r := explicit.NewSolver().Shortest(engine.Job{}, plan, engine.Goal{Complement: true, InitialOnly: true})
	fmt.Println(r.Witness.Model.Names(r.Witness.Trace), r.Witness.Model.Names(r.Witness.Cycle))
	// Output: [idle request] [send lost]
}
