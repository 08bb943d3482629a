package space

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Semantics says what the past and the future of an interval are.
type Semantics uint8

const (
	StateBased      Semantics = iota // both branch
	ComputationTree                  // the past is linear
	Linear                           // both are linear, along infinite paths
	Finite                           // both are linear, along finite paths
	Symbolic                         // there is no model, and no past or future
)

// A World is what an automaton is synchronised with.
type World struct {
	Model     *model.Model // nil under Symbolic
	Semantics Semantics
}

// A Pred is a state predicate: a set of model states, or else, under Symbolic,
// a function that makes its guard.
type Pred struct {
	States model.Set
	Guard  func(*term.Store) term.Term
}

// A Spec describes one construction.
type Spec struct {
	World
	Construction string
	Operands     []*Plan
	Preds        []*Pred // those that Build will ask for
	// Build returns the initial state, given those of the operands. Whether an
	// initial state accepts means nothing, as no trace is empty.
	Build func(s *Space, operands []term.Term) term.Term

	// Formula is what the plan was compiled from, if it was. Subplan, which is
	// for one goroutine, then compiles other formulas so that they share its parts.
	Formula *ast.Node
	Subplan func(*ast.Node) *Plan
	Err     error // makes every use of the plan fail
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

// preds lists the predicates of the plan and of all below it, each once.
func (p *Plan) preds() []*Pred {
	var list []*Pred
	seenPlans, seenPreds := map[*Plan]bool{p: true}, map[*Pred]bool{}
	for queue := []*Plan{p}; len(queue) > 0; queue = queue[1:] {
		for _, pred := range queue[0].spec.Preds {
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
