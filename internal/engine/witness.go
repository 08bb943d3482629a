package engine

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Witness is a trace, with as much of the path around it as the semantics
// fixes: History before it, then Stem, then Cycle for ever.
type Witness struct {
	// Model has the states. For a program or a word it has only those of the witness.
	Model                       *model.Model
	History, Trace, Stem, Cycle []model.State
	// Steps has, for a program, the valuation at each position of the path, with the inputs of the step from there.
	Steps []system.Valuation
	// LoopVariables, unless nil, tells by variable whether it has its value again when the cycle closes.
	// The others cannot influence the question.
	LoopVariables []bool
}

// Path returns all states of the witness.
func (w Witness) Path() []model.State { return slices.Concat(w.History, w.Trace, w.Stem, w.Cycle) }

// Along returns the witness with its parts taken from another path of the same length.
func (w Witness) Along(path []model.State) Witness {
	for _, part := range []*[]model.State{&w.History, &w.Trace, &w.Stem, &w.Cycle} {
		if n := len(*part); n > 0 {
			*part = path[:n:n]
			path = path[n:]
		}
	}
	return w
}

// Tightened returns the witness with the shortest stem and cycle for its infinite path.
func (w Witness) Tightened() Witness {
	cycle := w.Cycle
	// A cycle that is a shorter one repeated is cut down to that.
	for period := 1; period < len(cycle); period++ {
		if len(cycle)%period == 0 && slices.Equal(cycle[period:], cycle[:len(cycle)-period]) {
			cycle = cycle[:period]
		}
	}
	path := slices.Concat(w.Stem, cycle)
	start := len(w.Stem)
	// While the stem ends as the cycle does, the cycle can start a step earlier.
	for start > 0 && path[start-1] == path[start-1+len(cycle)] {
		start--
	}
	w.Stem = path[:start:start]
	w.Cycle = path[start : start+len(cycle)]
	return w
}

// Steps is a path of a program, from which its witness is made. The trace runs from the position
// From up to but not including To. Unless Loop is negative, the last state is followed by the one there.
type Steps struct {
	Path           []system.Valuation
	From, To, Loop int
	// LoopVariables is that of the witness.
	LoopVariables []bool
}

// Witness numbers the states of the path, as the plan's world tells them apart.
func (s Steps) Witness(plan *Plan, isInitial bool) Witness {
	world := plan.Spec().World
	if s.Path == nil {
		return Witness{Model: world.Model}
	}
	program := world.Model.Program()
	path := s.Path
	end := len(s.Path)
	// The cycle must start after the trace, so it is unrolled until it does.
	for s.Loop >= 0 && s.Loop < s.To {
		path = append(path, path[s.Loop])
		s.Loop++
	}
	if s.Loop >= 0 {
		end = s.Loop
	}
	// The cycle is tightened on states with their inputs, so that it stays fair.
	steps := model.NewFragment(program.System(), system.StatePart|system.InputPart)
	numbers := steps.AddPath(path, false)
	w := Witness{History: numbers[:s.From], Trace: numbers[s.From:s.To], Stem: numbers[s.To:end], LoopVariables: s.LoopVariables}
	if s.Loop >= 0 {
		w.Cycle = numbers[end:]
		w = w.Tightened()
	}
	for _, state := range w.Path() {
		w.Steps = append(w.Steps, steps.Valuation(state))
	}
	states := model.NewFragment(program.System(), program.Part())
	// The first state of the cycle is added once more, so that the model has the edge that closes it.
	closed := w.Steps
	if w.Cycle != nil {
		closed = append(slices.Clip(closed), closed[len(closed)-len(w.Cycle)])
	}
	w = w.Along(states.AddPath(closed, isInitial || world.LinearPast()))
	w.Model = states.Model()
	return w
}
