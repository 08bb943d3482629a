package search

import (
	"container/heap"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// The exact search works alone until it has done headStart, and from then on the
// outline does outlineShare times as much. Tests move headStart, to force each.
var headStart = 2000

const outlineShare = 4

// solve returns a plan, or nil only if there is none.
//
// The exact search is quick when a plan is near. Otherwise an outline may show
// that there is none, or else where to look. The outline can be the larger of
// the two, so they take turns.
func (p *problem) solve() plan.Plan {
	exact, coarse := p.newSearch(nil), p.newOutline()
	for !exact.isOver() {
		if coarse == nil || coarse.work >= outlineShare*(exact.work-headStart) {
			exact.step()
		} else if coarse.step(); coarse.isWhole() {
			exact, coarse = p.newSearch(coarse.distances()), nil
		}
	}
	if exact.last == nil {
		return nil
	}
	return p.witness(exact.last)
}

// A node is a situation with the clock values at which its next instant can come.
type node struct {
	*situation
	zone    zone.Zone
	parent  *node
	choice  int  // the number of the attempt at the parent that led here
	covered bool // by a larger zone that was found later

	depth, priority, serial int
}

// A site holds the nodes of one situation, none of which includes another.
type site struct {
	situation
	nodes []*node
}

// An agenda is a heap of the nodes still to be expanded.
type agenda []*node

func (a agenda) Len() int      { return len(a) }
func (a agenda) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *agenda) Push(x any)   { *a = append(*a, x.(*node)) }

func (a agenda) Less(i, j int) bool {
	return a[i].priority < a[j].priority || a[i].priority == a[j].priority && a[i].serial < a[j].serial
}

func (a *agenda) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}

// A search explores the zone graph exactly.
type search struct {
	*stepper
	// distances, if not nil, has every situation that may lead to a plan, with a
	// lower bound on the instants to go.
	distances map[string]int
	sites     map[string]*site
	agenda    agenda
	count     int
	last      *node // of a plan
}

// greed weighs the instants to go against those gone. Above 1 it finds a plan
// sooner, though perhaps a longer one.
const greed = 4

func (p *problem) newSearch(distances map[string]int) *search {
	first, z := p.start()
	return &search{stepper: p.newStepper(), distances: distances, sites: map[string]*site{}, agenda: agenda{{situation: first, zone: z}}}
}

func (s *search) isOver() bool { return len(s.agenda) == 0 || s.last != nil }

// step expands the most promising node.
func (s *search) step() {
	current := heap.Pop(&s.agenda).(*node)
	if current.covered {
		return
	}
	s.successors(current.situation, current.zone, func(choice int) {
		s.last = &node{parent: current, choice: choice}
	}, func(choice int, next *successor, z zone.Zone) {
		distance, alive := s.distances[string(next.key)]
		if s.last != nil || s.distances != nil && !alive {
			return
		}
		at := s.sites[string(next.key)]
		if at == nil {
			at = &site{situation: next.situation}
			s.sites[string(next.key)] = at
		}
		if n := at.add(s.budget, s.widen(next, z)); n != nil {
			s.count++
			s.budget.States(s.count)
			n.parent, n.choice, n.serial, n.depth = current, choice, s.count, current.depth+1
			n.priority = n.depth + greed*distance + len(at.nodes) // and familiar situations wait
			heap.Push(&s.agenda, n)
		}
	})
}

// add returns a new node for the zone, unless an old one includes it.
func (at *site) add(b *budget.Budget, z zone.Zone) *node {
	b.Spend(len(at.nodes))
	for _, old := range slices.Backward(at.nodes) {
		if old.zone.Includes(z) {
			return nil
		}
	}
	n := &node{situation: &at.situation, zone: z}
	at.nodes = append(slices.DeleteFunc(at.nodes, func(old *node) bool {
		old.covered = z.Includes(old.zone)
		return old.covered
	}), n)
	return n
}
