// Package engine is where constructions meet a back end. A Plan describes an
// automaton, a Builder makes its terms, and a Backend answers what the
// constructions ask about the model.
package engine

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// ErrFrom is the error for a value of knfa.From that has no name.
var ErrFrom = errors.New("traces start either FromAny or FromInit")

// A Spec describes one construction.
type Spec struct {
	World        World
	Construction string
	Operands     []*Plan
	Predicates   []*Predicate // those that Build will ask for
	Sum          []Summand    // what the automaton counts, if it is a counter
	// Build returns the initial state, given those of the operands.
	Build func(b *Builder, operands []term.Term) term.Term

	// Formula is what the plan was compiled from, after rewriting, and Source is
	// the formula as it was given. Subplan compiles other formulas so that they
	// share the plan's parts. All three are nil for a plan made by hand.
	Formula, Source *ast.Node
	Subplan         func(*budget.Budget, *ast.Node) *Plan
	// Summands compiles the left side of a Sum over the names in Source.
	Summands func(*budget.Budget, *ast.Node) []Summand
	// Written, unless nil, gives the part of Source that some of the plans stand for.
	// People are told of no others, which are steps in the translation of LTL.
	Written map[*Plan]*ast.Node
	Err     error // makes every use of the plan fail
}

// StatesOf returns the states of a model, as for [Predicate.In], where a predicate
// over the names in Source holds. Alone it may have a fault that the formula guards against.
func (s Spec) StatesOf(b *budget.Budget, m *model.Model, predicate *ast.Node) model.Set {
	p := *s.Subplan(b, new(ast.Pool).Apply(ast.First, predicate)).spec.Predicates[0]
	if p.Condition.Holds != nil {
		p.Condition.Fault = m.Program().System().Pool.False
	}
	return p.In(b, m)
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
		height = max(height, operand.height+1)
		if i == 0 {
			spec.World = operand.spec.World
		} else if !operand.spec.World.equals(spec.World) {
			spec.Err = errors.New("automata of different models, semantics or fairness cannot be combined")
		}
	}
	if height > maxHeight {
		spec.Err = errors.New("the constructions are nested deeper than the limit of 200,000")
	}
	return &Plan{spec, height}
}

// WithBranchingFuture returns the plan under the computation-tree semantics in place
// of the linear one. They agree on a formula that does not speak of the future.
func (p *Plan) WithBranchingFuture() *Plan {
	q := *p
	q.spec.World.Semantics = min(q.spec.World.Semantics, ComputationTree)
	return &q
}

// Along returns the plan for the model of a witness alone. That is all that a formula can see unless it looks
// at other branches.
func (p *Plan) Along(w Witness) *Plan {
	q := p.On(w.Model)
	q.spec.World.Fairness = nil
	return q
}

// SeesBranches reports whether the formula of the plan can look at any path but that of its interval.
func (p *Plan) SeesBranches() bool {
	used := p.spec.Source.Relations()
	return used&ast.Future != 0 && !p.spec.World.LinearFuture() || used&ast.Past != 0 && !p.spec.World.LinearPast()
}

// On returns the plan of a program for another model of that program, such as the one with its states listed.
func (p *Plan) On(m *model.Model) *Plan {
	q := *p
	q.spec.World.Model = m
	return &q
}

// Instead returns the plan of another formula over the same names, to be asked about in this one's place.
// It aborts at a part that has no automaton.
func (p *Plan) Instead(b *budget.Budget, formula *ast.Node) *Plan {
	q := *p.spec.Subplan(b, formula)
	q.spec.World = p.spec.World
	q.spec.Source = p.spec.Source
	q.spec.Written = p.spec.Written
	q.spec.Subplan = p.spec.Subplan
	q.spec.Summands = p.spec.Summands
	return &q
}

// Explaining returns the plan with another formula over the same names as the one to be explained.
func (p *Plan) Explaining(formula *ast.Node) *Plan {
	q := *p
	q.spec.Source = formula
	return &q
}

// labelColumns is the width of a subformula in messages and statistics.
const labelColumns = 70

// Label names the plan for people.
func (p *Plan) Label() string {
	if p.spec.Formula == nil {
		return p.spec.Construction
	}
	if p.spec.Written != nil {
		return p.spec.Source.Label(labelColumns)
	}
	return p.spec.Formula.Label(labelColumns)
}

// Predicates lists the predicates of the plan and of all below it, each once.
func (p *Plan) Predicates() []*Predicate {
	var list []*Predicate
	seenPlans := map[*Plan]bool{p: true}
	seenPreds := map[*Predicate]bool{}
	for queue := []*Plan{p}; len(queue) > 0; queue = queue[1:] {
		for _, pred := range queue[0].spec.Predicates {
			if !seenPreds[pred] {
				seenPreds[pred] = true
				list = append(list, pred)
			}
		}
		for _, operand := range queue[0].spec.Operands {
			if !seenPlans[operand] {
				seenPlans[operand] = true
				queue = append(queue, operand)
			}
		}
	}
	return list
}

// Labelled returns the plan's model with only the propositions that its formula names.
// A model whose states are told apart by their variables stays as it is.
func (p *Plan) Labelled(b *budget.Budget) *model.Model {
	m := p.spec.World.Model
	if m.Style().IsVariables() {
		return m
	}
	var names []string
	var sets []model.Set
	for _, n := range p.spec.Source.WrittenNames() {
		if n.Op() == ast.State {
			continue
		}
		name := n.String()
		if n.Op() == ast.Prop {
			name = n.Head().Text
		}
		names = append(names, name)
		sets = append(sets, p.spec.StatesOf(b, m, n))
	}
	return m.Relabelled(b, names, sets)
}

// Conditions lists the meanings of the predicates that a plan for a program reads, those of its
// fairness included. Every back end reports a fault of any of them: in a reachable state,
// be it a dead end or on no fair path, or on a step from one if the fault depends on an input.
func (p *Plan) Conditions() (conditions []system.Condition) {
	for _, predicate := range p.Predicates() {
		conditions = append(conditions, predicate.Condition)
	}
	for _, c := range p.spec.World.Fairness.List() {
		conditions = append(conditions, c.If.Condition, c.Then.Condition)
	}
	return conditions
}
