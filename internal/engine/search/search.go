// Package search finds shortest traces in the product of a graph with a term.
// The back ends supply the graph. With no model it has one state.
package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A State is a vertex of the graph.
type State = model.State

// A Node is a state of a K-NFA: the state of the graph just read, and what is
// left to check after it.
type Node struct {
	State  State
	Term   term.Term
	parent int32
}

// A Search explores nodes breadth first, so the first that meets the goal ends a
// shortest trace. It follows the alternatives of a union one at a time, which is
// to say that it runs the nondeterministic automaton.
type Search struct {
	// Nodes lists what has been reached, except nodes that others subsume.
	Nodes []Node

	store     *term.Store
	memory    *Memory
	goal      func(Node) bool
	found     bool
	current   int32 // the node being expanded, or -1
	visited   *visited
	antichain antichain
	choices   []term.Term
}

// New returns a search on a graph of the given size. The goal is asked about each
// new node, and must hold of a node if it holds of one with a smaller language.
func New(s *term.Store, m *Memory, states int, goal func(Node) bool) *Search {
	return &Search{store: s, memory: m, goal: goal, current: -1, visited: newVisited(m, states)}
}

// Reach adds the nodes for a term at a state: before Run as the start of a trace,
// and afterwards as successors. It reports whether the goal has been met.
func (x *Search) Reach(t term.Term, state State) (found bool) {
	switch {
	case x.found:
		return true
	case x.store.IsTable(t):
		x.add(t, state)
	default:
		x.choices = x.store.AppendAlternatives(x.choices[:0], t)
		for i := 0; i < len(x.choices) && !x.found; i++ {
			x.add(x.choices[i], state)
		}
	}
	return x.found
}

func (x *Search) add(t term.Term, state State) {
	if t != term.False && x.visited.insert(t, state) {
		x.Nodes = budget.Append(x.store.Budget, x.Nodes, Node{state, t, x.current})
		x.store.Budget.States(len(x.Nodes))
		x.found = x.goal(x.Nodes[len(x.Nodes)-1])
	}
}

// Run returns the nodes of a shortest path to the goal, or nil if there is none.
// Expand must call Reach for each successor of a node.
func (x *Search) Run(expand func(Node)) (path []Node) {
	defer x.visited.Release()
	// Each pass takes one level, which runs from start to the end of the list.
	for start := 0; start < len(x.Nodes) && !x.found; {
		if scan := x.memory.tuning.AntichainScan; scan > 0 {
			x.Nodes = x.Nodes[:start+x.antichain.prune(x.store, scan, x.Nodes[start:])]
		}
		for end := len(x.Nodes); start < end && !x.found; start++ {
			x.current = int32(start)
			expand(x.Nodes[start])
		}
	}
	x.memory.Searched += len(x.Nodes)
	for at := int32(len(x.Nodes) - 1); x.found && at >= 0; at = x.Nodes[at].parent {
		path = append(path, x.Nodes[at])
	}
	slices.Reverse(path)
	return path
}
