package rewrite

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// StartOfFailure returns a state predicate that holds at the first state of every interval which
// fails a rewritten formula. It is nil if the formula plainly speaks of that state alone, or has no such predicate.
func StartOfFailure(b *budget.Budget, root *ast.Node) *ast.Node {
	r := New(b, 0)
	if root.Op() == ast.First || r.lengthsOf(signed{root, true}).most == 1 {
		return nil
	}
	if start := r.startOf(signed{root, true}); start.Op() != ast.True {
		return start
	}
	return nil
}

// startOf returns a predicate that the first state of each satisfying interval satisfies. It is true if
// nothing is known.
func (r *Rewriter) startOf(s signed) *ast.Node {
	r.Budget.Spend(32)
	conjuncts, isConjunction := s.conjuncts()
	disjuncts, isUnion := s.disjuncts()
	var starts []*ast.Node
	switch op := s.n.Op(); {
	case isConjunction:
		for _, c := range conjuncts {
			starts = append(starts, r.startOf(c))
		}
		return r.connect(ast.And, starts...)
	case isUnion:
		for _, d := range disjuncts {
			starts = append(starts, r.startOf(d))
		}
		return r.connect(ast.Or, starts...)
	case op == ast.Not:
		return r.startOf(s.operand(0))
	case op == ast.First, op == ast.All && !s.negated, op == ast.Some && s.negated:
		return r.apply(signed{s.n.Arg(), s.negated})
	case op == ast.Match && !s.negated:
		return r.startOfRegexp(s.n.Arg())
	}
	return r.constant(true)
}

// startOfRegexp returns a predicate that the first letter of each non-empty word satisfies.
func (r *Rewriter) startOfRegexp(n *ast.Node) *ast.Node {
	r.Budget.Spend(32)
	if n.IsPredicate() {
		return r.pool.Make(n.Head(), n.Args()...)
	}
	var starts []*ast.Node
	for _, part := range n.Args() {
		starts = append(starts, r.startOfRegexp(part))
		if n.Op() == ast.Concat && r.lengthsOfRegexp(part, map[*ast.Node]lengths{}).least > 0 {
			break
		}
	}
	return r.connect(ast.Or, starts...)
}
