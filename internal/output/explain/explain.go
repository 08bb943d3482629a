// Package explain says why a formula holds or fails on a witness, as a tree of
// claims about its subformulas and subintervals.
package explain

import (
	"context"
	"slices"
	"strconv"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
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

// Explain explains the value of f, which a was compiled from, on the witness.
func Explain(ctx context.Context, a *knfa.Automaton, f *formula.Formula, r emptiness.Result, limits nfa.Limits) (*Explanation, error) {
	whole := Interval{From: len(r.History), To: len(r.History) + len(r.Trace) - 1}
	return run(ctx, a, f, slices.Concat(r.History, r.Trace, r.Stem, r.Cycle), len(r.Cycle), whole, limits)
}

// Word explains why f holds on the interval of a word. The states of the
// explanation's model are the positions.
func Word(ctx context.Context, f *formula.Formula, w *emptiness.Word, limits nfa.Limits) (_ *Explanation, err error) {
	defer abort.Catch(&err)
	b := model.NewBuilder(budget.New(ctx, budget.Limits(limits)))
	path := model.States(b.Budget, len(w.Letters))
	for i, letter := range w.Letters {
		b.AddState(strconv.Itoa(i), letter...)
		b.AddNext(path[i+1 : min(i+2, len(path))]...)
	}
	b.Init = path[:1]
	a, err := compile.Compile(ctx, (*kripke.Model)(model.New(b.Finish())), f, compile.Options{AllowUnknown: true, Limits: limits})
	if err != nil {
		return nil, err
	}
	return run(ctx, a, f, path, 0, Interval{From: w.From, To: w.To}, limits)
}

// run explains an interval of a path whose last states, if cycle is not zero,
// repeat for ever.
func run(ctx context.Context, a *knfa.Automaton, f *formula.Formula, path []model.State, cycle int, whole Interval, limits nfa.Limits) (*Explanation, error) {
	var result *Explanation
	plan := (*space.Plan)(a)
	err := space.Run(ctx, budget.Limits(limits), plan, func(s *space.Space) {
		e := &explainer{space: s, subplan: plan.Spec().Subplan, lasso: cycle > 0, room: maxClaims}
		e.Model, e.Paths = s.Model, [][]model.State{slices.Clone(path)}
		if e.lasso {
			// On a graph with one path, a branching future is the linear one.
			lasso := new(model.Graph)
			for i := 1; i <= len(path); i++ {
				next := i
				if i == len(path) {
					next -= cycle
				}
				lasso.Add(s.Budget, model.State(next))
				lasso.EndRow(s.Budget)
			}
			s.Replace(lasso, []model.State{0}, path)
			s.Semantics = space.ComputationTree
		}
		e.Root = e.claim((*ast.Node)(f), whole)
		e.chooseRows()
		result = &e.Explanation
	})
	return result, err
}

// Walk calls visit for each claim, before its reasons, with its depth.
func (c *Claim) Walk(visit func(c *Claim, depth int)) { c.walk(visit, 0) }

func (c *Claim) walk(visit func(*Claim, int), depth int) {
	visit(c, depth)
	for _, reason := range c.Because {
		reason.walk(visit, depth+1)
	}
}
