package formula

import (
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// proposition reads a leaf of a state predicate. Wanted describes what may stand here, for the message.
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

// builtins lists the words that are called with parentheses, to suggest one for a misspelt call.
var builtins = []string{
	"first", "last", "all", "some", "phase", "count", "rises", "changes", "share",
	"sum", "mean", "min", "max", "distinct", "abs", "signed",
}

var exponentPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[eE][-+]?\d{1,3}`) })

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
	if arg, isParam := p.argumentNamed(tok.text); isParam {
		if arg.node == nil {
			p.fail(tok.start, "expected a formula, and %s is the number %s", arg.name, arg.text)
		}
		return p.inContext(tok, arg.node)
	}
	if def := p.lets[tok.text]; def != nil {
		return p.call(tok, def)
	}
	if p.tok.kind == tOpen {
		known := slices.Concat(builtins, slices.Sorted(maps.Keys(p.lets)))
		known = slices.DeleteFunc(known, func(name string) bool { return name == tok.text })
		hint := text.Suggest(tok.text, known, strings.Clone)
		if hint == "" {
			hint = "; a proposition with parentheses in its name needs quotes"
		}
		p.fail(tok.start, "no let called %s is defined above%s", tok.text, hint)
	}
	return p.make(ast.Head{Op: ast.Prop, Text: tok.text})
}

// atComparison tells "p < 3" from "p <B>q", in which a connective is missing.
func (p *parser) atComparison() bool {
	if p.tok.kind != tCompare {
		return p.tok.isWord("in")
	}
	_, isRelation := ast.RelationNamed(p.peek().text)
	return p.tok.cmp != ast.Lt || !isRelation
}

// comparison reads what follows the name of a variable. An equality is the
// proposition "variable=value".
func (p *parser) comparison(variable string) *ast.Node {
	if p.tok.isWord("in") {
		return p.membership(variable)
	}
	switch cmp := p.advance().cmp; cmp {
	case ast.Eq:
		if p.tok.kind == tPattern {
			pattern := p.proposition("a pattern")
			return p.scope.pool.Matching(variable, pattern)
		}
		return p.make(ast.Head{Op: ast.Prop, Text: variable + "=" + p.value()})
	case ast.Ne:
		return p.make(ast.Head{Op: ast.Compare, Text: variable, Cmp: cmp, Value: p.value()})
	default:
		return p.make(ast.Head{Op: ast.Compare, Text: variable, Cmp: cmp, Value: p.number("a number after '" + cmp.String() + "'")})
	}
}

// membership reads "in {a, b}" or "in 2..5". It is one proposition, so on its own it means that
// every state has one of the values.
func (p *parser) membership(variable string) *ast.Node {
	p.advance()
	head := ast.Head{Op: ast.Member, Text: ast.VariableName(variable) + " in "}
	start := p.tok.start
	if !p.accept(tOpenBrace) {
		low := p.number("'{' or a number after 'in'")
		p.expect(tRange, "'..' and an upper bound")
		high := p.number("a number after '..'")
		lowValue, _ := new(big.Rat).SetString(low)
		highValue, _ := new(big.Rat).SetString(high)
		p.requireRange(start, lowValue, highValue)
		head.Text += low + ".." + high
		atLeast := p.make(ast.Head{Op: ast.Compare, Text: variable, Cmp: ast.Ge, Value: low})
		atMost := p.make(ast.Head{Op: ast.Compare, Text: variable, Cmp: ast.Le, Value: high})
		return p.make(head, p.apply(ast.And, atLeast, atMost))
	}
	var values []string
	var equalities []*ast.Node
	for more := true; more; more = p.accept(tComma) {
		values = append(values, p.value())
		equalities = append(equalities, p.make(ast.Head{Op: ast.Prop, Text: variable + "=" + values[len(values)-1]}))
	}
	p.expect(tCloseBrace, "',' or '}'")
	head.Text += "{" + strings.Join(values, ", ") + "}"
	return p.make(head, p.scope.pool.Apply(ast.Or, equalities...))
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
	if written, isParam := p.numberOf(p.tok); isParam {
		p.advance()
		return written
	}
	sign := ""
	if p.accept(tMinus) {
		sign = "-"
	} else {
		p.accept(tPlus)
	}
	if p.tok.kind != tNumber {
		p.expected(wanted)
	}
	// The token is only the whole part. A fraction and an exponent are added to it.
	if rest, ok := strings.CutPrefix(p.source[p.tok.end:], "."); ok && leadingDigits(rest) != "" {
		p.tok.end += len(".") + len(leadingDigits(rest))
	}
	if rest := p.source[p.tok.end:]; strings.HasPrefix(rest, "e") || strings.HasPrefix(rest, "E") {
		p.tok.end += len(exponentPattern().FindString(rest))
	}
	if rest := p.source[p.tok.end:]; text.NameLen(rest) > 0 && !strings.HasPrefix(rest, "..") {
		p.fail(p.tok.start, "expected %s", wanted)
	}
	tok := p.advance()
	return sign + p.source[tok.start:tok.end]
}
