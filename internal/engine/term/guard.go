package term

import "github.com/hs2nfa/hs2nfa/internal/base/intern"

// With very many propositions the letters cannot be listed. A predicate is
// then a guard, a Boolean term over variables that describe the letter being
// read, and Step, given letter 0, returns a term with guards in it. Branch
// takes that apart into a decision diagram whose leaves are the successors.

// A Var numbers a proposition of the letter being read.
type Var int32

const noVar Var = 1<<31 - 1

type symbolic struct {
	lowest   intern.Pairs[Term, Term, Var]
	branches intern.Pairs[Term, Term, Term]
}

// Var returns the guard that tests a variable.
func (s *Store) Var(v Var) Term { return s.make(node{kind: kindVar, a: int32(v)}) }

// NewGuard returns the predicate of a guard.
func (s *Store) NewGuard(guard Term) Pred {
	s.preds = append(s.preds, pred{guard: guard})
	return Pred(len(s.preds) - 1)
}

// Branch returns the lowest variable in t, and t with that set to false and to
// true. It is not ok if t has no guard left.
func (s *Store) Branch(t Term) (v Var, low, high Term, ok bool) {
	if v = s.lowestVar(t); v == noVar {
		return 0, t, t, false
	}
	return v, s.assign(t, v, False), s.assign(t, v, True), true
}

// guarded returns the terms inside t in which Step may have left a guard.
func (s *Store) guarded(t Term) []Term {
	switch n := s.node(t); n.kind {
	case kindAnd:
		return s.Conjuncts(t &^ 1)
	case kindIff:
		return []Term{Term(n.a), Term(n.b)}
	case kindPrefix:
		return []Term{Term(n.a)}
	}
	return nil
}

func (s *Store) lowestVar(t Term) Var {
	if n := s.node(t); n.kind == kindVar {
		return Var(n.a)
	}
	v, ok := s.symbolic.lowest.Get(t&^1, 0)
	if !ok {
		v = noVar
		for _, part := range s.guarded(t) {
			v = min(v, s.lowestVar(part))
		}
		s.symbolic.lowest.Put(s.Budget, t&^1, 0, v)
	}
	return v
}

// assign sets v, which no variable in t is below.
func (s *Store) assign(t Term, v Var, value Term) Term {
	if s.lowestVar(t) != v {
		return t
	}
	sign, n := t&1, *s.node(t)
	result, ok := s.symbolic.branches.Get(t^sign, value)
	if ok {
		return result ^ sign
	}
	var parts []Term
	for _, part := range s.guarded(t) {
		parts = append(parts, s.assign(part, v, value))
	}
	switch n.kind {
	case kindVar:
		result = value
	case kindAnd:
		result = s.And(parts...)
	case kindIff:
		result = s.Iff(parts[0], parts[1])
	case kindPrefix:
		result = s.Prefix(parts[0], int(n.b))
	}
	s.symbolic.branches.Put(s.Budget, t^sign, value, result)
	return result ^ sign
}
