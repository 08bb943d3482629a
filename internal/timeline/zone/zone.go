// Package zone holds bounds on the differences of times: convex sets of clock values as
// difference-bound matrices (Dill, 1989), and lists of differences to be solved for times.
package zone

import (
	"math"
	"slices"
)

// A Clock numbers a clock. Clock 0 always reads zero.
type Clock int32

// A Bound is "< c" or "<= c": twice c, plus one if equality is allowed. A
// tighter bound is a smaller number.
type Bound int64

// Unbounded allows every difference.
const Unbounded Bound = math.MaxInt64

// AtMost returns "<= c", or "< c" if strict.
func AtMost(c int64, strict bool) Bound {
	if strict {
		return Bound(2 * c)
	}
	return Bound(2*c + 1)
}

// Zero is "<= 0".
const Zero Bound = 1

// Value returns the constant of the bound.
func (b Bound) Value() int64 { return int64(b >> 1) }

// IsStrict reports whether the constant itself is ruled out.
func (b Bound) IsStrict() bool { return b&1 == 0 }

// Negated returns the bound on y - x that holds when b fails on x - y.
func (b Bound) Negated() Bound { return 1 - b }

// Plus returns the bound on x - z, given b on x - y and c on y - z.
func (b Bound) Plus(c Bound) Bound {
	if b == Unbounded || c == Unbounded {
		return Unbounded
	}
	// The sum allows equality only if both do.
	return b + c - (b|c)&1
}

// A Zone bounds the difference of each two clocks, as tightly as its other
// bounds imply. It is not empty, and is never changed in place.
type Zone struct {
	size   Clock
	bounds []Bound
}

// AllZero returns the zone in which so many clocks, clock 0 among them, are zero.
func AllZero(size Clock) Zone { return Zone{size, slices.Repeat([]Bound{Zero}, int(size*size))} }

// Cells returns the size of the matrix.
func (z Zone) Cells() int { return len(z.bounds) }

func (z Zone) row(x Clock) []Bound { return z.bounds[x*z.size : (x+1)*z.size] }

// Least returns the greatest whole number that a clock is never below.
func (z Zone) Least(x Clock) int64 { return -z.bounds[x].Value() }

// Implies reports whether x - y meets b throughout the zone.
func (z Zone) Implies(x, y Clock, b Bound) bool { return z.row(x)[y] <= b }

// With returns the part of the zone where x - y meets b, if there is one.
func (z Zone) With(x, y Clock, b Bound) (Zone, bool) {
	if z.Implies(x, y, b) {
		return z, true
	}
	if z.row(y)[x].Plus(b) < Zero {
		return Zone{}, false
	}
	z.bounds = slices.Clone(z.bounds)
	for i := range z.size {
		relax(z.row(i), z.row(i)[x].Plus(b), z.row(y))
	}
	return z, true
}

// relax tightens a row by the paths that go through another.
func relax(row []Bound, toOther Bound, other []Bound) {
	if toOther == Unbounded {
		return
	}
	for j, onward := range other {
		row[j] = min(row[j], toOther.Plus(onward))
	}
}

// Later returns the zone after some positive time, in which clock i goes on
// from the old clock from[i]. So a clock that goes on from clock 0 is reset.
func (z Zone) Later(from []Clock) Zone {
	later := Zone{Clock(len(from)), make([]Bound, len(from)*len(from))}
	for i, x := range from {
		row := later.row(Clock(i))
		for j, y := range from {
			row[j] = z.row(x)[y]
		}
		if i > 0 {
			// The clock has no upper bound any more, and its lower bound becomes strict.
			row[0] = Unbounded
			later.bounds[i] &^= 1
		}
	}
	return later
}

// Widened forgets what no guard can see. Lower gives, for each clock, the
// largest constant that it will have to exceed, and upper the largest that it
// will have to stay under; -1 is none. This is Extra+LU of Behrmann, Bouyer,
// Larsen and Pelánek (2006). It leaves finitely many zones, and every path
// through widened zones is a real one, if no guard compares two clocks.
func (z Zone) Widened(lower, upper []int64) Zone {
	wide := Zone{z.size, slices.Clone(z.bounds)}
	changed := false
	for i := range z.size {
		for j, b := range z.row(i) {
			pastUpper := j > 0 && -z.bounds[j].Value() > upper[j]
			switch {
			case Clock(j) == i || b == Unbounded:
			case i == 0 && pastUpper:
				wide.row(i)[j] = min(Zero, AtMost(-upper[j], true))
				changed = true
			case i > 0 && (pastUpper || b.Value() > lower[i] || -z.bounds[i].Value() > lower[i]):
				wide.row(i)[j] = Unbounded
				changed = true
			}
		}
	}
	if !changed {
		return wide
	}
	// The bounds are made tight again, after Floyd and Warshall.
	for k := range z.size {
		for i := range z.size {
			relax(wide.row(i), wide.row(i)[k], wide.row(k))
		}
	}
	return wide
}

// Includes reports whether the other zone, over the same clocks, lies inside.
func (z Zone) Includes(other Zone) bool {
	for i, b := range z.bounds {
		if other.bounds[i] > b {
			return false
		}
	}
	return true
}

// Hull returns the smallest zone that includes both.
func (z Zone) Hull(other Zone) Zone {
	z.bounds = slices.Clone(z.bounds)
	for i, b := range other.bounds {
		z.bounds[i] = max(z.bounds[i], b)
	}
	return z
}
