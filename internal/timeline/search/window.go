package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A window bounds a time or a delay x: low bounds 0 - x, and high bounds x - 0.
type window struct{ low, high zone.Bound }

var anyTime = window{zone.Zero, zone.Unbounded}

// windowOf returns the values of x for which x - shift is in the interval.
func windowOf(i spec.Interval, shift int64) window {
	w := window{zone.Unbounded, zone.Unbounded}
	if i.Low != -spec.Infinity {
		w.low = zone.AtMost(-i.Low-shift, i.LowOpen)
	}
	if i.High != spec.Infinity {
		w.high = zone.AtMost(i.High+shift, i.HighOpen)
	}
	return w
}

func (w window) intersect(other window) window {
	return window{min(w.low, other.low), min(w.high, other.high)}
}

// least and most return the constants of the window, or -1 where it has none.
func (w window) least() int64 {
	if w.low >= zone.Zero {
		return -1
	}
	return -w.low.Value()
}

func (w window) most() int64 {
	if w.high == zone.Unbounded {
		return -1
	}
	return max(w.high.Value(), -1)
}

// isSingular reports whether the window is one positive delay.
func (w window) isSingular() bool { return w.least() > 0 && w.least() == w.most() }

// needsClock reports whether a delay must be timed from one instant to a later one.
func (w window) needsClock() bool { return w.since(now) != idle && w.high > zone.Zero }

// constants are the largest numbers that a clock must exceed and stay under, or -1 for none.
type constants struct{ lower, upper int64 }

var noConstants = constants{-1, -1}

func (c constants) with(w window) constants {
	return constants{max(c.lower, w.least()), max(c.upper, w.most())}
}

// unlimited is the capacity of a kind of obligation that is never merged.
const unlimited = 1<<31 - 1

// capacity returns how many batches of obligations, each to be met after a delay
// in the window, are ever needed at once. A batch is a set of obligations that one
// event will meet. Merging two only asks for more, so it never makes a false plan. Let
// the window run from l to u.
//
// If u is infinite, an event for the newest serves all, and if l is 0, an event for the oldest
// does. Otherwise take any plan. Let the first obligation of batch k, born at s(k), use the
// latest event t(k) that can serve it, and let later ones join while t(k) serves them. Suppose
// that batches k, k+1 and k+2 wait together. Batch k+1 was opened because t(k) was too soon for
// it, so t(k+1) is after t(k); as t(k) was the latest, t(k+1) >= s(k) + u. Batch k+2 was opened
// because t(k+1) was too soon, so s(k+2) >= t(k+1) - l >= s(k) + (u - l). All waiting batches
// were born in the last u units, so there are at most 2⌊u/(u-l)⌋ + 2, and they are served
// oldest first.
//
// The search keeps obligations apart until they pass that number, and then tries each way to
// merge two neighbours. One of those ways stays within the batches above, so no plan is lost.
func (w window) capacity() int {
	low := max(w.least(), 0)
	high := w.most()
	switch {
	case low == 0 || high < 0:
		return 1
	case low == high:
		return unlimited
	}
	return int(min(2*(high/(high-low))+2, unlimited-1))
}

// fewOpen is the number of obligations that are cheaper to time one by one than
// to merge by guessing. Tests make it zero, to force the merging.
var fewOpen int64 = 64

// A rate says that at most so many obligations arise in each gap of time. The
// zero rate says nothing.
type rate struct{ most, gap int64 }

// capacityAt is capacity, given a rate that may keep the obligations few.
func (w window) capacityAt(p rate) int {
	if w.capacity() > 1 && p.gap > 0 && p.most*(w.most()/p.gap+1) <= fewOpen {
		return unlimited
	}
	return w.capacity()
}

// A span holds the two clocks that time a batch of obligations against a
// window: one for its lower bound and one for its upper bound.
type span struct{ low, high zone.Clock }

const (
	noClock zone.Clock = -1
	// now is clock 0. It stands for a clock that is reset in the present instant.
	now zone.Clock = 0
	// global reads the time since the start. The variables' clocks follow it.
	global zone.Clock = 1
)

var idle = span{noClock, noClock}

// since returns the clocks that the window needs, counting from the given one.
// A lower bound of zero needs none, as the next instant is strictly later.
func (w window) since(c zone.Clock) span {
	s := idle
	if w.least() > 0 {
		s.low = c
	}
	if w.high != zone.Unbounded {
		s.high = c
	}
	return s
}

// merged returns the span of two batches that one event will meet: the newer
// is the last to reach the lower bound, and the older first passes the upper.
func merged(older, newer span) span { return span{newer.low, older.high} }

// eachMerging calls next with each way to merge neighbours among the batches,
// oldest first, until no more than the capacity are left.
func eachMerging(batches []span, capacity int, next func([]span)) {
	if len(batches) <= capacity {
		next(batches)
		return
	}
	for i := range len(batches) - 1 {
		fewer := slices.Concat(batches[:i], []span{merged(batches[i], batches[i+1])}, batches[i+2:])
		eachMerging(fewer, capacity, next)
		if capacity == 1 {
			return // every order gives the same
		}
	}
}
