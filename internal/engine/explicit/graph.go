package explicit

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A State is a vertex of a Graph.
type State = model.State

// A Graph is the model, or else its product with some history monitors. Each
// path of the model from an initial state has exactly one copy in such a product.
type Graph struct {
	Edges *model.Graph
	Init  []State

	origins []model.State // nil if the graph is the model
	letters []term.Letter
}

// Len returns the number of states.
func (g *Graph) Len() int { return g.Edges.Len() }

// Letter returns the class of a state.
func (g *Graph) Letter(s State) term.Letter { return g.letters[s] }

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
	product := &Graph{Edges: edges, Init: init, origins: budget.Make[model.State](b, len(old)), letters: budget.Make[term.Letter](b, len(old))}
	for i, s := range old {
		product.origins[i], product.letters[i] = g.Origin(s), g.letters[s]
	}
	return product
}
