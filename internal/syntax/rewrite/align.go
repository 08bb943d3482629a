package rewrite

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// In an interval of known length, a suffix of known length starts at a known
// place. It need not be guessed, which would cost a subset of all the places:
//
//	len = 60 & <E>(len = 30 & f)   becomes   len = 60 & (f, after 30 states)

type alignment struct {
	n       *ast.Node
	context lengths
}

// align returns a formula that agrees with n on the intervals whose length is in
// the context. The operands of n must have been aligned for any length.
func (r *Rewriter) align(n *ast.Node, context lengths) *ast.Node {
	if op := n.Op(); op != ast.Match && n.Operands() == nil {
		return n
	}
	result := r.aligned[alignment{n, context}]
	if result != nil {
		return result
	}
	r.Budget.Spend(32)
	switch h := n.Head(); h.Op {
	case ast.And, ast.Or, ast.Implies:
		result = r.alignConjunction(signed{n, h.Op != ast.And}, context)
	case ast.Not, ast.Iff:
		result = r.alignOperands(n, context)
	case ast.Diamond, ast.Box:
		result = n
		if h.Rel == ast.E {
			result = r.alignSuffix(n, signed{n.Arg(), h.Op == ast.Box}, h.Times, context)
		}
	case ast.Match: // {true* ; r} is a suffix too
		result = n
		if n.Arg().Op() == ast.Concat {
			if wait, rest := n.Arg().Args()[0], n.Arg().Args()[1:]; wait.Head().Max == ast.Unbounded && wait.Arg().Op() == ast.True {
				suffix := r.pool.Apply(ast.Concat, rest...)
				if r.lengthsOfRegexp(suffix, map[*ast.Node]lengths{}).least > 0 {
					result = r.alignSuffix(n, signed{r.pool.Apply(ast.Match, suffix), false}, wait.Head().Min, context)
				}
			}
		}
	default:
		result = n
	}
	r.aligned[alignment{n, context}] = result
	return result
}

func (r *Rewriter) alignOperands(n *ast.Node, context lengths) *ast.Node {
	if context == anyLength {
		return n
	}
	args := make([]*ast.Node, len(n.Args()))
	for i, arg := range n.Args() {
		args[i] = r.align(arg, context)
	}
	if slices.Equal(args, n.Args()) {
		return n
	}
	return r.rebuild(n.Op(), args)
}

// cases splits a range into single lengths, unless they are too many.
func (r *Rewriter) cases(l lengths) (cases []lengths) {
	if l.most-l.least >= r.maxCases || l.most == unbounded {
		return nil
	}
	for n := l.least; n <= l.most; n++ {
		cases = append(cases, exactly(n))
	}
	return cases
}

func (r *Rewriter) apply(s signed) *ast.Node {
	if s.negated {
		return r.negate(s.n)
	}
	return s.n
}

// alignConjunction aligns the formula in s, where s is a conjunction. Its operands
// matter only at the lengths that all of them allow. The result states those
// lengths, since the operands that implied them may have changed.
func (r *Rewriter) alignConjunction(s signed, context lengths) *ast.Node {
	possible := context.intersect(r.lengthsOf(s))
	if possible.isEmpty() {
		return r.constant(s.negated)
	}
	cases := r.cases(possible)
	if cases == nil {
		cases = []lengths{possible}
	}
	var disjuncts []*ast.Node
	changed := false
	for _, c := range cases {
		aligned := r.alignOperands(s.n, c)
		changed = changed || aligned != s.n
		disjuncts = append(disjuncts, r.connect(ast.And, append(r.bounds(c, context), r.apply(signed{aligned, s.negated}))...))
	}
	if !changed {
		return s.n
	}
	return r.apply(signed{r.connect(ast.Or, disjuncts...), s.negated})
}

// bounds returns the atoms that narrow the context down to a range.
func (r *Rewriter) bounds(l, context lengths) (atoms []*ast.Node) {
	if l != context && l.least == l.most {
		return []*ast.Node{r.pool.Length(ast.Eq, l.least)}
	}
	if l.least > context.least {
		atoms = append(atoms, r.pool.Length(ast.Ge, l.least))
	}
	if l.most < context.most {
		atoms = append(atoms, r.pool.Length(ast.Le, l.most))
	}
	return atoms
}

// alignSuffix takes a formula which says that a suffix, after at least the given
// states, satisfies the operand; or, if that is negated, that none does.
func (r *Rewriter) alignSuffix(n *ast.Node, operand signed, skipped int, context lengths) *ast.Node {
	cases := r.cases(r.lengthsOf(operand))
	if context.least != context.most || context.most == unbounded || cases == nil {
		return n
	}
	var places []*ast.Node
	for _, c := range cases {
		if dropped := context.least - c.least; dropped >= skipped {
			suffix := r.apply(signed{r.align(operand.n, c), operand.negated})
			places = append(places, r.pool.Make(ast.Head{Op: ast.Drop, Times: dropped}, suffix))
		}
	}
	return r.apply(signed{r.connect(ast.Or, places...), operand.negated})
}
