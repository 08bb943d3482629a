package solver

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A Task takes up a resource, if its literal is true, from Lead before its start until its end.
// It lasts at least Length. Two tasks do not overlap unless they are twins that are the same.
type Task struct {
	Present      Literal
	Start, End   zone.Point
	Lead, Length zone.Weight
	// Twins has, by the index of another task, the literal which says that the two are the same.
	Twins map[int]Literal
}

// A Resource is some tasks. The other constraints must imply what is said of them: it only makes the solver see it sooner.
type Resource []Task

// An Overload is a window that is too short for the tasks that must lie in it.
type Overload struct {
	Resource, Tasks  int
	From, To, Needed zone.Weight
	// IsFloating is set if From and To count from some point other than the origin.
	IsFloating bool
	inside     []int
}

// LongestPause bounds the conflicts between two checks for an overload. Tests make it zero.
var LongestPause = 64

// overloadChecks says when to look for an overload.
type overloadChecks struct {
	// The next check is due after so many conflicts in all. The pause doubles whenever one finds nothing.
	nextCheck, pause int
	// floated is the number of certain differences and tasks at the last check for a floating overload.
	floated int
}

// overloaded returns a conflict if a check is due and finds one.
func (s *Solver) overloaded() (conflict []Literal) {
	if s.Conflicts < s.checks.nextCheck {
		return nil
	}
	o := s.findOverload(s.network.bound)
	if o == nil && len(s.levels) == 0 {
		o = s.findFloatingOverload()
	}
	s.checks.pause = min(2*s.checks.pause+1, LongestPause)
	if o != nil {
		s.checks.pause = 0
		conflict = s.blame(s.Resources[o.Resource], o.inside)
	}
	s.checks.nextCheck = s.Conflicts + s.checks.pause
	return conflict
}

// CertainOverload returns an overload that follows with no decision, or nil.
func (s *Solver) CertainOverload() *Overload {
	s.backtrack(0)
	if s.unsatisfiable {
		return nil
	}
	return cmp.Or(s.findOverload(s.network.bound), s.findFloatingOverload())
}

// A point that at least LeastFollowers others must follow is tried as an origin, as the start of a shift is
// for the work during it. Tests lower that.
var LeastFollowers = 5

// mostOrigins bounds the points that are tried, since each costs a search for shortest paths.
const mostOrigins = 16

// findFloatingOverload looks for a window that has a bounded length but no fixed place. No decision may be in force.
func (s *Solver) findFloatingOverload() *Overload {
	size := len(s.network.enabledTrail)
	for _, tasks := range s.Resources {
		size += len(tasks)
	}
	if s.Resources == nil || size == s.checks.floated {
		return nil
	}
	s.checks.floated = size
	tried := 0
	for p := zone.Origin + 1; int(upper(p)) < len(s.network.bound) && tried < mostOrigins; p++ {
		if len(s.network.enabled[lower(p)]) < LeastFollowers {
			continue
		}
		tried++
		if o := s.findOverload(s.boundsFrom(p)); o != nil {
			o.IsFloating = true
			return o
		}
	}
	return nil
}

// boundsFrom returns the bounds that the nodes would have if a point were the origin.
func (s *Solver) boundsFrom(p zone.Point) []zone.Weight {
	bounds := slices.Repeat([]zone.Weight{unbounded}, len(s.network.bound))
	isQueued := make([]bool, len(s.network.bound))
	bounds[upper(p)] = zone.Weight{}
	bounds[lower(p)] = zone.Weight{}
	for queue := []node{upper(p), lower(p)}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		isQueued[from] = false
		s.budget.Spend(4 + len(s.network.enabled[from]))
		for _, a := range s.network.enabled[from] {
			if tighter := bounds[from].Plus(a.weight); tighter.Less(bounds[a.to]) {
				bounds[a.to] = tighter
				if !isQueued[a.to] {
					isQueued[a.to] = true
					queue = append(queue, a.to)
				}
			}
		}
	}
	return bounds
}

// findOverload tries each window from the earliest start of a task to the latest end of one (Baptiste, Le Pape
// and Nuijten, 2001).
func (s *Solver) findOverload(bounds []zone.Weight) *Overload {
	type window struct {
		task     int
		from, to zone.Weight
	}
	var windows []window
	var inside []int
	for id, tasks := range s.Resources {
		windows = windows[:0]
		for i, t := range tasks {
			early := bounds[lower(t.Start)]
			late := bounds[upper(t.End)]
			if s.truth[t.Present] == yes && early != unbounded && late != unbounded {
				windows = append(windows, window{i, zone.Weight{}.Minus(early).Minus(t.Lead), late})
			}
		}
		slices.SortFunc(windows, func(a, b window) int { return cmp.Or(b.from.Compare(a.from), a.task-b.task) })
		s.budget.Spend(len(tasks))
		tried := map[zone.Weight]bool{}
		for _, last := range windows {
			if tried[last.to] {
				continue
			}
			s.budget.Spend(len(windows))
			tried[last.to] = true
			inside = inside[:0]
			var needed zone.Weight
			for _, w := range windows {
				if last.to.Less(w.to) || !s.isApart(tasks[w.task], inside) {
					continue
				}
				lead := tasks[w.task].Lead
				inside = append(inside, w.task)
				needed = needed.Plus(lead).Plus(tasks[w.task].Length)
				if last.to.Less(w.from.Plus(needed)) {
					return &Overload{
						Resource: id,
						Tasks:    len(inside),
						From:     w.from.Plus(lead),
						To:       last.to,
						Needed:   needed.Minus(lead),
						inside:   inside,
					}
				}
			}
		}
	}
	return nil
}

// isApart reports whether a task is known to be none of some others.
func (s *Solver) isApart(t Task, others []int) bool {
	if len(t.Twins) == 0 {
		return true
	}
	s.budget.Spend(len(others))
	return !slices.ContainsFunc(others, func(other int) bool {
		same, isTwin := t.Twins[other]
		return isTwin && s.truth[same] != no
	})
}

// blame returns the clause that some tasks are not all present, distinct, and within their present bounds.
// With no decision in force, all its literals are false for good.
func (s *Solver) blame(tasks Resource, inside []int) []Literal {
	clause := []Literal{False}
	for i, id := range inside {
		t := tasks[id]
		clause = append(clause, t.Present.Not())
		clause = s.causes(clause, s.network.latest[lower(t.Start)], s.network.latest[upper(t.End)])
		for _, other := range inside[:i] {
			if same, isTwin := t.Twins[other]; isTwin {
				clause = append(clause, same)
			}
		}
	}
	s.budget.Spend(len(clause))
	return clause
}
