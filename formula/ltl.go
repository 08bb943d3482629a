package formula

import (
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// LTL is translated while it is parsed, as in chapter 6 of Molinari, "Model
// Checking: the Interval Way" (2019). A formula is read on intervals of one
// state, and grows by a constant for each operator.

// until reads U, R and W, which bind tighter than & and group to the right.
func (p *parser) until() *ast.Node {
	left := p.unary()
	if p.tok.kind != tName || len(p.tok.text) != 1 || !strings.Contains("URW", p.tok.text) {
		return left
	}
	op := p.advance().text
	right := p.nested(&p.openOperators, p.until)
	switch op {
	case "R":
		return p.release(left, right)
	case "W":
		return p.release(right, p.apply(ast.Or, left, right))
	}
	return p.strongUntil(left, right)
}

// temporal reads X, F, G, a run of them such as GF, or an atom.
func (p *parser) temporal() *ast.Node {
	if p.accept(tOpen) {
		return p.group()
	}
	const wanted = "an LTL formula: a proposition, '!', X, F, G or '('"
	word := p.tok.text
	if p.tok.kind == tName && len(word) == 1 && strings.Contains("URW", word) {
		p.expected(wanted)
	}
	if p.tok.kind != tName || strings.Trim(word, "XFG") != "" || p.peek().kind == tCompare {
		return p.proposition(wanted)
	}
	p.advance()
	n := p.nested(&p.openOperators, p.unary)
	for i := len(word) - 1; i >= 0; i-- {
		switch word[i] {
		case 'X':
			n = p.meets(p.apply(ast.And, p.scope.pool.Length(ast.Eq, 2), p.atEnd(n)))
		case 'F':
			n = p.meets(p.atEnd(n))
		case 'G':
			n = p.apply(ast.Not, p.meets(p.atEnd(p.apply(ast.Not, n))))
		}
	}
	return n
}

func (p *parser) meets(n *ast.Node) *ast.Node {
	return p.make(ast.Head{Op: ast.Diamond, Rel: ast.A, Min: 1}, n)
}

// atEnd holds of an interval whose last state satisfies n.
func (p *parser) atEnd(n *ast.Node) *ast.Node {
	return p.meets(p.apply(ast.And, p.scope.pool.Length(ast.Eq, 1), n))
}

func (p *parser) strongUntil(left, right *ast.Node) *ast.Node {
	before := p.make(ast.Head{Op: ast.Box, Rel: ast.B, Min: 1}, p.atEnd(left))
	return p.meets(p.apply(ast.And, p.atEnd(right), before))
}

func (p *parser) release(left, right *ast.Node) *ast.Node {
	return p.apply(ast.Not, p.strongUntil(p.apply(ast.Not, left), p.apply(ast.Not, right)))
}

// property finishes a parsed formula: LTL speaks of the first state only.
func (p *parser) property(n *ast.Node) *Formula {
	if p.scope.LTL {
		n = p.scope.pool.Make(ast.Head{Op: ast.Implies, LTL: true}, p.scope.pool.Length(ast.Eq, 1), n)
	}
	return (*Formula)(n)
}
