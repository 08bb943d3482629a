package rewrite

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// A signed is a formula or its negation. The rules look at formulas through it,
// so that boxes, implications and negations need no rules of their own.
type signed struct {
	n       *ast.Node
	negated bool
}

func (s signed) not() signed { return signed{s.n, !s.negated} }

// conjuncts reads a formula as a conjunction, if it is one up to De Morgan's laws.
// For example, the negation of a -> b has the conjuncts a and !b.
func (s signed) conjuncts() (conjuncts []signed, ok bool) {
	op := s.n.Op()
	isConjunction := op == ast.And && !s.negated || (op == ast.Or || op == ast.Implies) && s.negated
	if !isConjunction {
		return nil, false
	}
	for i := range s.n.Args() {
		conjuncts = append(conjuncts, s.operand(i))
	}
	return conjuncts, true
}

// disjuncts reads a formula as a disjunction, if it is one up to De Morgan's laws.
func (s signed) disjuncts() (disjuncts []signed, ok bool) {
	complements, ok := s.not().conjuncts()
	for _, c := range complements {
		disjuncts = append(disjuncts, c.not())
	}
	return disjuncts, ok
}

// operand returns one with the sign that it has in the whole. That of a negation, and the
// premise of an implication, have the other sign.
func (s signed) operand(i int) signed {
	isFlipped := s.n.Op() == ast.Not || s.n.Op() == ast.Implies && i == 0
	return signed{s.n.Args()[i], s.negated != isFlipped}
}

// apply returns a signed formula as a plain one.
func (r *Rewriter) apply(s signed) *ast.Node {
	if s.negated {
		return r.negate(s.n)
	}
	return s.n
}
