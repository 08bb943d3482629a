package listing

import (
	"iter"
	"math/rand/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// RandomRun yields the states of a run without listing any others. Each has the inputs of
// the step that leaves it, unless it is a dead end, at which the run stops.
// It aborts at a fault of the program.
func RandomRun(b *budget.Budget, s *system.System, random *rand.Rand) iter.Seq2[system.Valuation, bool] {
	return func(yield func(state system.Valuation, hasStep bool) bool) {
		x := (&states{system: s, moves: s.Moves(b, system.DefaultMoveTuning)}).newStepper(b, View{AllInputs: true})
		x.solver.random = random
		var state, step, following system.Valuation
		moment := system.Initially
		take := func() (goOn bool) {
			step, following = x.solver.valuations()
			if x.solver.evaluate(x.solver.problem.fault).Lo == 1 {
				abort.With(s.At(step, following).Blame(x.solver.problem.move.Fault, moment))
			}
			return false
		}
		x.solver.solve(x.solver.pose(new(s.Start(b)), nil, false), take)
		moves := x.problems[:len(x.problems)-1]
		for moment = system.OnStep; following != nil; {
			state, following = following, nil
			step = state
			random.Shuffle(len(moves), func(i, j int) { moves[i], moves[j] = moves[j], moves[i] })
			x.each(state, take)
			if !yield(step, following != nil) {
				return
			}
		}
	}
}
