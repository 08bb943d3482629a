package value

import (
	"math/big"
	"slices"
)

// A Range holds all numbers that a term can have. Each of them times the Denominator is whole.
type Range struct {
	Least, Most *big.Rat
	Denominator *big.Int
}

// RangeOf returns the least range that holds some numbers. With none it holds 0.
func RangeOf(numbers ...*big.Rat) Range {
	if len(numbers) == 0 {
		return RangeOf(new(big.Rat))
	}
	r := Range{slices.MinFunc(numbers, (*big.Rat).Cmp), slices.MaxFunc(numbers, (*big.Rat).Cmp), big.NewInt(1)}
	for _, n := range numbers {
		r.Denominator = LCM(r.Denominator, n.Denom())
	}
	return r
}

// LCM returns the least common multiple of two positive numbers.
func LCM(a, b *big.Int) *big.Int {
	multiple := new(big.Int).Mul(a, b)
	return multiple.Quo(multiple, new(big.Int).GCD(nil, nil, a, b))
}

// Plus returns the range of the sums.
func (r Range) Plus(s Range) Range {
	return Range{new(big.Rat).Add(r.Least, s.Least), new(big.Rat).Add(r.Most, s.Most), LCM(r.Denominator, s.Denominator)}
}

// Times returns the range of the products.
func (r Range) Times(s Range) Range {
	times := func(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
	product := RangeOf(times(r.Least, s.Least), times(r.Least, s.Most), times(r.Most, s.Least), times(r.Most, s.Most))
	product.Denominator = new(big.Int).Mul(r.Denominator, s.Denominator)
	return product
}

// Steps returns the number of values in the range, less one.
func (r Range) Steps() *big.Int {
	span := new(big.Rat).Sub(r.Most, r.Least)
	return span.Mul(span, new(big.Rat).SetInt(r.Denominator)).Num()
}

// At returns the value that lies so many steps above the least.
func (r Range) At(steps *big.Int) *big.Rat {
	offset := new(big.Rat).SetFrac(steps, r.Denominator)
	return offset.Add(offset, r.Least)
}

// Range returns that of a term whose constants are numbers, and whose variables all have bounds.
func (t *Term) Range() Range {
	between := func(least, most *big.Int) Range {
		return RangeOf(new(big.Rat).SetInt(least), new(big.Rat).SetInt(most))
	}
	switch t.Kind {
	case Constant:
		return RangeOf(t.Value.Number)
	case Lookup:
		return between(t.Variable.Least, t.Variable.Most)
	case Add:
		return t.A.Range().Plus(t.B.Range())
	case Subtract:
		return t.A.Range().Plus(t.B.Range().Times(RangeOf(big.NewRat(-1, 1))))
	case Multiply:
		return t.A.Range().Times(t.B.Range())
	case Abs:
		operand := t.A.Range()
		r := RangeOf(new(big.Rat).Abs(operand.Least), new(big.Rat).Abs(operand.Most))
		if operand.Least.Sign() != operand.Most.Sign() {
			r.Least = new(big.Rat)
		}
		r.Denominator = operand.Denominator
		return r
	case Bits, Signed:
		return between(boundsOfBits(t.Width, t.Kind == Signed))
	}
	panic("value: no such term")
}
