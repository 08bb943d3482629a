package sat

// analysis is the scratch space of conflicts.
type analysis struct {
	marks  []mark // by variable
	marked []Var  // those whose mark must be cleared
	learnt []Lit  // the clause being built
	core   []Lit  // the assumptions that the last failure needed
	// stamps has, by level, the last conflict that it was counted for.
	stamps []int
}

// A mark is what the analysis of a conflict knows of a variable.
type mark uint8

const (
	unmarked mark = iota
	implied       // It is in the learnt clause, or follows from that.
	needed        // It was found not to follow.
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
	learnt := s.minimize(s.firstUIP(conflict))
	s.analysis.learnt = learnt
	s.unmarkAll()
	s.order.decay()
	return s.assert(learnt)
}

// firstUIP resolves a false clause with the reasons of its literals, the latest first, until just one
// literal of the present level is left. That one comes first in the result.
func (s *Solver) firstUIP(conflict clause) []Lit {
	learnt := append(s.analysis.learnt[:0], False)
	level := int32(len(s.levels))
	open := 0 // the marked literals of this level that are not yet resolved
	at := len(s.trail)
	for {
		if r := s.store.rank(conflict); *r > glue {
			*r |= used
		}
		lits := s.store.lits(conflict)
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
	return learnt
}

// minimize drops the literals of a learnt clause that the others imply. It stamps the levels of the
// clause: a variable of any other level goes back to a decision that is not in it, and cannot follow.
func (s *Solver) minimize(learnt []Lit) []Lit {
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
	return kept
}

// isRedundant reports whether the other literals of the learnt clause imply that of a variable.
func (s *Solver) isRedundant(v Var, depth int) bool {
	// To stop early only keeps a literal that could have gone, and it bounds the stack.
	const deepest = 200
	reason := s.vars[v].reason
	if reason == noReason || depth > deepest {
		return false
	}
	s.budget.Spend(2)
	for _, l := range s.store.lits(reason) {
		switch u := l.Var(); {
		case u == v || s.vars[u].level == 0 || s.analysis.marks[u] == implied:
			continue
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

// assert stores a learnt clause, jumps back to the highest level of its other literals, and there makes
// its first literal true. It reports false if the clause only says that the guard is false.
func (s *Solver) assert(learnt []Lit) bool {
	if len(learnt) == 1 {
		s.backtrack(0)
		if learnt[0] == s.guard.Not() {
			return false
		}
		s.assign(learnt[0], noReason)
		return true
	}
	r := rank(1)
	isTemporary := learnt[0] == s.guard.Not()
	for i, l := range learnt[1:] {
		level := s.vars[l.Var()].level
		if s.analysis.stamps[level] == s.conflicts {
			s.analysis.stamps[level] = 0 // Each level counts once.
			r++
		}
		// The second watch must be the literal that is taken back first.
		if level > s.vars[learnt[1].Var()].level {
			learnt[1], learnt[i+1] = l, learnt[1]
		}
		isTemporary = isTemporary || l == s.guard.Not()
	}
	if isTemporary {
		r = temporary
	}
	s.backtrack(int(s.vars[learnt[1].Var()].level))
	s.assign(learnt[0], s.store.attach(s.budget, learnt, min(r, used-1)))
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
		if s.analysis.marks[l.Var()] == unmarked {
			continue
		}
		reason := s.vars[l.Var()].reason
		if reason == noReason {
			// All decisions so far are assumptions.
			s.analysis.core = append(s.analysis.core, l)
			continue
		}
		for _, m := range s.store.lits(reason) {
			if s.analysis.marks[m.Var()] == unmarked {
				s.mark(m.Var(), implied)
			}
		}
	}
	s.unmarkAll()
}
