package solver

import (
	"cmp"
	"slices"
)

// A clause watches its first two literals. If it is the reason of an assignment,
// the literal that it made true is the first.
type clause struct {
	literals []Literal
	// glue is the number of decision levels in a learnt clause. The fewer, the more
	// useful it tends to be (Audemard and Simon, 2009).
	glue      int
	forgotten bool
}

// A watcher can skip its clause while another literal of it, the blocker, is true.
type watcher struct {
	clause  *clause
	blocker Literal
}

type clauses struct {
	watchers   [][]watcher // by literal
	learnt     []*clause
	forgetting int    // how often learnt clauses were dropped
	seen       []bool // by variable; all false outside the analysis of a conflict
}

func (s *Solver) watch(c *clause) {
	watchers := s.clauses.watchers
	a := c.literals[0]
	b := c.literals[1]
	watchers[a] = append(watchers[a], watcher{c, b})
	watchers[b] = append(watchers[b], watcher{c, a})
}

// visitClauses does unit propagation for a literal that has become false.
func (s *Solver) visitClauses(failed Literal) (conflict []Literal) {
	list := s.clauses.watchers[failed]
	s.budget.Spend(2 + 2*len(list))
	kept := list[:0]
	for _, w := range list {
		if conflict != nil || s.truth[w.blocker] == yes {
			kept = append(kept, w)
			continue
		}
		if w.clause.forgotten {
			continue
		}
		literals := w.clause.literals
		if literals[0] == failed {
			literals[0], literals[1] = literals[1], failed
		}
		w.blocker = literals[0]
		if s.truth[w.blocker] != yes {
			if i := slices.IndexFunc(literals[2:], func(l Literal) bool { return s.truth[l] != no }); i >= 0 {
				literals[1], literals[2+i] = literals[2+i], failed
				s.clauses.watchers[literals[1]] = append(s.clauses.watchers[literals[1]], w)
				continue
			}
			if s.truth[w.blocker] == no {
				conflict = literals
			} else {
				s.assign(w.blocker, assignment{clause: w.clause})
			}
		}
		kept = append(kept, w)
	}
	s.clauses.watchers[failed] = kept
	return conflict
}

// reason returns the false literals that forced a variable's value, and false for a decision.
func (s *Solver) reason(v variable) ([]Literal, bool) {
	a := &s.assignments[v]
	if a.byBounds {
		// The clause is made only now that it is needed. False holds the place of the forced literal.
		a.clause = &clause{literals: s.causes([]Literal{False}, a.bounds[0], a.bounds[1])}
		a.byBounds = false
	}
	if a.clause == nil {
		return nil, false
	}
	s.budget.Spend(len(a.clause.literals))
	return a.clause.literals[1:], true
}

func (s *Solver) levelOf(l Literal) int { return int(s.assignments[l.variable()].level) }

// learn resolves a conflict up to its first unique implication point, jumps back,
// and asserts the clause that results.
func (s *Solver) learn(conflict []Literal) {
	s.Conflicts++
	top := 0
	for _, l := range conflict {
		top = max(top, s.levelOf(l))
	}
	if top == 0 {
		s.unsatisfiable = true
		return
	}
	learnt := []Literal{False} // the first place is for the literal to assert
	open := 0                  // the literals of the top level that are still to be resolved
	i := len(s.trail)
	for {
		for _, l := range conflict {
			if v := l.variable(); !s.clauses.seen[v] && s.levelOf(l) > 0 {
				s.clauses.seen[v] = true
				s.order.bump(v)
				if s.levelOf(l) == top {
					open++
				} else {
					learnt = append(learnt, l)
				}
			}
		}
		i--
		for !s.clauses.seen[s.trail[i].variable()] {
			i--
		}
		s.clauses.seen[s.trail[i].variable()] = false
		learnt[0] = s.trail[i].Not()
		open--
		if open == 0 {
			break
		}
		conflict, _ = s.reason(s.trail[i].variable())
	}
	s.order.decay()
	s.assert(s.shorten(learnt))
}

// shorten drops the literals whose reasons lie within the clause, and clears the marks.
func (s *Solver) shorten(learnt []Literal) []Literal {
	short := []Literal{learnt[0]}
	for _, l := range learnt[1:] {
		reason, forced := s.reason(l.variable())
		isOutside := func(r Literal) bool { return !s.clauses.seen[r.variable()] && s.levelOf(r) > 0 }
		if !forced || slices.ContainsFunc(reason, isOutside) {
			short = append(short, l)
		}
	}
	for _, l := range learnt {
		s.clauses.seen[l.variable()] = false
	}
	return short
}

// assert keeps a learnt clause, jumps back to where it has one open literal, and makes that true.
func (s *Solver) assert(learnt []Literal) {
	if len(learnt) == 1 {
		s.backtrack(0)
		s.assign(learnt[0], assignment{})
		return
	}
	s.budget.Spend(16 * len(learnt))
	slices.SortFunc(learnt[1:], func(a, b Literal) int { return s.levelOf(b) - s.levelOf(a) })
	c := &clause{literals: learnt}
	for i := 1; i < len(learnt); i++ {
		if s.levelOf(learnt[i]) != s.levelOf(learnt[i-1]) {
			c.glue++
		}
	}
	s.backtrack(s.levelOf(learnt[1]))
	s.watch(c)
	s.clauses.learnt = append(s.clauses.learnt, c)
	s.assign(learnt[0], assignment{clause: c})
}

// keptClauses is the number of learnt clauses that are kept at first. Tests lower it.
var keptClauses = 2000

// forget drops the worse half of the learnt clauses, if there are many. The allowance
// grows each time, so that the search is sure to end.
func (s *Solver) forget() {
	if len(s.clauses.learnt) < keptClauses+keptClauses*s.clauses.forgetting/4 {
		return
	}
	s.clauses.forgetting++
	slices.SortStableFunc(s.clauses.learnt, func(a, b *clause) int { return cmp.Compare(a.glue, b.glue) })
	half := len(s.clauses.learnt) / 2
	for _, c := range s.clauses.learnt[half:] {
		c.forgotten = true
	}
	s.clauses.learnt = slices.Delete(s.clauses.learnt, half, len(s.clauses.learnt))
}

// core returns an assumption that is false, with the assumptions that make it so.
func (s *Solver) core(failed Literal) []Literal {
	core := []Literal{failed}
	s.clauses.seen[failed.variable()] = s.levelOf(failed) > 0
	for i := len(s.trail) - 1; i >= 0 && s.levelOf(s.trail[i]) > 0; i-- {
		if l := s.trail[i]; s.clauses.seen[l.variable()] {
			s.clauses.seen[l.variable()] = false
			reason, forced := s.reason(l.variable())
			for _, r := range reason {
				s.clauses.seen[r.variable()] = s.levelOf(r) > 0
			}
			if !forced {
				core = append(core, l)
			}
		}
	}
	return core
}
