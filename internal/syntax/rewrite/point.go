package rewrite

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// Many formulas hold on some subinterval only if they hold on a single state.
// Then <G> of them is some(b), and an invariant such as [G](p -> q) is all(b):
// one predicate, however many propositions it has.

// A point describes a formula that, if it holds on an interval, holds on one of
// its states alone.
type point struct {
	predicate *ast.Node // for a state alone; nil if the formula is not of this kind
	every     bool      // it then holds on every state alone
}

func (r *Rewriter) point(s signed) point {
	p, ok := r.points[s]
	if !ok {
		r.Budget.Spend(8)
		p = r.findPoint(s)
		r.points[s] = p
	}
	return p
}

func (r *Rewriter) findPoint(s signed) point {
	switch op := s.n.Op(); op {
	case ast.First, ast.Last, ast.All, ast.Some:
		if s.negated {
			return point{r.negate(s.n.Arg()), op == ast.Some}
		}
		return point{s.n.Arg(), op == ast.All}
	case ast.Not:
		return r.point(s.operand(0))
	case ast.And, ast.Or, ast.Implies:
		var predicates []*ast.Node
		choosers := 0 // the operands that hold on a state of their own choosing
		for i := range s.n.Args() {
			p := r.point(s.operand(i))
			if p.predicate == nil {
				return point{}
			}
			if !p.every {
				choosers++
			}
			predicates = append(predicates, p.predicate)
		}
		if isDisjunction := (op == ast.And) == s.negated; isDisjunction {
			return point{r.pool.Apply(ast.Or, predicates...), choosers == 0}
		}
		// Two could choose different states, as in some(p) & some(q).
		if choosers <= 1 {
			return point{r.pool.Apply(ast.And, predicates...), choosers == 0}
		}
	}
	return point{}
}

// An end is what atEnd was asked.
type end struct {
	n        *ast.Node
	relation ast.Relation
}

// atEnd returns a formula that holds on an interval just if n holds on its last
// state alone, for the relation A, or on its first, for Abar. It is nil if that
// would need the modality. The translation of LTL is full of such formulas.
func (r *Rewriter) atEnd(n *ast.Node, relation ast.Relation) *ast.Node {
	result, known := r.ends[end{n, relation}]
	if !known {
		r.Budget.Spend(8)
		result = r.findAtEnd(n, relation)
		r.ends[end{n, relation}] = result
	}
	return result
}

func (r *Rewriter) findAtEnd(n *ast.Node, relation ast.Relation) *ast.Node {
	atom, further := ast.Last, ast.L
	if relation == ast.Abar {
		atom, further = ast.First, ast.Lbar
	}
	// The lengths alone may decide the formula on one state.
	for _, value := range []bool{false, true} {
		if r.lengthsOf(signed{n, value}).intersect(exactly(1)).isEmpty() {
			return r.constant(value)
		}
	}
	switch h := n.Head(); h.Op {
	case ast.First, ast.Last, ast.All, ast.Some:
		return r.pool.Apply(atom, n.Arg())
	case ast.Diamond, ast.Box:
		// These relations see only the end of an interval anyway.
		if h.Rel == relation || h.Rel == further {
			return n
		}
	case ast.Not, ast.And, ast.Or, ast.Implies, ast.Iff:
		args := make([]*ast.Node, len(n.Args()))
		for i, arg := range n.Args() {
			args[i] = r.atEnd(arg, relation)
			if args[i] == nil {
				return nil
			}
		}
		return r.rebuild(h.Op, args)
	}
	return nil
}

// rebuild applies a connective to rewritten operands.
func (r *Rewriter) rebuild(op ast.Op, args []*ast.Node) *ast.Node {
	switch op {
	case ast.Not:
		return r.negate(args[0])
	case ast.And, ast.Or:
		return r.connect(op, args...)
	}
	return r.relate(op, args[0], args[1])
}
