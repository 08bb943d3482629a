// Package explicit is the back end for a model whose states are listed. It
// answers the constructions by searching the graph, and finds shortest traces
// and lassos.
package explicit

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A Backend serves one round of one question.
type Backend struct {
	Store   *term.Store
	builder *engine.Builder
	// Where the past is linear, each past modality leaves a larger graph here,
	// with its alphabet; see withMonitor. A Graph itself keeps its states and edges.
	graph    *Graph
	alphabet *alphabet
	firsts   map[*engine.Predicate]term.Term
}

// Run calls use with a back end for the model of the plan, once for each round.
// It aborts if the plan holds an error, or at a fault of the model.
func Run(job engine.Job, root *engine.Plan, use func(*Backend)) {
	engine.Run(job, root, func(b *engine.Builder) { use(attach(b, root, fairGraph(b.Budget, b.World))) })
}

// RunOnLasso is Run on one infinite path of a model, as for [engine.Predicate.In]:
// the given states, of which the last so many repeat for ever. On a graph with one
// path a branching future is the linear one, so all conditions are True or False there.
func RunOnLasso(job engine.Job, root *engine.Plan, m *model.Model, path []model.State, cycle int, use func(*Backend)) {
	engine.Run(job, root, func(b *engine.Builder) {
		edges := new(model.Graph)
		for at := range path {
			next := at + 1
			if next == len(path) {
				next -= cycle
			}
			edges.Add(b.Budget, State(next))
			edges.EndRow(b.Budget)
		}
		b.World = engine.World{Model: m, Semantics: engine.ComputationTree, Tuning: b.World.Tuning}
		use(attach(b, root, &Graph{Edges: edges, Init: []State{0}, origins: path}))
	})
}

func attach(b *engine.Builder, root *engine.Plan, g *Graph) *Backend {
	g.letters = budget.Make[term.Letter](b.Budget, g.Len())
	e := &Backend{
		Store:    b.Store,
		builder:  b,
		graph:    g,
		alphabet: newAlphabet(b.Store, g, b.Tuning.MaxLetters),
		firsts:   map[*engine.Predicate]term.Term{},
	}
	for _, p := range root.Predicates() { // all at once, so that the tables share their letters
		e.First(p)
	}
	b.Attach(e, e, dfa.InfinitePaths)
	return e
}

// Term builds a plan. It may leave a new Graph.
func (e *Backend) Term(p *engine.Plan) term.Term { return e.builder.Term(p) }

// World returns the model and the semantics.
func (e *Backend) World() engine.World { return e.builder.World }

// Quotient implements [dfa.Alphabet].
func (e *Backend) Quotient(limit int) *dfa.Quotient { return e.alphabet.within(limit) }

// String gives the sizes for statistics.
func (e *Backend) String() string {
	return text.Count(e.alphabet.present, "letter") + " over " + text.Count(e.graph.Len(), "state")
}

// First implements [engine.Backend].
func (e *Backend) First(p *engine.Predicate) term.Term {
	t, known := e.firsts[p]
	if !known {
		g := e.graph
		holds := p.In(e.Store.Budget, e.World().Model)
		t = e.alphabet.first(func(state State) bool { return holds.Has(g.Origin(state)) })
		e.firsts[p] = t
	}
	return t
}

// StartStates returns the states where the traces in question may start: the
// initial ones, or else all that the semantics knows.
func (e *Backend) StartStates(initialOnly bool) []State {
	if initialOnly {
		return e.graph.Init
	}
	states := model.States(e.Store.Budget, e.graph.Len())
	if e.World().LinearPast() {
		reachable := graph.Reachable(e.Store.Budget, e.graph.Edges, e.graph.Init)
		return slices.DeleteFunc(states, func(state State) bool { return !reachable.Has(state) })
	}
	return slices.DeleteFunc(states, e.isUnfair)
}

// isUnfair reports whether fairness has cut a state off. A fair one has a successor.
func (e *Backend) isUnfair(state State) bool {
	return e.World().Fairness != nil && len(e.graph.Edges.Row(state)) == 0
}
