// Package replay checks witnesses. It goes by the definitions, from the formula as it was written, and
// uses neither the rewriter nor any back end's search. So a fault in those cannot confirm its own result.
package replay

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// CheckPath says why a witness is no path that the semantics of a world allows, or returns nil.
// With isInitial set, it must start at an initial state even where the past branches.
func CheckPath(b *budget.Budget, world engine.World, w engine.Witness, isInitial bool) error {
	if world.LinearFuture() && w.Cycle == nil {
		return errors.New("it does not go on for ever")
	}
	var p path = listedPath{b, world.Model, w.Path()}
	if program := world.Model.Program(); program != nil {
		p = &programPath{budget: b, evaluator: system.Evaluator{System: program.System()}, witness: w}
	}
	if (isInitial || world.LinearPast()) && !p.isInitial() {
		return errors.New("it does not start at an initial state")
	}
	length := len(w.Path())
	for at := 1; at < length; at++ {
		b.Spend(1)
		if !p.hasStep(at-1, at) {
			return fmt.Errorf("no step leads to its position %d", at)
		}
	}
	if w.Cycle == nil {
		if !p.canEnd() {
			return errors.New("no step has its last inputs")
		}
		return nil
	}
	loop := length - len(w.Cycle)
	if !p.hasStep(length-1, loop) {
		return errors.New("no step closes its loop")
	}
	recurs := func(predicate *engine.Predicate) bool {
		for at := loop; at < length; at++ {
			if p.holds(predicate, at) {
				return true
			}
		}
		return false
	}
	isUnmet := func(c engine.Condition) bool { return recurs(c.If) && !recurs(c.Then) }
	if world.Fairness != nil && slices.ContainsFunc(world.Fairness.Conditions, isUnmet) {
		return errors.New("its loop is not fair")
	}
	return nil
}

// A path answers questions about the positions of a witness.
type path interface {
	isInitial() bool
	hasStep(from, to int) bool
	// canEnd reports whether the last position is a state of the model, although no step from it is shown.
	canEnd() bool
	holds(predicate *engine.Predicate, position int) bool
}

type listedPath struct {
	budget *budget.Budget
	model  *model.Model
	states []model.State
}

func (p listedPath) isInitial() bool { return slices.Contains(p.model.Init(), p.states[0]) }
func (p listedPath) canEnd() bool    { return true }

func (p listedPath) hasStep(from, to int) bool {
	return p.model.HasEdge(p.states[from], p.states[to])
}

func (p listedPath) holds(predicate *engine.Predicate, position int) bool {
	return predicate.In(p.budget, p.model).Has(p.states[position])
}

type programPath struct {
	budget    *budget.Budget
	evaluator system.Evaluator
	witness   engine.Witness
}

func (p *programPath) isInitial() bool {
	return p.evaluator.At(p.witness.Steps[0], nil).Satisfies(p.evaluator.System.Init)
}

func (p *programPath) holds(predicate *engine.Predicate, position int) bool {
	return p.evaluator.At(p.witness.Steps[position], nil).Holds(predicate.Condition.Holds)
}

func (p *programPath) hasStep(from, to int) bool {
	s := p.evaluator.System
	now := p.witness.Steps[from]
	next := p.witness.Steps[to]
	p.budget.Spend(len(s.Trans))
	if to <= from && p.witness.LoopVariables != nil {
		return p.canStep(now, next, p.witness.LoopVariables)
	}
	if p.evaluator.At(now, next).Satisfies(s.Trans) {
		return true
	}
	// What is left is the loop that a dead end is given.
	return s.LoopDeadEnds && p.canStep(now, next, everyVariable(s))
}

// canEnd has something to check if the formula is about steps. Each state is then a pair with inputs for which
// there is one.
func (p *programPath) canEnd() bool {
	if p.witness.Model.Program().Part()&system.InputPart == 0 {
		return true
	}
	return p.canStep(p.witness.Steps[len(p.witness.Steps)-1], nil, everyVariable(p.evaluator.System))
}

// canStep reports whether a step from a state has the inputs that come with the state, and unless
// next is nil, leads there. Only the given variables count.
func (p *programPath) canStep(now, next system.Valuation, given []bool) bool {
	step, _ := listing.NewWalker(p.budget, p.evaluator.System, given).Step(now, now, next)
	return step != nil
}

func everyVariable(s *system.System) []bool { return slices.Repeat([]bool{true}, len(s.Variables)) }
