package explain_test

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func ExampleWitness() {
	plan, solver := testtool.Plan(testtool.Read(testtool.Link), "[G](first(req) -> all(!loss))", engine.StateBased), explicit.NewSolver()
	r := solver.Shortest(engine.Job{}, plan, engine.Goal{Complement: true, InitialOnly: true})
	explain.Witness(engine.Job{}, solver, plan, r.Witness).Root.Walk(func(c *explain.Claim, depth int) {
		fmt.Printf("%*s%d..%d %v: %v\n", 2*depth, "", c.Interval.From, c.Interval.To, c.Holds, c.Formula)
	})
	// Output:
	// 0..3 false: [G](first(req) -> all(!loss))
	//   1..3 false: first(req) -> all(!loss)
	//     1..3 true: first(req)
	//     1..3 false: all(!loss)
	//       3..3 false: all(!loss)
}
