package cell

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Time is a point or a span, in the units of its column and exact to 18 decimals.
type Time struct {
	Whole    int64
	Fraction int64 // from 0 up to one
}

const (
	// one is a whole unit, as a Fraction.
	one = 1e18
	// mostWhole keeps the difference of two times from overflowing.
	mostWhole = 1<<62 - 1
)

// Earliest is not after any time that can be read.
var Earliest = Time{Whole: -mostWhole}

// Minus returns the span from u to t.
func (t Time) Minus(u Time) Time {
	d := Time{t.Whole - u.Whole, t.Fraction - u.Fraction}
	if d.Fraction < 0 {
		return Time{d.Whole - 1, d.Fraction + one}
	}
	return d
}

// Negative returns the time with the other sign.
func (t Time) Negative() Time { return Time{}.Minus(t) }

// Less orders times.
func (t Time) Less(u Time) bool {
	return t.Whole < u.Whole || t.Whole == u.Whole && t.Fraction < u.Fraction
}

// Rat returns the time as a fraction.
func (t Time) Rat() *big.Rat {
	r := big.NewRat(t.Fraction, one)
	return r.Add(r, big.NewRat(t.Whole, 1))
}

// String writes the time as a decimal number.
func (t Time) String() string {
	switch {
	case t.Whole < 0:
		return "-" + t.Negative().String()
	case t.Fraction == 0:
		return fmt.Sprint(t.Whole)
	}
	return strings.TrimRight(fmt.Sprintf("%d.%018d", t.Whole, t.Fraction), "0")
}

// Above returns the least time that is at least r, or more than r. One that is out of range is clamped.
func Above(r *big.Rat, strictly bool) Time {
	ticks := new(big.Int).Mul(r.Num(), big.NewInt(one))
	rest := new(big.Int)
	ticks.DivMod(ticks, r.Denom(), rest)
	if strictly || rest.Sign() != 0 {
		ticks.Add(ticks, big.NewInt(1))
	}
	ticks.DivMod(ticks, big.NewInt(one), rest)
	if !ticks.IsInt64() {
		return Time{Whole: int64(ticks.Sign()) * (1<<63 - 1)}
	}
	return Time{ticks.Int64(), rest.Int64()}
}

// PlainTime reads a time that is a plain number.
func PlainTime(written []byte, notation Notation) (t Time, ok bool) {
	b, comma := notation.plain(written)
	size := 0
	for size < len(b) && text.IsDigit(b[size]) && t.Whole < mostWhole/10 {
		t.Whole = t.Whole*10 + int64(b[size]-'0')
		size++
	}
	rest := b[size:]
	if len(rest) > 0 && (rest[0] == '.' || rest[0] == ',' && comma) {
		t.Fraction, rest = fraction(rest[1:])
	}
	if size > 0 && len(rest) == 0 {
		return t, true
	}
	// It has a sign or an exponent, is very long, or is no number.
	n, ok := ParseNumber(written, notation)
	if !ok || n.Rat() == nil {
		return t, false
	}
	t = Above(n.Rat(), false)
	return t, max(t.Whole, -t.Whole) <= mostWhole
}

// fraction reads the digits after a decimal point.
func fraction(b []byte) (value int64, rest []byte) {
	for scale := int64(one / 10); len(b) > 0 && text.IsDigit(b[0]); scale /= 10 {
		value += scale * int64(b[0]-'0')
		b = b[1:]
	}
	return value, b
}
