package formula

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// An argument is the value of a parameter of a let, or of the variable of a forall.
type argument struct {
	name string
	// text is what $name stands for.
	text string
	// node is the argument as a formula. It is nil for a number or a time.
	node *ast.Node
}

func (a argument) isTime() bool {
	return a.node == nil && a.text != "" && unicode.IsLetter(rune(a.text[len(a.text)-1]))
}

func (a argument) isNumber() bool { return a.node == nil && !a.isTime() }

func (p *parser) argumentNamed(name string) (argument, bool) {
	for _, a := range slices.Backward(p.arguments) {
		if a.name == name {
			return a, true
		}
	}
	return argument{}, false
}

// numberOf reads a parameter that stands where a number must. While a let is only being
// checked its arguments are not known, and any number will do.
func (p *parser) numberOf(tok token) (written string, isParam bool) {
	arg, isParam := p.argumentNamed(tok.text)
	switch {
	case !isParam || tok.kind != tName:
		return "", false
	case arg.node != nil && arg.node.Op() == ast.Param:
		p.needsArguments = true
		return "1", true
	case !arg.isNumber():
		p.fail(tok.start, "%s must be a number here, and it is %s", arg.name, text.Clip(arg.text, 40))
	}
	return arg.text, true
}

// argument reads one argument of a let, or one value of a forall.
func (p *parser) argument() argument {
	start, rest := p.tok.start, p.source[p.tok.start:]
	endsAt := func(offset int) bool {
		next := p.scan(offset).kind
		return next == tComma || next == tClose || next == tCloseBrace
	}
	if arg, isParam := p.argumentNamed(p.tok.text); isParam && p.tok.kind == tName && endsAt(p.tok.end) {
		p.advance()
		return arg
	}
	sign := len(rest) - len(strings.TrimPrefix(rest, "-"))
	if number := timePattern().FindString(rest[sign:]); number != "" && endsAt(start+sign+len(number)) {
		p.tok.end = start + sign + len(number)
		p.advance()
		return argument{text: rest[:sign] + number}
	}
	inPredicate := p.inPredicate
	inRegexp := p.inRegexp
	isName := p.tok.kind == tName && p.lets[p.tok.text] == nil || p.tok.kind == tQuoted
	p.inPredicate, p.inRegexp = false, false
	n := p.nested(&p.openGroups, p.formula)
	p.inPredicate, p.inRegexp = inPredicate, inRegexp
	if written := p.source[start:p.lastEnd]; isName && n.Op() == ast.Prop && !strings.Contains(written, "\n") || n.Op() <= ast.False {
		return argument{text: written, node: n}
	}
	return argument{node: n}
}

// spelling returns what $name stands for.
func (a argument) spelling() string {
	switch {
	case a.text != "":
		return a.text
	case a.node.HasParams():
		return a.name
	}
	return "(" + a.node.Print(maxExpandedBytes) + ")"
}

// maxExpandedBytes bounds all the text that the lets and foralls of one statement stand for.
const maxExpandedBytes = 64 << 20

// A substitution is a source in which each $name has been replaced.
type substitution struct {
	source string
	// ends has, for each replacement, where it ends in this source and where it did in the old one.
	ends [][2]int
}

// original returns the offset in the old source that one in the new stands for.
func (s substitution) original(offset int) int {
	for _, end := range slices.Backward(s.ends) {
		if end[0] <= offset {
			return end[1] + offset - end[0]
		}
	}
	return offset
}

// substitute replaces $name, for the given arguments, in the source from an offset on. It
// passes over quotes, patterns and comments. Of two names that fit, it takes the longer.
func (l *lexer) substitute(from int, arguments []argument) (s substitution) {
	var b strings.Builder
	copied := 0
	_ = abort.Do(func() { // A fault in the text ends the substitution, and the parser reports it.
		for tok := l.scan(from); tok.kind != tEnd && strings.Contains(l.source[tok.start:], "$"); tok = l.scan(tok.end) {
			if tok.kind != tDollar {
				continue
			}
			var found argument
			for _, a := range arguments {
				if strings.HasPrefix(l.source[tok.end:], a.name) && len(a.name) >= len(found.name) {
					found = a
				}
			}
			next, _ := utf8.DecodeRuneInString(l.source[tok.end+len(found.name):])
			if found.name == "" || unicode.IsLetter(next) || unicode.IsDigit(next) {
				continue
			}
			b.WriteString(l.source[copied:tok.start] + found.spelling())
			copied = tok.end + len(found.name)
			s.ends = append(s.ends, [2]int{b.Len(), copied})
			tok.end = copied
		}
	})
	s.source = l.source
	if s.ends != nil {
		s.source = b.String() + l.source[copied:]
	}
	return s
}

// reparse returns a parser for the same statement from an offset on, with more arguments.
func (p *parser) reparse(from int, arguments []argument) (*parser, substitution) {
	inner, s := *p, p.substitute(from, arguments)
	*p.expandedBytes += 200 + len(s.source) - from
	if *p.expandedBytes > maxExpandedBytes {
		p.fail(from, "this stands for more than the limit of 64 MB of text")
	}
	inner.source, inner.arguments, inner.tok = s.source, slices.Concat(p.arguments, arguments), token{end: from}
	inner.advance()
	return &inner, s
}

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
		conjuncts, texts = append(conjuncts, inner.nested(&inner.openGroups, inner.formula)), append(texts, value.spelling())
		end = s.original(inner.lastEnd)
		p.needsArguments = inner.needsArguments
	}
	p.tok.end = end
	p.advance()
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
	start, low := p.tok.start, signed()
	p.expect(tRange, "'..' and the last value")
	high := signed()
	p.requireRange(start, big.NewRat(int64(low), 1), big.NewRat(int64(high), 1))
	for i := low; i <= max(low, high); i++ {
		values = append(values, argument{text: strconv.Itoa(i)})
	}
	return values
}

func (a argument) hasParams() bool { return a.node != nil && a.node.HasParams() }
