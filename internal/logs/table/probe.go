package table

import (
	"math/big"
	"strconv"
	"strings"
)

// A probe is a selected signal.
type probe struct {
	name    string
	wires   []*wire
	bit     int     // counted from the right
	signal  *Signal // nil for one bit
	column  Column
	isStale bool   // a wire has changed since its cell was written
	buffer  []byte // holds the cell
}

// wholeVector is the bit of a probe that takes all bits.
const wholeVector = -1

// read appends the value of the probe, as a cell has it.
func (p *probe) read(out []byte) []byte {
	value := p.wires[0].value
	if len(p.wires) > 1 {
		value = []byte{'b'}
		for _, w := range p.wires {
			digit := byte('x')
			if len(w.value) > 1 {
				digit = w.value[1]
			}
			value = append(value, digit)
		}
	}
	switch {
	case len(value) < 2:
		return out
	case value[0] == 's':
		if s, err := strconv.Unquote(`"` + string(value[1:]) + `"`); err == nil {
			return append(out, s...)
		}
		return append(out, value[1:]...)
	case value[0] == 'r':
		return append(out, value[1:]...)
	}
	digits := value[1:]
	if p.bit != wholeVector {
		return appendBit(out, digits, p.bit)
	}
	if p.signal.isSigned && len(digits) == p.signal.Width && levels[digits[0]] == '1' {
		return appendNegative(out, digits)
	}
	return appendUnsigned(out, digits)
}

// appendBit appends one bit of a vector, counted from the right, or nothing if that is not known.
func appendBit(out, digits []byte, bit int) []byte {
	if at := len(digits) - 1 - bit; at >= 0 {
		return appendUnsigned(out, digits[at:at+1])
	}
	// A short vector is filled up with x if it starts with one, and else with 0.
	if levels[digits[0]] == 'x' {
		return out
	}
	return append(out, '0')
}

// appendNegative is appendUnsigned for a number in two's complement whose sign is set.
func appendNegative(out, digits []byte) []byte {
	n, isKnown := new(big.Int).SetString(string(appendUnsigned(nil, digits)), 10)
	if !isKnown {
		return out
	}
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(len(digits)))
	return n.Sub(n, modulus).Append(out, 10)
}

// appendUnsigned appends in decimal the number that some binary digits spell, or nothing if one is not
// known.
func appendUnsigned(out, digits []byte) []byte {
	var n uint64
	for _, d := range digits {
		if levels[d] == 'x' {
			return out
		}
		n = n<<1 | uint64(levels[d]&1)
	}
	switch {
	case len(digits) == 1:
		return append(out, levels[digits[0]])
	case len(digits) <= 64:
		return strconv.AppendUint(out, n, 10)
	}
	wide, _ := new(big.Int).SetString(strings.Map(func(d rune) rune { return rune(levels[d]) }, string(digits)), 2)
	return append(out, wide.String()...)
}
