package blast

import (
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

func (v vector[B]) fit(width int) vector[B] { return mapBits(width, v.at) }

func (v vector[B]) inverted() vector[B] { return mapBits(len(v), func(i int) B { return v[i] ^ 1 }) }

func (s *Encoder[B]) chooseVector(condition B, a, b vector[B]) vector[B] {
	return mapBits(max(len(a), len(b)), func(i int) B {
		if a.at(i) == b.at(i) {
			return a.at(i)
		}
		return s.Choose(condition, a.at(i), b.at(i))
	})
}

func (s *Encoder[B]) same(a, b vector[B]) B {
	return s.All(mapBits(max(len(a), len(b)), func(i int) B { return s.Xor(a.at(i), b.at(i)) ^ 1 }))
}

// less decides by the highest bit in which the numbers differ.
func (s *Encoder[B]) less(a, b vector[B]) B {
	less := B(none)
	last := max(len(a), len(b)) - 1
	for i := range last {
		less = s.Choose(s.Xor(a.at(i), b.at(i)), b.at(i), less)
	}
	return s.Choose(s.Xor(a.sign(), b.sign()), a.sign(), less)
}

func (s *Encoder[B]) add(a, b vector[B], carry B, width int) vector[B] {
	return mapBits(width, func(i int) B {
		differ := s.Xor(a.at(i), b.at(i))
		sum := s.Xor(differ, carry)
		if i+1 < width {
			carry = s.Choose(differ, carry, a.at(i))
		}
		return sum
	})
}

// negateIf keeps the width, so the least number becomes its magnitude without a sign.
func (s *Encoder[B]) negateIf(condition B, a vector[B]) vector[B] {
	return s.add(mapBits(len(a), func(i int) B { return s.Xor(a[i], condition) }), vector[B]{none}, condition, len(a))
}

// apply returns a vector that agrees with the result of an operator in so many low bits.
func (s *Encoder[B]) apply(op system.Op, a, b vector[B], width int) vector[B] {
	switch op {
	case system.Add:
		return s.add(a, b, none, width)
	case system.Sub:
		return s.add(a, b.inverted(), all, width)
	case system.Mul:
		product := make(vector[B], width)
		for shift := range s.Turns(width, product) {
			if digit := b.at(shift); digit != none {
				copy(product, s.add(product, append(make(vector[B], shift), s.chooseVector(digit, a, vector[B]{none})...), none, width))
			}
		}
		return product
	case system.Div:
		quotient, _ := s.divide(a, b)
		return s.negateIf(s.Xor(a.sign(), b.sign()), quotient)
	case system.Mod:
		_, remainder := s.divide(a, b)
		return s.negateIf(a.sign(), remainder)
	case system.BitAnd:
		return mapBits(width, func(i int) B { return s.And(a.at(i), b.at(i)) })
	case system.BitOr:
		return mapBits(width, func(i int) B { return s.And(a.at(i)^1, b.at(i)^1) ^ 1 })
	case system.BitXor:
		return mapBits(width, func(i int) B { return s.Xor(a.at(i), b.at(i)) })
	case system.Shl, system.Shr:
		a = a.fit(max(width, len(a)))
		for i := range min(len(b)-1, 7) { // no shift is above 64
			shifted := mapBits(len(a), func(j int) B { return a.at(j + 1<<i) })
			if op == system.Shl {
				shifted = append(make(vector[B], 1<<i), a...).fit(len(a))
			}
			a = s.chooseVector(b[i], shifted, a)
		}
	}
	return a
}

// divide is long division, of the magnitudes.
func (s *Encoder[B]) divide(a, b vector[B]) (quotient, remainder vector[B]) {
	a, b = s.negateIf(a.sign(), a), append(s.negateIf(b.sign(), b), none)
	quotient = make(vector[B], len(a)+1)
	remainder = make(vector[B], len(b))
	for done := range s.Turns(len(a), quotient, remainder) {
		i := len(a) - 1 - done
		shifted := append(vector[B]{a[i]}, remainder...)
		quotient[i] = s.less(shifted, b) ^ 1
		copy(remainder, s.chooseVector(quotient[i], s.add(shifted, b.inverted(), all, len(b)), shifted.fit(len(b))))
	}
	return quotient, remainder
}
