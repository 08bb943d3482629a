// Package space is where automata meet a model. It builds plans into terms,
// keeps the alphabet of classes of model states, minimises what is small, and
// searches the product of the model with a term.
package space

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A State is a vertex of the space's graph.
type State = model.State

// A Frame is a graph whose states stand for those of the model. It starts as
// the model itself. Under the linear semantics, constructions replace it by
// one whose states also know something about their past or their future; each
// path of the model keeps exactly one fair copy.
type Frame struct {
	Graph *model.Graph
	Init  []State
	// Fair lists sets that a path must each visit infinitely often (Linear).
	Fair []model.Set
	// Final holds the states where a path may end (Finite).
	Final model.Set

	origin []model.State // nil while the frame is the model
	letter []term.Letter
}

// Len returns the number of states.
func (f *Frame) Len() int { return f.Graph.Len() }

// Letter returns the class of a state.
func (f *Frame) Letter(s State) term.Letter { return f.letter[s] }

// Origin returns the model state that s stands for.
func (f *Frame) Origin(s State) model.State {
	if f.origin == nil {
		return s
	}
	return f.origin[s]
}

// Origins returns the model states that a path stands for.
func (f *Frame) Origins(path []State) []model.State {
	states := make([]model.State, len(path))
	for i, s := range path {
		states[i] = f.Origin(s)
	}
	return states
}

// A Space holds one attempt at one question, for one goroutine.
type Space struct {
	*term.Store
	Frame
	World
	Tuning Tuning

	alphabet
	ledger
	tableEdges  int               // the most that Settle explores
	tableCredit int               // what is left for all further attempts
	lazyDepth   map[term.Term]int // for terms that Settle gave up on
	scratch     dfa
	denseCells  int // left for the dense rows of marks
}

// ErrFrom is the error for a value of knfa.From that has no name.
var ErrFrom = errors.New("traces start either FromAny or FromInit")

// Starts returns the states where the traces in question may start: the
// initial ones, or else all that the semantics knows.
func (s *Space) Starts(initialOnly bool) []State {
	if initialOnly {
		return s.Init
	}
	if s.Semantics == StateBased || s.origin != nil {
		return model.States(s.Budget, s.Len())
	}
	var states []State
	for state := range s.Model.Reachable(s.Budget).All() {
		states = budget.Append(s.Budget, states, state)
	}
	return states
}

// Replace makes g the graph. Its state i stands for the old state old[i],
// and its edges for old edges. All its states must be reachable.
func (s *Space) Replace(g *model.Graph, init, old []State) {
	frame := Frame{Graph: g, Init: init, origin: budget.Make[model.State](s.Budget, len(old)), letter: budget.Make[term.Letter](s.Budget, len(old))}
	for i, o := range old {
		frame.origin[i], frame.letter[i] = s.Origin(o), s.letter[o]
	}
	for _, fair := range s.Fair {
		frame.Fair = append(frame.Fair, Select(len(old), func(i State) bool { return fair.Has(old[i]) }))
	}
	if s.Final != nil {
		frame.Final = Select(len(old), func(i State) bool { return s.Final.Has(old[i]) })
	}
	s.Frame = frame
	s.lettersChanged()
}

// Select returns the states below n that satisfy a test.
func Select(n int, test func(State) bool) model.Set {
	set := bitset.New[State](n)
	for s := range State(n) {
		if test(s) {
			set.Add(s)
		}
	}
	return set
}

// Predecessors returns the graph with its edges reversed.
func (s *Space) Predecessors() model.Graph { return graph.Transpose(s.Budget, s.Graph, s.Len()) }
