package compiler

import (
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A Counter is a sum of len, count, rises and changes, with whole factors. It is Scale times the measure that
// it stands for.
type Counter struct {
	Summands []*ast.Node
	Scale    *big.Rat
}

// largestWeight bounds the factors and the bound of a counter, so that its arithmetic cannot overflow.
const largestWeight = 1 << 30

// A weight is a summand of a counter, before the factors are made whole.
type weight struct {
	factor  *big.Rat
	summand *ast.Node
}

// counter writes each sum(e) as counts of the binary digits of e. With e from 2 to 5, that is 2 * len +
// count(d0) + 2 * count(d1), where the digits are those of e - 2.
//
// All that one state adds is taken together. If that is never negative, no factor is, and the comparison is
// regular; and so if it is never positive, for which the digits count down from the greatest value. So sum(e)
// >= 2 * len is regular, though it looks like a balance.
func (l *lowering) counter(summands []*ast.Node) Counter {
	var everywhere ast.Term // the sum of the terms that have a value in every state
	var terms []ast.Term    // those that are summed
	var weights []weight
	perState := new(big.Rat) // the factor of len
	for _, summand := range summands {
		h := summand.Head()
		factor := big.NewRat(int64(h.Factor), 1)
		h.Factor = 1
		switch {
		case h.Op == ast.Length:
			perState.Add(perState, factor)
		case h.Op != ast.OfTerm:
			weights = append(weights, weight{factor, l.pool.Make(h, summand.Args()...)})
		case l.domainOf(h.Term, true).isTotal:
			everywhere = everywhere.Plus(factor, h.Term)
		default:
			terms = append(terms, ast.Term{}.Plus(factor, h.Term))
		}
	}
	if !everywhere.IsZero() {
		terms = append(terms, everywhere)
	}
	gain := l.gainOfAState(perState, terms, weights)
	direction := 1
	if gain.Most.Sign() <= 0 {
		direction = -1
	}
	for _, t := range terms {
		d := l.domainOf(t, true)
		base, digits := l.digits(t, d.bounds(), direction)
		if d.isTotal {
			perState.Add(perState, base)
		} else {
			digits = append(digits, weight{base, l.count(l.pool.HasValue(t))})
		}
		weights = append(weights, digits...)
	}
	// If the sum only moves one way, each count must too. So count(b) becomes len - count(!b).
	isOneWay := gain.Least.Sign() >= 0 || direction < 0
	for i, w := range weights {
		if isOneWay && w.summand.Op() == ast.Count && w.factor.Sign() == -direction {
			perState.Add(perState, w.factor)
			weights[i] = weight{new(big.Rat).Neg(w.factor), l.count(l.pool.Apply(ast.Not, w.summand.Arg()))}
		}
	}
	return l.madeWhole(append(weights, weight{perState, l.pool.Make(ast.Head{Op: ast.Length, Factor: 1})}))
}

func (l *lowering) count(predicate *ast.Node) *ast.Node {
	return l.pool.Make(ast.Head{Op: ast.Count, Factor: 1}, predicate)
}

// gainOfAState returns a range around what one state can add to a sum.
func (l *lowering) gainOfAState(perState *big.Rat, terms []ast.Term, weights []weight) value.Range {
	gain := value.RangeOf(perState)
	zero := new(big.Rat)
	for _, t := range terms {
		d := l.domainOf(t, true)
		r := d.bounds()
		if !d.isTotal {
			r = value.RangeOf(r.Least, r.Most, zero)
		}
		gain = gain.Plus(r)
	}
	for _, w := range weights {
		gain = gain.Plus(value.RangeOf(w.factor, zero))
	}
	return gain
}

// digits returns the end of a range that a direction starts from, and the weights that add how far a term is from there.
func (l *lowering) digits(t ast.Term, r value.Range, direction int) (base *big.Rat, weights []weight) {
	base = r.Least
	step := new(big.Rat).SetFrac(big.NewInt(int64(direction)), r.Denominator)
	if direction < 0 {
		base = r.Most
	}
	steps := ast.Term{}.Plus(new(big.Rat).Inv(step), t.Shifted(new(big.Rat).Neg(base)))
	for bit := range r.Steps().BitLen() {
		digit := ast.MakeTerm(ast.TermHead{Op: ast.SliceTerm, Left: steps, High: bit, Low: bit})
		weights = append(weights, weight{step, l.count(l.pool.Test(digit, ast.Eq, ast.Number(big.NewRat(1, 1))))})
		step = new(big.Rat).Add(step, step)
	}
	return base, weights
}

// madeWhole multiplies the weights by the least number that makes them whole. It keeps len if nothing else
// is left, as a counter needs a summand.
func (l *lowering) madeWhole(weights []weight) Counter {
	denominator := big.NewInt(1)
	for _, w := range weights {
		denominator = value.LCM(denominator, w.factor.Denom())
	}
	c := Counter{Scale: new(big.Rat).SetInt(denominator)}
	for _, w := range weights {
		if w.factor.Sign() != 0 || w.summand.Op() == ast.Length && c.Summands == nil {
			c.Summands = append(c.Summands, l.pool.Times(w.summand, l.small(new(big.Rat).Mul(w.factor, c.Scale).Num())))
		}
	}
	return c
}

// small returns a number as an int, or gives up with the verdict unknown if it is too large for a counter.
func (l *lowering) small(n *big.Int) int {
	if n.CmpAbs(big.NewInt(largestWeight)) > 0 {
		l.budget.Exceed("limit of 2^30 on the numbers of a sum on a model")
	}
	return int(n.Int64())
}

// compared returns the atom that the measure of a counter stands in a relation to a number.
func (l *lowering) compared(c Counter, relation ast.Cmp, bound *big.Rat) *ast.Node {
	scaled := new(big.Rat).Mul(bound, c.Scale)
	if !scaled.IsInt() {
		// A counter is whole, so < 2.5 is <= 2, and >= 2.5 is > 2.
		switch relation {
		case ast.Eq:
			return l.pool.Apply(ast.False)
		case ast.Ne:
			return l.pool.Apply(ast.True)
		case ast.Lt, ast.Le:
			relation = ast.Le
		case ast.Gt, ast.Ge:
			relation = ast.Gt
		}
	}
	floor := new(big.Int).Div(scaled.Num(), scaled.Denom())
	return l.pool.Make(ast.Head{Op: ast.Sum, Cmp: relation, Bound: l.small(floor)}, c.Summands...)
}
