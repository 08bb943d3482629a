package rewrite

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// sum brings a comparison of measures to a form in which some factor is positive. Those that
// only ask whether something happens at all become other atoms.
func (r *Rewriter) sum(n *ast.Node) *ast.Node {
	summands := slices.DeleteFunc(slices.Clone(n.Args()), func(s *ast.Node) bool { return s.Head().Factor == 0 })
	n = r.pool.Make(n.Head(), summands...)
	if !slices.ContainsFunc(summands, func(s *ast.Node) bool { return s.Head().Factor > 0 }) {
		n = r.pool.Negative(n)
	}
	h := n.Head()
	switch {
	case n.Has(ast.HasBalance) || h.Slack != 0:
		return n
	case len(summands) == 0 || h.Bound < 0:
		// All factors are positive now, so the sum is never below zero.
		return r.constant(h.Cmp.Holds(cmp.Compare(0, h.Bound)))
	case len(summands) > 1:
		return n
	}
	return r.oneMeasure(h, n.Arg())
}

// oneMeasure writes a comparison of factor * m, where the factor is positive, as one of m itself.
func (r *Rewriter) oneMeasure(h ast.Head, only *ast.Node) *ast.Node {
	factor := only.Head().Factor
	if h.Bound%factor != 0 {
		if h.Cmp == ast.Eq || h.Cmp == ast.Ne {
			return r.constant(h.Cmp == ast.Ne)
		}
		// The bound is rounded down, and no multiple lies between the two.
		if h.Cmp.Holds(-1) {
			h.Cmp = ast.Le
		} else {
			h.Cmp = ast.Gt
		}
	}
	h.Bound /= factor
	head := only.Head()
	head.Factor = 1
	atZero := h.Cmp.Holds(cmp.Compare(0, h.Bound))
	atOne := h.Cmp.Holds(cmp.Compare(1, h.Bound))
	// If all values from 1 on compare alike, it only matters whether the measure is zero.
	isSameFromOne := h.Bound == 0 || h.Bound == 1 && atOne == h.Cmp.Holds(1)
	switch {
	case only.Op() == ast.Length:
		return r.pool.Length(h.Cmp, h.Bound)
	case isSameFromOne && atZero == atOne:
		return r.constant(atZero)
	case isSameFromOne && only.Op() != ast.Rises:
		return r.apply(signed{r.never(only), atOne})
	}
	return r.pool.Make(h, r.pool.Make(head, only.Args()...))
}

// never returns a formula for a count or for changes being zero. For a wide variable, that
// spares the automaton from remembering its value.
func (r *Rewriter) never(summand *ast.Node) *ast.Node {
	var conjuncts []*ast.Node
	for _, b := range summand.Args() {
		constant := r.pool.Apply(ast.All, r.negate(b))
		if summand.Op() == ast.Changes {
			constant = r.pool.Apply(ast.Or, constant, r.pool.Apply(ast.All, b))
		}
		conjuncts = append(conjuncts, constant)
	}
	return r.connect(ast.And, conjuncts...)
}

// bound marks each balance with the greatest length at which its value can matter, given that
// the formula's own matters only up to most. In "len <= 20 & C" that is 20, and up to any
// fixed length a finite automaton decides C.
func (r *Rewriter) bound(n *ast.Node, most int) *ast.Node {
	if !n.Has(ast.HasBalance) {
		return n
	}
	key := withLengths{n, lengths{1, most}}
	if known := r.bounded[key]; known != nil {
		return known
	}
	r.Budget.Spend(32)
	h := n.Head()
	switch {
	case h.Op == ast.And || h.Op == ast.Or || h.Op == ast.Implies:
		// On longer intervals a conjunction is false, and a disjunction true, whatever the balance is.
		most = min(most, max(1, r.lengthsOf(signed{n, h.Op != ast.And}).most))
	case (h.Op == ast.Diamond || h.Op == ast.Box) && ast.SetOf(h.Rel)&ast.Outward != 0:
		most = unbounded
	case h.Op == ast.Sum && most < unbounded:
		h.Horizon = most
	}
	if h.Op == ast.Sum {
		r.bounded[key] = r.pool.Make(h, n.Args()...)
	} else {
		r.bounded[key] = r.pool.Map(n, func(arg *ast.Node) *ast.Node { return r.bound(arg, most) })
	}
	return r.bounded[key]
}
