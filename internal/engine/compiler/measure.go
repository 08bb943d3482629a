package compiler

import (
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// measures returns the left side of a Sum.
func (c *compiler) measures(sum *ast.Node) (measures []knfa.Measure) {
	first := func(b *ast.Node) *knfa.Automaton {
		key := c.pool.Apply(ast.First, b)
		if c.done[key] == nil { // It is no subformula, so statistics leave it out.
			c.done[key] = c.atom(key)
		}
		return c.done[key]
	}
	for _, summand := range sum.Args() {
		var predicates []*knfa.Automaton
		for _, b := range summand.Args() {
			predicates = append(predicates, first(b))
		}
		var m knfa.Measure
		switch summand.Op() {
		case ast.Length:
			m = knfa.Count(first(c.pool.Apply(ast.True)))
		case ast.Count:
			m = knfa.Count(predicates[0])
		case ast.Rises:
			m = knfa.Rises(predicates[0])
		default:
			m = knfa.Changes(predicates...)
		}
		measures = append(measures, m.Times(summand.Head().Factor))
	}
	return measures
}

// sum compiles a comparison of measures from one counter, or for an equality from two.
func (c *compiler) sum(n *ast.Node) *knfa.Automaton {
	h, measures := n.Head(), c.measures(n)
	reaches := func(bound int) *knfa.Automaton {
		switch {
		case h.Slack > 0:
			return mayReach(bound, h.Slack, measures)
		case h.Slack < 0:
			// The sum is sure to reach the bound if its negative cannot reach 1 - bound.
			return knfa.Complement(mayReach(1-bound, -h.Slack, c.measures(c.pool.Negative(n))))
		}
		return knfa.AtLeast(bound, h.Horizon, measures...)
	}
	atLeast := reaches(h.Bound)
	above := reaches(h.Bound + 1)
	exactly := knfa.Intersect(atLeast, knfa.Complement(above))
	byRelation := [...]*knfa.Automaton{
		ast.Eq: exactly, ast.Ne: knfa.Complement(exactly),
		ast.Ge: atLeast, ast.Lt: knfa.Complement(atLeast),
		ast.Gt: above, ast.Le: knfa.Complement(above),
	}
	spec := (*engine.Plan)(byRelation[h.Cmp]).Spec()
	spec.Construction = "counter"
	return (*knfa.Automaton)(engine.NewPlan(spec))
}

func mayReach(bound, slack int, measures []knfa.Measure) *knfa.Automaton {
	return (*knfa.Automaton)(engine.MayReach(bound, slack, summandsOf(measures)))
}

// summandsOf returns measures in the engine's terms. Package knfa keeps those private, but the plan of a counter lists them.
func summandsOf(measures []knfa.Measure) []engine.Summand {
	return (*engine.Plan)(knfa.AtLeast(0, 0, measures...)).Spec().Sum
}

// summands serves as [engine.Spec.Summands].
func (c *compiler) summands(b *budget.Budget, sum *ast.Node) []engine.Summand {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.budget, c.predicates.budget = b, b
	return summandsOf(c.measures(sum))
}

// ErrBalance is the error for a balance that stands where it cannot be decided.
var ErrBalance = errors.New("this compares a share, or measures with each other. That is not regular, so no finite automaton decides it. " +
	"It may stand beside a bound on the length, as in len <= 20 & C; with <, <=, > or >=, as the C of C, f -> C, [G]C or [G](f -> C) " +
	"under check, in conjunctions of those, and of f & C under empty; in a log; and under eval, outside any modality that leaves the trace")

// requireRegular refuses the balances that have no bound on the length, unless the options allow them.
func requireRegular(rewritten *ast.Node, opts Options) {
	for _, n := range ast.Walk(rewritten, (*ast.Node).Operands) {
		h := n.Head()
		leaves := (h.Op == ast.Diamond || h.Op == ast.Box) && ast.SetOf(h.Rel)&ast.Outward != 0
		if n.Has(ast.HasBalance) && (leaves || !opts.Balances) {
			abort.With(ErrBalance)
		}
	}
}
