package term

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// Step returns the derivative of t by a letter: what is left to check after it.
func (s *Store) Step(t Term, l Letter) Term {
	n := s.node(t)
	switch n.kind {
	case kindConstant:
		return t
	case kindTable:
		return s.stepTable(&s.tables.states[n.index], l) ^ t.Sign()
	case kindJump:
		return s.stepJump(&s.letters.jumps[n.index], l) ^ t.Sign()
	}
	next := n.next
	known := next != unknown
	if l != AnyLetter {
		next, known = s.steps.get(t.Regular(), l)
	}
	if !known {
		outer := s.Current
		s.Current = n.subformula
		s.Spend(1)
		next = s.derive(t.Regular(), l)
		s.Current = outer
		if l == AnyLetter {
			s.node(t).next = next
		} else {
			s.steps.put(s.Budget, t.Regular(), l, next)
		}
	}
	return next ^ t.Sign()
}

// A stepCache remembers the steps by single letters. Most terms of a hard formula only ever
// read one or two letters, so the first two steps of each are kept by its number, where
// neighbours are used together, and only the others in a hash table.
type stepCache struct {
	first  [][2]cachedStep
	others intern.Pairs[Term, Letter, Term]
}

type cachedStep struct {
	letter Letter // plus one; zero marks a free place
	next   Term
}

func (c *stepCache) get(t Term, l Letter) (next Term, known bool) {
	if int(t>>1) >= len(c.first) {
		return False, false
	}
	for _, step := range &c.first[t>>1] {
		if step.letter == l+1 || step.letter == 0 {
			return step.next, step.letter != 0
		}
	}
	return c.others.Get(t, l)
}

func (c *stepCache) put(b *budget.Budget, t Term, l Letter, next Term) {
	if missing := int(t>>1) + 1 - len(c.first); missing > 0 {
		c.first = budget.Grow(b, c.first, missing)
		c.first = c.first[:cap(c.first)]
	}
	for i, step := range &c.first[t>>1] {
		if step.letter == 0 {
			c.first[t>>1][i] = cachedStep{l + 1, next}
			return
		}
	}
	c.others.Put(b, t, l, next)
}

// derive computes a step that is not in the cache. The term has no sign.
func (s *Store) derive(t Term, l Letter) Term {
	switch n := s.node(t); n.kind {
	case kindAnd:
		return s.stepAnd(s.operands.Row(n.index), l)
	case kindIff:
		sides := s.operands.Row(n.index)
		return s.Iff(s.Step(sides[0], l), s.Step(sides[1], l))
	case kindAtLeast:
		return s.AtLeast(int(s.state(t).Count) - 1)
	case kindLookahead:
		return s.Lookahead(s.Step(s.state(t).Operand, l))
	case kindEventually:
		return s.stepEventually(s.state(t), l)
	}
	q := s.state(t)
	return s.rules.all[q.Rule].Step(s, q, l)
}

// Condition returns True if the trace may end at t and False if it may not, or
// else the term that the rest of the path must satisfy for it to end here.
func (s *Store) Condition(t Term) Term {
	if s.node(t).condition == unknown {
		condition := s.decide(t.Regular()) // which may move the nodes
		s.node(t).condition = condition
	}
	return s.node(t).condition ^ t.Sign()
}

// Accepts reports whether the trace may end at t, whatever follows.
func (s *Store) Accepts(t Term) bool { return s.Condition(t) == True }

// decide computes a condition that is not in the cache. The term has no sign.
func (s *Store) decide(t Term) Term {
	switch n := s.node(t); n.kind {
	case kindAnd:
		return s.decideAnd(s.operands.Row(n.index))
	case kindIff:
		sides := s.operands.Row(n.index)
		return s.Iff(s.Condition(sides[0]), s.Condition(sides[1]))
	case kindLookahead:
		return s.state(t).Operand
	case kindRule:
		q := s.state(t)
		return s.rules.all[q.Rule].Condition(s, q)
	}
	return False // a jump, a least length and an eventuality each need a letter more
}
