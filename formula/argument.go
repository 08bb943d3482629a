package formula

import (
	"slices"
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

// argumentNamed finds the innermost parameter or variable of a name.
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
	start := p.tok.start
	rest := p.source[start:]
	endsAt := func(offset int) bool {
		next := p.scan(offset).kind
		return next == tComma || next == tClose || next == tCloseBrace
	}
	// A parameter alone is passed on as it is, be it a number or a formula.
	if arg, isParam := p.argumentNamed(p.tok.text); isParam && p.tok.kind == tName && endsAt(p.tok.end) {
		p.advance()
		return arg
	}
	sign := len(rest) - len(strings.TrimPrefix(rest, "-"))
	if number := timePattern().FindString(rest[sign:]); number != "" && endsAt(start+sign+len(number)) {
		p.skipTo(start + sign + len(number))
		return argument{text: rest[:sign] + number}
	}
	inPredicate := p.inPredicate
	inRegexp := p.inRegexp
	isName := p.tok.kind == tName && p.lets[p.tok.text] == nil || p.tok.kind == tQuoted
	p.inPredicate, p.inRegexp = false, false
	n := p.nested(&p.openGroups, p.formula)
	p.inPredicate = inPredicate
	p.inRegexp = inRegexp
	// A name or a constant keeps its spelling, so that $name can be a part of another name.
	written := p.source[start:p.lastEnd]
	isConstant := n.Op() == ast.True || n.Op() == ast.False
	if isConstant || isName && n.Op() == ast.Prop && !strings.Contains(written, "\n") {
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
	ends   []replacementEnd
}

// A replacementEnd has the offset at which a replacement ends, and that at which its $name did.
type replacementEnd struct{ new, old int }

// original returns the offset in the old source that one in the new stands for.
func (s substitution) original(offset int) int {
	for _, end := range slices.Backward(s.ends) {
		if end.new <= offset {
			return end.old + offset - end.new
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
			s.ends = append(s.ends, replacementEnd{new: b.Len(), old: copied})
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
	const overhead = 200 // so that very many short expansions meet the limit too
	s := p.substitute(from, arguments)
	*p.expandedBytes += overhead + len(s.source) - from
	if *p.expandedBytes > maxExpandedBytes {
		p.fail(from, "this stands for more than the limit of 64 MB of text")
	}
	inner := *p
	inner.source = s.source
	inner.arguments = slices.Concat(p.arguments, arguments)
	inner.tok = token{end: from}
	inner.advance()
	return &inner, s
}

// hasParams reports whether the argument is not known yet, as the let around it is only being checked.
func (a argument) hasParams() bool { return a.node != nil && a.node.HasParams() }
