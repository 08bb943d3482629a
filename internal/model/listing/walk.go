package listing

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Walker finds single steps of a system, of which some values may be given.
type Walker struct {
	x     *stepper
	start *problem
	// isGiven tells, by variable, whether its values are taken from the pattern.
	isGiven []bool
}

// NewWalker returns a walker. With no variable given, isGiven may be nil.
func NewWalker(b *budget.Budget, s *system.System, isGiven []bool) *Walker {
	x := (&states{system: s, moves: s.Moves(b, system.MoveTuning{KeptPercent: 101})}).newStepper(b, View{})
	return &Walker{x, x.solver.pose(new(s.Start(b)), nil, false), isGiven}
}

// given runs a search with the given inputs as in one valuation, and the given next state as in another. Either may be nil.
func (w *Walker) given(inputs, following system.Valuation, search func()) {
	x := w.x
	changes := len(x.solver.changes)
	decided := len(x.solver.decided)
	for id, isGiven := range w.isGiven {
		if v := x.solver.system.Variables[id]; isGiven && v.Input && inputs != nil {
			x.solver.confine(now(v), system.Point(inputs[id]))
		} else if isGiven && !v.Input && following != nil {
			x.solver.confine(next(v), system.Point(following[id]))
		}
	}
	search()
	x.solver.undo(changes, decided)
}

// Start returns an initial state that fits a pattern, or nil.
func (w *Walker) Start(pattern system.Valuation) (state system.Valuation) {
	w.x.solver.forget()
	w.given(nil, pattern, func() {
		w.x.solver.solve(w.start, func() (goOn bool) {
			_, state = w.x.solver.valuations()
			return false
		})
	})
	return state
}

// Step returns a state with the inputs of a step from it, and the state that follows, or nil. They fit the patterns.
func (w *Walker) Step(state, inputs, pattern system.Valuation) (step, following system.Valuation) {
	// A state at which no move fits the patterns need not be a dead end.
	mayLoop := w.x.solver.system.LoopDeadEnds && w.x.eachMove(state, func() (goOn bool) { return false })
	each := w.x.each
	if !mayLoop {
		each = func(state system.Valuation, found func() bool) { w.x.eachMove(state, found) }
	}
	w.given(inputs, pattern, func() {
		each(state, func() (goOn bool) {
			step, following = w.x.solver.valuations()
			return false
		})
	})
	return step, following
}
