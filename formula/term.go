package formula

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// An operand is what an arithmetic expression comes to: a term, or else measures with their factors and a number to add.
type operand struct {
	start int
	term  ast.Term
	// number is the value of a term that is a constant, or what is added to the measures. It is nil for any other term.
	number   *big.Rat
	measures []scaled
	// isAbsolute is set if abs stands round the whole sum of measures.
	isAbsolute bool
}

// A scaled is a summand whose factor may be a fraction.
type scaled struct {
	factor  *big.Rat
	summand *ast.Node
}

// expression reads operands between + and -.
func (p *parser) expression() operand {
	sum := p.multiplication()
	for p.tok.kind != tStar && p.continuesTerm(p.tok) {
		op := ast.SumTerm
		if p.advance().kind == tMinus {
			op = ast.DifferenceTerm
		}
		sum = p.add(op, sum, p.multiplication())
	}
	return sum
}

func (p *parser) multiplication() operand {
	product := p.factor()
	for p.tok.kind == tStar && p.continuesTerm(p.tok) {
		p.advance()
		product = p.multiply(product, p.factor())
	}
	return product
}

// factor reads a primary with any signs before it and a slice after it.
func (p *parser) factor() operand {
	p.termOperands++
	if p.termOperands > maxTermOperands {
		p.fail(p.tok.start, "this comparison has more than the limit of 1,000 operands")
	}
	start := p.tok.start
	if p.accept(tPlus) {
		return p.factor()
	}
	if p.accept(tMinus) {
		return p.negate(start, p.factor())
	}
	o := p.primary()
	o.start = start
	if slice := p.sliceAt(p.lastEnd); slice != nil {
		high, _ := strconv.Atoi(slice[1])
		low, _ := strconv.Atoi(slice[2])
		if high < low {
			p.fail(p.lastEnd, "the higher bit comes first, as in [%d:%d]", low, high)
		}
		p.skipTo(p.lastEnd + len(slice[0]))
		return operand{start: start, term: ast.MakeTerm(ast.TermHead{Op: ast.SliceTerm, Left: p.termOf(o), High: high, Low: low})}
	}
	return o
}

// primary reads a number, a variable, a call, or an expression in parentheses.
func (p *parser) primary() operand {
	aggregate, isAggregate := p.aggregateAt(p.tok)
	switch {
	case isAggregate:
		p.advance()
		term := p.termOf(p.factorInParentheses())
		return measured(p.make(ast.Head{Op: ast.OfTerm, Factor: 1, Aggregate: aggregate, Term: term}))
	case p.atSummand():
		return measured(p.summand())
	case p.tok.isWord("len") && !p.ltl:
		p.advance()
		return measured(p.make(ast.Head{Op: ast.Length, Factor: 1}))
	case p.atCall("share"):
		p.fail(p.tok.start, misplacedShare)
	case p.atCall("signed"):
		p.advance()
		return operand{term: ast.MakeTerm(ast.TermHead{Op: ast.SignedTerm, Left: p.termOf(p.factorInParentheses())})}
	case p.atCall("abs"):
		p.advance()
		return p.absolute(p.factorInParentheses())
	case p.tok.kind == tOpen:
		return p.factorInParentheses()
	case p.tok.kind == tNumber:
		return p.numeral()
	case p.tok.kind == tQuoted:
		return operand{term: ast.Variable(p.advance().text)}
	case p.tok.kind != tName || ast.IsReserved(p.tok.text):
		p.expected("a variable, a number or '('")
	}
	return p.variable()
}

// factorInParentheses reads from an opening parenthesis to its partner. In there + and * are always
// arithmetic.
func (p *parser) factorInParentheses() operand {
	p.advance()
	inRegexp := p.inRegexp
	p.inRegexp = false
	o := p.expression()
	p.inRegexp = inRegexp
	p.expect(tClose, "'+', '-', '*' or ')'")
	return o
}

// measured returns the operand that is one measure.
func measured(summand *ast.Node) operand {
	return operand{number: new(big.Rat), measures: []scaled{{big.NewRat(1, 1), summand}}}
}

func constant(written string) operand {
	return operand{term: ast.MakeTerm(ast.TermHead{Op: ast.NumberTerm, Text: written}), number: value.Read(written).Number}
}

func (p *parser) numeral() operand {
	written := numeralPattern().FindString(p.source[p.tok.start:])
	end := p.tok.start + len(written)
	if rest := p.source[end:]; text.NameLen(rest) > 0 && !strings.HasPrefix(rest, "..") {
		p.fail(p.tok.start, "expected a number, such as 12, 0.5, 0xFF or 0b101")
	}
	p.skipTo(end)
	return constant(written)
}

// variable reads a name, which a parameter may stand for. While a let is only being checked, any will do.
func (p *parser) variable() operand {
	tok := p.tok
	arg, isParam := p.argumentNamed(tok.text)
	if !isParam {
		end := tok.start + ast.VariableLen(p.source[tok.start:])
		p.skipTo(end)
		return operand{term: ast.Variable(p.source[tok.start:end])}
	}
	p.advance()
	switch {
	case arg.hasParams():
		return constant("1")
	case arg.isNumber():
		return constant(arg.text)
	case arg.node == nil || arg.node.Op() != ast.Prop:
		p.fail(tok.start, "%s must be a variable or a number here", arg.name)
	}
	return operand{term: ast.Variable(arg.node.Head().Text)}
}

// termOf returns the term of an operand that must have no measure.
func (p *parser) termOf(o operand) ast.Term {
	if o.measures != nil {
		p.fail(o.start, "expected a term, which has a value in one state, and found a measure")
	}
	return o.term
}

// requireSummable fails unless an operand may stand beside a measure.
func (p *parser) requireSummable(o operand) {
	switch {
	case o.number == nil:
		p.fail(o.start,
			"%s has a value in each state, and a measure has one for the whole interval; write first(%[1]s) or last(%[1]s)",
			text.Clip(o.term.String(), 60))
	case o.isAbsolute:
		p.fail(o.start, "abs of measures stands alone, and compares with a number")
	}
}

// times returns a multiple of a constant, or of a sum of measures.
func (o operand) times(factor *big.Rat) operand {
	product := operand{start: o.start, number: new(big.Rat).Mul(o.number, factor)}
	for _, m := range o.measures {
		product.measures = append(product.measures, scaled{new(big.Rat).Mul(m.factor, factor), m.summand})
	}
	return product
}

// add returns a sum or a difference. That of two constants has both a term and a number.
func (p *parser) add(op ast.TermOp, left, right operand) operand {
	sum := operand{start: left.start}
	if left.measures == nil && right.measures == nil {
		sum.term = ast.MakeTerm(ast.TermHead{Op: op, Left: left.term, Right: right.term})
		if left.number == nil || right.number == nil {
			return sum
		}
	}
	p.requireSummable(left)
	p.requireSummable(right)
	if op == ast.DifferenceTerm {
		right = right.times(big.NewRat(-1, 1))
	}
	sum.number = new(big.Rat).Add(left.number, right.number)
	sum.measures = slices.Concat(left.measures, right.measures)
	return sum
}

func (p *parser) multiply(left, right operand) operand {
	if left.measures == nil && right.measures == nil {
		product := operand{start: left.start, term: ast.MakeTerm(ast.TermHead{Op: ast.ProductTerm, Left: left.term, Right: right.term})}
		if left.number != nil && right.number != nil {
			product.number = new(big.Rat).Mul(left.number, right.number)
		}
		return product
	}
	p.requireSummable(left)
	p.requireSummable(right)
	if left.measures == nil {
		left, right = right, left
	}
	if right.measures != nil {
		p.fail(right.start, "a measure can be multiplied only by a number")
	}
	return left.times(right.number)
}

func (p *parser) negate(start int, o operand) operand {
	negative := operand{start: start}
	if o.number != nil {
		p.requireSummable(o)
		negative = o.times(big.NewRat(-1, 1))
	}
	if o.measures == nil {
		negative.term = ast.MakeTerm(ast.TermHead{Op: ast.NegationTerm, Left: o.term})
	}
	return negative
}

func (p *parser) absolute(o operand) operand {
	if o.measures != nil {
		o.isAbsolute = true
		return o
	}
	result := operand{term: ast.MakeTerm(ast.TermHead{Op: ast.AbsTerm, Left: o.term})}
	if o.number != nil {
		result.number = new(big.Rat).Abs(o.number)
	}
	return result
}
