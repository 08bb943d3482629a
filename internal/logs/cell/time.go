package cell

import (
	"fmt"
	"math/big"
	"strings"
	"time"
)

// A Time is a point or a span, in the units of its column and exact to 18 decimals.
type Time struct {
	Whole    int64
	Fraction int64 // from 0 up to one
}

const (
	one = 1e18
	// mostWhole keeps the difference of two times from overflowing.
	mostWhole = 1<<62 - 1
)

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
	ticks, rest := new(big.Int).Mul(r.Num(), big.NewInt(one)), new(big.Int)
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
func PlainTime(b []byte, comma bool) (t Time, ok bool) {
	digits := 0
	for digits < min(len(b), 18) && b[digits]-'0' <= 9 {
		t.Whole, digits = t.Whole*10+int64(b[digits]-'0'), digits+1
	}
	rest := b[digits:]
	if len(rest) > 0 && (rest[0] == '.' || rest[0] == ',' && comma) {
		t.Fraction, rest = fraction(rest[1:])
	}
	if digits > 0 && len(rest) == 0 {
		return t, true
	}
	n, ok := ParseNumber(b, comma)
	if !ok || n.Rat() == nil {
		return t, false
	}
	t = Above(n.Rat(), false)
	return t, max(t.Whole, -t.Whole) <= mostWhole
}

// fraction reads the digits after a decimal point.
func fraction(b []byte) (value int64, rest []byte) {
	for scale := int64(one / 10); len(b) > 0 && b[0]-'0' <= 9; scale, b = scale/10, b[1:] {
		value += scale * int64(b[0]-'0')
	}
	return value, b
}

// A Calendar reads the times of ISO 8601, in seconds since 1970. It remembers the last date, which the next row usually shares.
type Calendar struct {
	date     [10]byte
	midnight int64
}

// digits reads a number of n digits at an offset, or returns -1.
func digits(b []byte, at, n int) (value int) {
	if at+n > len(b) {
		return -1
	}
	for _, c := range b[at : at+n] {
		if c-'0' > 9 {
			return -1
		}
		value = value*10 + int(c-'0')
	}
	return value
}

func midnight(year, month, day int) (seconds int64, ok bool) {
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date.Unix(), year >= 0 && date.Day() == day && int(date.Month()) == month
}

// Parse reads a date, perhaps with slashes, and then perhaps a time of day and a zone.
func (c *Calendar) Parse(b []byte) (t Time, ok bool) {
	if len(b) < len(c.date) {
		return t, false
	}
	if [10]byte(b) != c.date {
		seconds, ok := midnight(digits(b, 0, 4), digits(b, 5, 2), digits(b, 8, 2))
		if !ok || b[4] != b[7] || b[4] != '-' && b[4] != '/' {
			return t, false
		}
		c.date, c.midnight = [10]byte(b), seconds
	}
	if len(b) == len(c.date) {
		return Time{Whole: c.midnight}, true
	}
	hour, minute, second := digits(b, 11, 2), digits(b, 14, 2), 0
	if minute < 0 || b[10] != ' ' && b[10]|0x20 != 't' || b[13] != ':' {
		return t, false
	}
	b = b[16:]
	if len(b) >= 3 && b[0] == ':' {
		second, b = digits(b, 1, 2), b[3:]
		if len(b) > 1 && (b[0] == '.' || b[0] == ',') {
			t.Fraction, b = fraction(b[1:])
		}
	}
	offset, rest := zone(b)
	t.Whole = c.midnight + int64(hour*3600+minute*60+second-offset)
	return t, len(rest) == 0 && uint(hour) <= 24 && minute < 60 && uint(second) <= 60
}

// zone reads Z, UTC or an offset such as +01:00, if one is next. The result is in seconds.
func zone(b []byte) (offset int, rest []byte) {
	rest = b
	if len(b) > 0 && b[0] == ' ' {
		b = b[1:]
	}
	switch {
	case len(b) == 0:
		return 0, rest
	case b[0]|0x20 == 'z':
		return 0, b[1:]
	case len(b) >= 3 && (string(b[:3]) == "UTC" || string(b[:3]) == "GMT"):
		return 0, b[3:]
	case b[0] != '+' && b[0] != '-' || uint(digits(b, 1, 2)) > 23:
		return 0, rest
	}
	offset, rest = 3600*digits(b, 1, 2), b[3:]
	if len(rest) > 2 && rest[0] == ':' {
		rest = rest[1:]
	}
	if minutes := digits(rest, 0, 2); uint(minutes) < 60 {
		offset, rest = offset+60*minutes, rest[2:]
	}
	if b[0] == '-' {
		offset = -offset
	}
	return offset, rest
}
