package search

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/heap"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// The exact search works alone until it has done headStart, and from then on the
// abstraction does abstractionShare times as much. Tests move headStart, to force each.
var headStart = 2000

const abstractionShare = 4

// solve returns a plan, or nil only if there is none.
//
// The exact search is quick when a plan is near. Otherwise an abstraction may show
// that there is none, or else where to look. The abstraction can be the larger of
// the two, so they take turns.
func (p *problem) solve() plan.Plan {
	exact := p.newSearch(nil)
	coarse := p.newAbstraction()
	p.budget.Progress = func() string { return fmt.Sprintf("%d zones", exact.count) }
	for !exact.isOver() {
		if coarse == nil || coarse.stepper.work >= abstractionShare*(exact.stepper.work-headStart) {
			exact.step()
			continue
		}
		coarse.step()
		if coarse.isWhole() {
			exact = p.newSearch(coarse.distances())
			coarse = nil
		}
	}
	if exact.last == nil {
		return nil
	}
	return p.witness(exact.last)
}

// A node is a location with the clock values at which its next instant can come.
type node struct {
	location *location
	zone     zone.Zone
	parent   *node
	choice   int  // the number of the transition at the parent that led here
	covered  bool // by a larger zone that was found later

	depth    int // in instants
	priority int // the least is expanded first
	serial   int // in order of arrival, which breaks ties
}

// A passedList holds the nodes of one location, none of which includes another.
type passedList struct {
	location location
	nodes    []*node
}

// isMorePromising orders the nodes that wait. Of two with the same priority, the older comes first.
func isMorePromising(a, b **node) bool {
	first, second := *a, *b
	if first.priority != second.priority {
		return first.priority < second.priority
	}
	return first.serial < second.serial
}

// A search explores the zone graph exactly.
type search struct {
	stepper *stepper
	// distances, if not nil, has every location that may lead to a plan, with a
	// lower bound on the instants to go.
	distances map[string]int
	passed    map[string]*passedList
	waiting   []*node // a heap of the nodes still to be expanded
	count     int
	last      *node // of a plan
}

// heuristicWeight weighs the instants to go against those gone. Above 1 it finds a plan
// sooner, though perhaps a longer one.
const heuristicWeight = 4

func (p *problem) newSearch(distances map[string]int) *search {
	first, z := p.start()
	return &search{
		stepper:   p.newStepper(),
		distances: distances,
		passed:    map[string]*passedList{},
		waiting:   []*node{{location: first, zone: z}},
	}
}

func (s *search) isOver() bool { return len(s.waiting) == 0 || s.last != nil }

// step expands the most promising node.
func (s *search) step() {
	current, rest := heap.Pop(s.waiting, isMorePromising)
	s.waiting = rest
	if current.covered {
		return
	}
	finish := func(choice int) { s.last = &node{parent: current, choice: choice} }
	visit := func(choice int, next *successor, z zone.Zone) { s.reach(current, choice, next, z) }
	s.stepper.successors(current.location, current.zone, finish, visit)
}

// reach adds a node for a successor, unless that cannot lead to a plan or is nothing new.
func (s *search) reach(parent *node, choice int, next *successor, z zone.Zone) {
	distance, alive := s.distances[string(next.key)]
	if s.last != nil || s.distances != nil && !alive {
		return
	}
	at := s.passed[string(next.key)]
	if at == nil {
		at = &passedList{location: next.location}
		s.passed[string(next.key)] = at
	}
	b := s.stepper.problem.budget
	n := at.add(b, s.stepper.widen(next, z))
	if n == nil {
		return
	}
	s.count++
	b.States(s.count)
	n.parent = parent
	n.choice = choice
	n.serial = s.count
	n.depth = parent.depth + 1
	// The last term lets a location wait that has been met often.
	n.priority = n.depth + heuristicWeight*distance + len(at.nodes)
	s.waiting = append(s.waiting, n)
	heap.Rise(s.waiting, isMorePromising)
}

// add returns a new node for the zone, unless an old one includes it.
func (at *passedList) add(b *budget.Budget, z zone.Zone) *node {
	b.Spend(len(at.nodes))
	for _, old := range slices.Backward(at.nodes) {
		if old.zone.Includes(z) {
			return nil
		}
	}
	n := &node{location: &at.location, zone: z}
	at.nodes = slices.DeleteFunc(at.nodes, func(old *node) bool {
		old.covered = z.Includes(old.zone)
		return old.covered
	})
	at.nodes = append(at.nodes, n)
	return n
}
