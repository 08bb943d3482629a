package query

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// widen gives the variables outside a cone their values along a witness that was found on the cone.
//
// They may not repeat when the cone does, so the loop of a lasso is taken again and again until they do. If that takes
// too many steps, as with a timer of 32 bits, the loop is given once and closes on the cone alone. It is a witness all
// the same, since the variables outside can follow every path of the cone.
func (p *program) widen(x *posed, cone blast.Cone, w engine.Witness) engine.Witness {
	walker := listing.NewWalker(x.aside().Start(), p.system, cone)
	steps := engine.Steps{From: len(w.History), To: len(w.History) + len(w.Trace), Loop: -1}
	end := len(w.Steps)
	loop := len(w.Steps) - len(w.Cycle)
	rounds := map[string]int{} // the position at which the loop was entered in each whole state
	var closesOn []bool
	state := walker.Start(w.Steps[0])
	for at := 0; at < end; {
		if w.Cycle != nil && at == loop {
			key := fmt.Sprint(state)
			if start, isKnown := rounds[key]; isKnown {
				steps.Loop = start
				break
			}
			if len(steps.Path) >= end+x.tuning().Cone.MostWidening {
				steps.Path = steps.Path[:end]
				steps.Loop = loop
				closesOn = cone
				break
			}
			rounds[key] = len(steps.Path)
		}
		following := at + 1
		if following == end && w.LoopVariables != nil { // Not even the cone repeats.
			steps.Loop = loop
			closesOn = slices.Clone(cone)
			for id, repeats := range w.LoopVariables {
				closesOn[id] = closesOn[id] && repeats
			}
		} else if following == end {
			following = loop
		}
		var pattern system.Valuation
		if following < end {
			pattern = w.Steps[following]
		}
		step, next := walker.Step(state, w.Steps[at], pattern)
		if step == nil && pattern != nil {
			panic("query: the witness of a cone does not extend to the program")
		}
		if step == nil {
			step = state
		}
		steps.Path = append(steps.Path, step)
		state = withoutInputs(p.system, next)
		at = following
	}
	steps.LoopVariables = closesOn
	whole := steps.Witness(x.plan, true)
	if w.Stem != nil && whole.Stem == nil {
		whole.Stem = []model.State{}
	}
	return whole
}

func withoutInputs(s *system.System, values system.Valuation) system.Valuation {
	for id := range values {
		if v := s.Variables[id]; v.Input {
			values[id] = v.At(0)
		}
	}
	return values
}

// noteOpenLoop says so if the loop of a witness closes on only some variables.
func (x *posed) noteOpenLoop(o *Outcome) {
	if o.Witness.LoopVariables != nil {
		o.note("the loop for %s closes on the variables that can influence it; the others do not repeat so soon", x.shortName())
	}
}
