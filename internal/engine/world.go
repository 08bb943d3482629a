package engine

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// Semantics says what the past and the future of an interval are.
type Semantics uint8

const (
	StateBased      Semantics = iota // both branch
	ComputationTree                  // the past is linear
	Linear                           // both are linear
)

// A World is what an automaton runs along.
type World struct {
	// Model is nil if formulas range over all finite words of sets of propositions.
	Model     *model.Model
	Semantics Semantics
	Tuning    *Tuning
	// Fairness is nil if every trace counts. With none of its conditions, only
	// those count that an infinite path goes on from.
	Fairness *Fairness
}

// Fairness lists conditions on infinite paths.
type Fairness struct{ Conditions []Condition }

// List returns the conditions, of which nil has none.
func (f *Fairness) List() []Condition {
	if f == nil {
		return nil
	}
	return f.Conditions
}

// A Condition keeps the paths on which Then holds infinitely often, if If does.
type Condition struct{ If, Then *Predicate }

// equals reports whether automata of the two worlds can be combined. Conditions of fairness that were
// compiled apart count as the same if they mean the same.
func (w World) equals(v World) bool {
	if w.Fairness != nil && v.Fairness != nil && slices.EqualFunc(w.Fairness.Conditions, v.Fairness.Conditions, Condition.equals) {
		v.Fairness = w.Fairness
	}
	return w == v
}

func (c Condition) equals(d Condition) bool { return c.If.equals(d.If) && c.Then.equals(d.Then) }

// A FairnessKey is the same for worlds of one program that have the same fair paths.
type FairnessKey string

// FairnessKey returns the key of the world's conditions.
func (w World) FairnessKey() FairnessKey {
	if w.Fairness == nil {
		return "none"
	}
	var key []byte
	for _, c := range w.Fairness.Conditions {
		// A request that names an input changes what a state is, where the future is linear.
		premise := c.If.Condition
		conclusion := c.Then.Condition
		isOnSteps := c.If.NamesInput() && w.LinearFuture()
		key = fmt.Appendln(key, premise.Holds.ID, premise.Fault.ID, conclusion.Holds.ID, conclusion.Fault.ID, isOnSteps)
	}
	return FairnessKey(key)
}

// HasInputs reports whether the states of a program are pairs of a state and an input.
func (w World) HasInputs() bool { return w.Model.Program().Part()&system.InputPart != 0 }

// OnSteps returns the expressions of the conditions that name an input, and so are about steps.
func (f *Fairness) OnSteps() (exprs []*system.Expr) {
	for _, c := range f.List() {
		for _, p := range []*Predicate{c.If, c.Then} {
			if p.NamesInput() {
				exprs = append(exprs, p.Condition.Holds, p.Condition.Fault)
			}
		}
	}
	return exprs
}

// DeadEndError is the error for a model that the linear semantics does not apply to.
func DeadEndError(state string) error {
	return option.Sayf(
		"the linear semantics needs infinite paths, but state %s is reachable and has no successor; %v gives it a self-loop", state,
		option.LoopDeadlocks)
}

// LinearPast reports whether an interval has one history.
func (w World) LinearPast() bool { return w.Semantics != StateBased }

// LinearFuture reports whether an interval has one continuation.
func (w World) LinearFuture() bool { return w.Semantics == Linear }

// A Predicate is a state predicate.
type Predicate struct {
	Formula *ast.Node
	// Its meaning is a condition if the model is a program, and else a set of states.
	Condition system.Condition
	States    model.Set
}

func (p *Predicate) equals(q *Predicate) bool {
	return p.Condition == q.Condition && slices.Equal(p.States, q.States)
}

// NamesInput reports whether the predicate speaks of an input of a program.
func (p *Predicate) NamesInput() bool {
	return p.Condition.Holds != nil && p.Condition.Uses()&system.UsesInput != 0
}

// In returns the states where the predicate holds. The model is the one that it
// was compiled for, or another of the same program.
func (p *Predicate) In(b *budget.Budget, m *model.Model) model.Set {
	if p.Condition.Holds == nil {
		return p.States
	}
	return m.Satisfying(b, p.Condition)
}
