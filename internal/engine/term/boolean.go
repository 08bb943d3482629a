package term

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// The Boolean operations act on the states of deterministic automata:
//
//	Step(!t, l)     = !Step(t, l)                Condition(!t)     = !Condition(t)
//	Step(t & u, l)  = Step(t, l) & Step(u, l)    Condition(t & u)  = Condition(t) & Condition(u)
//	Step(t <-> u, l) and its condition likewise
//
// A conjunction is kept flat, sorted and free of repeats. That leaves finitely
// many derivatives, and makes a union of states the same thing as a set of them:
// stepping a union is the subset construction.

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
	if !x.IsLeaf() || !y.IsLeaf() {
		return s.Diagrams.Xor(x, y).Not()
	}
	sign := x.Sign() ^ y.Sign()
	x, y = min(x, y).Regular(), max(x, y).Regular()
	switch x {
	case y:
		return True ^ sign
	case False:
		return y.Not() ^ sign
	}
	return s.combine(kindIff, []Term{x, y}) ^ sign
}

// leaves lets diagrams combine the states at their leaves.
type leaves struct{ store *Store }

func (l leaves) And(a, b Term) Term { return l.store.And(a, b) }
func (l leaves) Xor(a, b Term) Term { return l.store.Iff(a, b).Not() }

// Conjuncts returns the sorted operands of an intersection, or nil for any
// other state. The caller must not change them.
func (s *Store) Conjuncts(t Term) []Term {
	if n := s.node(t); n.kind == kindAnd && t.Sign() == 0 {
		return s.operands.Row(n.index)
	}
	return nil
}

// Sides returns two terms of which t says that both hold or neither, if it does.
func (s *Store) Sides(t Term) (x, y Term, ok bool) {
	if n := s.node(t); n.kind == kindIff {
		sides := s.operands.Row(n.index)
		return sides[0], sides[1] ^ t.Sign(), true
	}
	return False, False, false
}

// collect puts the conjuncts of t on the stack, unless t is False.
func (s *Store) collect(t Term) bool {
	if t.IsConstant() {
		return t == True
	}
	if t.IsLeaf() {
		if conjuncts := s.Conjuncts(t); conjuncts != nil {
			s.stack = append(s.stack, conjuncts...)
			return true
		}
	}
	s.stack = append(s.stack, t)
	return true
}

// abandon drops what has been collected above base, as the conjunction has turned out False.
func (s *Store) abandon(base int) Term {
	s.stack = s.stack[:base]
	return False
}

// conjoin takes the stack above base and returns its intersection in normal
// form: flat, sorted, and without the operands that others imply.
func (s *Store) conjoin(base int) Term {
	list := s.stack[base:]
	s.Budget.Spend(len(list))
	slices.Sort(list)
	list = slices.Compact(list)
	if len(list) > 1 && !list[0].IsLeaf() {
		return s.conjoinDiagrams(base, list)
	}
	s.stack = s.stack[:base]
	if len(list) > 1 {
		list = s.simplify(list)
	}
	switch len(list) {
	case 0:
		return True
	case 1:
		return list[0]
	}
	return s.combine(kindAnd, list)
}

// conjoinDiagrams takes a sorted list that starts with decisions, and lies on
// the stack from base. The states after them are conjoined first.
func (s *Store) conjoinDiagrams(base int, list []Term) Term {
	decisions, _ := slices.BinarySearch(list, 0)
	s.stack = s.stack[:base+len(list)]
	result := s.chain(s.conjoin(base+decisions), list[:decisions])
	s.stack = s.stack[:base]
	return result
}

// chain conjoins diagrams with a result so far. A long list is halved, so that the result is not rebuilt
// for each.
func (s *Store) chain(result Term, diagrams []Term) Term {
	if half := len(diagrams) / 2; half > 0 && len(diagrams) > s.tuning.ChainedDiagrams {
		return s.Diagrams.And(s.chain(result, diagrams[:half]), s.chain(True, diagrams[half:]))
	}
	for _, d := range diagrams {
		result = s.Diagrams.And(result, d)
	}
	return result
}

// combine stores a conjunction or an equivalence, once.
func (s *Store) combine(kind kind, operands []Term) Term {
	hash := uint64(kind)
	for _, t := range operands {
		hash = intern.Mix(hash, int32(t))
	}
	fresh := int32(len(s.nodes))
	id := s.intern(operands[len(operands)-1], hash, func(id int32) bool {
		return s.nodes[id].kind == kind && slices.Equal(s.operands.Row(s.nodes[id].index), operands)
	})
	if id != fresh {
		return Term(id) << 1
	}
	var traits Traits
	for _, t := range operands {
		traits |= s.TraitsOf(t)
		if s.TraitsOf(t.Not())&Guesses != 0 {
			traits |= complementGuesses
		}
	}
	if kind == kindIff { // which has no alternatives to follow
		traits &= NeedsLetter
	}
	s.operands.Items = append(budget.Grow(s.Budget, s.operands.Items, len(operands)), operands...)
	s.operands.EndRow(s.Budget)
	return s.push(kind, traits, s.operands.Len()-1)
}

// simplify drops the operands of a sorted conjunction that others imply. If they
// contradict each other, only False is left. It may overwrite the list.
func (s *Store) simplify(list []Term) []Term {
	bounds, lookaheads := 0, 0
	for i, t := range list {
		// A term and its complement differ in the last bit, so they are neighbours.
		if i > 0 && list[i-1] == t.Not() {
			return append(list[:0], False)
		}
		switch s.node(t).kind {
		case kindAtLeast:
			bounds++
		case kindLookahead:
			lookaheads++
		}
	}
	if lookaheads > 1 {
		return s.mergeLookaheads(list)
	}
	if bounds > 1 {
		list = s.keepTightestBounds(list)
	}
	return s.dropIncluding(list)
}

// keepTightestBounds keeps only the greatest lower bound on the length, and the least upper one.
func (s *Store) keepTightestBounds(list []Term) []Term {
	least, below := int32(0), int32(math.MaxInt32) // least <= length < below
	isBound := func(t Term) bool { return s.node(t).kind == kindAtLeast }
	for _, t := range list {
		if isBound(t) && t.Sign() == 1 {
			below = min(below, s.state(t).Count)
		} else if isBound(t) {
			least = max(least, s.state(t).Count)
		}
	}
	if least >= below {
		return append(list[:0], False)
	}
	return slices.DeleteFunc(list, func(t Term) bool {
		if !isBound(t) {
			return false
		}
		if t.Sign() == 1 {
			return s.state(t).Count != below
		}
		return s.state(t).Count != least
	})
}

// stepAnd steps the cheap operands first, since one False spares the rest.
func (s *Store) stepAnd(conjuncts []Term, l Letter) Term {
	s.Spend(len(conjuncts) / 4)
	base, costly := len(s.stack), false
	for _, c := range conjuncts {
		if s.node(c).kind > kindAtLeast {
			costly = true
		} else if !s.collect(s.Step(c, l)) {
			return s.abandon(base)
		}
	}
	if !costly {
		return s.conjoin(base)
	}
	for _, c := range conjuncts {
		if s.node(c).kind > kindAtLeast && !s.collect(s.Step(c, l)) {
			return s.abandon(base)
		}
	}
	return s.conjoin(base)
}

// decideAnd looks first at the conditions that are known, as another may cost a search.
func (s *Store) decideAnd(conjuncts []Term) Term {
	for _, c := range conjuncts {
		if s.node(c).condition^c.Sign() == False {
			return False
		}
	}
	base := len(s.stack)
	for _, c := range conjuncts {
		if !s.collect(s.Condition(c)) {
			return s.abandon(base)
		}
	}
	return s.conjoin(base)
}
