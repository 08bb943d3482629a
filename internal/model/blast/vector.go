package blast

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A vector is a number in two's complement, lowest bit first.
type vector[B Bit] []B

func constant[B Bit](value int64, width int) vector[B] {
	v := make(vector[B], width)
	for i := range v {
		v[i] = B(value >> i & 1)
	}
	return v
}

// unsigned returns the number that some bits spell without a sign.
func unsigned[B Bit](bits []B) vector[B] { return append(slices.Clip(bits), none) }

// at returns a bit, which past the end is the sign.
func (v vector[B]) at(i int) B { return v[min(i, len(v)-1)] }

func (v vector[B]) sign() B { return v[len(v)-1] }

// mapBits returns a new vector of the given width.
func mapBits[B Bit](width int, bit func(i int) B) vector[B] {
	v := make(vector[B], width)
	for i := range v {
		v[i] = bit(i)
	}
	return v
}

// fit returns the number in another width, with its sign repeated or its high bits cut off.
func (v vector[B]) fit(width int) vector[B] { return mapBits(width, v.at) }

func (v vector[B]) inverted() vector[B] { return mapBits(len(v), func(i int) B { return not(v[i]) }) }

func (x *Encoder[B]) chooseVector(condition B, a, b vector[B]) vector[B] {
	return mapBits(max(len(a), len(b)), func(i int) B {
		if a.at(i) == b.at(i) {
			return a.at(i)
		}
		return x.Choose(condition, a.at(i), b.at(i))
	})
}

func (x *Encoder[B]) same(a, b vector[B]) B {
	return x.All(mapBits(max(len(a), len(b)), func(i int) B { return not(x.Xor(a.at(i), b.at(i))) }))
}

// less decides by the highest bit in which the numbers differ.
func (x *Encoder[B]) less(a, b vector[B]) B {
	less := B(none)
	last := max(len(a), len(b)) - 1
	for i := range last {
		less = x.Choose(x.Xor(a.at(i), b.at(i)), b.at(i), less)
	}
	return x.Choose(x.Xor(a.sign(), b.sign()), a.sign(), less)
}

// add is a ripple-carry adder.
func (x *Encoder[B]) add(a, b vector[B], carry B, width int) vector[B] {
	return mapBits(width, func(i int) B {
		differ := x.Xor(a.at(i), b.at(i))
		sum := x.Xor(differ, carry)
		if i+1 < width {
			carry = x.Choose(differ, carry, a.at(i))
		}
		return sum
	})
}

// negateIf keeps the width, so the least number becomes its magnitude without a sign.
func (x *Encoder[B]) negateIf(condition B, a vector[B]) vector[B] {
	flipped := mapBits(len(a), func(i int) B { return x.Xor(a[i], condition) })
	return x.add(flipped, vector[B]{none}, condition, len(a))
}

// apply returns a vector that agrees with the result of an operator in so many low bits.
func (x *Encoder[B]) apply(op system.Op, a, b vector[B], width int) vector[B] {
	switch op {
	case system.Add:
		return x.add(a, b, none, width)
	case system.Sub:
		return x.add(a, b.inverted(), all, width)
	case system.Mul:
		product := make(vector[B], width)
		for shift := range x.Turns(width, product) {
			if digit := b.at(shift); digit != none {
				row := x.chooseVector(digit, a, vector[B]{none})
				shifted := append(make(vector[B], shift), row...)
				copy(product, x.add(product, shifted, none, width))
			}
		}
		return product
	case system.Div:
		quotient, _ := x.divide(a, b)
		return x.negateIf(x.Xor(a.sign(), b.sign()), quotient)
	case system.Mod:
		_, remainder := x.divide(a, b)
		return x.negateIf(a.sign(), remainder)
	case system.BitAnd:
		return mapBits(width, func(i int) B { return x.And(a.at(i), b.at(i)) })
	case system.BitOr:
		return mapBits(width, func(i int) B { return not(x.And(not(a.at(i)), not(b.at(i)))) })
	case system.BitXor:
		return mapBits(width, func(i int) B { return x.Xor(a.at(i), b.at(i)) })
	case system.Shl, system.Shr:
		// This is a barrel shifter: bit i of b shifts by 2^i.
		a = a.fit(max(width, len(a)))
		for i := range min(len(b)-1, 7) { // no shift is above 64
			shifted := mapBits(len(a), func(j int) B { return a.at(j + 1<<i) })
			if op == system.Shl {
				shifted = append(make(vector[B], 1<<i), a...).fit(len(a))
			}
			a = x.chooseVector(b[i], shifted, a)
		}
	}
	return a
}

// divide is long division, of the magnitudes.
func (x *Encoder[B]) divide(a, b vector[B]) (quotient, remainder vector[B]) {
	a = x.negateIf(a.sign(), a)
	b = unsigned(x.negateIf(b.sign(), b))
	quotient = make(vector[B], len(a)+1)
	remainder = make(vector[B], len(b))
	for done := range x.Turns(len(a), quotient, remainder) {
		i := len(a) - 1 - done
		shifted := append(vector[B]{a[i]}, remainder...)
		quotient[i] = not(x.less(shifted, b))
		reduced := x.add(shifted, b.inverted(), all, len(b))
		copy(remainder, x.chooseVector(quotient[i], reduced, shifted.fit(len(b))))
	}
	return quotient, remainder
}
