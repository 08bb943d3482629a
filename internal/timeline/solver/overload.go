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
	clause           []Literal
}

// LongestPause bounds the conflicts between two checks for an overload. Tests make it zero.
var LongestPause = 64

type resources struct {
	// Resources may be replaced between calls of Solve.
	Resources []Resource
	// The next check is due after so many conflicts in all. The pause doubles whenever one finds nothing.
	nextCheck, pause int
}

// overloaded returns a conflict if a check is due and finds one.
func (s *Solver) overloaded() (conflict []Literal) {
	if s.Conflicts < s.nextCheck {
		return nil
	}
	o := s.findOverload()
	s.pause = min(2*s.pause+1, LongestPause)
	if o != nil {
		s.pause, conflict = 0, o.clause
	}
	s.nextCheck = s.Conflicts + s.pause
	return conflict
}

// CertainOverload returns an overload that follows with no decision, or nil.
func (s *Solver) CertainOverload() *Overload {
	s.backtrack(0)
	if s.unsatisfiable {
		return nil
	}
	return s.findOverload()
}

// findOverload tries each window from the earliest start of a task to the latest end of one (Baptiste, Le Pape and Nuijten, 2001).
func (s *Solver) findOverload() *Overload {
	type window struct {
		task     int
		from, to zone.Weight
	}
	var windows []window
	var inside []int
	for id, tasks := range s.Resources {
		windows = windows[:0]
		for i, t := range tasks {
			if to := s.bound[upper(t.End)]; s.truth[t.Present] == yes && to != unbounded {
				windows = append(windows, window{i, s.earliest(t).Minus(t.Lead), to})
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
			tried[last.to], inside = true, inside[:0]
			var needed zone.Weight
			for _, w := range windows {
				if last.to.Less(w.to) || !s.isApart(tasks[w.task], inside) {
					continue
				}
				inside, needed = append(inside, w.task), needed.Plus(tasks[w.task].Lead).Plus(tasks[w.task].Length)
				if last.to.Less(w.from.Plus(needed)) {
					lead := tasks[w.task].Lead
					return &Overload{id, len(inside), w.from.Plus(lead), last.to, needed.Minus(lead), s.blame(tasks, inside)}
				}
			}
		}
	}
	return nil
}

func (s *Solver) earliest(t Task) zone.Weight { return zone.Weight{}.Minus(s.bound[lower(t.Start)]) }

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
func (s *Solver) blame(tasks Resource, inside []int) []Literal {
	clause := []Literal{False}
	for i, id := range inside {
		t := tasks[id]
		clause = s.path(s.path(append(clause, t.Present.Not()), s.latest[lower(t.Start)], 0), s.latest[upper(t.End)], 0)
		for _, other := range inside[:i] {
			if same, isTwin := t.Twins[other]; isTwin {
				clause = append(clause, same)
			}
		}
	}
	s.budget.Spend(len(clause))
	return clause
}
