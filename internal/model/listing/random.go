package listing

import (
	"iter"
	"math/rand/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// RandomRun yields the states of a run without listing any others. Each has the inputs of
// the step that leaves it, unless it is a dead end, at which the run stops.
// It aborts at a fault of the program.
func RandomRun(b *budget.Budget, s *system.System, random *rand.Rand) iter.Seq2[system.Valuation, bool] {
	return func(yield func(state system.Valuation, hasStep bool) bool) {
		x := newStepper(b, s, s.Moves(b, system.DefaultMoveTuning), View{AllInputs: true})
		x.solver.random = random
		var state, step, following system.Valuation
		moment := system.Initially
		takeFirst := func() (goOn bool) {
			x.solver.refuseFault(moment)
			step, following = x.solver.valuations()
			return false
		}
		x.solver.solve(x.solver.pose(new(s.Start(b)), View{}), takeFirst)
		moment = system.OnStep
		for following != nil {
			state = following
			// These stay so if the state is a dead end.
			step = state
			following = nil
			random.Shuffle(len(x.moves), func(i, j int) { x.moves[i], x.moves[j] = x.moves[j], x.moves[i] })
			x.each(state, takeFirst)
			if !yield(step, following != nil) {
				return
			}
		}
	}
}
