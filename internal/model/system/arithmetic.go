package system

import (
	"math"
	"math/bits"
	"slices"
)

// A Word is the type of a bit vector. The zero Word is that of the integers. An
// unsigned word of 64 bits is kept as its pattern of bits, and so may be negative.
type Word struct {
	Width  uint8
	Signed bool
}

// IsPattern reports whether the word's values are not the numbers that they stand for.
func (w Word) IsPattern() bool { return w.Width == 64 && !w.Signed }

// Range returns all values of the type.
func (w Word) Range() Range {
	switch {
	case w.Width == 0 || w.Width == 64:
		return Range{math.MinInt64, math.MaxInt64}
	case w.Signed:
		return Range{-1 << (w.Width - 1), 1<<(w.Width-1) - 1}
	}
	return Range{0, 1<<w.Width - 1}
}

// Wrap returns the value of the type that has the same low bits.
func (w Word) Wrap(value int64) int64 {
	spare := (64 - w.Width) % 64
	if w.Signed {
		return value << spare >> spare
	}
	return int64(uint64(value) << spare >> spare)
}

// A Range is the values from Lo to Hi.
type Range struct{ Lo, Hi int64 }

// Point returns the range of one value.
func Point(value int64) Range { return Range{value, value} }

// IsPoint reports whether the range has one value.
func (r Range) IsPoint() bool { return r.Lo == r.Hi }

// Span returns the number of values, less one.
func (r Range) Span() uint64 { return uint64(r.Hi - r.Lo) }

// Hull returns the least range that holds both.
func (r Range) Hull(s Range) Range { return Range{min(r.Lo, s.Lo), max(r.Hi, s.Hi)} }

// Within reports whether s has all values of r.
func (r Range) Within(s Range) bool { return s.Lo <= r.Lo && r.Hi <= s.Hi }

// Bits returns the width that holds the range in two's complement.
func (r Range) Bits() int {
	// A negative number takes as many bits as its complement, beside the sign.
	magnitude := func(n int64) uint64 { return uint64(max(n, ^n)) }
	return 1 + bits.Len64(magnitude(r.Lo)|magnitude(r.Hi))
}

// truth returns a Boolean as a value.
func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// Apply returns the value of an operator from Eq on. Cast ignores b. A division by zero gives 0.
func Apply(op Op, w Word, a, b int64) (result int64) {
	switch op {
	case Eq:
		return truth(a == b)
	case Lt:
		return truth(a < b)
	case Add:
		result = a + b
	case Sub:
		result = a - b
	case Mul:
		result = a * b
	case Div:
		result, _ = divide(w, a, b)
	case Mod:
		_, result = divide(w, a, b)
	case BitAnd:
		result = a & b
	case BitOr:
		result = a | b
	case BitXor:
		result = a ^ b
	case Shl:
		result = a << uint64(b)
	case Shr:
		result = a >> uint64(b)
		if w.IsPattern() {
			result = int64(uint64(a) >> uint64(b))
		}
	case Cast:
		result = a
	}
	return w.Wrap(result)
}

func divide(w Word, a, b int64) (quotient, remainder int64) {
	switch {
	case b == 0:
		return 0, 0
	case w.IsPattern():
		return int64(uint64(a) / uint64(b)), int64(uint64(a) % uint64(b))
	}
	return a / b, a % b
}

// Bounds returns a range that holds the results of Apply on all values in a and
// b. It is exact if both are points.
func Bounds(op Op, w Word, a, b Range) Range {
	switch {
	case a.IsPoint() && b.IsPoint():
		return Point(Apply(op, w, a.Lo, b.Lo))
	case op == Eq:
		return Range{0, truth(a.Lo <= b.Hi && b.Lo <= a.Hi)}
	case op == Lt:
		return Range{truth(a.Hi < b.Lo), truth(a.Lo < b.Hi)}
	}
	r, ok := unwrapped(op, w, a, b)
	// The range survives wrapping if both of its ends move by the same amount.
	wrapped := Range{w.Wrap(r.Lo), w.Wrap(r.Hi)}
	if ok && wrapped.Lo <= wrapped.Hi && wrapped.Span() == r.Span() {
		return wrapped
	}
	return w.Range()
}

// unwrapped bounds a result among the integers. It is not ok if that might overflow.
func unwrapped(op Op, w Word, a, b Range) (_ Range, ok bool) {
	natural := a.Lo >= 0 && b.Lo >= 0
	widest := max(a.Bits(), b.Bits())
	magnitude := func(r Range) int64 { return max(-r.Lo, r.Hi) }
	switch {
	case op == Cast:
		return a, true
	case widest == 64 || w.IsPattern() && !natural:
		return Range{}, false
	case op == Add:
		return Range{a.Lo + b.Lo, a.Hi + b.Hi}, true
	case op == Sub:
		return Range{a.Lo - b.Hi, a.Hi - b.Lo}, true
	case op == Mul && a.Bits()+b.Bits() <= 64:
		corners := []int64{a.Lo * b.Lo, a.Lo * b.Hi, a.Hi * b.Lo, a.Hi * b.Hi}
		return Range{slices.Min(corners), slices.Max(corners)}, true
	case op == Div && natural && b.Lo > 0:
		return Range{a.Lo / b.Hi, a.Hi / b.Lo}, true
	case op == Div && natural:
		return Range{0, a.Hi}, true
	case op == Div:
		return Range{-magnitude(a), magnitude(a)}, true
	case op == Mod && natural && b.IsPoint() && b.Lo > 0 && a.Lo/b.Lo == a.Hi/b.Lo:
		// All values have one quotient, so the remainder grows with them.
		return Range{a.Lo % b.Lo, a.Hi % b.Lo}, true
	case op == Mod:
		most := max(magnitude(b)-1, 0)
		return Range{max(min(a.Lo, 0), -most), min(max(a.Hi, 0), most)}, true
	case op == BitAnd && natural:
		return Range{0, min(a.Hi, b.Hi)}, true
	case (op == BitOr || op == BitXor) && natural:
		return Range{0, 1<<(widest-1) - 1}, true
	case op == Shl && natural && b.Hi <= int64(64-a.Bits()):
		return Range{a.Lo << b.Lo, a.Hi << b.Hi}, true
	case op == Shr && natural:
		return Range{a.Lo >> b.Hi, a.Hi >> b.Lo}, true
	}
	return Range{}, false
}
