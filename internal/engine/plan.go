// Package engine is where constructions meet a back end. A Plan describes an
// automaton, a Builder makes its terms, and a Backend answers what the
// constructions ask about the model.
package engine

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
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
	Model     *model.Model
	Semantics Semantics
}

// LinearPast reports whether an interval has one history.
func (w World) LinearPast() bool { return w.Semantics != StateBased }

// LinearFuture reports whether an interval has one continuation.
func (w World) LinearFuture() bool { return w.Semantics == Linear }

// ErrFrom is the error for a value of knfa.From that has no name.
var ErrFrom = errors.New("traces start either FromAny or FromInit")

// A Predicate is a state predicate.
type Predicate struct {
	Formula *ast.Node
	States  model.Set // where it holds, if the model's states are listed
}

// A Spec describes one construction.
type Spec struct {
	World
	Construction string
	Operands     []*Plan
	Predicates   []*Predicate // those that Build will ask for
	// Build returns the initial state, given those of the operands.
	Build func(b *Builder, operands []term.Term) term.Term

	// Formula is what the plan was compiled from, after rewriting, and Source is
	// the formula as it was given. Subplan compiles other formulas so that they
	// share the plan's parts. All three are nil for a plan made by hand.
	Formula, Source *ast.Node
	Subplan         func(*budget.Budget, *ast.Node) *Plan
	Err             error // makes every use of the plan fail
}

// StatesOf returns the states where one of the names in Source holds.
func (s Spec) StatesOf(b *budget.Budget, name *ast.Node) model.Set {
	return s.Subplan(b, name).spec.Predicates[0].States
}

// A Plan is an automaton that is not built yet. It never changes.
type Plan struct {
	spec   Spec
	height int
}

// maxHeight bounds the nesting of plans, since building and stepping them recurse.
const maxHeight = 200_000

// Spec returns the description of the plan. That of a nil or zero plan is an error.
func (p *Plan) Spec() Spec {
	if p == nil || p.spec.Build == nil && p.spec.Err == nil {
		return Spec{Err: errors.New("the automaton is nil or a zero value: get one from package compile")}
	}
	return p.spec
}

// NewPlan returns a plan. If it has operands it takes their world, and their
// error if they have one.
func NewPlan(spec Spec) *Plan {
	height := 0
	for i, operand := range spec.Operands {
		if err := operand.Spec().Err; err != nil {
			return &Plan{spec: Spec{Err: err}}
		}
		if height = max(height, operand.height+1); i == 0 {
			spec.World = operand.spec.World
		} else if operand.spec.World != spec.World {
			spec.Err = errors.New("automata of different models or semantics cannot be combined")
		}
	}
	if height > maxHeight {
		spec.Err = errors.New("the constructions are nested deeper than the limit of 200,000")
	}
	return &Plan{spec, height}
}

// labelColumns is the width of a subformula in messages and statistics.
const labelColumns = 70

// Label names the plan for people.
func (p *Plan) Label() string {
	if p.spec.Formula == nil {
		return p.spec.Construction
	}
	return p.spec.Formula.Label(labelColumns)
}

// Predicates lists the predicates of the plan and of all below it, each once.
func (p *Plan) Predicates() []*Predicate {
	var list []*Predicate
	seenPlans, seenPreds := map[*Plan]bool{p: true}, map[*Predicate]bool{}
	for queue := []*Plan{p}; len(queue) > 0; queue = queue[1:] {
		for _, pred := range queue[0].spec.Predicates {
			if !seenPreds[pred] {
				seenPreds[pred], list = true, append(list, pred)
			}
		}
		for _, operand := range queue[0].spec.Operands {
			if !seenPlans[operand] {
				seenPlans[operand], queue = true, append(queue, operand)
			}
		}
	}
	return list
}
