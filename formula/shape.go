package formula

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// maxTermDepth bounds the parentheses of a term, and maxTermOperands its size. The parser looks that far
// ahead at each parenthesis of a formula, to tell (a + b) < 3 from (a | b).
const (
	maxTermDepth    = 32
	maxTermOperands = 1000
)

// A shape is what a look at the tokens shows of one side of a comparison.
type shape struct {
	operands int
	// after is the token that follows it.
	after token
	// hasCount is set if it has len, count, rises, changes or share, and hasAggregate if it has a measure of a term.
	hasCount, hasAggregate bool
	// hasVariable is set if it names one. IsOrnate is set by parentheses, slices, and numbers in hexadecimal or binary.
	hasVariable, isOrnate bool
}

// isSimple reports whether the side is one variable or one decimal number, with perhaps a sign.
func (s shape) isSimple() bool { return s.operands == 1 && !s.isOrnate && !s.hasCount }

var (
	numeralPattern = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^(0[xX][0-9a-fA-F]+|0[bB][01]+|\d+(\.\d+)?([eE][-+]?\d{1,3})?)`)
	})
	slicePattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\[ *(\d{1,6}) *: *(\d{1,6}) *\]`) })
)

// sliceAt returns the text and the two numbers of a slice such as [7:4] at an offset, or nil.
func (p *parser) sliceAt(offset int) []string {
	if !strings.HasPrefix(p.source[offset:], "[") {
		return nil
	}
	return slicePattern().FindStringSubmatch(p.source[offset:])
}

// isCallAt reports whether a token is one of some words of the language, with its parenthesis.
func (p *parser) isCallAt(t token, words ...string) bool {
	return t.kind == tName && slices.Contains(words, t.text) && p.lets[t.text] == nil && p.scan(t.end).kind == tOpen
}

// aggregateAt returns the aggregate that is called at a token.
func (p *parser) aggregateAt(t token) (_ ast.Aggregate, ok bool) {
	for a := range ast.Aggregate(ast.NumAggregates) {
		if t.text != "" && t.text == a.Word() {
			return a, p.isCallAt(t, t.text)
		}
	}
	return 0, false
}

// continuesTerm reports whether a token is an arithmetic operator. Inside braces, + and * are so only if an
// operand follows.
func (p *parser) continuesTerm(t token) bool {
	switch {
	case t.kind == tMinus:
		return true
	case t.kind != tPlus && t.kind != tStar:
		return false
	case !p.inRegexp:
		return true
	}
	next := p.scan(t.end).kind
	return next == tName || next == tNumber || next == tQuoted || next == tOpen || next == tMinus
}

// shapeAt passes over a sum that starts at a token. It is not ok if there is none.
func (p *parser) shapeAt(t token) (s shape, ok bool) {
	for depth := 0; depth <= maxTermDepth; {
		_, isAggregate := p.aggregateAt(t)
		switch {
		case t.kind == tMinus || t.kind == tPlus:
			t = p.scan(t.end)
			continue
		case isAggregate || p.isCallAt(t, "abs", "signed"):
			s.hasAggregate = s.hasAggregate || isAggregate
			t = p.scan(t.end)
			continue
		case t.kind == tOpen:
			depth++
			s.isOrnate = true
			t = p.scan(t.end)
			continue
		}
		// After an operand come any slices and closing parentheses.
		end, ok := p.passOperand(t, &s)
		for ok {
			if slice := p.sliceAt(end); slice != nil {
				end += len(slice[0])
				s.isOrnate = true
			}
			if t = p.scan(end); t.kind != tClose || depth == 0 {
				break
			}
			depth--
			end = t.end
		}
		if !ok || !p.continuesTerm(t) {
			s.after = t
			return s, ok && depth == 0
		}
		t = p.scan(t.end)
	}
	return s, false
}

// passOperand returns the offset at which a number, a name or a count ends.
func (p *parser) passOperand(t token, s *shape) (end int, ok bool) {
	s.operands++
	argument, isParam := p.argumentNamed(t.text)
	switch {
	case t.kind == tNumber:
		numeral := numeralPattern().FindString(p.source[t.start:])
		s.isOrnate = s.isOrnate || strings.ContainsAny(numeral, "xXbB")
		return t.start + len(numeral), true
	case p.isCallAt(t, "count", "rises", "changes", "share"):
		s.hasCount = true
		return p.passParentheses(p.scan(t.end))
	case t.isWord("len") && !p.ltl:
		s.hasCount = true
		return t.end, true
	case t.kind == tName && isParam && (argument.node == nil || argument.hasParams()):
		return t.end, true
	case t.kind == tName:
		s.hasVariable = true
		return t.start + ast.VariableLen(p.source[t.start:]), true
	}
	s.hasVariable = true
	return t.end, t.kind == tQuoted
}

// passParentheses returns the offset after the partner of an opening parenthesis.
func (p *parser) passParentheses(t token) (end int, ok bool) {
	for depth := 0; t.kind != tEnd; t = p.scan(t.end) {
		if t.kind == tOpen {
			depth++
		} else if t.kind == tClose {
			depth--
		}
		if depth == 0 {
			return t.end, true
		}
	}
	return 0, false
}

// atValues reports whether a comparison of terms, or of measures of terms, starts here.
// A variable against a constant is none, and nor is a comparison of counts with whole numbers.
func (p *parser) atValues() bool {
	isTense := p.ltl && p.tok.kind == tName && strings.Trim(p.tok.text, "XFG") == ""
	if isTense || p.atDuration() {
		return false
	}
	left, ok := p.shapeAt(p.tok)
	relation := left.after
	if !ok || relation.kind != tCompare && !relation.isWord("in") || p.opensModality(relation) {
		return false
	}
	first := p.scan(relation.end)
	right, ok := p.shapeAt(first)
	if relation.isWord("in") {
		right, ok = p.shapeOfBounds(first)
	}
	isName := p.tok.kind == tName || p.tok.kind == tQuoted
	switch {
	case left.hasAggregate || right.hasAggregate:
		return true
	case left.hasCount || right.hasCount:
		// Method measureAtom reads plain counts and shares, and knows no variables or parentheses.
		isOdd := func(s shape) bool { return s.isOrnate || s.hasVariable && ok }
		return !p.atCall("share") && (isOdd(left) || isOdd(right) || right.hasVariable && left.isSimple())
	case !left.isSimple() || !isName:
		// A let may compare its parameters, though they turn out to be numbers.
		return left.hasVariable || right.hasVariable || len(p.arguments) > 0
	case !ok:
		return false
	case !right.isSimple():
		return true
	case relation.kind == tCompare && relation.cmp != ast.Eq && relation.cmp != ast.Ne:
		return right.hasVariable
	}
	// What is left for an equality are -b and b[1].
	return right.hasVariable && first.kind != tQuoted && (first.kind != tName || right.after.start != p.scan(first.end).start)
}

// shapeOfBounds looks at a set or a range, only to see whether it has a number in hexadecimal or binary.
func (p *parser) shapeOfBounds(t token) (s shape, ok bool) {
	for ; t.kind == tOpenBrace || t.kind == tComma || t.kind == tRange || t.kind == tMinus || t.kind == tNumber; t = p.scan(t.end) {
		if t.kind == tNumber {
			t.end, _ = p.passOperand(t, &s)
		}
	}
	s.operands = 1
	return s, true
}

// opensModality tells "p <B>q", in which a connective is missing, from a comparison with a variable called B.
func (p *parser) opensModality(relation token) bool {
	name := p.scan(relation.end)
	_, isRelation := ast.RelationNamed(name.text)
	rest := p.source[name.end:]
	return relation.kind == tCompare && relation.cmp == ast.Lt && isRelation &&
		(strings.HasPrefix(rest, ">") || strings.HasPrefix(rest, "'"))
}
