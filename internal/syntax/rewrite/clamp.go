package rewrite

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// Clamped returns a formula that has a truth value on every interval where the given one has it, and perhaps on more.
// Each balance that is compared by an order is counted only within so many times its greatest factor of its bound.
func Clamped(formula *ast.Node, value bool, slack int) *ast.Node {
	c := clamping{slack: slack, done: map[signed]*ast.Node{}}
	return c.widened(signed{formula, !value})
}

type clamping struct {
	pool  ast.Pool
	slack int
	done  map[signed]*ast.Node
}

// widened returns a formula that holds more often than the given one, or less often if that is negated.
func (c *clamping) widened(s signed) *ast.Node {
	n := s.n
	switch {
	case !n.Has(ast.HasBalance) || n.Op() == ast.Iff:
		return n
	case c.done[s] != nil:
		return c.done[s]
	case n.Op() == ast.Share:
		c.done[s] = c.pool.Spelt(n.String(), c.widened(signed{c.pool.AsSum(n), s.negated}))
	case n.Op() == ast.Sum:
		c.done[s] = c.sum(s)
	default:
		args := make([]*ast.Node, len(n.Args()))
		for i := range args {
			args[i] = c.widened(s.operand(i))
		}
		c.done[s] = c.pool.Make(n.Head(), args...)
	}
	return c.done[s]
}

// sum gives a balance its Slack, with the sign that errs in the wanted direction. An equality has no such
// direction, and stays a balance.
func (c *clamping) sum(s signed) *ast.Node {
	h := s.n.Head()
	if h.Cmp == ast.Eq || h.Cmp == ast.Ne {
		return s.n
	}
	for _, summand := range s.n.Args() {
		factor := summand.Head().Factor
		const largest = 1 << 20 // so that the product fits in an int of 32 bits
		h.Slack = max(h.Slack, c.slack*min(max(factor, -factor), largest))
	}
	if wantsMore := h.Cmp.Holds(1); wantsMore == s.negated {
		h.Slack = -h.Slack
	}
	return c.pool.Make(h, s.n.Args()...)
}
