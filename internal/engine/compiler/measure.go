package compiler

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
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
			return knfa.MayReach(bound, h.Slack, measures...)
		case h.Slack < 0:
			return knfa.Complement(knfa.MayReach(1-bound, -h.Slack, c.measures(c.pool.Negative(n))...))
		}
		return knfa.AtLeast(bound, h.Horizon, measures...)
	}
	atLeast := reaches(h.Bound)
	above := reaches(h.Bound + 1)
	exactly := knfa.Intersect(atLeast, knfa.Complement(above))
	spec := (*engine.Plan)([...]*knfa.Automaton{
		ast.Eq: exactly, ast.Ne: knfa.Complement(exactly),
		ast.Ge: atLeast, ast.Lt: knfa.Complement(atLeast),
		ast.Gt: above, ast.Le: knfa.Complement(above),
	}[h.Cmp]).Spec()
	spec.Construction = "counter"
	return (*knfa.Automaton)(engine.NewPlan(spec))
}

func (c *compiler) summands(b *budget.Budget, sum *ast.Node) []engine.Summand {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.budget, c.predicates.budget = b, b
	return (*engine.Plan)(knfa.AtLeast(0, 0, c.measures(sum)...)).Spec().Sum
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

// mostSpelt bounds the variables whose digits are written with their values, as in pc = a | pc = c.
const mostSpelt = 64

// withDigits returns a formula in which each changes(x) of a variable has the digits of x as its
// predicates. The model may be nil. It leaves alone those that have them already.
func withDigits(m *model.Model, root *ast.Node) *ast.Node {
	if !root.Has(ast.HasChanges) {
		return root
	}
	var pool ast.Pool
	return pool.Transform(root, func(n *ast.Node) *ast.Node {
		name := n.Head().Text
		if n.Op() != ast.Changes || len(n.Args()) != 1 || n.Arg().Head() != (ast.Head{Op: ast.Prop, Text: name}) {
			return n
		}
		var digits []*ast.Node
		switch {
		case m == nil:
			requireProposition(root, name)
		case m.Program() != nil:
			digits = digitsInProgram(&pool, m.Program().System(), name)
		default:
			digits = digitsInFile(&pool, m, name)
		}
		if digits == nil {
			return n
		}
		return pool.Make(n.Head(), digits...)
	})
}

func requireProposition(root *ast.Node, name string) {
	if _, err := value.WithNoModel(root.Names(), 0).Source.Variable(name); err == nil {
		abort.With(
			option.Sayf("changes(%s) needs a model, since no finite automaton remembers every value that a variable could have",
				ast.VariableName(name)),
		)
	}
}

// binary returns predicates that give each of some exclusive propositions another number, from the given one on.
func binary(pool *ast.Pool, props []string, first int) (digits []*ast.Node) {
	for bit := range max(1, bits.Len(uint(first+len(props)-1))) {
		var set []*ast.Node
		for i, prop := range props {
			if (first+i)>>bit&1 == 1 {
				set = append(set, pool.Make(ast.Head{Op: ast.Prop, Text: prop}))
			}
		}
		if set == nil {
			set = append(set, pool.Apply(ast.False))
		}
		digits = append(digits, pool.Apply(ast.Or, set...))
	}
	return digits
}

// digitsInFile gives the number 0 to a state with no value. If some state has two values, each value is a digit of its own.
func digitsInFile(pool *ast.Pool, m *model.Model, name string) (digits []*ast.Node) {
	if _, isProp := m.LookupProp(name); isProp || m.Values(name) == nil {
		return nil
	}
	var props []string
	valued := bitset.New[model.State](m.Len())
	areExclusive := true
	for _, v := range m.Values(name) {
		props, digits = append(props, m.Props()[v.Prop]), append(digits, pool.Make(ast.Head{Op: ast.Prop, Text: m.Props()[v.Prop]}))
		for _, s := range m.Holders(budget.Unlimited(), v.Prop) {
			areExclusive = valued.Insert(s) && areExclusive
		}
	}
	if areExclusive {
		return binary(pool, props, 1)
	}
	return digits
}

func digitsInProgram(pool *ast.Pool, s *system.System, name string) (digits []*ast.Node) {
	if n := s.Netlist(); n != nil {
		s.Lock()
		defer s.Unlock()
		for _, bit := range n.BitsOf(name) {
			digits = append(digits, pool.Make(ast.Head{Op: ast.Prop, Text: bit}))
		}
		return digits
	}
	operand, err := s.Operand(name)
	if err != nil || operand.Type.Boolean {
		return nil
	}
	v := operand.Type
	if ast.VariableName(name) != name {
		name = "(" + name + ")"
	}
	if v.Word.Width == 0 && (v.Values != nil || v.Last() < mostSpelt || v.Lo >= system.FirstSymbol) {
		var props []string
		for i := range v.Last() + 1 {
			props = append(props, name+"="+s.Format(&v, v.At(i)))
		}
		return binary(pool, props, 0)
	}
	for bit := range cmp.Or(int(v.Word.Width), v.Bits()) {
		written := fmt.Sprintf("(%s - (%d)) / %d mod 2 = 1", name, v.Lo, 1<<bit)
		if v.Word.Width > 0 {
			written = fmt.Sprintf("bool(%s[%d:%[2]d])", name, bit)
		}
		digits = append(digits, pool.Make(ast.Head{Op: ast.Prop, Text: written}))
	}
	return digits
}
