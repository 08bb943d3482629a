package cell

import (
	"cmp"
	"math/big"
	"math/bits"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Decimal is an exact number: so many units of 10^-scale. Arithmetic stays in 64 bits while it can. The zero
// Decimal is 0.
type Decimal struct {
	units int64
	scale int32
	// large, unless nil, stands in the place of the units. It never changes.
	large *big.Int
}

// Whole returns a whole number as a decimal.
func Whole(n int64) Decimal { return Decimal{units: n} }

// DecimalOf returns a number whose denominator divides a power of ten.
func DecimalOf(r *big.Rat) Decimal {
	digits, _ := r.FloatPrec()
	units := new(big.Int).Mul(r.Num(), powerOfTen(int32(digits)))
	return fromLarge(units.Quo(units, r.Denom()), int32(digits))
}

// ParseDecimal reads what ParseNumber does, but for an infinity.
func ParseDecimal(b []byte, notation Notation) (d Decimal, ok bool) {
	written := b
	b, comma := notation.plain(b)
	const mostDigits = 18 // so many always fit into the units
	digits := 0
	point := -1 // how many digits come before it, once it is seen
	for i, c := range b {
		switch {
		case text.IsDigit(c) && digits < mostDigits:
			d.units = d.units*10 + int64(c-'0')
			digits++
		case point < 0 && (c == '.' || c == ',' && comma):
			point = digits
		case i == 0 && (c == '-' || c == '+'):
		default:
			// The number is long, has an exponent, or is none.
			n, ok := ParseNumber(written, notation)
			if !ok || n.Rat() == nil {
				return Decimal{}, false
			}
			return DecimalOf(n.Rat()), true
		}
	}
	if point >= 0 {
		d.scale = int32(digits - point)
	}
	if digits > 0 && b[0] == '-' {
		d.units = -d.units
	}
	return d, digits > 0
}

var smallPowers = [...]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18}

func powerOfTen(exponent int32) *big.Int {
	if int(exponent) < len(smallPowers) {
		return big.NewInt(smallPowers[exponent])
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
}

// mostUnits leaves room for the sum of two.
const mostUnits = 1 << 62

// fromLarge returns a decimal, which keeps its units in 64 bits if they are well below mostUnits.
func fromLarge(units *big.Int, scale int32) Decimal {
	if units.BitLen() < 62 {
		return Decimal{units: units.Int64(), scale: scale}
	}
	return Decimal{scale: scale, large: units}
}

// unitsAt returns the units at a scale that is not lower. The caller must not change them.
func (d Decimal) unitsAt(scale int32) *big.Int {
	units := d.large
	if units == nil {
		units = big.NewInt(d.units)
	}
	if scale == d.scale {
		return units
	}
	return new(big.Int).Mul(units, powerOfTen(scale-d.scale))
}

// times multiplies two numbers, and is not ok if the product is not below mostUnits.
func times(a, b int64) (product int64, ok bool) {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	return a * b, high == 0 && low < mostUnits
}

// aligned returns the units of two numbers at the greater of their scales. It is not ok if they are too large for that.
func aligned(d, e Decimal) (x, y int64, ok bool) {
	switch gap := int(d.scale - e.scale); {
	case d.large != nil || e.large != nil || max(gap, -gap) >= len(smallPowers):
		return 0, 0, false
	case gap > 0:
		y, ok = times(e.units, smallPowers[gap])
		return d.units, y, ok
	case gap < 0:
		x, ok = times(d.units, smallPowers[-gap])
		return x, e.units, ok
	}
	return d.units, e.units, true
}

// Plus returns the sum.
func (d Decimal) Plus(e Decimal) Decimal {
	scale := max(d.scale, e.scale)
	if x, y, ok := aligned(d, e); ok && max(x+y, -x-y) < mostUnits {
		return Decimal{units: x + y, scale: scale}
	}
	return fromLarge(new(big.Int).Add(d.unitsAt(scale), e.unitsAt(scale)), scale)
}

// Negative returns the number with the other sign.
func (d Decimal) Negative() Decimal {
	if d.large != nil {
		return Decimal{scale: d.scale, large: new(big.Int).Neg(d.large)}
	}
	return Decimal{units: -d.units, scale: d.scale}
}

// Minus returns the difference.
func (d Decimal) Minus(e Decimal) Decimal { return d.Plus(e.Negative()) }

// Times returns the product.
func (d Decimal) Times(e Decimal) Decimal {
	if units, ok := times(d.units, e.units); ok && d.large == nil && e.large == nil {
		return Decimal{units: units, scale: d.scale + e.scale}
	}
	return fromLarge(new(big.Int).Mul(d.unitsAt(d.scale), e.unitsAt(e.scale)), d.scale+e.scale)
}

// Compare orders two numbers.
func (d Decimal) Compare(e Decimal) int {
	if x, y, ok := aligned(d, e); ok {
		return cmp.Compare(x, y)
	}
	scale := max(d.scale, e.scale)
	return d.unitsAt(scale).Cmp(e.unitsAt(scale))
}

// Rat returns the number as a fraction.
func (d Decimal) Rat() *big.Rat { return new(big.Rat).SetFrac(d.unitsAt(d.scale), powerOfTen(d.scale)) }

// A Value is that of a term in a row. It is a number unless it has a text.
type Value struct {
	Number Decimal
	Text   string
}

// Identity returns a value for a number that is equal under == to that for the same number, however it was written.
func (d Decimal) Identity() Value {
	// A number of this size may be held either way, so it is first brought into one form.
	if d.large != nil || max(d.units, -d.units) >= 1<<61 {
		d = DecimalOf(d.Rat())
	}
	if d.large != nil {
		return Value{Text: d.Rat().FloatString(int(d.scale))}
	}
	for d.scale > 0 && d.units%10 == 0 {
		d.units /= 10
		d.scale--
	}
	return Value{Number: d}
}
