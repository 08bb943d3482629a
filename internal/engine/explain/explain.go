// Package explain says why a formula holds or fails on a witness, as a tree of
// claims about its subformulas and subintervals.
package explain

import (
	"context"
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A PathID numbers the paths of an explanation. Path 0 holds the witness, and
// each other one is a branch.
type PathID int

// An Interval is the part of a path from one position to another, both included.
type Interval struct {
	Path     PathID
	From, To int
}

// A Claim says that a formula holds, or fails, on an interval.
type Claim struct {
	Formula *ast.Node
	Interval
	Holds bool
	// Note says how the reasons relate to the claim, or why there are none.
	Note    string
	Because []*Claim
}

// A Row gives the states where a proposition that matters holds.
type Row struct {
	Name   string
	States model.Set
}

// An Explanation is a tree of claims, with the paths that they speak of. Where
// the past is linear, every path starts at an initial state.
type Explanation struct {
	Model *model.Model
	Paths [][]model.State
	Root  *Claim
	Rows  []Row
}

// Trace explains the value on a witness of the formula that the plan was compiled from.
func Trace(ctx context.Context, limits budget.Limits, plan *engine.Plan, w explicit.Witness) (*Explanation, error) {
	return Part(ctx, limits, plan, slices.Concat(w.History, w.Trace, w.Stem, w.Cycle), len(w.Cycle), len(w.History), len(w.History)+len(w.Trace)-1)
}

// Part is Trace for the part of a path from one position to another. The last
// states of the path, if cycle is not zero, repeat for ever.
func Part(ctx context.Context, limits budget.Limits, plan *engine.Plan, path []model.State, cycle, from, to int) (result *Explanation, err error) {
	if err := check(plan.Spec(), path, cycle, from, to); err != nil {
		return nil, err
	}
	use := func(backend *explicit.Backend) {
		e := &explainer{Backend: backend, spec: plan.Spec(), lasso: cycle > 0, claimsLeft: maxClaims}
		e.Model, e.Paths = plan.Spec().Model, [][]model.State{slices.Clone(path)}
		e.Root = e.claim(plan.Spec().Source, Interval{From: from, To: to})
		e.chooseRows()
		result = &e.Explanation
	}
	if cycle > 0 {
		err = explicit.RunOnLasso(ctx, limits, plan, path, cycle, use)
	} else {
		err = explicit.Run(ctx, limits, plan, use)
	}
	return result, err
}

// check makes sure that the path is all that the semantics needs to know.
func check(spec engine.Spec, path []model.State, cycle, from, to int) error {
	switch {
	case spec.Err != nil:
		return spec.Err
	case spec.Source == nil:
		return errors.New("only the automaton of a formula can be explained, and this one was combined by hand")
	case to < from:
		return errors.New("there is no trace to explain")
	case cycle > 0 && !spec.LinearFuture(), cycle == 0 && spec.LinearFuture() && spec.Source.Relations()&ast.Future != 0:
		return errors.New("a witness has a cycle just if the semantics is linear")
	case spec.LinearPast() && !slices.Contains(spec.Model.Init(), path[0]):
		return errors.New("where the past is linear, a witness needs its history from an initial state")
	case !spec.Model.IsPath(slices.Concat(path, path[len(path)-cycle:])):
		return errors.New("the witness is not a path of the model")
	}
	return nil
}

// Walk calls visit for each claim, before its reasons, with its depth.
func (c *Claim) Walk(visit func(c *Claim, depth int)) { c.walk(visit, 0) }

func (c *Claim) walk(visit func(*Claim, int), depth int) {
	visit(c, depth)
	for _, reason := range c.Because {
		reason.walk(visit, depth+1)
	}
}
