package sat

// analysis is the scratch space of conflicts.
type analysis struct {
	marks  []mark // by variable
	marked []Var
	learnt []Lit
	core   []Lit
	// stamps has, by level, the last conflict that it was counted for.
	stamps []int
}

type mark uint8

const (
	unmarked mark = iota
	implied       // by the literals of the learnt clause, or one of them
	needed
)

func (s *Solver) mark(v Var, m mark) {
	s.analysis.marks[v] = m
	s.analysis.marked = append(s.analysis.marked, v)
}

func (s *Solver) unmarkAll() {
	for _, v := range s.analysis.marked {
		s.analysis.marks[v] = unmarked
	}
	s.analysis.marked = s.analysis.marked[:0]
}

// learn adds the clause of the first unique implication point, and jumps back. It reports
// false if the temporary clause alone is to blame.
func (s *Solver) learn(conflict clause) bool {
	s.conflicts++
	learnt := append(s.analysis.learnt[:0], False)
	level := int32(len(s.levels))
	open := 0
	at := len(s.trail)
	for {
		if r := s.rank(conflict); *r > glue {
			*r |= used
		}
		lits := s.lits(conflict)
		s.budget.Spend(2 * len(lits))
		for _, l := range lits {
			if v := l.Var(); s.analysis.marks[v] == unmarked && s.vars[v].level > 0 {
				s.mark(v, implied)
				s.order.bump(v)
				if s.vars[v].level == level {
					open++
				} else {
					learnt = append(learnt, l)
				}
			}
		}
		at--
		for s.analysis.marks[s.trail[at].Var()] == unmarked {
			at--
		}
		open--
		if open == 0 {
			break
		}
		conflict = s.vars[s.trail[at].Var()].reason
	}
	learnt[0] = s.trail[at].Not()
	s.analysis.stamps = extend(s.analysis.stamps, max(0, len(s.levels)+1-len(s.analysis.stamps)))
	for _, l := range learnt[1:] {
		s.analysis.stamps[s.vars[l.Var()].level] = s.conflicts
	}
	kept := learnt[:1]
	for _, l := range learnt[1:] {
		if !s.isRedundant(l.Var(), 0) {
			kept = append(kept, l)
		}
	}
	s.analysis.learnt = kept
	s.unmarkAll()
	s.order.decay()
	return s.assert(kept)
}

// isRedundant reports whether the other literals of the learnt clause imply that of a variable.
func (s *Solver) isRedundant(v Var, depth int) bool {
	const deepest = 200
	reason := s.vars[v].reason
	if reason == noReason || depth > deepest {
		return false
	}
	s.budget.Spend(2)
	for _, l := range s.lits(reason) {
		switch u := l.Var(); {
		case u == v || s.vars[u].level == 0 || s.analysis.marks[u] == implied:
		case s.analysis.marks[u] == needed || s.analysis.stamps[s.vars[u].level] != s.conflicts:
			return false
		case s.isRedundant(u, depth+1):
			s.mark(u, implied)
		default:
			s.mark(u, needed)
			return false
		}
	}
	return true
}

func (s *Solver) assert(learnt []Lit) bool {
	if len(learnt) == 1 {
		s.backtrack(0)
		if learnt[0] != s.guard.Not() {
			s.assign(learnt[0], noReason)
		}
		return learnt[0] != s.guard.Not()
	}
	r := rank(1)
	isTemporary := learnt[0] == s.guard.Not()
	for i, l := range learnt[1:] {
		level := s.vars[l.Var()].level
		if s.analysis.stamps[level] == s.conflicts {
			s.analysis.stamps[level], r = 0, r+1
		}
		if level > s.vars[learnt[1].Var()].level {
			learnt[1], learnt[i+1] = l, learnt[1]
		}
		isTemporary = isTemporary || l == s.guard.Not()
	}
	if isTemporary {
		r = temporary
	}
	s.backtrack(int(s.vars[learnt[1].Var()].level))
	s.assign(learnt[0], s.attach(s.budget, learnt, min(r, used-1)))
	return true
}

// findCore lists the assumptions that have made one of them false.
func (s *Solver) findCore(failed Lit) {
	s.analysis.core = append(s.analysis.core, failed)
	if s.vars[failed.Var()].level == 0 {
		return
	}
	s.mark(failed.Var(), implied)
	for at := len(s.trail) - 1; at >= s.levels[0]; at-- {
		l := s.trail[at]
		switch reason := s.vars[l.Var()].reason; {
		case s.analysis.marks[l.Var()] == unmarked:
		case reason == noReason:
			s.analysis.core = append(s.analysis.core, l)
		default:
			for _, m := range s.lits(reason) {
				if s.analysis.marks[m.Var()] == unmarked {
					s.mark(m.Var(), implied)
				}
			}
		}
	}
	s.unmarkAll()
}
