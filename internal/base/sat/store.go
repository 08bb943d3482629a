package sat

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A clause is the place of its literals in the arena. Before them stand its size and its rank.
type clause int32

const noReason clause = 0

// A rank says how long a clause is kept. That of a learnt clause is the number of levels that it had literals of.
type rank = Lit

const (
	dropped   rank = -2
	temporary rank = -1
	permanent rank = 0
	// glue is the greatest rank that is kept for good, and used is added to one since it took part in a conflict.
	glue rank = 2
	used rank = 1 << 20
)

// A watch is in the list of one of the first two literals of a clause. While other is true, the clause
// needs no visit. The clause is negated if it has only these two.
type watch struct {
	other  Lit
	clause clause
}

// whole returns the clause of a watch, without the sign that marks one of two literals.
func (w watch) whole() clause { return max(w.clause, -w.clause) }

// A store has all the clauses in one array, so that they cost no pointers and lie close together.
type store struct {
	arena       []Lit     // for each clause its size, its rank and its literals
	watches     [][]watch // by literal
	spare       []watch   // from which short lists are cut
	learnts     []clause  // those that reduce may drop
	temporaries []clause
	garbage     int // the part of the arena that dropped clauses take
	mostLearnts int // the number of learnts at which half are dropped
}

const (
	// The bound on learnt clauses starts and grows as in Glucose (Audemard and Simon, 2009).
	firstMostLearnts = 2000
	moreLearnts      = 300

	// leastGarbage is not worth a collection, which must also build all the watch lists again.
	leastGarbage = 1 << 12
)

func newStore() store { return store{mostLearnts: firstMostLearnts} }

func (s *store) lits(c clause) []Lit { return s.arena[c : c+clause(s.arena[c-2])] }
func (s *store) rank(c clause) *rank { return &s.arena[c-1] }

// attach stores a clause of two or more literals, and watches the first two.
func (s *store) attach(b *budget.Budget, lits []Lit, r rank) clause {
	s.arena = append(budget.Grow(b, s.arena, len(lits)+2), Lit(len(lits)), r)
	c := clause(len(s.arena))
	s.arena = append(s.arena, lits...)
	s.watch(c)
	if r == temporary {
		s.temporaries = append(s.temporaries, c)
	} else if r > glue {
		s.learnts = append(s.learnts, c)
	}
	return c
}

// watch enters a clause in the lists of its first two literals.
func (s *store) watch(c clause) {
	const firstSize = 4
	lits := s.lits(c)
	if len(lits) == 2 {
		c = -c
	}
	for i, l := range lits[:2] {
		if s.watches[l] == nil {
			if len(s.spare) == 0 {
				s.spare = make([]watch, 256*firstSize)
			}
			s.watches[l] = s.spare[:0:firstSize]
			s.spare = s.spare[firstSize:]
		}
		s.watches[l] = append(s.watches[l], watch{lits[1-i], c})
	}
}

// dropTemporaries goes from the newest to the oldest. Those are mostly at the end of the arena and of
// their watch lists, where they are quickly found and leave no garbage.
func (s *store) dropTemporaries() {
	for _, c := range slices.Backward(s.temporaries) {
		lits := s.lits(c)
		for _, l := range lits[:2] {
			list := s.watches[l]
			at := len(list) - 1
			for list[at].whole() != c {
				at--
			}
			list[at] = list[len(list)-1]
			s.watches[l] = list[:len(list)-1]
		}
		if int(c)+len(lits) == len(s.arena) {
			s.arena = s.arena[:c-2]
		} else {
			*s.rank(c) = dropped
			s.garbage += len(lits) + 2
		}
	}
	s.temporaries = s.temporaries[:0]
}

// reduce drops the less useful half of the learnt clauses, if they are many, and collects the garbage. No
// decision may be in force.
func (s *Solver) reduce() {
	isCrowded := len(s.store.learnts) >= s.store.mostLearnts
	isWasteful := s.store.garbage >= max(leastGarbage, len(s.store.arena)/2)
	if !isCrowded && !isWasteful || s.propagated < len(s.trail) {
		return
	}
	if isCrowded {
		s.store.dropWorseHalf()
	}
	s.store.collect(s.budget, s.values)
}

// dropWorseHalf keeps the learnt clauses of low rank, and of equal ones the newer.
func (s *store) dropWorseHalf() {
	// A clause that took part in no conflict since the last collection counts as four levels worse.
	badness := func(c clause) rank {
		r := *s.rank(c)
		if r >= used {
			return r - used
		}
		return r + 4
	}
	slices.SortStableFunc(s.learnts, func(c, d clause) int {
		return cmp.Or(cmp.Compare(badness(c), badness(d)), cmp.Compare(d, c))
	})
	for _, c := range s.learnts[len(s.learnts)/2:] {
		*s.rank(c) = dropped
	}
	s.mostLearnts += moreLearnts
}

// collect moves the clauses together, in place, and leaves out the satisfied ones and all false
// literals. The values must be fully propagated, so that two literals are left of each clause.
func (s *store) collect(b *budget.Budget, values []value) {
	b.Spend(len(s.arena)/2 + len(s.watches)/4)
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	old := *s
	s.arena = s.arena[:0]
	s.learnts = s.learnts[:0]
	s.temporaries = s.temporaries[:0]
	s.garbage = 0
	isTrue := func(l Lit) bool { return values[l] == yes }
	isFalse := func(l Lit) bool { return values[l] == no }
	for c := clause(2); int(c) < len(old.arena); {
		lits, r := old.lits(c), *old.rank(c)
		c += clause(len(lits) + 2)
		if r != dropped && !slices.ContainsFunc(lits, isTrue) {
			s.attach(b, slices.DeleteFunc(lits, isFalse), r%used)
		}
	}
}
