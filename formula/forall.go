package formula

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// atForall reports whether "forall x in" is next. The word is not reserved, so "forall U in U p" is a
// formula of LTL about two propositions.
func (p *parser) atForall() bool {
	if !p.tok.isWord("forall") || p.peek().kind != tName {
		return false
	}
	next := p.scan(p.peek().end)
	return next.isWord("in") && !p.scan(next.end).isLetter(infixLetters)
}

// forall reads "forall i in 0..3: f" or "forall c in {a, b}: f", and reads f anew for each value.
func (p *parser) forall() *ast.Node {
	p.advance()
	variable := p.advance()
	if _, taken := p.argumentNamed(variable.text); taken {
		p.fail(variable.start, "there is already a parameter called %s", variable.text)
	}
	p.advance()
	values := p.values()
	if p.tok.kind != tColon {
		p.expected("':' and a formula")
	}
	var conjuncts []*ast.Node
	var texts []string
	end := 0
	for _, value := range values {
		value.name = variable.text
		inner, s := p.reparse(p.tok.end, []argument{value})
		conjuncts = append(conjuncts, inner.nested(&inner.openGroups, inner.formula))
		texts = append(texts, value.spelling())
		end = s.original(inner.lastEnd)
		p.needsArguments = inner.needsArguments
	}
	p.skipTo(end)
	return p.make(ast.Head{Op: ast.And, Text: variable.text, Value: strings.Join(texts, "\n")}, conjuncts...)
}

// values reads a list in braces, or a range of whole numbers.
func (p *parser) values() (values []argument) {
	if p.accept(tOpenBrace) {
		for more := true; more; more = p.accept(tComma) {
			values = append(values, p.argument())
			p.needsArguments = p.needsArguments || values[len(values)-1].hasParams()
		}
		p.expect(tCloseBrace, "',' or '}'")
		return values
	}
	signed := func() int {
		if p.accept(tMinus) {
			return -p.count()
		}
		return p.count()
	}
	start := p.tok.start
	low := signed()
	p.expect(tRange, "'..' and the last value")
	high := signed()
	p.requireRange(start, big.NewRat(int64(low), 1), big.NewRat(int64(high), 1))
	for i := low; i <= max(low, high); i++ {
		values = append(values, argument{text: strconv.Itoa(i)})
	}
	return values
}
