package circuit

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
)

// newFairProduct wires the monitor of a question to a machine. A run meets its justice if it is fair, and has a trace that is asked for.
func newFairProduct(m *blast.Machine, plan *engine.Plan, q question) product {
	p := withMonitor(m, plan, q, true)
	m.Justice = append(m.Justice, m.Once(p.accepts))
	p.circuit = fairRuns(m, plan.Spec().Fairness)
	return p
}

// fairRuns returns the circuit of a machine in which each frame has a step, with the justice for some fairness, which may be nil.
// For a condition with a request, an input guesses the frame from which there is none any more.
func fairRuns(m *blast.Machine, fairness *engine.Fairness) *aig.Circuit {
	for i := 0; fairness != nil && i < len(fairness.Conditions); i++ {
		request, response := m.Truth(fairness.Conditions[i].If.Holds), m.Truth(fairness.Conditions[i].Then.Holds)
		if request != aig.True {
			isOver := m.Once(m.Input())
			m.Constraints, response = append(m.Constraints, m.And(isOver, request).Not()), m.Or(response, isOver)
		}
		m.Justice = append(m.Justice, response)
	}
	return m.Reaching(aig.False, false)
}

// lassoSteps reads a lasso. The variables that the circuit does not depend on need not repeat when it does, so its loop
// is taken again until they do. If that needs more than so many steps, it is taken once, and closes on those that repeat.
func (p product) lassoSteps(lasso safety.Lasso, mostSteps int) engine.Steps {
	end, loop := len(lasso.Stimulus), lasso.Stimulus[lasso.Loop:]
	// The first frame may name the latches that start as true, which Simulate passes over in any other.
	for rounds := 1; ; rounds *= 4 {
		steps := p.steps(slices.Concat(lasso.Stimulus, slices.Repeat(loop, rounds)))
		entered := map[string]int{}
		for at := lasso.Loop; at < len(steps.Path); at += len(loop) {
			key := fmt.Sprint(steps.Path[at])
			if first, isKnown := entered[key]; isKnown {
				steps.Path, steps.Loop = steps.Path[:at], first
				return steps
			}
			entered[key] = at
		}
		if rounds*len(loop) >= mostSteps {
			for id, value := range steps.Path[end] {
				steps.LoopVariables = append(steps.LoopVariables, value == steps.Path[lasso.Loop][id])
			}
			steps.Path, steps.Loop = steps.Path[:end], lasso.Loop
			return steps
		}
	}
}
