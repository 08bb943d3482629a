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

type store struct {
	arena                []Lit
	watches              [][]watch // by literal
	spare                []watch   // from which short lists are cut
	learnts, temporaries []clause
	garbage, mostLearnts int
}

func newStore() store { return store{mostLearnts: 2000} }

func (s *store) lits(c clause) []Lit { return s.arena[c : c+clause(s.arena[c-2])] }
func (s *store) rank(c clause) *rank { return &s.arena[c-1] }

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
			s.watches[l], s.spare = s.spare[:0:firstSize], s.spare[firstSize:]
		}
		s.watches[l] = append(s.watches[l], watch{lits[1-i], c})
	}
}

func (s *store) dropTemporaries() {
	for _, c := range slices.Backward(s.temporaries) {
		lits := s.lits(c)
		for _, l := range lits[:2] {
			list := s.watches[l]
			at := len(list) - 1
			for list[at].clause != c && list[at].clause != -c {
				at--
			}
			list[at] = list[len(list)-1]
			s.watches[l] = list[:len(list)-1]
		}
		if int(c)+len(lits) == len(s.arena) {
			s.arena = s.arena[:c-2]
		} else {
			*s.rank(c), s.garbage = dropped, s.garbage+len(lits)+2
		}
	}
	s.temporaries = s.temporaries[:0]
}

// reduce drops the less useful half of the learnt clauses, if they are many, and collects the garbage. No
// decision may be in force.
func (s *Solver) reduce() {
	if len(s.learnts) < s.mostLearnts && (s.garbage < 1<<12 || s.garbage < len(s.arena)/2) || s.propagated < len(s.trail) {
		return
	}
	if len(s.learnts) >= s.mostLearnts {
		badness := func(c clause) rank { return *s.rank(c)%used + 4*(1-*s.rank(c)/used) }
		slices.SortStableFunc(s.learnts, func(c, d clause) int { return cmp.Or(cmp.Compare(badness(c), badness(d)), cmp.Compare(d, c)) })
		for _, c := range s.learnts[len(s.learnts)/2:] {
			*s.rank(c) = dropped
		}
		s.mostLearnts += 300
	}
	s.budget.Spend(len(s.arena)/2 + len(s.watches)/4)
	for l := range s.watches {
		s.watches[l] = s.watches[l][:0]
	}
	old := s.store
	s.arena = s.arena[:0]
	s.learnts = s.learnts[:0]
	s.temporaries = s.temporaries[:0]
	s.garbage = 0
	for c := clause(2); int(c) < len(old.arena); {
		lits, r := old.lits(c), *old.rank(c)
		c += clause(len(lits) + 2)
		if r != dropped && !slices.ContainsFunc(lits, func(l Lit) bool { return s.values[l] == yes }) {
			s.attach(s.budget, slices.DeleteFunc(lits, func(l Lit) bool { return s.values[l] == no }), r%used)
		}
	}
}
