package explicit

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// fairnessGraph returns the graph that a world's conditions are about, and its
// model. Its states are pairs if a condition names an input that the world's lack.
func fairnessGraph(b *budget.Budget, w engine.World) (*Graph, *model.Model) {
	m, g := w.Model, new(Graph)
	if observed := w.Fairness.OnSteps(); observed != nil && m.Program().Part()&system.InputPart == 0 {
		m = listing.Steps(b, m, listing.View{Observed: observed})
		g.origins = listing.Origins(m)
	}
	g.Edges = m.Graph()
	g.Init = m.Init()
	for _, c := range w.Fairness.List() {
		g.fairness = append(g.fairness, condition{c.If.In(b, m), c.Then.In(b, m)})
	}
	return g, m
}

// within returns the graph without the edges that touch a state outside a set.
func (g Graph) within(b *budget.Budget, kept func(State) bool) *Graph {
	edges := &model.Graph{Items: budget.Make[State](b, len(g.Edges.Items))[:0]}
	for state := range State(g.Len()) {
		b.Spend(4)
		if kept(state) {
			for _, successor := range g.Edges.Row(state) {
				if kept(successor) {
					edges.Items = append(edges.Items, successor)
				}
			}
		}
		edges.EndRow(b)
	}
	g.Edges = edges
	g.Init = slices.DeleteFunc(slices.Clone(g.Init), func(state State) bool { return !kept(state) })
	return &g
}

func (g *Graph) streett(b *budget.Budget) *streett {
	return &streett{budget: b, edges: g.Edges, conditions: g.fairness, state: itself}
}

// fairStates returns the states from which a fair path starts.
func (g *Graph) fairStates(b *budget.Budget) model.Set {
	return g.streett(b).live(model.States(b, g.Len()), bitset.New[State](g.Len()))
}

// image returns the model's states that the members of a set stand for.
func (g *Graph) image(set model.Set, m *model.Model) model.Set {
	result := bitset.New[State](m.Len())
	for state := range set.All() {
		result.Add(g.Origin(state))
	}
	return result
}

// fairGraph returns the graph of a world, cut down to the states from which a fair path starts.
func fairGraph(b *budget.Budget, w engine.World) *Graph {
	g, _ := fairnessGraph(b, w)
	if w.Fairness == nil {
		return g
	}
	fair := g.fairStates(b)
	if !w.LinearFuture() {
		// No lasso will be looked for, so the model's own states will do, without the conditions.
		fair = g.image(fair, w.Model)
		g = &Graph{Edges: w.Model.Graph(), Init: w.Model.Init()}
	}
	return g.within(b, fair.Has)
}
