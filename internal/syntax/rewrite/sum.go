package rewrite

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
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
		return r.constant(h.Cmp.Holds(cmp.Compare(0, h.Bound)))
	case len(summands) > 1:
		return n
	}
	// With one measure m, the comparison of factor * m is one of m itself.
	only, factor := n.Arg(), n.Arg().Head().Factor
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
	switch isSameFromOne := h.Bound == 0 || h.Bound == 1 && atOne == h.Cmp.Holds(1); {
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
	key := alignment{n, lengths{1, most}}
	if known := r.bounded[key]; known != nil {
		return known
	}
	r.Budget.Spend(32)
	h := n.Head()
	switch {
	case h.Op == ast.And || h.Op == ast.Or || h.Op == ast.Implies:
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
	complements, isUnion := s.not().conjuncts()
	switch {
	case !s.n.Has(ast.HasBalance):
		return []Case{{Regular: r.apply(s)}}, true
	case h.Op == ast.Not:
		return r.split(signed{s.n.Arg(), !s.negated})
	case h.Op == ast.Sum:
		return r.splitBalance(s)
	case isConjunction:
		return r.splitConjunction(conjuncts)
	case isUnion:
		for _, c := range complements {
			more, ok := r.split(c.not())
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
	return []Case{{Regular: r.constant(true), Balance: r.pool.Compared(sum, ast.Ge, h.Bound)}}, h.Cmp != ast.Eq && h.Cmp != ast.Ne
}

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
		if c.Inside && regular != nil {
			return nil, false
		}
		cases[i].Regular = r.connect(ast.And, append(slices.Clip(regular), c.Regular)...)
	}
	return cases, true
}
