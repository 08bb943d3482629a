package gap

import (
	"container/heap"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A walk is a shorter walk and one more value, or the empty walk after the start of a gap.
type walk struct {
	parent  *walk
	last    spec.ValueID
	tokens  int64
	lengths spec.Interval
	// cycle, if not nil, is an ancestor with the same last value. The part since then may be
	// repeated, and lengths covers every number of repetitions.
	cycle *walk
}

// A listing holds the walks from one value, by their least length, as far as they were
// needed. It leaves out a walk that adds no length to those with the same last value.
type listing struct {
	listed  []*walk
	waiting walks
	// covered holds, by last value, the highest stretch of lengths with no hole in it.
	covered map[spec.ValueID]spec.Interval
}

type walks []*walk

func (w walks) Len() int           { return len(w) }
func (w walks) Less(i, j int) bool { return w[i].lengths.StartsBefore(w[j].lengths) }
func (w walks) Swap(i, j int)      { w[i], w[j] = w[j], w[i] }
func (w *walks) Push(x any)        { *w = append(*w, x.(*walk)) }

func (w *walks) Pop() any {
	last := (*w)[len(*w)-1]
	*w = (*w)[:len(*w)-1]
	return last
}

// touches reports whether no number lies between an interval and one that starts no earlier.
func touches(first, second spec.Interval) bool {
	return first.High == spec.Infinity || !first.Above().StartsBefore(second)
}

// listNext takes the shortest walk that waits.
func (g *Graph) listNext(l *listing) {
	w := heap.Pop(&l.waiting).(*walk)
	if w.parent != nil {
		covered, seen := l.covered[w.last]
		if seen && !w.lengths.EndsAfter(covered) {
			return
		}
		// If a cycle takes [1, 2] to [2, 4], leaving no hole, it will never leave one.
		for earlier := w.parent; earlier.parent != nil && w.lengths.High != spec.Infinity && touches(earlier.lengths, w.lengths); earlier = earlier.parent {
			if g.budget.Spend(1); earlier.last == w.last && w.lengths.High > earlier.lengths.High {
				w.cycle, w.lengths.High, w.lengths.HighOpen = earlier, spec.Infinity, true
			}
		}
		if l.covered[w.last] = w.lengths; seen && touches(covered, w.lengths) {
			l.covered[w.last] = covered.Hull(w.lengths)
		}
	}
	l.listed = append(l.listed, w)
	for _, v := range g.next(w.last) {
		if g.budget.Spend(32); g.isFiller(v) {
			heap.Push(&l.waiting, &walk{parent: w, last: v, tokens: w.tokens + 1, lengths: w.lengths.Plus(g.values[v].Duration)})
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
	Walk    []spec.ValueID // if Filled
	Hole    spec.Interval  // if Impossible: an interval around the length, in which no walk ends
}

// Find looks for a short walk between two values that can have the given length. It lists at
// most so many walks from the first value.
func (g *Graph) Find(from, to spec.ValueID, length *big.Rat, most int) Finding {
	l := g.listings[from]
	if l == nil {
		l = &listing{waiting: walks{{last: from}}, covered: map[spec.ValueID]spec.Interval{}}
		g.listings[from] = l
	}
	var best *walk
	hole, isClosed := spec.Interval{Low: -spec.Infinity, High: spec.Infinity, LowOpen: true, HighOpen: true}, false
	for i := 0; !isClosed; i++ {
		for i == len(l.listed) && i < most && len(l.waiting) > 0 {
			g.listNext(l)
		}
		if i == len(l.listed) {
			break
		}
		w := l.listed[i]
		if g.budget.Spend(32); !slices.Contains(g.next(w.last), to) {
			continue
		}
		switch w.lengths.Place(length) {
		case 1:
			hole, _ = hole.Intersect(w.lengths.Above())
		case -1:
			hole, _ = hole.Intersect(w.lengths.Below())
			isClosed = true
		default:
			if best == nil || g.size(w, length) < g.size(best, length) {
				best = w
			}
		}
	}
	switch {
	case best != nil:
		return Finding{Outcome: Filled, Walk: g.spell(best, length)}
	case isClosed || len(l.waiting) == 0:
	case l.waiting[0].lengths.Place(length) < 0:
		hole, _ = hole.Intersect(l.waiting[0].lengths.Below())
	default:
		return Finding{Outcome: Undecided}
	}
	return Finding{Outcome: Impossible, Hole: hole}
}

// unfold returns the values of a walk, and the cycle that must be put in so many more
// times for it to reach a length.
func (g *Graph) unfold(w *walk, length *big.Rat) (values, cycle []spec.ValueID, times int64) {
	var repeated *walk
	for values = make([]spec.ValueID, w.tokens); w.parent != nil; w = w.parent {
		if values[w.tokens-1] = w.last; w.cycle != nil {
			repeated = w
		}
	}
	once := g.Lengths(values)
	if once.Place(length) == 0 {
		return values, nil, 0
	}
	cycle = values[repeated.cycle.tokens:repeated.tokens]
	// The lengths grow with no hole, so the fewest repetitions that are long enough will do.
	missing := new(big.Rat).Sub(length, new(big.Rat).SetInt64(once.High))
	missing.Quo(missing, new(big.Rat).SetInt64(g.Lengths(cycle).High))
	if times = new(big.Int).Quo(missing.Num(), missing.Denom()).Int64(); once.HighOpen || !missing.IsInt() {
		times++
	}
	return values, cycle, times
}

func (g *Graph) size(w *walk, length *big.Rat) int64 {
	values, cycle, times := g.unfold(w, length)
	return int64(len(values)) + int64(len(cycle))*min(times, maxTokens)
}

func (g *Graph) spell(w *walk, length *big.Rat) []spec.ValueID {
	values, cycle, times := g.unfold(w, length)
	return g.insert(values, cycle, big.NewInt(times))
}

// maxTokens bounds a gap, so that its length is far inside an int64. A token of a plan
// takes about tokenBytes until it is printed.
const (
	maxTokens  = 10_000_000
	tokenBytes = 500
)

// insert repeats a cycle after the place where a walk has the cycle's last value.
func (g *Graph) insert(values, cycle []spec.ValueID, times *big.Int) []spec.ValueID {
	if times.Sign() == 0 {
		return values
	}
	if times.Cmp(big.NewInt(int64((maxTokens-len(values))/len(cycle)))) > 0 {
		g.budget.Exceed("limit of 10,000,000 tokens between two that a rule names")
	}
	g.budget.Spend(len(cycle) * int(times.Int64()))
	g.budget.Reserve(len(cycle) * int(times.Int64()) * tokenBytes)
	after := slices.Index(values, cycle[len(cycle)-1]) + 1
	return slices.Concat(values[:after], slices.Repeat(cycle, int(times.Int64())), values[after:])
}
