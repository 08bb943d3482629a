package gap

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A walk of fewer tokens than leastThinned is left as it is. Of each cycle, repeatsTried counts are tried.
const (
	leastThinned = 8
	repeatsTried = 4
)

// Thin returns a walk that can have the same length as a given one, and no more tokens. For each filler it repeats
// the cycle through it that has the fewest tokens about as often as that fits, and finds a walk for what is left.
func (g *Graph) Thin(from, to spec.ValueID, w Walk, length *big.Rat, most int) Walk {
	if w.size().Cmp(big.NewInt(leastThinned)) < 0 {
		return w
	}
	for _, v := range g.all {
		if !g.isFiller(v) {
			continue
		}
		round, isCycle := g.Shortcut(v, v, w)
		exit, isJoined := g.Shortcut(v, to, w)
		if !isCycle || !isJoined {
			continue
		}
		cycle := append(round.values, v)
		tail := slices.Concat([]spec.ValueID{v}, exit.values)
		once := g.lengths(cycle)
		rest := g.lengths(tail)
		if once.High == 0 || once.High == spec.Infinity {
			continue
		}
		fitting := new(big.Rat).Quo(length, big.NewRat(once.High, 1))
		times := new(big.Int).Quo(fitting.Num(), fitting.Denom())
		for try := 0; try < repeatsTried && times.Sign() > 0; try++ {
			taken := new(big.Rat).Mul(longPoint(once), new(big.Rat).SetInt(times))
			taken.Add(taken, longPoint(rest))
			left := new(big.Rat).Sub(length, taken)
			if left.Sign() >= 0 {
				found := g.Find(from, v, left, most)
				own := Walk{
					values: slices.Concat(found.Walk.values, tail),
					cycles: slices.Concat(found.Walk.cycles, [][]spec.ValueID{cycle}),
					times:  slices.Concat(found.Walk.times, []*big.Int{times}),
				}
				if found.Outcome == Filled && own.size().Cmp(w.size()) < 0 {
					w = own
				}
			}
			times = new(big.Int).Sub(times, big.NewInt(1))
		}
	}
	return w
}

// longPoint returns a number of an interval: its upper end if it has that, and else one near an end.
func longPoint(i spec.Interval) *big.Rat {
	switch {
	case i.High == spec.Infinity && !i.LowOpen:
		return big.NewRat(i.Low, 1)
	case i.High == spec.Infinity:
		return big.NewRat(i.Low+1, 1)
	case i.HighOpen:
		return new(big.Rat).Sub(big.NewRat(i.High, 1), big.NewRat(1, 1<<16))
	}
	return big.NewRat(i.High, 1)
}
