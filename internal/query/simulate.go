package query

import (
	"iter"
	"math/rand/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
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

// RandomRun returns a run that ends only at a dead end.
func (s *Subject) RandomRun(b *budget.Budget, seed uint64) Run {
	return s.kind.randomRun(b, rand.New(rand.NewPCG(seed, 0)))
}

func (p *program) randomRun(b *budget.Budget, random *rand.Rand) Run {
	return Run{System: p.system, Steps: func(yield func(Step) bool) {
		for values, hasStep := range listing.RandomRun(b, p.system, random) {
			if !yield(Step{Values: values, HasInputs: hasStep}) {
				return
			}
		}
	}}
}

func (f file) randomRun(b *budget.Budget, random *rand.Rand) Run {
	return Run{Model: f.model, Steps: func(yield func(Step) bool) {
		for choices := f.model.Init(); len(choices) > 0; {
			b.Spend(1)
			state := choices[random.IntN(len(choices))]
			if !yield(Step{State: state}) {
				return
			}
			choices = f.model.Next(state)
		}
	}}
}

func (allWords) randomRun(*budget.Budget, *rand.Rand) Run { panic(abort.Signal(errNoModel)) }

// Run returns the whole path of the witness, with its cycle once.
func (o *Outcome) Run() Run {
	run := Run{Model: o.Witness.Model, Steps: func(yield func(Step) bool) {
		for i, state := range o.Witness.Path() {
			step := Step{State: state}
			if o.Witness.Steps != nil {
				step.Values, step.HasInputs = o.Witness.Steps[i], o.HasInputsAt(i)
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
	return o.Witness.Steps != nil &&
		(position < len(o.Witness.Steps)-1 || o.Witness.Cycle != nil || o.Witness.Stem == nil && o.Witness.Model.Program().Part()&system.InputPart != 0)
}
