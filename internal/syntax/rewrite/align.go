package rewrite

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// In an interval of known length, a suffix of known length starts at a known
// place. It need not be guessed, which would cost a subset of all the places:
//
//	len = 60 & <E>(len = 30 & f)   becomes   len = 60 & (f, after 30 states)

// A withLengths is a formula together with the lengths of the intervals that it is asked about.
type withLengths struct {
	n       *ast.Node
	context lengths
}

// align returns a formula that agrees with n on the intervals whose length is in
// the context. The operands of n must have been aligned for any length.
func (r *Rewriter) align(n *ast.Node, context lengths) *ast.Node {
	if op := n.Op(); op != ast.Match && n.Operands() == nil {
		return n
	}
	result := r.aligned[withLengths{n, context}]
	if result != nil {
		return result
	}
	r.Budget.Spend(32)
	result = n
	switch h := n.Head(); h.Op {
	case ast.And, ast.Or, ast.Implies:
		// The negation of a disjunction or of an implication is a conjunction.
		result = r.alignConjunction(signed{n, h.Op != ast.And}, context)
	case ast.Not, ast.Iff:
		result = r.alignOperands(n, context)
	case ast.Diamond, ast.Box:
		if h.Rel == ast.E {
			result = r.alignSuffix(n, signed{n.Arg(), h.Op == ast.Box}, h.Times, context)
		}
	case ast.Match:
		if suffix, skipped, ok := r.suffixOf(n.Arg()); ok {
			result = r.alignSuffix(n, signed{suffix, false}, skipped, context)
		}
	}
	r.aligned[withLengths{n, context}] = result
	return result
}

// suffixOf reads the regular expression "true^k.. ; s" as a claim that a suffix matches s, after at least
// k states. It is not ok for any other form, or if s matches the empty word, which is no interval.
func (r *Rewriter) suffixOf(regexp *ast.Node) (suffix *ast.Node, skipped int, ok bool) {
	if regexp.Op() != ast.Concat {
		return nil, 0, false
	}
	wait := regexp.Args()[0]
	if wait.Head().Max != ast.Unbounded || wait.Arg().Op() != ast.True {
		return nil, 0, false
	}
	rest := r.pool.Apply(ast.Concat, regexp.Args()[1:]...)
	if r.lengthsOfRegexp(rest, map[*ast.Node]lengths{}).least <= 0 {
		return nil, 0, false
	}
	return r.pool.Apply(ast.Match, rest), wait.Head().Min, true
}

// alignOperands aligns those of a connective.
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
		conjuncts := append(r.bounds(c, context), r.apply(signed{aligned, s.negated}))
		disjuncts = append(disjuncts, r.connect(ast.And, conjuncts...))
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
