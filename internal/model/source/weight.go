package source

import (
	"bytes"
	"errors"
	"strconv"
)

// Weight reads a decimal, a fraction or an interval, and tells whether it can
// be above zero. It goes by the digits, so 1e-400 is not rounded to nothing.
func Weight(b []byte) (positive, ok bool) {
	if n := len(b); n > 2 && b[0] == '[' && b[n-1] == ']' {
		low, high, _ := bytes.Cut(b[1:n-1], []byte(","))
		_, lowOK := fraction(low)
		positive, ok = fraction(high)
		return positive, ok && lowOK
	}
	return fraction(b)
}

// fraction is Weight for a decimal, or for two with a bar between them.
func fraction(b []byte) (positive, ok bool) {
	above, below, divided := bytes.Cut(b, []byte("/"))
	positive, ok = decimal(above)
	if divided {
		divisor, divisorOK := decimal(below)
		ok = ok && divisor && divisorOK
	}
	return positive, ok
}

// decimal is Weight for one number, which must not be negative.
func decimal(b []byte) (positive, ok bool) {
	if len(b) == 0 || len(bytes.Trim(b, "0123456789.eE+-")) > 0 {
		return false, false
	}
	if _, err := strconv.ParseFloat(string(b), 64); errors.Is(err, strconv.ErrSyntax) {
		return false, false
	}
	if exponent := bytes.IndexAny(b, "eE"); exponent >= 0 {
		b = b[:exponent]
	}
	positive = bytes.ContainsAny(b, "123456789")
	return positive, !positive || b[0] != '-'
}
