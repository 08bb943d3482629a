package explicit

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A reach answers whether a term accepts some continuation from a state, where
// the future branches.
//
// It searches depth first and stops at the first success, so a hard formula is
// explored no further than it must be. It tracks strongly connected components
// to remember an answer for every pair that it visits, so all questions
// together take time linear in the product.
//
// A reach must not be asked again while it is answering: each construction has
// its own, and the terms that it steps contain only earlier ones.
type reach struct {
	store   *term.Store
	graph   *Graph // at the time of the construction
	marks   *search.Marks[term.Term]
	visited int

	open    []search.Node // visited, and in no finished component; a mark is a position here
	roots   []int32       // the positions where open components start
	path    []reachFrame  // the stack of the search
	pending []search.Node // the successors that the pairs on the path have yet to try
	choices []term.Term
}

// A reachFrame is a pair on the path.
type reachFrame struct {
	position    int32 // in open, from 1
	pendingBase int32 // where its successors start in pending
}

// The mark of a pair is 0 before it is visited, its position while it is open, and then one of these.
const (
	coreachable int32 = -1 // an accepting pair can be reached
	dead        int32 = -2
)

func (e *Backend) newReach() *reach {
	return &reach{store: e.Store, graph: e.graph, marks: search.NewMarks[term.Term](e.builder.Memory, e.graph.Len())}
}

func (r *reach) release() { r.marks.Release() }

// continues reports whether t accepts a non-empty path that follows the state.
func (r *reach) continues(t term.Term, state State) bool {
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
		case dead:
			continue
		default:
			// The pair is open, so this edge closes a cycle.
			for r.roots[len(r.roots)-1] > mark {
				r.roots = r.roots[:len(r.roots)-1]
			}
		}
	}
	// Every open pair leads to the current path, and so to the success.
	for _, n := range r.open {
		r.marks.Put(n.Term, n.State, coreachable)
	}
	r.open = r.open[:0]
	r.roots = r.roots[:0]
	r.path = r.path[:0]
	r.pending = r.pending[:0]
	return found
}

// push schedules the alternatives of t, unless one is known to succeed.
func (r *reach) push(t term.Term, state State) (found bool) {
	r.choices = r.store.AppendAlternatives(r.choices[:0], t)
	for _, choice := range r.choices {
		switch r.marks.Get(choice, state) {
		case coreachable:
			return true
		case dead:
			continue
		default:
			r.pending = budget.Append(r.store.Budget, r.pending, search.Node{State: state, Term: choice})
		}
	}
	return false
}

// enter puts a pair on the path and schedules its successors, unless one of them accepts.
func (r *reach) enter(n search.Node) (found bool) {
	s, b := r.store, r.store.Budget
	r.visited++
	b.States(r.visited)
	r.open = budget.Append(b, r.open, n)
	position := int32(len(r.open))
	r.marks.Put(n.Term, n.State, position)
	r.roots = budget.Append(b, r.roots, position)
	r.path = budget.Append(b, r.path, reachFrame{position, int32(len(r.pending))})
	successors := r.graph.Edges.Row(n.State)
	b.Spend(len(successors))
	letter, next := term.Letter(-1), term.False
	for _, successor := range successors {
		if l := r.graph.letters[successor]; l != letter {
			letter = l
			next = s.Step(n.Term, l)
			if s.Accepts(next) {
				return true
			}
		}
		if next != term.False && r.push(next, successor) {
			return true
		}
	}
	return false
}

// leave takes a pair off the path. If that finishes a component, nothing in it has led to success.
func (r *reach) leave() {
	position := r.path[len(r.path)-1].position
	r.path = r.path[:len(r.path)-1]
	if r.roots[len(r.roots)-1] == position {
		for _, n := range r.open[position-1:] {
			r.marks.Put(n.Term, n.State, dead)
		}
		r.open = r.open[:position-1]
		r.roots = r.roots[:len(r.roots)-1]
	}
}
