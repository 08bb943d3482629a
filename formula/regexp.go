package formula

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// regexp reads what stands between braces. From the loosest to the tightest, the operators are |, ;, the
// repetitions, & and !.
func (p *parser) regexp() *ast.Node { return p.chain(tOr, ast.Or, p.sequence) }

func (p *parser) sequence() *ast.Node { return p.chain(tThen, ast.Concat, p.repetition) }

// repetition reads a letter or a group, and any of *, +, ? and ^n after it.
func (p *parser) repetition() *ast.Node {
	n := p.chain(tAnd, ast.And, p.letter)
	for {
		head := ast.Head{Op: ast.Repeat, Max: ast.Unbounded}
		switch {
		case p.accept(tStar):
			head.Min = 0
		case p.accept(tPlus):
			head.Min = 1
		case p.accept(tMaybe):
			head.Max = 1
		case p.accept(tPower):
			head.Min = p.count()
			head.Max = head.Min
			if p.accept(tRange) {
				head.Max = p.upperBound(head.Min)
			}
		case p.tok.kind == tAnd:
			p.fail(p.tok.start, "inside a regular expression '&' takes only state predicates")
		default:
			return n
		}
		n = p.make(head, n)
	}
}

// upperBound reads what follows "^n..", which may be nothing.
func (p *parser) upperBound(least int) int {
	if p.tok.kind != tNumber && p.tok.kind != tName {
		return ast.Unbounded
	}
	at := p.tok.start
	most := p.count()
	if most < least && !p.needsArguments {
		p.fail(at, "expected an upper bound of at least %d", least)
	}
	return most
}

// letter reads a state predicate, eps, or a regular expression in parentheses.
func (p *parser) letter() *ast.Node {
	switch at := p.tok.start; {
	case p.accept(tNot):
		return p.connect(at, ast.Not, p.nested(&p.openOperators, p.letter))
	case p.accept(tEps):
		return p.apply(ast.Eps)
	case p.tok.kind == tOpen && !p.atValues():
		p.advance()
		n := p.nested(&p.openGroups, func() *ast.Node { return p.equivalence(p.regexp) })
		p.expect(tClose, "';', '|', '*', '+', '?', '^' or ')'")
		return n
	}
	return p.unary()
}
