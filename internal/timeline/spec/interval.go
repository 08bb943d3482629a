package spec

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
)

// Infinity is the High of an interval with no upper bound, and its negative is the Low
// of one with no lower bound. Such an end is open.
const Infinity = math.MaxInt64

// An Interval is a non-empty set of reals. Only that of an atom may hold negative ones.
type Interval struct {
	Low, High         int64
	LowOpen, HighOpen bool
}

var (
	// Always holds every duration.
	Always = Interval{High: Infinity, HighOpen: true}
	// Zero holds only 0.
	Zero = Interval{}
	// Positive holds every duration but 0.
	Positive = Interval{High: Infinity, LowOpen: true, HighOpen: true}
)

// IsSingular reports whether the interval is one point.
func (i Interval) IsSingular() bool { return i.Low == i.High }

// HasZero reports whether the interval holds 0.
func (i Interval) HasZero() bool {
	_, has := i.Intersect(Zero)
	return has
}

// StartsBefore reports whether i has a number below all of j.
func (i Interval) StartsBefore(j Interval) bool {
	return i.Low < j.Low || i.Low == j.Low && !i.LowOpen && j.LowOpen
}

// EndsAfter reports whether i has a number above all of j.
func (i Interval) EndsAfter(j Interval) bool {
	return i.High > j.High || i.High == j.High && !i.HighOpen && j.HighOpen
}

// Intersect returns the common part of two intervals, if they have one.
func (i Interval) Intersect(j Interval) (Interval, bool) {
	if i.StartsBefore(j) {
		i.Low = j.Low
		i.LowOpen = j.LowOpen
	}
	if i.EndsAfter(j) {
		i.High = j.High
		i.HighOpen = j.HighOpen
	}
	return i, i.Low < i.High || i.Low == i.High && !i.LowOpen && !i.HighOpen
}

// Hull returns the smallest interval around both.
func (i Interval) Hull(j Interval) Interval {
	if j.StartsBefore(i) {
		i.Low = j.Low
		i.LowOpen = j.LowOpen
	}
	if j.EndsAfter(i) {
		i.High = j.High
		i.HighOpen = j.HighOpen
	}
	return i
}

// Plus returns the sums of a number in i and a number in j.
func (i Interval) Plus(j Interval) Interval {
	sum := Interval{-Infinity, Infinity, i.LowOpen || j.LowOpen, i.HighOpen || j.HighOpen}
	if min(i.Low, j.Low) != -Infinity {
		sum.Low = i.Low + j.Low
	}
	if max(i.High, j.High) != Infinity {
		sum.High = i.High + j.High
	}
	return sum
}

// Negated returns the negatives of the numbers in the interval.
func (i Interval) Negated() Interval { return Interval{-i.High, -i.Low, i.HighOpen, i.LowOpen} }

// Below returns all numbers below the interval, which must have a lower bound.
func (i Interval) Below() Interval { return Interval{-Infinity, i.Low, true, !i.LowOpen} }

// Above returns all numbers above the interval, which must have an upper bound.
func (i Interval) Above() Interval { return Interval{i.High, Infinity, !i.HighOpen, true} }

// Place returns -1, 0 or 1 as x is below, in or above the interval.
func (i Interval) Place(x *big.Rat) int {
	return i.place(func(end int64) int {
		if x.IsInt() && x.Num().IsInt64() {
			return cmp.Compare(x.Num().Int64(), end)
		}
		return x.Cmp(new(big.Rat).SetInt64(end))
	})
}

// place is Place, given how the number compares with an end.
func (i Interval) place(compare func(end int64) int) int {
	if low := compare(i.Low); i.Low != -Infinity && (low < 0 || low == 0 && i.LowOpen) {
		return -1
	}
	if high := compare(i.High); i.High != Infinity && (high > 0 || high == 0 && i.HighOpen) {
		return 1
	}
	return 0
}

func (i Interval) String() string {
	open := "["
	low := fmt.Sprint(i.Low)
	high := fmt.Sprint(i.High)
	end := "]"
	if i.LowOpen {
		open = "("
	}
	if i.Low == -Infinity {
		low = "-inf"
	}
	if i.High == Infinity {
		high = "inf"
	}
	if i.HighOpen {
		end = ")"
	}
	return open + low + ", " + high + end
}

// PlaceDifference is Place for left - right. It allocates nothing for small whole numbers, of
// which a long plan may have millions.
func (i Interval) PlaceDifference(left, right *big.Rat) int {
	if left.IsInt() && right.IsInt() && left.Num().BitLen() < 62 && right.Num().BitLen() < 62 {
		n := left.Num().Int64() - right.Num().Int64()
		return i.place(func(end int64) int { return cmp.Compare(n, end) })
	}
	return i.Place(new(big.Rat).Sub(left, right))
}
