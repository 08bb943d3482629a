package sweep

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// formula returns the node of a subformula, and translates it at its first use.
func (p *Program) formula(n *ast.Node) ref {
	r, isKnown := p.refs[n]
	if !isKnown {
		r = p.translate(n)
		p.refs[n] = r
	}
	return r
}

func (p *Program) translate(n *ast.Node) ref {
	var operands []ref
	if op := n.Op(); op >= ast.Not && op <= ast.Iff || op == ast.Within {
		for _, arg := range n.Args() {
			operands = append(operands, p.formula(arg))
		}
	}
	switch h := n.Head(); h.Op {
	case ast.True:
		return truth
	case ast.False:
		return falsehood
	case ast.Not:
		return operands[0].not()
	case ast.And, ast.Within:
		return p.and(operands...)
	case ast.Or:
		return p.or(operands...)
	case ast.Implies:
		return p.or(operands[0].not(), operands[1])
	case ast.Iff:
		return p.or(p.and(operands...), p.or(operands...).not())
	case ast.First, ast.Last:
		end := node{kind: last, bit: p.compiler.Vocabulary.Bit(n.Arg())}
		if (h.Op == ast.First) != p.isBackward {
			end.kind = first
		}
		return p.add(end)
	case ast.All:
		return p.all(n.Arg())
	case ast.Some:
		return p.add(node{kind: has, bit: p.compiler.Vocabulary.Bit(n.Arg())})
	case ast.Phase:
		bit := p.compiler.Vocabulary.Bit(n.Arg())
		p.Usage.NextRow = true
		p.Usage.previous = true
		return p.and(p.all(n.Arg()), p.add(node{kind: head, bit: bit}), p.add(node{kind: goesOn, bit: bit}).not())
	case ast.Len:
		return p.length(h.Cmp, h.Bound)
	case ast.Share:
		return p.sum(p.compiler.pool.AsSum(n))
	case ast.Sum:
		return p.sum(n)
	case ast.Valued:
		return p.valued(n)
	case ast.Spelt:
		return p.formula(n.Arg())
	case ast.Duration:
		return p.duration(h)
	case ast.Temporal:
		return p.formula(p.compiler.pool.Translate(h, n.Args()...))
	case ast.Match:
		return p.regexp(n.Arg())
	case ast.Diamond:
		return p.modality(h.Rel, h.Times, n.Arg())
	case ast.Box:
		return p.modality(h.Rel, h.Times, p.compiler.pool.Apply(ast.Not, n.Arg())).not()
	}
	return p.all(n)
}

func (p *Program) all(predicate *ast.Node) ref {
	return p.add(node{kind: lacks, bit: p.compiler.Vocabulary.Bit(predicate)}).not()
}

// compared builds any comparison from those of the forms m >= k and m > k.
func (p *Program) compared(relation ast.Cmp, reaches func(strictly bool) ref) ref {
	switch relation {
	case ast.Ge, ast.Gt:
		return reaches(relation == ast.Gt)
	case ast.Eq:
		return p.and(reaches(false), reaches(true).not())
	}
	return p.compared(relation.Negated(), reaches).not()
}

func (p *Program) length(relation ast.Cmp, n int) ref {
	pool := &p.compiler.pool
	length := pool.Make(ast.Head{Op: ast.Length, Factor: 1})
	return p.sum(pool.Make(ast.Head{Op: ast.Sum, Cmp: relation, Bound: n}, length))
}

// sum translates a comparison of counts. With one sign, the sum only grows with the interval, and so is a cut.
func (p *Program) sum(n *ast.Node) ref {
	if !slices.ContainsFunc(n.Args(), func(s *ast.Node) bool { return s.Head().Factor > 0 }) {
		n = p.compiler.pool.Negative(n)
	}
	h := n.Head()
	source := p.counter(n.Args())
	if n.Has(ast.HasBalance) {
		return p.add(node{kind: balance, source: source, cmp: h.Cmp, bound: int64(h.Bound)})
	}
	return p.compared(h.Cmp, func(strictly bool) ref {
		bound := int64(h.Bound)
		if strictly {
			bound++
		}
		if bound <= p.counters[source].perRow {
			return truth
		}
		return p.add(node{kind: atLeast, source: source, bound: bound})
	})
}

func (p *Program) duration(h ast.Head) ref {
	p.Usage.Times = true
	return p.compared(h.Cmp, func(strictly bool) ref {
		n := node{kind: lasts, written: h.Value, cmp: ast.Ge}
		if strictly {
			n.cmp = ast.Gt
		}
		p.compiler.convertSpan(&n)
		return p.add(n)
	})
}

func (c *Compiler) convertSpan(n *node) {
	n.span = cell.Above(c.Vocabulary.Span(n.written), n.cmp == ast.Gt)
}

// ConvertSpans asks the vocabulary again for all of them, as the first row may have told their unit. No run
// must have started.
func (c *Compiler) ConvertSpans() {
	for _, p := range c.all {
		for id := range p.nodes {
			if n := &p.nodes[id]; n.kind == lasts {
				c.convertSpan(n)
			}
		}
	}
}

var mirrored = map[ast.Relation]ast.Relation{
	ast.A:    ast.Abar,
	ast.Abar: ast.A,
	ast.B:    ast.E,
	ast.E:    ast.B,
	ast.Bbar: ast.Ebar,
	ast.Ebar: ast.Bbar,
}

// modality translates a diamond, taken so many times. A program that runs backwards sees each relation mirrored.
func (p *Program) modality(relation ast.Relation, times int, operand *ast.Node) ref {
	for range times - 1 { // from the inside, which keeps the recursion shallow
		operand = p.compiler.pool.Modal(ast.Diamond, relation, 1, operand)
		p.formula(operand)
	}
	if route, ok := relation.Route(); ok && relation != ast.D {
		return p.modality(route.Outer, 1, p.compiler.Between(route, operand))
	}
	if other, ok := mirrored[relation]; ok && p.isBackward {
		relation = other
	}
	switch {
	case relation == ast.A && isAboutOneRow(operand): // It is the last row of the interval.
		return p.or(p.formula(operand), p.inward(ast.E, p.formula(operand)))
	case relation == ast.A:
		return p.add(node{kind: meets, source: p.pass(operand, false)})
	case relation == ast.Bbar:
		return p.add(node{kind: starts, source: p.pass(operand, true)})
	}
	return p.inward(relation, p.formula(operand))
}

// isAboutOneRow reports whether a formula has the conjunct len = 1.
func isAboutOneRow(n *ast.Node) bool {
	return n.Op() == ast.And && slices.ContainsFunc(n.Args(), func(conjunct *ast.Node) bool {
		h := conjunct.Head()
		return h.Op == ast.Len && h.Cmp == ast.Eq && h.Bound == 1
	})
}

// Between returns what the interval between the two steps of a route must satisfy.
func (c *Compiler) Between(route ast.Route, operand *ast.Node) *ast.Node {
	inner := c.pool.Modal(ast.Diamond, route.Inner, 1, operand)
	if route.Long {
		return c.pool.Apply(ast.And, c.pool.Length(ast.Gt, 1), inner)
	}
	return inner
}

// inward applies a modality that needs no later row, as seen in the direction of the program.
func (p *Program) inward(relation ast.Relation, operand ref) ref {
	switch relation {
	case ast.Dp:
		return p.or(p.inward(ast.B, operand), p.inward(ast.E, operand), p.inward(ast.D, operand))
	case ast.Ebar:
		return p.add(node{kind: notAfter, operand: operand}).not()
	case ast.B:
		return p.add(node{kind: startedBy, operand: operand})
	case ast.E:
		return p.add(node{kind: finishedBy, operand: operand})
	case ast.D:
		return p.add(node{kind: contains, operand: operand})
	case ast.Abar:
		return p.add(node{kind: metBy, operand: operand})
	}
	return p.add(node{kind: somewhere, operand: operand})
}
