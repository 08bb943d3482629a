package space

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A Reach answers whether a term accepts some continuation from a state.
//
// It searches depth first and stops at the first success, so a hard formula is
// explored no further than it must be. It tracks strongly connected components
// to remember an answer for every pair that it visits, so all questions
// together take time linear in the product.
//
// A Reach must not be asked again while it is answering: each construction has
// its own, and the terms that it steps contain only earlier ones.
type Reach struct {
	space   *Space
	frame   Frame // a later Replace does not concern it
	marks   *Marks[term.Term]
	visited int

	open    []Node  // visited, and in no finished component; a mark is a position here
	roots   []int32 // the positions where open components start
	path    []reachFrame
	pending []Node
	choices []term.Term
}

type reachFrame struct{ position, pendingBase int32 }

const (
	accepting int32 = -1
	hopeless  int32 = -2
)

// NewReach returns a Reach for the present graph.
func (s *Space) NewReach() *Reach {
	return &Reach{space: s, frame: s.Frame, marks: NewMarks[term.Term](s)}
}

// Release gives back the memory of a Reach that is no longer needed.
func (r *Reach) Release() { r.marks.Release() }

// GoesOn reports whether t accepts a non-empty path that follows the state.
func (r *Reach) GoesOn(t term.Term, state State) bool {
	found := r.push(t, state)
	for !found && len(r.pending)+len(r.path) > 0 {
		if n := len(r.path); n > 0 && int(r.path[n-1].pendingBase) == len(r.pending) {
			r.leave()
			continue
		}
		next := r.pending[len(r.pending)-1]
		r.pending = r.pending[:len(r.pending)-1]
		switch mark := r.marks.Get(next.Term, next.State); mark {
		case 0:
			found = r.enter(next)
		case hopeless:
		default:
			for r.roots[len(r.roots)-1] > mark {
				r.roots = r.roots[:len(r.roots)-1]
			}
		}
	}
	// Every open pair leads to the current path, and so to the success.
	for _, n := range r.open {
		r.marks.Put(n.Term, n.State, accepting)
	}
	r.open, r.roots, r.path, r.pending = r.open[:0], r.roots[:0], r.path[:0], r.pending[:0]
	return found
}

// push schedules the alternatives of t, unless one is known to succeed.
func (r *Reach) push(t term.Term, state State) (found bool) {
	r.choices = r.space.AppendAlternatives(r.choices[:0], t)
	for _, choice := range r.choices {
		switch r.marks.Get(choice, state) {
		case accepting:
			return true
		case hopeless:
		default:
			r.pending = budget.Append(r.space.Budget, r.pending, Node{State: state, Term: choice})
		}
	}
	return false
}

func (r *Reach) enter(n Node) (found bool) {
	s, b := r.space, r.space.Budget
	r.visited++
	b.States(r.visited)
	r.open = budget.Append(b, r.open, n)
	position := int32(len(r.open))
	r.marks.Put(n.Term, n.State, position)
	r.roots = budget.Append(b, r.roots, position)
	r.path = budget.Append(b, r.path, reachFrame{position, int32(len(r.pending))})
	successors := r.frame.Graph.Row(n.State)
	b.Spend(len(successors))
	letter, next := term.Letter(-1), term.False
	for _, successor := range successors {
		if l := r.frame.letter[successor]; l != letter {
			if letter, next = l, s.Step(n.Term, l); s.Accepts(next) {
				return true
			}
		}
		if next != term.False && r.push(next, successor) {
			return true
		}
	}
	return false
}

func (r *Reach) leave() {
	position := r.path[len(r.path)-1].position
	r.path = r.path[:len(r.path)-1]
	if r.roots[len(r.roots)-1] == position {
		for _, n := range r.open[position-1:] {
			r.marks.Put(n.Term, n.State, hopeless)
		}
		r.open, r.roots = r.open[:position-1], r.roots[:len(r.roots)-1]
	}
}
