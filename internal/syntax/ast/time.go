package ast

import (
	"math/big"
	"strings"
	"unicode"
)

// Units gives the length of each unit of time in seconds, as a fraction.
var Units = map[string][2]int64{
	"fs": {1, 1e15},
	"ps": {1, 1e12},
	"ns": {1, 1e9},
	"us": {1, 1e6},
	"µs": {1, 1e6},
	"ms": {1, 1e3},
	"s":  {1, 1},
	"m":  {60, 1},
	"h":  {3600, 1},
	"d":  {86400, 1},
}

// Seconds reads a time such as 1.5h exactly. A number with no unit is returned as it is.
func Seconds(written string) (value *big.Rat, hasUnit, ok bool) {
	number := strings.TrimRightFunc(written, unicode.IsLetter)
	value, ok = new(big.Rat).SetString(number)
	unit, hasUnit := Units[written[len(number):]]
	if !ok || !hasUnit {
		return value, false, ok && number == written
	}
	return value.Mul(value, big.NewRat(unit[0], unit[1])), true, true
}
