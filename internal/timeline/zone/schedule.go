package zone

import (
	"cmp"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A Point numbers an unknown time, which is never negative.
type Point int32

// Origin is the point at time 0.
const Origin Point = 0

// A Difference bounds the time of one point minus that of another.
type Difference struct {
	Left, Right Point
	Bound       Bound
}

// Within returns the differences which say that left - right lies in an interval.
func Within(left, right Point, i spec.Interval) (differences []Difference) {
	if i.Low != -spec.Infinity {
		differences = append(differences, Difference{right, left, AtMost(-i.Low, i.LowOpen)})
	}
	if i.High != spec.Infinity {
		differences = append(differences, Difference{left, right, AtMost(i.High, i.HighOpen)})
	}
	return differences
}

// A Weight is a whole number plus a multiple of an infinitesimal. With weights,
// x - y < 3 can be treated as x - y <= 3 - ε.
type Weight struct{ Whole, Tiny int64 }

// Weight returns the largest weight that meets the bound.
func (b Bound) Weight() Weight {
	if b.IsStrict() {
		return Weight{b.Value(), -1}
	}
	return Weight{b.Value(), 0}
}

// Plus returns the sum of two weights.
func (w Weight) Plus(v Weight) Weight { return Weight{w.Whole + v.Whole, w.Tiny + v.Tiny} }

// Minus returns the difference of two weights.
func (w Weight) Minus(v Weight) Weight { return Weight{w.Whole - v.Whole, w.Tiny - v.Tiny} }

// Less reports whether w is the smaller weight.
func (w Weight) Less(v Weight) bool {
	return w.Whole < v.Whole || w.Whole == v.Whole && w.Tiny < v.Tiny
}

// Compare returns -1, 0 or 1 as w is less than, equal to or more than v.
func (w Weight) Compare(v Weight) int {
	return cmp.Or(cmp.Compare(w.Whole, v.Whole), cmp.Compare(w.Tiny, v.Tiny))
}

// Least returns the smallest weight in an interval.
func Least(i spec.Interval) Weight { return Weight{}.Minus(AtMost(-i.Low, i.LowOpen).Weight()) }

// Schedule returns the earliest times that meet the differences, which must have a
// solution. It is the algorithm of Bellman and Ford on weights, after which the
// infinitesimal becomes the largest fraction 1/n that breaks no difference.
func Schedule(b *budget.Budget, differences []Difference, points int) []*big.Rat {
	earliest := make([]Weight, points)
	for pass, changed := 0, true; changed; pass++ {
		changed = false
		if pass > points+1 {
			panic("timelines: the differences to be scheduled contradict each other")
		}
		b.Spend(len(differences))
		for _, d := range differences {
			if least := earliest[d.Left].Minus(d.Bound.Weight()); earliest[d.Right].Less(least) {
				earliest[d.Right] = least
				changed = true
			}
		}
	}
	n := int64(1)
	for _, d := range differences {
		// The slack stays at least 0 if Whole + Tiny/n does, so n must be at least -Tiny/Whole, rounded up.
		slack := d.Bound.Weight().Minus(earliest[d.Left].Minus(earliest[d.Right]))
		if slack.Whole > 0 {
			n = max(n, (slack.Whole-slack.Tiny-1)/slack.Whole)
		}
	}
	b.Spend(16 * points)
	times := make([]*big.Rat, points)
	for i, w := range earliest {
		times[i] = new(big.Rat).SetInt64(w.Whole)
		if w.Tiny != 0 {
			times[i].Add(times[i], big.NewRat(w.Tiny, n))
		}
	}
	return times
}
