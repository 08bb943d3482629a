package query

import (
	"iter"
	"math/rand/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Run is a path that may be too long to keep. It is one of a System, or else of a Model.
type Run struct {
	System *system.System
	Model  *model.Model
	Steps  iter.Seq[Step]
}

// A Step is a position of a run.
type Step struct {
	State  model.State
	Values system.Valuation
	// HasInputs is set if the values have those of a step from the state.
	HasInputs bool
}

// RandomRun returns a run that ends only at a dead end. Its steps are found as they are asked for, and
// that aborts at a limit or at a fault of the model.
func (s *Subject) RandomRun(b *budget.Budget, seed uint64) (Run, error) {
	return s.kind.randomRun(b, rand.New(rand.NewPCG(seed, 0)))
}

func (p *program) randomRun(b *budget.Budget, random *rand.Rand) (Run, error) {
	steps := func(yield func(Step) bool) {
		for values, hasStep := range listing.RandomRun(b, p.system, random) {
			if !yield(Step{Values: values, HasInputs: hasStep}) {
				return
			}
		}
	}
	return Run{System: p.system, Steps: steps}, nil
}

func (f file) randomRun(b *budget.Budget, random *rand.Rand) (Run, error) {
	steps := func(yield func(Step) bool) {
		for choices := f.model.Init(); len(choices) > 0; {
			b.Spend(1)
			state := choices[random.IntN(len(choices))]
			if !yield(Step{State: state}) {
				return
			}
			choices = f.model.Next(state)
		}
	}
	return Run{Model: f.model, Steps: steps}, nil
}

func (allWords) randomRun(*budget.Budget, *rand.Rand) (Run, error) { return Run{}, errNoModel }

// Run returns the whole path of the witness, with its cycle once.
func (o *Outcome) Run() Run {
	run := Run{Model: o.Witness.Model, Steps: func(yield func(Step) bool) {
		for i, state := range o.Witness.Path() {
			step := Step{State: state}
			if o.Witness.Steps != nil {
				step.Values = o.Witness.Steps[i]
				step.HasInputs = o.HasInputsAt(i)
			}
			if !yield(step) {
				return
			}
		}
	}}
	if o.Witness.Model != nil && o.Witness.Model.Program() != nil {
		run.System = o.Witness.Model.Program().System()
	}
	return run
}

// HasInputsAt reports whether the witness has a step from a position.
func (o *Outcome) HasInputsAt(position int) bool {
	w := o.Witness
	switch {
	case w.Steps == nil:
		return false
	case position < len(w.Steps)-1 || w.Cycle != nil:
		return true
	}
	// The last state has a step only if it is a pair of a state and an input.
	return w.Stem == nil && w.Model.Program().Part()&system.InputPart != 0
}
