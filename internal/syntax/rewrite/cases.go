package rewrite

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Case is one way for a trace to satisfy a formula with balances.
type Case struct {
	// Regular has no balance.
	Regular *ast.Node
	// Balance, unless nil, is a Sum with the comparison >= that must hold too.
	Balance *ast.Node
	// Inside is set if the two speak of some subinterval of the trace, and not of the whole.
	Inside bool
}

// Cases writes a rewritten formula, or its negation, as a union of cases. It is not ok if some
// case would need two balances, an equality, or a balance under any modality but one <G>.
func Cases(b *budget.Budget, n *ast.Node, negated bool) (cases []Case, ok bool) {
	return New(b, 0).split(signed{n, negated})
}

func (r *Rewriter) split(s signed) (cases []Case, ok bool) {
	r.Budget.Spend(256)
	h := s.n.Head()
	conjuncts, isConjunction := s.conjuncts()
	disjuncts, isUnion := s.disjuncts()
	switch {
	case !s.n.Has(ast.HasBalance):
		return []Case{{Regular: r.apply(s)}}, true
	case h.Op == ast.Not:
		return r.split(s.operand(0))
	case h.Op == ast.Sum:
		return r.splitBalance(s)
	case isConjunction:
		return r.splitConjunction(conjuncts)
	case isUnion:
		for _, d := range disjuncts {
			more, ok := r.split(d)
			if !ok {
				return nil, false
			}
			cases = append(cases, more...)
		}
		return cases, true
	case h.Rel == ast.G && (h.Op == ast.Diamond && !s.negated || h.Op == ast.Box && s.negated):
		cases, ok = r.split(signed{s.n.Arg(), s.negated})
		for i, c := range cases {
			cases[i].Inside = c.Balance != nil
			if c.Balance == nil {
				cases[i].Regular = r.pool.Modal(ast.Diamond, ast.G, 1, c.Regular)
			}
		}
		return cases, ok
	}
	return nil, false
}

// splitBalance brings a balance to the form sum >= bound.
func (r *Rewriter) splitBalance(s signed) (cases []Case, ok bool) {
	h := s.n.Head()
	if s.negated {
		h.Cmp = h.Cmp.Negated()
	}
	sum := r.pool.Make(h, s.n.Args()...)
	if h.Cmp == ast.Lt || h.Cmp == ast.Le {
		sum = r.pool.Negative(sum)
	}
	h = sum.Head()
	if h.Cmp == ast.Gt {
		h.Bound++
	}
	if h.Cmp == ast.Eq || h.Cmp == ast.Ne {
		return nil, false
	}
	return []Case{{Regular: r.constant(true), Balance: r.pool.Compared(sum, ast.Ge, h.Bound)}}, true
}

// splitConjunction adds the regular conjuncts to each case of the one conjunct that has a balance.
func (r *Rewriter) splitConjunction(conjuncts []signed) (cases []Case, ok bool) {
	var regular []*ast.Node
	for _, c := range conjuncts {
		switch {
		case !c.n.Has(ast.HasBalance):
			regular = append(regular, r.apply(c))
		case cases != nil:
			return nil, false
		default:
			cases, ok = r.split(c)
			if !ok {
				return nil, false
			}
		}
	}
	for i, c := range cases {
		// A case speaks of one interval, and these would speak of two.
		if c.Inside && regular != nil {
			return nil, false
		}
		cases[i].Regular = r.connect(ast.And, append(slices.Clip(regular), c.Regular)...)
	}
	return cases, true
}
