package term

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// And returns the intersection.
func (s *Store) And(terms ...Term) Term {
	base := len(s.stack)
	for _, t := range terms {
		if !s.collect(t) {
			return s.abandon(base)
		}
	}
	return s.conjoin(base)
}

// Or returns the union, which is stored as the complement of an intersection.
func (s *Store) Or(terms ...Term) Term {
	base := len(s.stack)
	for _, t := range terms {
		if !s.collect(t.Not()) {
			return s.abandon(base).Not()
		}
	}
	return s.conjoin(base).Not()
}

// Iff returns the words that are in both or in neither.
func (s *Store) Iff(x, y Term) Term {
	flip := (x ^ y) & 1
	x, y = min(x, y)&^1, max(x, y)&^1
	switch x {
	case y:
		return True ^ flip
	case False:
		return y.Not() ^ flip
	}
	return s.make(node{kind: kindIff, a: int32(x), b: int32(y)}) ^ flip
}

// Conjuncts returns the sorted operands of an intersection, or nil for any
// other term. The caller must not change them.
func (s *Store) Conjuncts(t Term) []Term {
	if n := s.node(t); n.kind == kindAnd && !t.negated() {
		return s.lists[n.a : n.a+n.b]
	}
	return nil
}

// collect puts the conjuncts of t on the stack, unless t is False.
func (s *Store) collect(t Term) bool {
	if t.IsConstant() {
		return t == True
	}
	if conjuncts := s.Conjuncts(t); conjuncts != nil {
		s.stack = append(s.stack, conjuncts...)
	} else {
		s.stack = append(s.stack, t)
	}
	return true
}

func (s *Store) abandon(base int) Term {
	s.stack = s.stack[:base]
	return False
}

// conjoin takes the stack above base and returns its intersection in normal
// form: flat, sorted, and without the operands that others imply.
func (s *Store) conjoin(base int) Term {
	list := s.stack[base:]
	s.stack = s.stack[:base]
	s.Budget.Spend(len(list))
	slices.Sort(list)
	list, satisfiable := s.simplify(slices.Compact(list))
	switch {
	case !satisfiable:
		return False
	case len(list) == 0:
		return True
	case len(list) == 1:
		return list[0]
	}
	hash := uint64(kindAnd)
	for _, t := range list {
		hash = intern.Mix(hash, int32(t))
	}
	id := s.index.Intern(s.Budget, hash, s.fresh(), func(id int32) bool { return slices.Equal(s.Conjuncts(Term(id)<<1), list) })
	if id != s.fresh() {
		return Term(id) << 1
	}
	n := node{kind: kindAnd, a: int32(len(s.lists)), b: int32(len(list))}
	for _, t := range list {
		n.branches |= s.branches(t) | s.branches(t.Not())<<1
	}
	s.lists = append(budget.Grow(s.Budget, s.lists, len(list)), list...)
	return s.push(n)
}

// simplify drops, in place, the operands of a sorted list that others imply.
func (s *Store) simplify(list []Term) (_ []Term, satisfiable bool) {
	bounds := 0
	for i, t := range list {
		if i > 0 && list[i-1] == t.Not() {
			return nil, false
		}
		if s.node(t).kind == kindAtLeast {
			bounds++
		}
	}
	if bounds > 1 {
		least, below := int32(0), int32(1<<31-1) // least <= length < below
		for _, t := range list {
			if n := s.node(t); n.kind == kindAtLeast && t.negated() {
				below = min(below, n.a)
			} else if n.kind == kindAtLeast {
				least = max(least, n.a)
			}
		}
		if least >= below {
			return nil, false
		}
		list = slices.DeleteFunc(list, func(t Term) bool {
			n := s.node(t)
			return n.kind == kindAtLeast && (t.negated() && n.a != below || !t.negated() && n.a != least)
		})
	}
	return s.dropIncluding(list), true
}
