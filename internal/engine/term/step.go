package term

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
	next, known := n.next, n.next != unknown
	if l != AnyLetter {
		next, known = s.steps.Get(t.Regular(), l)
	}
	if !known {
		outer := s.Current
		s.Current = n.subformula
		s.Spend(1)
		next, s.Current = s.derive(t.Regular(), l), outer
		if l == AnyLetter {
			s.node(t).next = next
		} else {
			s.steps.Put(s.Budget, t.Regular(), l, next)
		}
	}
	return next ^ t.Sign()
}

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
