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
	enabledTrail  []node
	bound         []zone.Weight // by node
	latest        []changeID    // by node
	changes       []change
}

var unbounded = zone.Weight{Whole: math.MaxInt64 / 4}

// Point returns a new unknown time.
func (s *Solver) Point() zone.Point {
	s.bound = append(s.bound, unbounded, zone.Weight{})
	s.latest = append(s.latest, noChange, noChange)
	s.arcs = append(s.arcs, nil, nil)
	s.enabled = append(s.enabled, nil, nil)
	return zone.Point(len(s.bound)/2 - 1)
}

// Imply requires some differences to hold if a literal is true.
func (s *Solver) Imply(l Literal, differences ...zone.Difference) {
	s.backtrack(0)
	for _, d := range differences {
		s.budget.Spend(256)
		if s.unsatisfiable || s.truth[l] == no {
			return
		}
		s.implied[l] = append(s.implied[l], d)
		if s.truth[l] == yes {
			s.unsatisfiable = s.enable(l, d) != nil || s.propagate() != nil
			continue
		}
		forward := arc{d.Bound.Weight(), upper(d.Left), l}
		s.arcs[upper(d.Right)] = append(s.arcs[upper(d.Right)], forward)
		s.arcs[lower(d.Left)] = append(s.arcs[lower(d.Left)], arc{forward.weight, lower(d.Right), l})
		if s.isImpossible(upper(d.Right), forward) {
			s.Add(l.Not())
		}
	}
}

// isImpossible reports whether an arc would put a latest time before an earliest.
func (s *Solver) isImpossible(from node, a arc) bool {
	return s.bound[from].Plus(a.weight).Plus(s.bound[a.to.opposite()]).Less(zone.Weight{})
}

// enable adds a difference whose cause has become true, and returns a conflict if there is
// one. The earliest times go first: they are all finite, so they find any negative cycle.
func (s *Solver) enable(cause Literal, d zone.Difference) (conflict []Literal) {
	first := len(s.changes)
	conflict = s.relax(lower(d.Left), arc{d.Bound.Weight(), lower(d.Right), cause})
	if conflict != nil {
		return conflict
	}
	conflict = s.relax(upper(d.Right), arc{d.Bound.Weight(), upper(d.Left), cause})
	if conflict != nil {
		return conflict
	}
	for id := changeID(first); int(id) < len(s.changes); id++ {
		if from := s.changes[id].node; s.latest[from] == id {
			s.budget.Spend(len(s.arcs[from]))
			for _, a := range s.arcs[from] {
				if s.truth[a.cause] == unknown && s.isImpossible(from, a) {
					s.assign(a.cause.Not(), assignment{byBounds: true, bounds: [2]changeID{id, s.latest[a.to.opposite()]}})
				}
			}
		}
	}
	return nil
}

// relax enables an arc and passes the tighter bounds on, breadth first. They were stable
// before, so if they come back to the start of the arc, it closes a negative cycle.
func (s *Solver) relax(start node, added arc) (conflict []Literal) {
	s.enabled[start] = append(s.enabled[start], added)
	s.enabledTrail = append(s.enabledTrail, start)
	if s.bound[start] == unbounded {
		return nil
	}
	first := changeID(len(s.changes))
	from := start
	arcs := s.enabled[start][len(s.enabled[start])-1:]
	for next := first; ; next++ {
		s.budget.Spend(4 + len(arcs))
		for _, a := range arcs {
			tighter := s.bound[from].Plus(a.weight)
			switch {
			case !tighter.Less(s.bound[a.to]):
				continue
			case a.to == start:
				return s.path([]Literal{a.cause.Not()}, s.latest[from], first)
			case s.isImpossible(from, a):
				return s.path(s.path([]Literal{a.cause.Not()}, s.latest[from], 0), s.latest[a.to.opposite()], 0)
			}
			s.changes = append(s.changes, change{s.bound[a.to], a.to, a.cause, s.latest[from], s.latest[a.to]})
			s.bound[a.to], s.latest[a.to] = tighter, changeID(len(s.changes)-1)
		}
		if int(next) == len(s.changes) {
			return nil
		}
		from, arcs = s.changes[next].node, nil
		if s.latest[from] == next {
			arcs = s.enabled[from]
		}
	}
}

// path appends the negated causes of a change and of its sources, back to the given one.
func (s *Solver) path(clause []Literal, id, oldest changeID) []Literal {
	for ; id >= oldest; id = s.changes[id].source {
		if cause := s.changes[id].cause; s.levelOf(cause) > 0 {
			clause = append(clause, cause.Not())
		}
	}
	return clause
}

func (s *Solver) undo(to level) {
	for _, c := range slices.Backward(s.changes[to.changes:]) {
		s.bound[c.node] = c.old
		s.latest[c.node] = c.previous
	}
	for _, n := range s.enabledTrail[to.enabled:] {
		s.enabled[n] = s.enabled[n][:len(s.enabled[n])-1]
	}
	s.changes = s.changes[:to.changes]
	s.enabledTrail = s.enabledTrail[:to.enabled]
}
