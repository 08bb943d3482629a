package gap

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/heap"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A step is a listed walk: a shorter one and one more value, or the empty walk after the start of a gap.
type step struct {
	parent  *step
	last    spec.ValueID
	tokens  int64
	lengths spec.Interval
	// cycle, if not nil, is an ancestor with the same last value. The part since then may be
	// repeated, and lengths covers every number of repetitions.
	cycle *step
}

// A listing holds the walks from one value, by their least length, as far as they were
// needed. It leaves out a walk that adds no length to those with the same last value.
type listing struct {
	listed  []*step
	waiting []*step // a heap, with the shortest first
	// covered holds, by last value, the highest stretch of lengths with no hole in it.
	covered map[spec.ValueID]spec.Interval
}

// isShorter orders the walks that wait.
func isShorter(a, b **step) bool { return (*a).lengths.StartsBefore((*b).lengths) }

// touches reports whether no number lies between an interval and one that starts no earlier.
func touches(first, second spec.Interval) bool {
	return first.High == spec.Infinity || !first.Above().StartsBefore(second)
}

// listNext takes the shortest walk that waits.
func (g *Graph) listNext(l *listing) {
	w, rest := heap.Pop(l.waiting, isShorter)
	l.waiting = rest
	if w.parent != nil {
		covered, seen := l.covered[w.last]
		if seen && !w.lengths.EndsAfter(covered) {
			return
		}
		g.findCycle(w)
		l.covered[w.last] = w.lengths
		if seen && touches(covered, w.lengths) {
			l.covered[w.last] = covered.Hull(w.lengths)
		}
	}
	l.listed = append(l.listed, w)
	for _, v := range g.next(w.last) {
		g.budget.Spend(32)
		if g.isFiller(v) {
			l.waiting = append(l.waiting, &step{parent: w, last: v, tokens: w.tokens + 1, lengths: w.lengths.Plus(g.values[v].Duration)})
			heap.Rise(l.waiting, isShorter)
		}
	}
}

// findCycle lets a walk stand for all repetitions of a cycle at its end, if their lengths have no hole
// between them. If a cycle takes [1, 2] to [2, 4], leaving no hole, it will never leave one.
func (g *Graph) findCycle(w *step) {
	for earlier := w.parent; earlier.parent != nil; earlier = earlier.parent {
		if w.lengths.High == spec.Infinity || !touches(earlier.lengths, w.lengths) {
			return
		}
		g.budget.Spend(1)
		if earlier.last == w.last && w.lengths.High > earlier.lengths.High {
			w.cycle = earlier
			w.lengths.High = spec.Infinity
			w.lengths.HighOpen = true
		}
	}
}

// An Outcome says what Find learnt about a length.
type Outcome uint8

const (
	Filled     Outcome = iota // a walk has that length
	Impossible                // none has
	Undecided                 // there are too many shorter walks to list
)

// A Finding is an outcome with its evidence.
type Finding struct {
	Outcome Outcome
	Walk    Walk          // if Filled
	Hole    spec.Interval // if Impossible: an interval around the length, in which no walk ends
}

// Find looks for a short walk between two values that can have the given length. It lists at
// most so many walks from the first value.
func (g *Graph) Find(from, to spec.ValueID, length *big.Rat, most int) Finding {
	l := g.listings[from]
	if l == nil {
		l = &listing{waiting: []*step{{last: from}}, covered: map[spec.ValueID]spec.Interval{}}
		g.listings[from] = l
	}
	var best *Walk
	hole := spec.Interval{Low: -spec.Infinity, High: spec.Infinity, LowOpen: true, HighOpen: true}
	isClosed := false // a longer walk has been met, and all later ones are longer too
	for i := 0; !isClosed; i++ {
		for i == len(l.listed) && i < most && len(l.waiting) > 0 {
			g.listNext(l)
		}
		if i == len(l.listed) {
			break
		}
		w := l.listed[i]
		g.budget.Spend(32)
		if !slices.Contains(g.next(w.last), to) {
			continue
		}
		switch w.lengths.Place(length) {
		case 1:
			hole, _ = hole.Intersect(w.lengths.Above())
		case -1:
			hole, _ = hole.Intersect(w.lengths.Below())
			isClosed = true
		default:
			if own := g.unfold(w, length); best == nil || own.size().Cmp(best.size()) < 0 {
				best = &own
			}
		}
	}
	switch {
	case best != nil:
		return Finding{Outcome: Filled, Walk: *best}
	case isClosed || len(l.waiting) == 0:
		// No walk that is left can narrow the hole.
	case l.waiting[0].lengths.Place(length) < 0:
		hole, _ = hole.Intersect(l.waiting[0].lengths.Below())
	default:
		return Finding{Outcome: Undecided}
	}
	return Finding{Outcome: Impossible, Hole: hole}
}

// unfold returns a listed walk with its cycle, if it has one, repeated until it can have a length.
func (g *Graph) unfold(w *step, length *big.Rat) Walk {
	var repeated *step
	values := make([]spec.ValueID, w.tokens)
	for ; w.parent != nil; w = w.parent {
		values[w.tokens-1] = w.last
		if w.cycle != nil {
			repeated = w
		}
	}
	once := g.lengths(values)
	if once.Place(length) == 0 {
		return Walk{values: values}
	}
	// The lengths grow with no hole, so the fewest repetitions that are long enough will do.
	cycle := values[repeated.cycle.tokens:repeated.tokens]
	missing := new(big.Rat).Sub(length, new(big.Rat).SetInt64(once.High))
	missing.Quo(missing, new(big.Rat).SetInt64(g.lengths(cycle).High))
	times := new(big.Int).Quo(missing.Num(), missing.Denom())
	if once.HighOpen || !missing.IsInt() {
		times.Add(times, big.NewInt(1))
	}
	return Walk{values, [][]spec.ValueID{cycle}, []*big.Int{times}}
}
