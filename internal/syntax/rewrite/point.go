package rewrite

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// Many formulas hold on some subinterval only if they hold on a single state.
// Then <G> of them is some(b), and an invariant such as [G](p -> q) is all(b):
// one predicate, however many propositions it has.

type signed struct {
	n       *ast.Node
	negated bool
}

// A point describes a formula that, if it holds on an interval, holds on one of
// its states alone.
type point struct {
	predicate *ast.Node // for a state alone; nil if the formula is not of this kind
	every     bool      // it then holds on every state alone
}

func (r *Rewriter) point(n *ast.Node, negated bool) point {
	p, ok := r.points[signed{n, negated}]
	if !ok {
		r.budget.Spend(8)
		p = r.findPoint(n, negated)
		r.points[signed{n, negated}] = p
	}
	return p
}

func (r *Rewriter) findPoint(n *ast.Node, negated bool) point {
	switch op := n.Op(); op {
	case ast.First, ast.Last, ast.All, ast.Some:
		if negated {
			return point{r.negate(n.Arg()), op == ast.Some}
		}
		return point{n.Arg(), op == ast.All}
	case ast.Not:
		return r.point(n.Arg(), !negated)
	case ast.And, ast.Or, ast.Implies:
		var predicates []*ast.Node
		choosers := 0 // the operands that hold on a state of their own choosing
		for i, arg := range n.Args() {
			p := r.point(arg, negated != (op == ast.Implies && i == 0))
			if p.predicate == nil {
				return point{}
			} else if !p.every {
				choosers++
			}
			predicates = append(predicates, p.predicate)
		}
		if (op == ast.And) == negated {
			return point{r.pool.Apply(ast.Or, predicates...), choosers == 0}
		} else if choosers <= 1 {
			return point{r.pool.Apply(ast.And, predicates...), choosers == 0}
		}
	}
	return point{}
}
