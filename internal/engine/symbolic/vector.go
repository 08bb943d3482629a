package symbolic

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A vector is a number in two's complement, lowest bit first. Each bit is the set in which it is 1.
type vector []Set

func constant(value int64, width int) vector {
	v := make(vector, width)
	for i := range v {
		v[i] = term.Constant(value>>i&1 == 1)
	}
	return v
}

// at returns a bit, which past the end is the sign.
func (v vector) at(i int) Set { return v[min(i, len(v)-1)] }

func (v vector) sign() Set { return v[len(v)-1] }

// mapBits returns a new vector of the given width.
func mapBits(width int, bit func(i int) Set) vector {
	v := make(vector, width)
	for i := range v {
		v[i] = bit(i)
	}
	return v
}

func (v vector) fit(width int) vector { return mapBits(width, v.at) }

func (v vector) inverted() vector { return mapBits(len(v), func(i int) Set { return v[i].Not() }) }

func (s *space) chooseVector(condition Set, a, b vector) vector {
	return mapBits(max(len(a), len(b)), func(i int) Set {
		if a.at(i) == b.at(i) {
			return a.at(i)
		}
		return s.choose(condition, a.at(i), b.at(i))
	})
}

func (s *space) same(a, b vector) Set {
	return s.all(mapBits(max(len(a), len(b)), func(i int) Set { return s.xor(a.at(i), b.at(i)).Not() }))
}

// less decides by the highest bit in which the numbers differ.
func (s *space) less(a, b vector) Set {
	less, last := none, max(len(a), len(b))-1
	for i := range last {
		less = s.choose(s.xor(a.at(i), b.at(i)), b.at(i), less)
	}
	return s.choose(s.xor(a.sign(), b.sign()), a.sign(), less)
}

func (s *space) add(a, b vector, carry Set, width int) vector {
	return mapBits(width, func(i int) Set {
		differ := s.xor(a.at(i), b.at(i))
		sum := s.xor(differ, carry)
		if i+1 < width {
			carry = s.choose(differ, carry, a.at(i))
		}
		return sum
	})
}

// negateIf keeps the width, so the least number becomes its magnitude without a sign.
func (s *space) negateIf(condition Set, a vector) vector {
	return s.add(mapBits(len(a), func(i int) Set { return s.xor(a[i], condition) }), vector{none}, condition, len(a))
}

// apply returns a vector that agrees with the result of an operator in so many low bits.
func (s *space) apply(op system.Op, a, b vector, width int) vector {
	switch op {
	case system.Add:
		return s.add(a, b, none, width)
	case system.Sub:
		return s.add(a, b.inverted(), everything, width)
	case system.Mul:
		product := s.carryList(make(vector, width))
		for shift, digit := range inTurns(s, b.fit(width)) {
			if digit != none {
				copy(product, s.add(product, append(make(vector, shift), s.chooseVector(digit, a, vector{none})...), none, width))
			}
		}
		return product
	case system.Div:
		quotient, _ := s.divide(a, b)
		return s.negateIf(s.xor(a.sign(), b.sign()), quotient)
	case system.Mod:
		_, remainder := s.divide(a, b)
		return s.negateIf(a.sign(), remainder)
	case system.BitAnd:
		return mapBits(width, func(i int) Set { return s.and(a.at(i), b.at(i)) })
	case system.BitOr:
		return mapBits(width, func(i int) Set { return s.or(a.at(i), b.at(i)) })
	case system.BitXor:
		return mapBits(width, func(i int) Set { return s.xor(a.at(i), b.at(i)) })
	case system.Shl, system.Shr:
		a = a.fit(max(width, len(a)))
		for i := range min(len(b)-1, 7) { // no shift is above 64
			shifted := mapBits(len(a), func(j int) Set { return a.at(j + 1<<i) })
			if op == system.Shl {
				shifted = append(make(vector, 1<<i), a...).fit(len(a))
			}
			a = s.chooseVector(b[i], shifted, a)
		}
	}
	return a
}

// divide is long division, of the magnitudes.
func (s *space) divide(a, b vector) (quotient, remainder vector) {
	a, b = s.negateIf(a.sign(), a), append(s.negateIf(b.sign(), b), none)
	quotient, remainder = s.carryList(make(vector, len(a)+1)), s.carryList(make(vector, len(b)))
	for done := range inTurns(s, a) {
		i := len(a) - 1 - done
		shifted := append(vector{a[i]}, remainder...)
		quotient[i] = s.less(shifted, b).Not()
		copy(remainder, s.chooseVector(quotient[i], s.add(shifted, b.inverted(), everything, len(b)), shifted.fit(len(b))))
	}
	return quotient, remainder
}
