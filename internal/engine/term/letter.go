package term

import "github.com/hs2nfa/hs2nfa/internal/base/budget"

// A Letter is a class of model states that no predicate so far tells apart.
//
// Letters are only ever split. One part keeps the old number, and the others
// remember it, so whatever was indexed by the old letters stays valid.
type Letter int32

// A Pred numbers a predicate on letters.
type Pred int32

type letters struct {
	parents []Letter
	preds   []pred
	jumps   [][]Term
}

// A pred is a table by letter, or else a guard over variables.
type pred struct {
	holds []bool
	guard Term
}

// Letters returns the number of letters.
func (s *Store) Letters() int { return len(s.parents) }

// SplitLetter returns a new letter for a part of an old one.
func (s *Store) SplitLetter(old Letter) Letter {
	s.parents = budget.Append(s.Budget, s.parents, old)
	return Letter(len(s.parents) - 1)
}

// ancestor returns the letter that held l when there were only count letters.
func (s *Store) ancestor(l Letter, count int) Letter {
	for int(l) >= count {
		l = s.parents[l]
	}
	return l
}

// NewPred takes over a table with an entry for each present letter.
func (s *Store) NewPred(holds []bool) Pred {
	s.preds = append(s.preds, pred{holds: holds})
	return Pred(len(s.preds) - 1)
}

func (s *Store) test(p Pred, l Letter) Term {
	holds := s.preds[p].holds
	if holds == nil {
		return s.preds[p].guard
	}
	return Constant(holds[s.ancestor(l, len(holds))])
}
