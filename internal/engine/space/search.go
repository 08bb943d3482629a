package space

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A Node is a state of a K-NFA: the state of the graph just read, and what is
// left to check after it.
type Node struct {
	State  State
	Term   term.Term
	parent int32
}

// A Search explores the product of the graph and a term breadth first, so the
// first node that meets the goal ends a shortest trace.
type Search struct {
	// Nodes lists what has been reached, except nodes that others subsume.
	Nodes []Node

	space     *Space
	goal      func(Node) bool
	found     bool
	visited   *visited
	antichain antichain
	choices   []term.Term
}

// NewSearch returns a search with no seeds. The goal is asked about each new
// node, and must hold of a node if it holds of one with a smaller language.
func (s *Space) NewSearch(goal func(Node) bool) *Search {
	return &Search{space: s, goal: goal, visited: newVisited(s)}
}

// Seed starts a trace by reading a state from the term t.
func (x *Search) Seed(t term.Term, state State) {
	if !x.found {
		x.reach(x.space.Step(t, x.space.letter[state]), state, -1)
	}
}

func (x *Search) reach(t term.Term, state State, parent int32) {
	if x.space.IsTable(t) {
		x.add(t, state, parent)
		return
	}
	x.choices = x.space.AppendAlternatives(x.choices[:0], t)
	for i := 0; i < len(x.choices) && !x.found; i++ {
		x.add(x.choices[i], state, parent)
	}
}

func (x *Search) add(t term.Term, state State, parent int32) {
	if t != term.False && x.visited.insert(t, state) {
		x.Nodes = budget.Append(x.space.Budget, x.Nodes, Node{state, t, parent})
		x.space.Budget.States(len(x.Nodes))
		x.found = x.goal(x.Nodes[len(x.Nodes)-1])
	}
}

// Run returns a shortest trace to the goal, or nil if there is none.
func (x *Search) Run() []State {
	s := x.space
	defer x.visited.Release()
	for start := 0; start < len(x.Nodes) && !x.found; {
		if s.Tuning.AntichainScan > 0 {
			x.Nodes = x.Nodes[:start+x.antichain.prune(s, x.Nodes[start:])]
		}
		for end := len(x.Nodes); start < end && !x.found; start++ {
			n := x.Nodes[start]
			successors := s.Graph.Row(n.State)
			s.Budget.Spend(len(successors))
			// Successors seldom differ in their letter.
			letter, next := term.Letter(-1), term.False
			for _, successor := range successors {
				if l := s.letter[successor]; l != letter {
					letter, next = l, s.Step(n.Term, l)
				}
				if x.reach(next, successor, int32(start)); x.found {
					break
				}
			}
		}
	}
	s.searched += len(x.Nodes)
	if !x.found {
		return nil
	}
	var trace []State
	for at := int32(len(x.Nodes) - 1); at >= 0; at = x.Nodes[at].parent {
		trace = append(trace, x.Nodes[at].State)
	}
	slices.Reverse(trace)
	return trace
}

// Shortest returns a shortest trace that starts at one of the states and that
// t accepts, or nil. Under Finite it must end where a path may.
func (s *Space) Shortest(t term.Term, starts []State) []State {
	x := s.NewSearch(func(n Node) bool { return (s.Final == nil || s.Final.Has(n.State)) && s.Accepts(n.Term) })
	for _, state := range starts {
		x.Seed(t, state)
	}
	return x.Run()
}
