package formula

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Measure is a number that each interval has. It is a sum of len, count(b), rises(b), changes(x), first(e), last(e)
// and sum(e), each perhaps times a whole number; or one of share(b), mean(e), min(e), max(e), max(e) - min(e) and
// distinct(e); or, in a log, duration.
type Measure ast.Node

// ParseMeasure reads a measure. The error is a [*SyntaxError].
func (s *Scope) ParseMeasure(source string) (m *Measure, err error) {
	defer abort.Catch(&err)
	p := s.parser("", 1, text.Normal(source))
	p.ltl = false
	p.advance()
	var n *ast.Node
	switch shape, _ := p.shapeAt(p.tok); {
	case shape.hasAggregate:
		n = p.measureOfValues()
	case p.atCall("share"):
		n = p.make(ast.Head{Op: ast.Share, Denominator: 1}, p.argumentOfMeasure())
	case p.tok.isWord("duration"):
		p.advance()
		n = p.apply(ast.Duration)
	default:
		summands, constant := p.sum()
		if summands == nil || constant != 0 {
			p.fail(0, "expected a measure, such as len, count(b), rises(b), changes(x) or share(b), with no number added")
		}
		n = p.apply(ast.Sum, summands...)
	}
	if p.tok.kind != tEnd {
		p.expected("the end of the measure")
	}
	return (*Measure)(n), nil
}

// String writes the measure.
func (m *Measure) String() string {
	if m == nil || (*ast.Node)(m).Op() == ast.True {
		return "<nil>"
	}
	return (*ast.Node)(m).MeasureName()
}

const misplacedShare = "share(b) stands alone on the left, and compares with a number such as 1/2, 0.5 or 50%%"

var summandOps = map[string]ast.Op{"count": ast.Count, "rises": ast.Rises, "changes": ast.Changes}

// atCall reports whether a word of the language is next, with its parenthesis. A let of that name wins.
func (p *parser) atCall(word string) bool {
	return p.tok.isWord(word) && p.lets[word] == nil && p.peek().kind == tOpen
}

func (p *parser) atSummand() bool { return summandOps[p.tok.text] != 0 && p.atCall(p.tok.text) }

// atMeasure reports whether a comparison of measures starts here.
func (p *parser) atMeasure() bool {
	if p.tok.kind != tName {
		return !p.inPredicate && (p.tok.kind == tNumber || p.tok.kind == tMinus)
	}
	next := p.peek()
	isArithmetic := !p.inPredicate && (next.kind == tPlus || next.kind == tMinus || next.kind == tStar)
	if p.tok.text == "len" {
		return next.kind == tCompare || next.isWord("in") || isArithmetic
	}
	arg, isParam := p.argumentNamed(p.tok.text)
	return p.atSummand() || p.atCall("share") || isParam && (isArithmetic || arg.isNumber())
}

// measureAtom reads a comparison of two sums, or of a share, or a range for either.
func (p *parser) measureAtom() *ast.Node {
	if p.atCall("share") {
		b := p.argumentOfMeasure()
		return p.comparedOrInRange(func(cmp ast.Cmp) *ast.Node { return p.share(b, cmp) })
	}
	start := p.tok.start
	left, leftConstant := p.sum()
	return p.comparedOrInRange(func(cmp ast.Cmp) *ast.Node {
		right, bound := p.sum()
		summands := slices.Clone(left)
		for _, summand := range right {
			summands = append(summands, p.scope.pool.Times(summand, -1))
		}
		bound -= leftConstant
		switch {
		case summands == nil:
			p.fail(start, "expected a measure on one side of this comparison: len, count(b), rises(b) or changes(x)")
		case len(summands) == 1 && summands[0].Head() == ast.Head{Op: ast.Length, Factor: 1} && bound >= 0:
			return p.scope.pool.Length(cmp, bound)
		}
		return p.make(ast.Head{Op: ast.Sum, Cmp: cmp, Bound: bound}, summands...)
	})
}

// comparedOrInRange reads what follows a measure. Right reads one bound, and returns the comparison with it.
func (p *parser) comparedOrInRange(right func(ast.Cmp) *ast.Node) *ast.Node {
	if !p.tok.isWord("in") {
		return right(p.expect(tCompare, "a comparison such as '<=', or 'in'").cmp)
	}
	p.advance()
	start := p.tok.start
	low := right(ast.Ge)
	p.expect(tRange, "'..' and an upper bound")
	high := right(ast.Le)
	bound := func(n *ast.Node) (string, *big.Rat) {
		switch h := n.Head(); h.Op {
		case ast.Share:
			return h.Text, big.NewRat(int64(h.Bound), int64(h.Denominator))
		case ast.Duration:
			seconds, _, _ := ast.Seconds(h.Value)
			return h.Value, seconds
		default:
			return strconv.Itoa(h.Bound), big.NewRat(int64(h.Bound), 1)
		}
	}
	lowText, lowValue := bound(low)
	highText, highValue := bound(high)
	if low.MeasureName() != high.MeasureName() {
		p.fail(start, "the ends of a range are numbers")
	}
	p.requireRange(start, lowValue, highValue)
	return p.make(ast.Head{Op: ast.Within, Text: lowText + ".." + highText}, low, high)
}

func (p *parser) requireRange(at int, low, high *big.Rat) {
	if low.Cmp(high) > 0 && !p.needsArguments {
		p.fail(at, "this range is empty: its first end is above the second")
	}
}

// sum reads whole numbers and measures between + and -.
func (p *parser) sum() (summands []*ast.Node, constant int) {
	for {
		sign := 1
		if p.accept(tMinus) {
			sign = -1
		} else {
			p.accept(tPlus)
		}
		start := p.tok.start
		summand, factor := p.product()
		if summand == nil {
			constant += sign * factor
		} else {
			summands = append(summands, p.scope.pool.Times(summand, sign*factor))
		}
		if max(constant, -constant, factor) > maxCount {
			p.fail(start, "this count is larger than the limit of 1,000,000")
		}
		if p.tok.kind != tPlus && p.tok.kind != tMinus {
			return summands, constant
		}
	}
}

// product reads a number, a measure, or one times the other.
func (p *parser) product() (summand *ast.Node, factor int) {
	factor = 1
	for more := true; more; more = p.accept(tStar) {
		switch start := p.tok.start; {
		case summand == nil && p.tok.isWord("len"):
			p.advance()
			summand = p.make(ast.Head{Op: ast.Length, Factor: 1})
		case summand == nil && p.atSummand():
			summand = p.summand()
		case p.atCall("share"):
			p.fail(start, misplacedShare)
		default:
			factor = min(factor*p.count(), maxCount+1)
		}
	}
	return summand, factor
}

// summand reads count(b), rises(b) or changes(x). Whether x is a variable or a predicate is left to the
// model, so its name is kept.
func (p *parser) summand() *ast.Node {
	head := ast.Head{Op: summandOps[p.tok.text], Factor: 1}
	b := p.argumentOfMeasure()
	if head.Op == ast.Changes && b.Op() == ast.Prop {
		head.Text = b.Head().Text
	}
	p.needsArguments = p.needsArguments || head.Op == ast.Changes && b.Op() == ast.Param
	return p.make(head, b)
}

// argumentOfMeasure reads a word and a state predicate in parentheses.
func (p *parser) argumentOfMeasure() *ast.Node {
	p.advance()
	p.advance()
	return p.predicate(p.group)
}

// share reads the number that the share of b is compared with.
func (p *parser) share(b *ast.Node, cmp ast.Cmp) *ast.Node {
	const wanted = "a share such as 1/2, 0.5 or 50%"
	start := p.tok.start
	written := p.number(wanted)
	value, _ := new(big.Rat).SetString(written)
	divisor := big.NewRat(1, 1)
	switch {
	case p.accept(tPercent):
		written += "%"
		divisor.SetInt64(100)
	case p.accept(tSlash):
		below := p.number(wanted)
		written += "/" + below
		divisor.SetString(below)
	}
	if divisor.Sign() <= 0 {
		p.fail(start, "expected %s", wanted)
	}
	value.Quo(value, divisor)
	switch {
	case p.needsArguments:
		value.SetInt64(1)
	case value.Sign() < 0 || value.Cmp(big.NewRat(1, 1)) > 0:
		p.fail(start, "a share lies between 0 and 1; for a percentage write %s%%", strings.TrimSuffix(written, "%"))
	case value.Denom().Cmp(big.NewInt(maxCount)) > 0:
		p.fail(start, "the denominator of this share is larger than the limit of 1,000,000")
	}
	return p.make(ast.Head{
		Op:          ast.Share,
		Cmp:         cmp,
		Bound:       int(value.Num().Int64()),
		Denominator: int(value.Denom().Int64()),
		Text:        written,
	}, b)
}
