package formula

import (
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

func (p *parser) proposition(wanted string) *ast.Node {
	head := ast.Head{Text: p.tok.text}
	switch p.tok.kind {
	case tTrue:
		head = ast.Head{Op: ast.True}
	case tFalse:
		head = ast.Head{Op: ast.False}
	case tQuoted:
		p.advance()
		if p.atComparison() {
			return p.comparison(head.Text)
		}
		return p.make(ast.Head{Op: ast.Prop, Text: head.Text})
	case tState:
		head.Op = ast.State
	case tPattern:
		head.Op = ast.Pattern
		if _, err := ast.CompilePattern(head.Text); err != nil {
			p.fail(p.tok.start, "%v", err)
		}
	case tName:
		return p.name()
	default:
		p.expected(wanted)
	}
	p.advance()
	return p.make(head)
}

// name reads what starts with a name: a proposition, a comparison, a parameter
// or a let.
func (p *parser) name() *ast.Node {
	if ast.IsReserved(p.tok.text) {
		p.fail(p.tok.start, "expected a formula; a proposition called %s needs quotes", p.tok.text)
	}
	p.tok.end = p.tok.start + ast.VariableLen(p.source[p.tok.start:])
	tok := p.advance()
	tok.text = p.source[tok.start:tok.end]
	if p.atComparison() {
		return p.comparison(tok.text)
	}
	if i := slices.Index(p.params, tok.text); i >= 0 {
		return p.make(ast.Head{Op: ast.Param, Min: i})
	}
	if def := p.scope.lets[tok.text]; def != nil {
		return p.call(tok, def)
	}
	if p.tok.kind == tOpen {
		p.fail(tok.start, "no let called %s is defined above; a proposition with parentheses in its name needs quotes", tok.text)
	}
	return p.make(ast.Head{Op: ast.Prop, Text: tok.text})
}

// atComparison tells "p < 3" from "p <B>q", in which a connective is missing.
func (p *parser) atComparison() bool {
	if p.tok.kind != tCompare {
		return false
	}
	_, isRelation := ast.RelationNamed(p.peek().text)
	return p.tok.cmp != ast.Lt || !isRelation
}

// comparison reads what follows the name of a variable. An equality is the
// proposition "variable=value".
func (p *parser) comparison(variable string) *ast.Node {
	switch cmp := p.advance().cmp; cmp {
	case ast.Eq:
		return p.make(ast.Head{Op: ast.Prop, Text: variable + "=" + p.value()})
	case ast.Ne:
		return p.make(ast.Head{Op: ast.Compare, Text: variable, Cmp: cmp, Value: p.value()})
	default:
		return p.make(ast.Head{Op: ast.Compare, Text: variable, Cmp: cmp, Value: p.number("a number after '" + cmp.String() + "'")})
	}
}

// value reads the right side of "=" or "!=". A string keeps its quotes.
func (p *parser) value() string {
	switch kind := p.tok.kind; {
	case kind == tQuoted:
		return text.Quote(p.advance().text)
	case kind == tName, (kind == tTrue || kind == tFalse) && p.tok.text != "":
		return p.advance().text
	}
	return p.number("a value: a name, true, false, a number or a string in quotes")
}

// number reads a signed decimal.
func (p *parser) number(wanted string) string {
	sign := ""
	if p.accept(tMinus) {
		sign = "-"
	} else {
		p.accept(tPlus)
	}
	if p.tok.kind != tNumber {
		p.expected(wanted)
	}
	if rest, ok := strings.CutPrefix(p.source[p.tok.end:], "."); ok {
		if digits := len(rest) - len(strings.TrimLeft(rest, "0123456789")); digits > 0 {
			p.tok.end += 1 + digits
		}
	}
	if text.NameLen(p.source[p.tok.end:]) > 0 {
		p.fail(p.tok.start, "expected %s", wanted)
	}
	tok := p.advance()
	return sign + p.source[tok.start:tok.end]
}
