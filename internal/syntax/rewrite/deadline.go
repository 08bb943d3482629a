package rewrite

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// HasDeadline reports whether a formula of LTL has a window of more than so many steps.
func HasDeadline(root *ast.Node, steps int) bool {
	isLong := func(n *ast.Node) bool { return n.Op() == ast.Temporal && n.Head().Max > steps }
	return root.Head().LTL && slices.ContainsFunc(ast.Walk(root, (*ast.Node).Args), isLong)
}

// BadPrefixes returns, for a formula of LTL, one that does not look ahead: a path fails the first just
// if it starts with a trace that satisfies the second. A search for such a trace needs no guesses about
// the future. For example, G(p -> F[0,100] q) has the bad prefixes that end in p and 101 states without q.
//
// It is nil if failing may take a whole infinite path, as far as the form of the formula tells.
func BadPrefixes(root *ast.Node) *ast.Node {
	p := prefixes{done: map[signed]*ast.Node{}}
	return p.of(signed{root.Args()[1], true})
}

// mostUnrolled bounds the steps of a window around an operand that is no state predicate. Each step is a
// copy of the operand.
const mostUnrolled = 1 << 10

type prefixes struct {
	pool ast.Pool
	done map[signed]*ast.Node
}

// of returns the traces that show a formula, or its negation, to hold at their first state, or nil.
// Whatever extends such a trace is one too.
func (p *prefixes) of(s signed) *ast.Node {
	result, known := p.done[s]
	if !known {
		result = p.find(s)
		p.done[s] = result
	}
	return result
}

func (p *prefixes) predicate(s signed) *ast.Node {
	if s.negated {
		return p.pool.Apply(ast.Not, s.n)
	}
	return s.n
}

func (p *prefixes) find(s signed) *ast.Node {
	switch {
	case s.n.IsPredicate():
		return p.pool.Apply(ast.First, p.predicate(s))
	case s.n.Op() == ast.Not:
		return p.of(s.operand(0))
	case s.n.Relations()&ast.Future == 0:
		return atFirstState(&p.pool, p.predicate(s))
	case s.n.Op() == ast.Temporal && len(s.n.Args()) == 2:
		return p.until(s)
	case s.n.Op() == ast.Temporal:
		return p.temporal(s)
	case s.n.Op() == ast.Iff:
		left, right := s.n.Args()[0], s.n.Args()[1]
		neither := p.pool.Apply(ast.Not, p.pool.Apply(ast.Or, left, right))
		return p.of(signed{p.pool.Apply(ast.Or, p.pool.Apply(ast.And, left, right), neither), s.negated})
	}
	if conjuncts, ok := s.conjuncts(); ok {
		return p.connect(ast.And, conjuncts)
	}
	if disjuncts, ok := s.disjuncts(); ok {
		return p.connect(ast.Or, disjuncts)
	}
	return nil
}

func (p *prefixes) connect(op ast.Op, parts []signed) *ast.Node {
	var args []*ast.Node
	for _, part := range parts {
		args = append(args, p.of(part))
	}
	if slices.Contains(args, nil) {
		return nil
	}
	return p.pool.Apply(op, args...)
}

// until takes an operator with two operands. A trace shows it only if it asks for a goal to be reached.
func (p *prefixes) until(s signed) *ast.Node {
	left := p.of(signed{s.n.Args()[0], s.negated})
	right := p.of(signed{s.n.Args()[1], s.negated})
	switch tense := s.n.Head().Tense; {
	case left == nil || right == nil:
		return nil
	case tense == ast.Until && !s.negated, tense == ast.Release && s.negated:
		return until(&p.pool, left, right)
	case tense == ast.StrongRelease && !s.negated, tense == ast.WeakUntil && s.negated:
		return until(&p.pool, right, p.pool.Apply(ast.And, left, right))
	}
	return nil
}

// temporal takes X, F or G. No trace shows that something holds at every step without a bound.
func (p *prefixes) temporal(s signed) *ast.Node {
	h := s.n.Head()
	operand := signed{s.n.Arg(), s.negated}
	if h.Tense > ast.Globally && h.Tense != ast.WeakNext {
		return nil
	}
	inner := p.of(operand)
	// The operand must hold at some step of the window, or else at all of them.
	isSome := h.Tense.IsNext() || (h.Tense == ast.Finally) != s.negated
	repeat := func(n *ast.Node, least, most int) *ast.Node {
		return p.pool.Make(ast.Head{Op: ast.Repeat, Min: least, Max: most}, n)
	}
	anything := p.pool.Apply(ast.True)
	startsWith := func(wait, wanted *ast.Node) *ast.Node {
		return p.pool.Apply(ast.Match, p.pool.Apply(ast.Concat, wait, wanted, repeat(anything, 0, ast.Unbounded)))
	}
	switch {
	case inner == nil || h.Max == ast.Unbounded && !isSome:
		return nil
	case h.Max == ast.Unbounded:
		return p.pool.Apply(ast.Or, inner, p.pool.Modal(ast.Diamond, ast.E, 1, inner))
	case operand.n.IsPredicate() && isSome:
		return startsWith(repeat(anything, h.Min, h.Max), p.predicate(operand))
	case operand.n.IsPredicate():
		window := repeat(p.predicate(operand), h.Max-h.Min+1, h.Max-h.Min+1)
		return startsWith(repeat(anything, h.Min, h.Min), window)
	case h.Max-h.Min > mostUnrolled:
		return nil
	}
	var places []*ast.Node
	for at := h.Min; at <= h.Max; at++ {
		places = append(places, p.pool.Make(ast.Head{Op: ast.Drop, Times: at}, inner))
	}
	if isSome {
		return p.pool.Apply(ast.Or, places...)
	}
	return p.pool.Apply(ast.And, places...)
}
