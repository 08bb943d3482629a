package value

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A State gives each variable a value, or none.
type State func(*Variable) Value

// In returns the value of a term in a state, by the definitions. Arithmetic on text gives none.
func (t *Term) In(state State) Value {
	var a, b *big.Rat
	if t.A != nil {
		a = t.A.In(state).Number
	}
	if t.B != nil {
		b = t.B.In(state).Number
	}
	if t.A != nil && a == nil || t.B != nil && b == nil {
		return Value{}
	}
	switch t.Kind {
	case Constant:
		return t.Value
	case Lookup:
		return state(t.Variable)
	case Add:
		return Of(new(big.Rat).Add(a, b))
	case Subtract:
		return Of(new(big.Rat).Sub(a, b))
	case Multiply:
		return Of(new(big.Rat).Mul(a, b))
	case Abs:
		return Of(new(big.Rat).Abs(a))
	case Bits, Signed:
		if a.IsInt() {
			return Of(new(big.Rat).SetInt(t.Cut(a.Num())))
		}
	}
	return Value{}
}

// Cut returns the value of a term of the kind Bits or Signed, given that of its operand.
func (t *Term) Cut(operand *big.Int) *big.Int {
	size := new(big.Int).Lsh(big.NewInt(1), uint(t.Width))
	bits := new(big.Int).Rsh(operand, uint(t.Low))
	bits.Mod(bits, size)
	if t.Kind == Signed && bits.Bit(t.Width-1) == 1 {
		bits.Sub(bits, size)
	}
	return bits
}

// HoldsIn decides a test that is about the values of variables. The kinds that ask for anything else are false here.
func (t *Test) HoldsIn(state State) bool {
	switch t.Kind {
	case IsTrue:
		v := t.A.In(state)
		return v.Number != nil && v.Number.Cmp(big.NewRat(1, 1)) == 0
	case Comparison:
		return Compare(t.A.In(state), t.Cmp, t.B.In(state))
	case Among:
		v := t.A.In(state)
		isAmong := slices.ContainsFunc(t.Options, func(option *Term) bool { return Equal(v, option.In(state)) })
		return v.Kind != None && isAmong == (t.Cmp == ast.Eq)
	case Never, Proposition, IsState, Match:
	}
	return false
}

// Over returns an aggregate of the values that a term has on the states of an interval.
func Over(aggregate ast.Aggregate, values []Value) Value {
	sorted := Distinct(values)
	total, count := new(big.Rat), int64(0)
	for _, v := range values {
		if v.Number != nil {
			total.Add(total, v.Number)
			count++
		}
	}
	// The mean, the extremes and the spread of no numbers have no value.
	if count == 0 && aggregate >= ast.Mean && aggregate <= ast.Spread {
		return Value{}
	}
	switch aggregate {
	case ast.FirstValue:
		return values[0]
	case ast.LastValue:
		return values[len(values)-1]
	case ast.Total:
		return Of(total)
	case ast.Mean:
		return Of(total.Quo(total, big.NewRat(count, 1)))
	case ast.Minimum:
		return sorted[0]
	case ast.Maximum:
		return sorted[len(sorted)-1]
	case ast.Spread:
		return Of(new(big.Rat).Sub(sorted[len(sorted)-1].Number, sorted[0].Number))
	case ast.Distinct:
		return Of(big.NewRat(int64(len(sorted)), 1))
	}
	panic("value: no such aggregate")
}
