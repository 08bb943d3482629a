// Package cell gives a meaning to the text of one cell of a log: no value, a number, a truth value or a time.
package cell

import (
	"bytes"
	"cmp"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// IsMissing reports whether a cell has no value. Only JSON and lines of text can have the empty text as one.
func IsMissing(b []byte) bool { return b == nil }

// OrNone returns a cell as it is written, or nil if it stands for no value.
func OrNone(b []byte) []byte {
	switch string(b) {
	case "", "null", "NULL", "NaN", "nan", "NAN":
		return nil
	}
	return b
}

// IsNotAvailable reports whether a cell has no value where a number or a truth value is wanted.
func IsNotAvailable(b []byte) bool {
	switch string(b) {
	case "NA", "N/A", "n/a", "None", "-":
		return true
	}
	return OrNone(b) == nil
}

// Truth reads a cell that stands for true or false. One that is not available is false.
func Truth(b []byte) (value, ok bool) {
	if len(b) == 1 {
		return b[0] == '1', b[0] == '0' || b[0] == '1' || b[0] == '-'
	}
	// Six bytes are enough to tell "false" from any longer text.
	switch string(bytes.ToLower(b[:min(len(b), 6)])) {
	case "true", "yes":
		return true, true
	case "false", "no":
		return false, true
	}
	n, isNumber := ParseNumber(b, Point)
	if isNumber && (n.Float == 0 || n.Float == 1) {
		return n.Float == 1, true
	}
	return false, IsNotAvailable(b)
}

// IsTruthWord reports whether a cell is true or false, in any case.
func IsTruthWord(b []byte) bool {
	return bytes.EqualFold(b, []byte("true")) || bytes.EqualFold(b, []byte("false"))
}

// A Number is a decimal number. Float is near enough to order it against any number with another Float.
type Number struct {
	Float float64
	text  []byte
	// isShort is set if no other such number has the same Float.
	isShort bool
}

// shortDigits is how many decimal digits a float64 always keeps apart.
const shortDigits = 15

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

var numberPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?|(?i:inf|infinity))$`)
})

// ParseNumber reads a number. The result refers to b.
func ParseNumber(b []byte, notation Notation) (n Number, ok bool) {
	b, comma := notation.plain(b)
	var mantissa int64
	digits := 0
	point := -1 // how many digits come before it, once it is seen
	for i, c := range b {
		switch {
		case text.IsDigit(c):
			mantissa = mantissa*10 + int64(c-'0')
			digits++
		case point < 0 && (c == '.' || c == ',' && comma):
			point = digits
		case i == 0 && (c == '-' || c == '+'):
		case text.EqualsFold(c, 'x') && i == 1 && b[0] == '0':
			return parseHexadecimal(b)
		case text.EqualsFold(c, 'e') && digits > 0,
			text.EqualsFold(c, 'i') && i <= 1 && len(b) >= 3 && text.EqualsFold(b[i+1], 'n'):
			// It may have an exponent, or be an infinity.
			return parseLong(b, comma, true)
		default:
			return n, false
		}
	}
	if digits == 0 {
		return n, false
	}
	if digits > shortDigits {
		return parseLong(b, comma, false)
	}
	n = Number{Float: float64(mantissa), text: b, isShort: true}
	if point >= 0 {
		n.Float /= powersOfTen[digits-point]
	}
	if b[0] == '-' {
		n.Float = -n.Float
	}
	return n, true
}

func parseHexadecimal(b []byte) (n Number, ok bool) {
	whole, ok := new(big.Int).SetString(string(b[2:]), 16)
	if !ok || b[2] == '-' || b[2] == '+' {
		return n, false
	}
	n.Float, _ = whole.Float64()
	n.text = b
	return n, true
}

// parseLong is the slow way of ParseNumber. With isUnchecked set, the text is not yet known to be a
// number.
func parseLong(b []byte, comma, isUnchecked bool) (n Number, ok bool) {
	if comma {
		b = bytes.Replace(b, []byte(","), []byte("."), 1)
	}
	if isUnchecked && !numberPattern().Match(b) {
		return n, false
	}
	n.Float, _ = strconv.ParseFloat(string(b), 64) // Out of range it is an infinity, and Rat tells those apart.
	n.text = b
	return n, true
}

// Rat returns the exact value, or nil for an infinity.
func (n Number) Rat() *big.Rat {
	r, _ := new(big.Rat).SetString(strings.Replace(string(n.text), ",", ".", 1))
	return r
}

// Compare orders two numbers exactly.
func (n Number) Compare(m Number) int {
	switch {
	case n.Float < m.Float:
		return -1
	case n.Float > m.Float:
		return 1
	case n.isShort && m.isShort:
		return 0
	}
	if x, y := n.Rat(), m.Rat(); x != nil && y != nil {
		return x.Cmp(y)
	}
	return cmp.Compare(n.Float, m.Float)
}

// Same reports whether two cells have the same value, or both have none.
func Same(a, b []byte, notation Notation) bool {
	if bytes.Equal(a, b) {
		return IsMissing(a) == IsMissing(b)
	}
	x, isNumber := ParseNumber(a, notation)
	if !isNumber {
		return IsTruthWord(a) && bytes.EqualFold(a, b)
	}
	y, isNumber := ParseNumber(b, notation)
	return isNumber && x.Compare(y) == 0
}
