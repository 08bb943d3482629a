package listing

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Walker finds single steps of a system, of which some values may be given.
type Walker struct {
	stepper *stepper
	start   *problem
	// isGiven tells, by variable, whether its values are taken from the pattern.
	isGiven []bool
}

// NewWalker returns a walker. With no variable given, isGiven may be nil. It and its methods abort at a limit.
func NewWalker(b *budget.Budget, s *system.System, isGiven []bool) *Walker {
	// No move can keep more than all variables, so the relation is not split. That would not pay for a few steps.
	moves := s.Moves(b, system.MoveTuning{KeptPercent: 101})
	x := newStepper(b, s, moves, View{})
	start := x.solver.pose(new(s.Start(b)), View{})
	return &Walker{stepper: x, start: start, isGiven: isGiven}
}

// given runs a search with the given inputs as in one valuation, and the given next state as in another. Either may be nil.
func (w *Walker) given(inputs, following system.Valuation, search func()) {
	x := w.stepper.solver
	before := x.mark()
	for id, isGiven := range w.isGiven {
		v := x.system.Variables[id]
		switch {
		case isGiven && v.Input && inputs != nil:
			x.confine(now(v), system.Point(inputs[id]))
		case isGiven && !v.Input && following != nil:
			x.confine(next(v), system.Point(following[id]))
		}
	}
	search()
	x.undo(before)
}

// Start returns an initial state that fits a pattern, or nil.
func (w *Walker) Start(pattern system.Valuation) (state system.Valuation) {
	x := w.stepper.solver
	x.forget()
	w.given(nil, pattern, func() {
		x.solve(w.start, func() (goOn bool) {
			_, state = x.valuations()
			return false
		})
	})
	return state
}

// Step returns a state with the inputs of a step from it, and the state that follows, or nil. They fit the patterns.
func (w *Walker) Step(state, inputs, pattern system.Valuation) (step, following system.Valuation) {
	x := w.stepper
	// A state at which no move fits the patterns need not be a dead end, so that is asked without them.
	hasSelfLoop := x.solver.system.LoopDeadEnds && x.eachMove(state, func() (goOn bool) { return false })
	takeFirst := func() (goOn bool) {
		step, following = x.solver.valuations()
		return false
	}
	w.given(inputs, pattern, func() {
		if hasSelfLoop {
			x.each(state, takeFirst)
		} else {
			x.eachMove(state, takeFirst)
		}
	})
	return step, following
}
