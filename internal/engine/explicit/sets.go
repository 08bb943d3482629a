package explicit

import (
	"iter"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// Sets is the structure that package ctl needs, for a listed program.
type Sets struct {
	budget       *budget.Budget
	model        *model.Model
	predecessors model.Graph // found when first needed
	fairness     *Graph
	pairs        *model.Model // the model of that graph
}

// NewSets returns the sets of states of a world.
func NewSets(b *budget.Budget, w engine.World) *Sets {
	x := &Sets{budget: b, model: w.Model}
	x.fairness, x.pairs = fairnessGraph(b, w)
	return x
}

// String implements [ctl.Structure], as do the other exported methods.
func (x *Sets) String() string { return "listed states" }

func (x *Sets) Turns(*model.Set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := 0; yield(i); i++ {
		}
	}
}

func (x *Sets) Atom(c system.Condition) model.Set { return x.model.Satisfying(x.budget, c) }
func (x *Sets) Initial() model.Set                { return bitset.Of(x.model.Len(), x.model.Init()) }
func (x *Sets) Equal(a, b model.Set) bool         { return slices.Equal(a, b) }

func (x *Sets) Only(state system.Valuation) model.Set {
	s, _ := x.model.Program().Find(state)
	return bitset.Of(x.model.Len(), []State{s})
}

func (x *Sets) clone(a model.Set) model.Set {
	x.budget.Spend(1 + len(a))
	return slices.Clone(a)
}

func (x *Sets) And(a, b model.Set) model.Set {
	a = x.clone(a)
	a.Intersect(b)
	return a
}

func (x *Sets) Not(a model.Set) model.Set {
	a = x.clone(a)
	a.Invert(x.model.Len())
	return a
}

func (x *Sets) Before(a model.Set) model.Set {
	before := bitset.New[State](x.model.Len())
	for state := range State(x.model.Len()) {
		x.budget.Spend(4)
		if slices.ContainsFunc(x.model.Next(state), a.Has) {
			before.Add(state)
		}
	}
	return before
}

func (x *Sets) Until(through, goal model.Set) model.Set {
	reached := x.clone(goal)
	queue := slices.Collect(goal.All())
	if len(queue) > 0 && x.predecessors.Len() == 0 {
		x.predecessors = graph.Transpose(x.budget, x.model.Graph(), x.model.Len())
	}
	for i := 0; i < len(queue); i++ {
		x.budget.Spend(4)
		for _, state := range x.predecessors.Row(queue[i]) {
			if through.Has(state) && reached.Insert(state) {
				queue = append(queue, state)
			}
		}
	}
	return reached
}

// inside returns the part of the graph of fairness that lies in a set of the model's states.
func (x *Sets) inside(a model.Set) *Graph {
	return x.fairness.within(x.budget, func(state State) bool { return a.Has(x.fairness.Origin(state)) })
}

func (x *Sets) Always(a model.Set) model.Set {
	return x.fairness.image(x.inside(a).fairStates(x.budget), x.model)
}

func (x *Sets) Path(from, through, goal model.Set) []system.Valuation {
	allowed := func(state State) bool { return through.Has(state) || goal.Has(state) }
	if path := graph.ShortestPath(x.budget, x.model.Graph(), slices.Collect(from.All()), allowed, goal.Has); path != nil {
		return listing.Path(x.budget, x.model, path, -1)
	}
	return nil
}

func (x *Sets) Step(from, to model.Set) []system.Valuation {
	for state := range from.All() {
		if at := slices.IndexFunc(x.model.Next(state), to.Has); at >= 0 {
			return listing.Path(x.budget, x.model, []State{state, x.model.Next(state)[at]}, -1)
		}
	}
	return nil
}

func (x *Sets) Lasso(from, within model.Set) (path []system.Valuation, loop int) {
	cycles := x.inside(within).streett(x.budget)
	seeds := slices.DeleteFunc(model.States(x.budget, x.fairness.Len()),
		func(state State) bool { return !from.Has(x.fairness.Origin(state)) })
	stem, cycle := cycles.lasso(seeds, cycles.number(seeds), func(State) []func(State) bool { return nil })
	loop = len(stem) - 1
	return listing.Path(x.budget, x.pairs, slices.Concat(stem, cycle[:len(cycle)-1]), loop), loop
}
