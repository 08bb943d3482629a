package term

import "slices"

// Where the future is linear, a trace w lies on one path w·v, and a formula may
// speak of v. The invariant of terms then reads
//
//	f holds on w, followed by v  if and only if  v satisfies Condition(t/w).
//
// A condition is a Boolean combination of eventualities. It has derivatives like
// any term, with this meaning: the path a·v satisfies c just if v satisfies
// Step(c, a). The path is infinite with a model, and finite without one.

// Eventually returns the condition that the path starts with a non-empty trace
// that t accepts. After one letter, either the trace ends there or it goes on:
//
//	Step(Eventually(t), a) = Condition(t/a) | Eventually(t/a)
//
// For example, let t be the term of last(p). After a letter with p the first
// half is True. After any other it is False, and Eventually(t) is left: this is
// the expansion F p = p | X F p of linear temporal logic.
//
// The equation does not forbid choosing the second half for ever. On a finite
// path that fails, as an eventuality does not hold of the empty path. On an
// infinite one the search for a lasso must rule it out, and for that it keeps
// apart the families: the eventualities that descend from one call of this method.
func (s *Store) Eventually(t Term) Term { return s.EventuallyIn(s.Family(t), t) }

// Family returns the family of the eventualities that descend from t.
func (s *Store) Family(t Term) RuleID {
	family, known := s.rules.families[t]
	if !known {
		family = s.NewOp()
		s.rules.families[t] = family
	}
	return family
}

// EventuallyIn is Eventually for a derivative of the term that a family descends from.
func (s *Store) EventuallyIn(family RuleID, t Term) Term {
	return s.wrap(kindEventually, State{Rule: family}, t)
}

func (s *Store) stepEventually(q State, l Letter) Term {
	return s.Map(q.Rule, s.Step(q.Operand, l), func(next Term) Term {
		if condition := s.Condition(next); condition != True {
			return s.Or(condition, s.EventuallyIn(q.Rule, next))
		}
		return True
	})
}

// Eventuality returns the family and the operand of an eventuality or of its
// complement. It is not ok for any other term.
func (s *Store) Eventuality(t Term) (family RuleID, operand Term, ok bool) {
	if s.node(t).kind != kindEventually {
		return 0, False, false
	}
	return s.state(t).Rule, s.state(t).Operand, true
}

// endsNow reports whether it is plain that t accepts after no further letter.
func (s *Store) endsNow(t Term) bool {
	switch n := s.node(t); {
	case n.kind == kindAtLeast:
		return t.Sign() == 1 && s.state(t).Count == 1
	case n.kind == kindTable:
		return !slices.ContainsFunc(s.row(&s.tables.states[n.index]), func(next Term) bool { return next^t.Sign() != False })
	}
	return slices.ContainsFunc(s.Conjuncts(t), s.endsNow)
}

// Lookahead returns the term that holds if the path from here on satisfies a
// condition, wherever the trace ends. It carries the condition along:
//
//	Step(Lookahead(c), a) = Lookahead(Step(c, a))      Condition(Lookahead(c)) = c
//
// A construction uses it for an operand that has ended inside the trace.
func (s *Store) Lookahead(c Term) Term {
	switch {
	case c.IsConstant():
		return c
	case !c.IsLeaf():
		return s.Map(ruleLookahead, c, s.Lookahead)
	}
	return s.make(kindLookahead, State{Rule: ruleLookahead, Operand: c.Regular()}) ^ c.Sign()
}

// IsLookahead reports whether t is nothing but a condition on the path. Whether
// it holds is then the same wherever the trace ends.
func (s *Store) IsLookahead(t Term) bool { return s.node(t).kind == kindLookahead }

// mergeLookaheads makes one of all lookaheads in a conjunction, so that their
// conditions meet and can be simplified. It returns the result as a list of one.
func (s *Store) mergeLookaheads(list []Term) []Term {
	var conditions, others []Term
	for _, t := range list {
		if s.IsLookahead(t) {
			conditions = append(conditions, s.Condition(t))
		} else {
			others = append(others, t)
		}
	}
	return []Term{s.And(append(others, s.Lookahead(s.And(conditions...)))...)}
}
