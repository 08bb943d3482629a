package explicit

import (
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A State is a vertex of a Graph.
type State = model.State

// A Graph is the model, or else its product with some history monitors. Each
// path of the model from an initial state has exactly one copy in such a product,
// unless fairness on inputs has made its states the pairs of a state and an input.
type Graph struct {
	Edges *model.Graph
	Init  []State

	origins  []model.State // nil if the graph is the model
	letters  []term.Letter // by state; the alphabet changes them as it is refined
	fairness []condition
}

// Len returns the number of states.
func (g *Graph) Len() int { return g.Edges.Len() }

// Origin returns the model state that s stands for.
func (g *Graph) Origin(s State) model.State {
	if g.origins == nil {
		return s
	}
	return g.origins[s]
}

// Origins returns the model states that a path stands for.
func (g *Graph) Origins(path []State) []model.State {
	states := make([]model.State, len(path))
	for i, s := range path {
		states[i] = g.Origin(s)
	}
	return states
}

// over returns a graph whose state i stands for the state old[i] of g.
func (g *Graph) over(b *budget.Budget, edges *model.Graph, init, old []State) *Graph {
	product := &Graph{
		Edges:   edges,
		Init:    init,
		origins: budget.Make[model.State](b, len(old)),
		letters: budget.Make[term.Letter](b, len(old)),
	}
	for i, s := range old {
		product.origins[i] = g.Origin(s)
		product.letters[i] = g.letters[s]
	}
	for _, c := range g.fairness {
		product.fairness = append(product.fairness, condition{preimage(b, c.request, old), preimage(b, c.response, old)})
	}
	return product
}

// preimage returns the states i for which origins[i] is in a set.
func preimage(b *budget.Budget, set model.Set, origins []State) model.Set {
	b.Spend(len(origins))
	result := bitset.New[State](len(origins))
	for i, s := range origins {
		if set.Has(s) {
			result.Add(State(i))
		}
	}
	return result
}
