package term

import (
	"github.com/hs2nfa/hs2nfa/nfa"
)

// First returns the words whose first letter satisfies p.
func (s *Store) First(p Pred) Term { return s.make(node{kind: kindFirst, accepts: no, a: int32(p)}) }

// Last returns the words whose last letter satisfies p.
func (s *Store) Last(p Pred) Term { return s.last(p, False) }

func (s *Store) last(p Pred, held Term) Term {
	return s.make(node{kind: kindLast, accepts: known(held == True), a: int32(p), b: int32(held)})
}

// All returns p*.
func (s *Store) All(p Pred) Term { return s.make(node{kind: kindAll, accepts: yes, a: int32(p)}) }

// AtLeast returns the words of n letters or more.
func (s *Store) AtLeast(n int) Term {
	if n <= 0 {
		return True
	}
	return s.make(node{kind: kindAtLeast, accepts: no, a: int32(n)})
}

// Jump returns the words lw with w in targets[l], for each present letter l.
func (s *Store) Jump(targets []Term) Term {
	s.jumps = append(s.jumps, targets)
	return s.push(node{kind: kindJump, accepts: no, a: int32(len(s.jumps) - 1)})
}

type regexp struct {
	*nfa.Lazy
	preds []Pred // by letter of the expression
	edges map[nfa.State][]nfa.Edge
}

// Regexp returns the words that match r, whose letter i stands for preds[i].
func (s *Store) Regexp(r *nfa.Regexp, preds []Pred) Term {
	s.regexps = append(s.regexps, &regexp{r.Lazy(), preds, map[nfa.State][]nfa.Edge{}})
	return s.regexpState(int32(len(s.regexps)-1), 0)
}

func (s *Store) regexpState(id int32, q nfa.State) Term {
	return s.make(node{kind: kindRegexp, accepts: known(s.regexps[id].Accepting(q)), branches: 1, a: id, b: int32(q)})
}

// NonEmpty returns t without the empty word.
func (s *Store) NonEmpty(t Term) Term { return s.And(t, s.AtLeast(1)) }

// Skip returns the words that are in t once their first n letters are dropped.
func (s *Store) Skip(n int, t Term) Term {
	if n == 0 || t == False {
		return t
	}
	return s.make(node{kind: kindSkip, accepts: no, branches: s.branches(t), a: int32(t), b: int32(n)})
}

// Suffix returns the words with a non-empty suffix, perhaps the whole, in t.
func (s *Store) Suffix(t Term) Term {
	if t.IsConstant() {
		return s.NonEmpty(t)
	}
	return s.make(node{kind: kindSuffix, accepts: no, branches: 1, a: int32(t)})
}

// Prefix returns a word of t followed by n letters or more, with n > 0.
func (s *Store) Prefix(t Term, n int) Term {
	if t.IsConstant() {
		return s.And(t, s.AtLeast(n))
	}
	return s.wrap(t, node{kind: kindPrefix, accepts: no, b: int32(n)})
}

// An extension tells whether t accepts some non-empty continuation of a trace
// that ends in the letter l.
type extension struct {
	letters int
	goesOn  func(t Term, l Letter) bool
}

// noLetter stands for the letter just read before any has been.
const noLetter = -1

// Extend returns the non-empty words that lead t to a term which goesOn holds
// of. That function is asked, on demand, about the present letters only.
func (s *Store) Extend(t Term, goesOn func(t Term, l Letter) bool) Term {
	s.extensions = append(s.extensions, extension{s.Letters(), goesOn})
	return s.wrap(t, node{kind: kindExtend, accepts: no, b: noLetter, c: int32(len(s.extensions) - 1)})
}

// wrap puts t inside n. Both wrappers distribute over a union, which keeps its
// alternatives in sight of a search.
func (s *Store) wrap(t Term, n node) Term {
	if t == False {
		return False
	}
	complements := s.Conjuncts(t.Not())
	if complements == nil {
		n.a, n.branches = int32(t), s.branches(t)
		return s.make(n)
	}
	base := len(s.stack)
	for _, c := range complements {
		s.collect(s.wrap(c.Not(), n).Not())
	}
	return s.conjoin(base).Not()
}
