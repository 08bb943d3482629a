package query

import (
	"context"
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/kripke"
)

// A Question is a formula, and how to take it.
type Question struct {
	Formula *ast.Node
	CTL     bool // it is a CTLSPEC of the model's
	Options compile.Options
	// InitialOnly keeps the traces that start at an initial state.
	InitialOnly bool
	Explain     bool
	// Blame asks where a formula of LTL is decided.
	Blame bool
	// Observe, unless nil, is told what the main computation has cost.
	Observe func(engine.Stats)
}

// A setting is a question on the back end that is to answer it. Its methods abandon
// the question at an error.
type setting struct {
	Question
	subject *Subject
	ctx     context.Context
	limits  budget.Limits
	// part says what the states of a program are for this question.
	part system.Part
	// view is the model that the formula is compiled for. It has no states if the
	// back end is symbolic.
	view *model.Model
	plan *engine.Plan
	*stateSpace
	// diagrams is the symbolic model for the plan's world, or nil.
	diagrams *symbolic.Model
}

func (x *setting) budget() *budget.Budget { return budget.New(x.ctx, x.limits) }

func (x *setting) world() engine.World { return x.plan.Spec().World }

// observed returns the context for the main computation.
func (x *setting) observed() context.Context {
	if x.Observe == nil {
		return x.ctx
	}
	return engine.WithObserver(x.ctx, x.Observe)
}

// compile compiles the formula. For CTL it compiles one with the same fair paths.
func (x *setting) compile() {
	root := x.Formula
	if x.CTL {
		root = new(ast.Pool).Make(ast.Head{Op: ast.True, Own: true})
	}
	x.plan = (*engine.Plan)(must(compile.Compile(x.ctx, (*kripke.Model)(x.view), (*formula.Formula)(root), x.Options)))
}

// pose checks the names of a question, before any states are looked for.
func (s *Subject) pose(ctx context.Context, q Question) (x *setting, observed []*system.Expr) {
	x = &setting{Question: q, subject: s, ctx: ctx, limits: budget.Limits(q.Options.Limits), view: s.Model, part: system.StatePart}
	if s.system != nil {
		if ahead := x.expressionsUsing(system.UsesNext); ahead != nil {
			x.subject = New(model.NewFragment(s.system.Observing(ahead), x.part).Model(), s.engine, s.deadlocks)
		}
		observed = x.expressionsUsing(system.UsesInput)
		if !q.CTL && s.system.Mentions(q.Formula).Uses&system.UsesStep != 0 {
			x.part |= system.InputPart
		}
		x.view = model.NewFragment(x.subject.system, x.part).Model()
	}
	x.compile()
	return x, observed
}

func (x *setting) expressionsUsing(uses system.Uses) (exprs []*system.Expr) {
	for _, name := range x.Formula.Names() {
		c := must(x.subject.system.Predicate(name, x.Options.AllowUnknown))
		for _, e := range []*system.Expr{c.Holds, c.Fault} {
			if e.Uses&uses != 0 && !slices.Contains(exprs, e) {
				exprs = append(exprs, e)
			}
		}
	}
	return exprs
}

// prepare finds the states that a question needs. With exact set, a listing tells all inputs apart.
func (s *Subject) prepare(ctx context.Context, q Question, e Engine, exact bool) *setting {
	x, observed := s.pose(ctx, q)
	x.stateSpace = s.states(ctx, x.limits, e)
	if s.system == nil {
		return x
	} else if x.subject != s {
		x.stateSpace = x.subject.states(ctx, x.limits, e)
	}
	w := x.world()
	if w.LinearFuture() && !q.Formula.Head().Own && !q.CTL && x.deadEnd != "" {
		abort.With(engine.DeadEndError(x.deadEnd))
	}
	if x.symbolic != nil {
		x.diagrams = x.subject.under(x.budget(), x.symbolic, w, x.part&system.InputPart != 0)
		return x
	}
	// A lasso that is fair on the inputs must show them, so it too is sought among pairs.
	if x.view = x.listed; x.part&system.InputPart != 0 || !exact && !q.CTL && w.LinearFuture() && w.Fairness.OnSteps() != nil {
		exact = exact || !w.LinearFuture() && q.Formula.Relations()&ast.Outward != 0
		x.view = listing.Steps(x.budget(), x.listed, listing.View{Observed: append(observed, w.Fairness.OnSteps()...), AllInputs: exact})
	}
	x.compile()
	return x
}

// Listed returns the model with its states listed, as the formula of a question needs it.
func (s *Subject) Listed(ctx context.Context, q Question) (_ *kripke.Model, err error) {
	defer abort.Catch(&err)
	if s.system != nil && s.engine == Symbolic {
		return nil, errors.New("this depends on the model's states, which the symbolic back end does not list: choose the explicit one")
	}
	x := s.prepare(ctx, q, Explicit, true)
	if x.view.Len() == 0 {
		return nil, errors.New("the model has no initial state")
	}
	return (*kripke.Model)(x.view), nil
}

// Unlisted returns a model that gives the names of a question their meaning, and may have no states.
func (s *Subject) Unlisted(ctx context.Context, q Question) (_ *kripke.Model, err error) {
	defer abort.Catch(&err)
	x, _ := s.pose(ctx, q)
	return (*kripke.Model)(x.view), nil
}
