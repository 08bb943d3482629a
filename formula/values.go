package formula

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// valuesAtom reads a comparison for which atValues holds.
func (p *parser) valuesAtom() *ast.Node {
	// A parameter may be a variable, a number or a part of a text, so a let is read anew for each use.
	p.needsArguments = p.needsArguments || slices.ContainsFunc(p.arguments, argument.hasParams)
	p.termOperands = 0
	left := p.expression()
	if p.tok.isWord("in") {
		return p.valuesIn(left)
	}
	relation := p.expect(tCompare, "a comparison such as '<=', or 'in'").cmp
	if relation == ast.Eq || relation == ast.Ne {
		if constant, ok := p.wordOrText(left); ok {
			return p.compareWithWord(left, relation, constant)
		}
	}
	return p.compareOperands(left, relation, p.expression())
}

// wordOrText reads a bare name, true, false or a text in quotes, if that is the whole right side of an equality.
func (p *parser) wordOrText(left operand) (_ ast.Term, ok bool) {
	tok, next := p.tok, p.peek()
	_, isParam := p.argumentNamed(tok.text)
	if p.continuesTerm(next) {
		return ast.Term{}, false
	}
	isIndexed := next.kind == tOpenSquare && next.start == tok.end
	isCalled := next.kind == tOpen && tok.kind == tName && !p.ltl
	if isIndexed || isCalled {
		return ast.Term{}, false
	}
	switch {
	case tok.kind == tQuoted:
		p.advance()
		return ast.MakeTerm(ast.TermHead{Op: ast.TextTerm, Text: tok.text}), true
	case tok.kind == tTrue || tok.kind == tFalse:
		p.advance()
		return ast.MakeTerm(ast.TermHead{Op: ast.WordTerm, Text: strconv.FormatBool(tok.kind == tTrue)}), true
	case tok.kind == tName && !isParam && left.measures == nil && tok.text != "len" && !p.isCallAt(tok, "abs", "signed"):
		p.advance()
		return ast.MakeTerm(ast.TermHead{Op: ast.WordTerm, Text: tok.text}), true
	}
	return ast.Term{}, false
}

// end returns first(e) or last(e), if that is all of an operand, as the atom that it makes of a predicate.
func (o operand) end() (op ast.Op, term ast.Term, ok bool) {
	if len(o.measures) != 1 || o.isAbsolute || o.number.Sign() != 0 || o.measures[0].factor.Cmp(big.NewRat(1, 1)) != 0 {
		return op, term, false
	}
	h := o.measures[0].summand.Head()
	return h.Aggregate.End(), h.Term, h.Op == ast.OfTerm && (h.Aggregate == ast.FirstValue || h.Aggregate == ast.LastValue)
}

// compareWithWord returns an equality with a word or a text. The left side is a term, first(e) or last(e).
func (p *parser) compareWithWord(left operand, relation ast.Cmp, word ast.Term) *ast.Node {
	if left.measures == nil {
		return p.scope.pool.Test(left.term, relation, word)
	}
	p.requireInterval(left)
	op, term, ok := left.end()
	if !ok {
		p.fail(left.start, "of the measures, only first(e) and last(e) compare with text")
	}
	return p.apply(op, p.scope.pool.Test(term, relation, word))
}

// requireInterval fails where no measure may stand.
func (p *parser) requireInterval(o operand) {
	if p.inPredicate {
		p.fail(o.start, "expected a state predicate, found a measure")
	}
	if p.ltl {
		p.fail(o.start, "a measure is about an interval, and a formula of LTL about a position")
	}
}

// compareOperands returns a state predicate for two terms, and else an atom about measures.
func (p *parser) compareOperands(left operand, relation ast.Cmp, right operand) *ast.Node {
	if left.measures == nil && right.measures == nil {
		if left.number != nil && right.number != nil && len(p.arguments) == 0 {
			p.fail(left.start, "expected a variable or a measure on one side of this comparison")
		}
		return p.scope.pool.Test(left.term, relation, right.term)
	}
	p.requireInterval(left)
	if left.measures == nil {
		left, right = right, left
		relation = relation.Mirrored()
	}
	if left.isAbsolute && right.measures == nil {
		p.requireSummable(right)
		return p.compareAbsolute(left, relation, right.number)
	}
	return p.compareWithZero(p.add(ast.DifferenceTerm, left, right), relation)
}

// compareAbsolute writes abs(S) > k as S > k | S < -k, and likewise for the other relations.
func (p *parser) compareAbsolute(sum operand, relation ast.Cmp, bound *big.Rat) *ast.Node {
	sum.isAbsolute = false
	side := func(relation ast.Cmp, bound *big.Rat) *ast.Node {
		return p.compareWithZero(p.add(ast.DifferenceTerm, sum, operand{number: bound}), relation)
	}
	opposite := new(big.Rat).Neg(bound)
	meaning := func(connective ast.Op) *ast.Node {
		return p.apply(connective, side(relation, bound), side(relation.Mirrored(), opposite))
	}
	var n *ast.Node
	switch {
	case bound.Sign() < 0 && relation == ast.Eq:
		n = p.apply(ast.False)
	case bound.Sign() < 0 && relation == ast.Ne:
		// This is true wherever the sum has a value.
		n = p.apply(ast.Or, side(ast.Ge, bound), side(ast.Lt, bound))
	case relation == ast.Gt || relation == ast.Ge || relation == ast.Eq:
		n = meaning(ast.Or)
	default:
		n = meaning(ast.And)
	}
	summands, scale := p.summandsOf(sum)
	written := p.apply(ast.Valued, summands...).MeasureName()
	if added := new(big.Rat).Mul(sum.number, scale); added.Sign() != 0 {
		written += strings.Replace(" + "+ast.Decimal(added), "+ -", "- ", 1)
	}
	written = fmt.Sprintf("abs(%s) %v %s", written, relation, ast.Decimal(new(big.Rat).Mul(bound, scale)))
	return p.scope.pool.Spelt(written, n, summands...)
}

// summandsOf returns the measures of a sum, times the least number that makes their factors whole, and that number.
// It makes one summand of max(e) - min(e).
func (p *parser) summandsOf(sum operand) (summands []*ast.Node, scale *big.Rat) {
	denominator := big.NewInt(1)
	for _, m := range sum.measures {
		denominator = value.LCM(denominator, m.factor.Denom())
	}
	scale = new(big.Rat).SetInt(denominator)
	for _, m := range sum.measures {
		factor := new(big.Rat).Mul(m.factor, scale).Num()
		if factor.CmpAbs(big.NewInt(maxCount)) > 0 {
			p.fail(sum.start, "as a whole number, a factor here is larger than the limit of 1,000,000")
		}
		summands = append(summands, p.scope.pool.Times(m.summand, int(factor.Int64())))
	}
	if len(summands) == 2 {
		high := summands[0].Head()
		low := summands[1].Head()
		if high.Aggregate == ast.Minimum {
			high, low = low, high
		}
		if high.Aggregate == ast.Maximum && low.Aggregate == ast.Minimum && high.Term == low.Term && high.Factor == -low.Factor {
			high.Aggregate = ast.Spread
			summands = []*ast.Node{p.make(high)}
		}
	}
	for _, summand := range summands {
		h := summand.Head()
		isAlone := len(summands) == 1 && (h.Factor == 1 || h.Factor == -1)
		if h.Op == ast.OfTerm && !h.Aggregate.IsLinear() && !isAlone {
			p.fail(sum.start, "%s stands alone, and compares with a number", text.Clip(summand.MeasureName(), 60))
		}
	}
	return summands, scale
}

// compareWithZero returns the atom that a sum of measures stands in a relation to 0.
func (p *parser) compareWithZero(sum operand, relation ast.Cmp) *ast.Node {
	summands, scale := p.summandsOf(sum)
	bound := new(big.Rat).Mul(sum.number, scale)
	bound.Neg(bound)
	if len(summands) == 1 && summands[0].Head().Factor < 0 {
		summands[0] = p.scope.pool.Times(summands[0], -1)
		relation = relation.Mirrored()
		bound.Neg(bound)
	}
	// first(e) > 3 is first(e > 3), which needs no measure.
	if op, term, isEnd := measured(summands[0]).end(); isEnd && len(summands) == 1 && summands[0].Head().Factor == 1 {
		return p.apply(op, p.scope.pool.Test(term, relation, ast.Number(bound)))
	}
	if slices.ContainsFunc(summands, func(n *ast.Node) bool { return n.Op() == ast.OfTerm }) {
		return p.scope.pool.Valued(relation, bound, summands...)
	}
	if !bound.IsInt() || bound.Num().CmpAbs(big.NewInt(maxCount)) > 0 {
		p.fail(sum.start, "counts compare with a whole number of at most 1,000,000")
	}
	return p.make(ast.Head{Op: ast.Sum, Cmp: relation, Bound: int(bound.Num().Int64())}, summands...)
}

// valuesIn reads "in 2..5" after any operand, or "in {1, 2}" after a term.
func (p *parser) valuesIn(left operand) *ast.Node {
	p.advance()
	var parts []*ast.Node
	var texts []string
	next := func(relation ast.Cmp) *big.Rat {
		o := p.factor()
		if o.number == nil || o.measures != nil {
			p.fail(o.start, "expected a number")
		}
		parts = append(parts, p.compareOperands(left, relation, o))
		texts = append(texts, o.term.String())
		return o.number
	}
	if start := p.tok.start; left.measures != nil || !p.accept(tOpenBrace) {
		low := next(ast.Ge)
		p.expect(tRange, "'..' and an upper bound")
		p.requireRange(start, low, next(ast.Le))
		if left.measures != nil {
			return p.apply(ast.And, parts...)
		}
		return p.make(ast.Head{Op: ast.Member, Text: fmt.Sprintf("%v in %s..%s", left.term, texts[0], texts[1])},
			p.apply(ast.And, parts...))
	}
	for more := true; more; more = p.accept(tComma) {
		next(ast.Eq)
	}
	p.expect(tCloseBrace, "',' or '}'")
	return p.make(ast.Head{Op: ast.Member, Text: fmt.Sprintf("%v in {%s}", left.term, strings.Join(texts, ", "))},
		p.scope.pool.Apply(ast.Or, parts...))
}

// measureOfValues reads what ParseMeasure is given, if that has a measure of a term.
func (p *parser) measureOfValues() *ast.Node {
	sum := p.expression()
	p.requireSummable(sum)
	summands, scale := p.summandsOf(sum)
	h := summands[0].Head()
	isWhole := scale.Cmp(big.NewRat(1, 1)) == 0
	isNegatedExtreme := h.Op == ast.OfTerm && !h.Aggregate.IsLinear() && h.Factor != 1
	if sum.number.Sign() != 0 || !isWhole || isNegatedExtreme {
		p.fail(0, "expected measures with whole factors, and no number added")
	}
	return p.scope.pool.Valued(ast.Eq, new(big.Rat), summands...)
}
