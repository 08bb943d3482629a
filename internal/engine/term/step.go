package term

import "github.com/hs2nfa/hs2nfa/nfa"

// Step returns the words w for which lw is in t.
func (s *Store) Step(t Term, l Letter) Term {
	sign := t & 1
	switch n := s.node(t); n.kind {
	case kindConstant:
		return t
	case kindTable:
		return s.lookUp(n, l) ^ sign
	case kindFirst:
		return s.test(Pred(n.a), l) ^ sign
	case kindJump:
		targets := s.jumps[n.a]
		return targets[s.ancestor(l, len(targets))] ^ sign
	case kindAll:
		if holds := s.test(Pred(n.a), l); holds.IsConstant() {
			return (t^sign)*holds ^ sign
		}
	}
	t ^= sign
	next, ok := s.steps.Get(t, l)
	if !ok {
		n, outer := *s.node(t), s.Owner
		s.Owner = n.owner
		s.spend(1)
		next = s.derive(t, n, l)
		s.Owner = outer
		s.steps.Put(s.Budget, t, l, next)
	}
	return next ^ sign
}

func (s *Store) spend(work int) {
	s.Budget.Spend(work)
	if s.Work += work; s.Work > s.Allowance {
		s.Overrun()
	}
}

func (s *Store) derive(t Term, n node, l Letter) Term {
	inner := Term(n.a)
	switch n.kind {
	case kindAll:
		return s.And(s.test(Pred(n.a), l), t)
	case kindLast:
		p := Pred(n.a)
		holds := s.test(p, l)
		if holds.IsConstant() {
			return s.last(p, holds)
		}
		return s.Or(s.And(holds, s.last(p, True)), s.And(holds.Not(), s.last(p, False)))
	case kindAtLeast:
		return s.AtLeast(int(n.a) - 1)
	case kindRegexp:
		return s.deriveRegexp(n, l)
	case kindAnd:
		return s.deriveAnd(s.Conjuncts(t), l)
	case kindIff:
		return s.Iff(s.Step(inner, l), s.Step(Term(n.b), l))
	case kindSkip:
		return s.Skip(int(n.b)-1, inner)
	case kindSuffix:
		return s.Or(t, s.Step(inner, l))
	case kindPrefix:
		if s.Accepts(inner) {
			return s.AtLeast(int(n.b) - 1)
		}
		return s.Prefix(s.Step(inner, l), int(n.b))
	case kindExtend:
		read := s.ancestor(l, s.extensions[n.c].letters)
		return s.wrap(s.Step(inner, l), node{kind: kindExtend, b: int32(read), c: n.c})
	}
	panic("term: step on a guard")
}

// deriveAnd steps the cheap operands first, since one False spares the rest.
func (s *Store) deriveAnd(conjuncts []Term, l Letter) Term {
	s.spend(len(conjuncts) / 4)
	base, costly := len(s.stack), false
	for _, c := range conjuncts {
		if s.node(c).kind > kindAtLeast {
			costly = true
		} else if !s.collect(s.Step(c, l)) {
			return s.abandon(base)
		}
	}
	for i := 0; costly && i < len(conjuncts); i++ {
		if c := conjuncts[i]; s.node(c).kind > kindAtLeast && !s.collect(s.Step(c, l)) {
			return s.abandon(base)
		}
	}
	return s.conjoin(base)
}

func (s *Store) deriveRegexp(n node, l Letter) Term {
	r, q := s.regexps[n.a], nfa.State(n.b)
	edges, ok := r.edges[q]
	if !ok {
		edges = r.Edges(q)
		r.edges[q] = edges
	}
	s.spend(len(edges))
	base := len(s.stack)
	for _, e := range edges {
		if holds := s.test(r.preds[e.Letter], l); holds != False {
			s.collect(s.And(holds, s.regexpState(n.a, e.To)).Not())
		}
	}
	return s.conjoin(base).Not()
}

// Accepts reports whether t holds the empty word.
func (s *Store) Accepts(t Term) bool {
	if s.node(t).accepts == unknown {
		accepts := known(s.decide(t &^ 1)) // which may move the nodes
		s.node(t).accepts = accepts
	}
	return (s.node(t).accepts == yes) != t.negated()
}

func (s *Store) decide(t Term) bool {
	switch n := *s.node(t); n.kind {
	case kindAnd:
		// An operand that is not known yet may cost a search.
		conjuncts := s.Conjuncts(t)
		for _, c := range conjuncts {
			if s.node(c).accepts != unknown && !s.Accepts(c) {
				return false
			}
		}
		for _, c := range conjuncts {
			if !s.Accepts(c) {
				return false
			}
		}
		return true
	case kindIff:
		return s.Accepts(Term(n.a)) == s.Accepts(Term(n.b))
	case kindExtend:
		return s.extensions[n.c].goesOn(Term(n.a), Letter(n.b))
	}
	panic("term: acceptance of a guard")
}
