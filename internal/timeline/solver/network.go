package solver

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A node stands for a point x or for its negative, so that the latest and the
// earliest time of x are both upper bounds. The difference x - y <= c is two arcs of
// weight c: from y to x, as x <= y + c, and from -x to -y, as -y <= -x + c.
type node int32

func upper(p zone.Point) node { return node(2 * p) }
func lower(p zone.Point) node { return node(2*p + 1) }

func (n node) opposite() node { return n ^ 1 }

type arc struct {
	weight zone.Weight
	to     node
	cause  Literal
}

// A changeID is an index into the changes. The bound that a node starts with has
// no change.
type changeID int32

const noChange changeID = -1

// A change is a tightened bound: the bound of the source change, plus an arc.
type change struct {
	old              zone.Weight
	node             node
	cause            Literal
	source, previous changeID
}

// A network keeps the tightest bounds that the true literals imply. Between two calls
// of enable, every enabled arc satisfies bound[to] <= bound[from] + weight.
type network struct {
	implied       [][]zone.Difference // by literal
	arcs, enabled [][]arc             // by node: all that leave it, and those with a true cause
	enabledTrail  []node              // where each enabled arc starts, in the order of enabling
	bound         []zone.Weight       // by node
	latest        []changeID          // by node: the change that gave it its bound
	changes       []change
}

// unbounded is small enough that the sum of three weights does not overflow.
var unbounded = zone.Weight{Whole: math.MaxInt64 / 4}

// Point returns a new unknown time.
func (s *Solver) Point() zone.Point {
	s.network.bound = append(s.network.bound, unbounded, zone.Weight{})
	s.network.latest = append(s.network.latest, noChange, noChange)
	s.network.arcs = append(s.network.arcs, nil, nil)
	s.network.enabled = append(s.network.enabled, nil, nil)
	return zone.Point(len(s.network.bound)/2 - 1)
}

// Imply requires some differences to hold if a literal is true.
func (s *Solver) Imply(l Literal, differences ...zone.Difference) {
	s.backtrack(0)
	for _, d := range differences {
		s.budget.Spend(256)
		if s.unsatisfiable || s.truth[l] == no {
			return
		}
		s.network.implied[l] = append(s.network.implied[l], d)
		if s.truth[l] == yes {
			s.unsatisfiable = s.enable(l, d) != nil || s.propagate() != nil
			continue
		}
		forward := arc{d.Bound.Weight(), upper(d.Left), l}
		s.network.arcs[upper(d.Right)] = append(s.network.arcs[upper(d.Right)], forward)
		s.network.arcs[lower(d.Left)] = append(s.network.arcs[lower(d.Left)], arc{forward.weight, lower(d.Right), l})
		if s.isImpossible(upper(d.Right), forward) {
			s.Add(l.Not())
		}
	}
}

// isImpossible reports whether an arc would put a latest time before an earliest.
func (s *Solver) isImpossible(from node, a arc) bool {
	return s.network.bound[from].Plus(a.weight).Plus(s.network.bound[a.to.opposite()]).Less(zone.Weight{})
}

// enable adds a difference whose cause has become true, and returns a conflict if there is
// one. The earliest times go first: they are all finite, so they find any negative cycle.
func (s *Solver) enable(cause Literal, d zone.Difference) (conflict []Literal) {
	first := len(s.network.changes)
	conflict = s.relax(lower(d.Left), arc{d.Bound.Weight(), lower(d.Right), cause})
	if conflict != nil {
		return conflict
	}
	conflict = s.relax(upper(d.Right), arc{d.Bound.Weight(), upper(d.Left), cause})
	if conflict != nil {
		return conflict
	}
	for id := changeID(first); int(id) < len(s.network.changes); id++ {
		from := s.network.changes[id].node
		if s.network.latest[from] != id {
			continue
		}
		// The tighter bound may rule out arcs whose causes are still open.
		s.budget.Spend(len(s.network.arcs[from]))
		for _, a := range s.network.arcs[from] {
			if s.truth[a.cause] == unknown && s.isImpossible(from, a) {
				bounds := [2]changeID{id, s.network.latest[a.to.opposite()]}
				s.assign(a.cause.Not(), assignment{byBounds: true, bounds: bounds})
			}
		}
	}
	return nil
}

// relax enables an arc and passes the tighter bounds on, breadth first. They were stable
// before, so if they come back to the start of the arc, it closes a negative cycle.
func (s *Solver) relax(start node, added arc) (conflict []Literal) {
	s.network.enabled[start] = append(s.network.enabled[start], added)
	s.network.enabledTrail = append(s.network.enabledTrail, start)
	if s.network.bound[start] == unbounded {
		return nil
	}
	first := changeID(len(s.network.changes))
	from := start
	arcs := s.network.enabled[start][len(s.network.enabled[start])-1:]
	for next := first; ; next++ {
		s.budget.Spend(4 + len(arcs))
		for _, a := range arcs {
			tighter := s.network.bound[from].Plus(a.weight)
			switch {
			case !tighter.Less(s.network.bound[a.to]):
				continue
			case a.to == start:
				return s.path([]Literal{a.cause.Not()}, s.network.latest[from], first)
			case s.isImpossible(from, a):
				return s.causes([]Literal{a.cause.Not()}, s.network.latest[from], s.network.latest[a.to.opposite()])
			}
			s.network.changes = append(s.network.changes, change{
				old:      s.network.bound[a.to],
				node:     a.to,
				cause:    a.cause,
				source:   s.network.latest[from],
				previous: s.network.latest[a.to],
			})
			s.network.bound[a.to] = tighter
			s.network.latest[a.to] = changeID(len(s.network.changes) - 1)
		}
		if int(next) == len(s.network.changes) {
			return nil
		}
		// The changes are the queue. One that a later change has overtaken is passed over.
		from = s.network.changes[next].node
		arcs = nil
		if s.network.latest[from] == next {
			arcs = s.network.enabled[from]
		}
	}
}

// path appends the negated causes of a change and of its sources, back to the given one.
func (s *Solver) path(clause []Literal, id, oldest changeID) []Literal {
	for ; id >= oldest; id = s.network.changes[id].source {
		if cause := s.network.changes[id].cause; s.levelOf(cause) > 0 {
			clause = append(clause, cause.Not())
		}
	}
	return clause
}

// causes appends the negated causes of two bounds.
func (s *Solver) causes(clause []Literal, a, b changeID) []Literal {
	clause = s.path(clause, a, 0)
	return s.path(clause, b, 0)
}

// undo takes the network back to where it was at a level.
func (s *Solver) undo(to level) {
	for _, c := range slices.Backward(s.network.changes[to.changes:]) {
		s.network.bound[c.node] = c.old
		s.network.latest[c.node] = c.previous
	}
	for _, n := range s.network.enabledTrail[to.enabled:] {
		s.network.enabled[n] = s.network.enabled[n][:len(s.network.enabled[n])-1]
	}
	s.network.changes = s.network.changes[:to.changes]
	s.network.enabledTrail = s.network.enabledTrail[:to.enabled]
}
