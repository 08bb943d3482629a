package query

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/circuit"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// fromBothEnds is the solver of a question that diagrams have answered without the reachable states. Further
// questions go to the SAT back end.
type fromBothEnds struct{ engine.Solver }

func (fromBothEnds) String() string { return "symbolic, from both ends" }

// searchBackward lets diagrams search backward from the bad states too. That pays where few states lead to
// those, and the reachable ones are hard to find.
func (p *program) searchBackward(b *budget.Budget, x *posed, formula *ast.Node, goal engine.Goal) entry {
	inward, err := abort.Value(func() *ast.Node { return p.facts.Inward(b, x.plan, formula, goal) })
	if errors.As(err, new(*engine.CannotError)) || err == nil && inward == nil {
		abort.With(race.ErrWithdrawn)
	}
	abort.On(err)
	job := x.aside()
	job.Parent = b
	diagrams := symbolic.BuildUnexplored(job.Start(), p.system, p.moves(job.Start(), x.tuning()), x.tuning().Symbolic)
	result := symbolic.NewSolver(diagrams).Shortest(job, x.plan.Instead(b, inward), goal)
	later := fromBothEnds{circuit.NewSolver(p.facts, safety.Induction)}
	return entry{space: &stateSpace{Solver: later, backend: SAT}, result: &result, work: b.Spent()}
}
