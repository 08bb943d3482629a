package gap

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A Family is a walk together with cycles through its values, each of which may be added any
// number of times. Its lengths are Base + k1·Cycles[1] + k2·Cycles[2] + ..., whose ends are
// open exactly where those of Base are, since the cycles bring no new value.
type Family struct {
	Base   spec.Interval
	Cycles []spec.Interval
	// These are the values whose lengths Base and Cycles give.
	walk   []spec.ValueID
	cycles [][]spec.ValueID
}

// Member returns the walk of a family with each cycle added so many times.
func (f Family) Member(times []*big.Int) Walk { return Walk{f.walk, f.cycles, times} }

// A valueSet has a byte for each value, so that it can be a key.
type valueSet string

func (g *Graph) emptySet() valueSet { return valueSet(make([]byte, len(g.values))) }

func (s valueSet) has(v spec.ValueID) bool      { return s[v] != 0 }
func (s valueSet) with(v spec.ValueID) valueSet { return s[:v] + "\x01" + s[v+1:] }

// Families returns finitely many families that have all the lengths of a gap, and no other.
// Their number does not depend on the size of the durations.
//
// If a walk repeats a value without meeting a new one in between, that cycle can be cut
// out, and the rest still has every value. So every walk is one with no such repetition,
// plus simple cycles through its values, and there are finitely many of both.
func (g *Graph) Families(from, to spec.ValueID) []Family {
	if known, ok := g.families[[2]spec.ValueID{from, to}]; ok {
		return known
	}
	type state struct {
		last    spec.ValueID
		visited valueSet
		lengths spec.Interval
	}
	type candidate struct {
		state  state
		walk   []spec.ValueID
		newest int // the index of the last value that was new
	}
	var families []Family
	cycles := g.simpleCycles()
	seen := map[state]bool{}
	for queue := []candidate{{state: state{last: from, visited: g.emptySet()}}}; len(queue) > 0; queue = queue[1:] {
		c := queue[0]
		if slices.Contains(g.next(c.state.last), to) {
			f := g.family(c.walk, c.state.visited, cycles)
			g.budget.Spend(len(families))
			if !slices.ContainsFunc(families, f.isWithin) {
				families = slices.DeleteFunc(families, func(old Family) bool { return old.isWithin(f) })
				families = append(families, f)
			}
		}
		for _, v := range g.next(c.state.last) {
			g.budget.Spend(32 + len(g.values))
			next := candidate{
				state:  state{last: v, visited: c.state.visited.with(v), lengths: c.state.lengths.Plus(g.values[v].Duration)},
				walk:   append(slices.Clip(c.walk), v),
				newest: c.newest,
			}
			if !c.state.visited.has(v) {
				next.newest = len(c.walk)
			}
			if g.isFiller(v) && !seen[next.state] && !slices.Contains(c.walk[c.newest:], v) {
				seen[next.state] = true
				queue = append(queue, next)
			}
		}
	}
	g.families[[2]spec.ValueID{from, to}] = families
	return families
}

// simpleCycles returns one simple cycle of fillers for each set of values that has one,
// those with the fewest values first.
func (g *Graph) simpleCycles() (cycles [][]spec.ValueID) {
	type state struct {
		last    spec.ValueID
		visited valueSet
	}
	type path struct {
		state  state
		values []spec.ValueID // of which the first is the least
	}
	var queue []path
	for _, v := range g.all {
		if g.isFiller(v) {
			queue = append(queue, path{state{v, g.emptySet().with(v)}, []spec.ValueID{v}})
		}
	}
	seen := map[state]bool{}
	closed := map[valueSet]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		for _, v := range g.next(p.state.last) {
			g.budget.Spend(32 + len(g.values))
			if v == p.values[0] && !closed[p.state.visited] {
				closed[p.state.visited] = true
				cycles = append(cycles, p.values)
			}
			next := state{v, p.state.visited.with(v)}
			if v > p.values[0] && g.isFiller(v) && !p.state.visited.has(v) && !seen[next] {
				seen[next] = true
				queue = append(queue, path{next, append(slices.Clip(p.values), v)})
			}
		}
	}
	return cycles
}

// family gives a walk the cycles through its values that add a length.
func (g *Graph) family(walk []spec.ValueID, visited valueSet, cycles [][]spec.ValueID) Family {
	f := Family{Base: g.lengths(walk), walk: walk}
	if f.Base.High == spec.Infinity {
		return f
	}
	for _, cycle := range cycles {
		g.budget.Spend(len(cycle))
		if slices.ContainsFunc(cycle, func(v spec.ValueID) bool { return !visited.has(v) }) {
			continue
		}
		if lengths := g.lengths(cycle); !isSum(lengths.Low, lengths.High, f.Cycles) {
			f.Cycles = append(f.Cycles, lengths)
			f.cycles = append(f.cycles, cycle)
		}
	}
	return f
}

// isSum reports whether the ends low and high are a sum of cycles. It tries only some sums,
// taking each cycle in turn as often as it fits, since a miss costs only time.
func isSum(low, high int64, cycles []spec.Interval) bool {
	for first := range cycles {
		l, h := low, high
		for _, c := range slices.Concat(cycles[first:], cycles[:first]) {
			times := max(h, 0) / c.High
			if c.Low > 0 {
				times = min(times, max(l, 0)/c.Low)
			}
			l -= times * c.Low
			h -= times * c.High
		}
		if l == 0 && h == 0 {
			return true
		}
	}
	return low == 0 && high == 0
}

// isWithin reports whether another family is seen to have all the lengths of this one.
func (f Family) isWithin(other Family) bool {
	if other.Base.High == spec.Infinity || f.Base.High == spec.Infinity {
		return other.Base.High == spec.Infinity && !f.Base.StartsBefore(other.Base)
	}
	return f.Base.LowOpen == other.Base.LowOpen && f.Base.HighOpen == other.Base.HighOpen &&
		isSum(f.Base.Low-other.Base.Low, f.Base.High-other.Base.High, other.Cycles) &&
		!slices.ContainsFunc(f.Cycles, func(c spec.Interval) bool { return !isSum(c.Low, c.High, other.Cycles) })
}
