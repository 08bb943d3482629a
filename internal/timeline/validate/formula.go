package validate

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A word has a position for each time that a token starts or ends.
type word struct {
	checked *Checked
	times   []*big.Rat
	values  map[*spec.Formula][]bool
}

func (c *Checked) word() word {
	var times []*big.Rat
	for _, tokens := range c.tokens {
		for _, t := range tokens {
			times = append(times, t.Start, t.End)
		}
	}
	slices.SortFunc(times, (*big.Rat).Cmp)
	times = slices.CompactFunc(times, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	return word{checked: c, times: times, values: map[*spec.Formula][]bool{}}
}

// Satisfies reports whether a formula is true at the first position of the plan's word.
func (c *Checked) Satisfies(f *spec.Formula) bool { return c.word().truth(f)[0] }

// Failure returns the time to blame for a formula that is false of the plan, or nil if it is
// true. For G p that is where p is first false; for F p, where the wait began.
func (c *Checked) Failure(f *spec.Formula) *big.Rat {
	if w := c.word(); !w.truth(f)[0] {
		return w.times[w.blame(f, 0)]
	}
	return nil
}

// truth returns the value of a formula at each position.
func (w word) truth(f *spec.Formula) []bool {
	if w.values[f] != nil {
		return w.values[f]
	}
	values := make([]bool, len(w.times))
	w.values[f] = values
	if f.Op == spec.Event {
		for _, t := range w.checked.tokens[f.Kind] {
			time := t.Start
			if f.Side == spec.End {
				time = t.End
			}
			at, _ := slices.BinarySearchFunc(w.times, time, (*big.Rat).Cmp)
			values[at] = true
		}
		return values
	}
	for i := range values {
		w.checked.budget.Spend(1 + len(f.Args))
		switch f.Op {
		case spec.True, spec.And:
			values[i] = !slices.ContainsFunc(f.Args, func(arg *spec.Formula) bool { return !w.truth(arg)[i] })
		case spec.Or:
			values[i] = slices.ContainsFunc(f.Args, func(arg *spec.Formula) bool { return w.truth(arg)[i] })
		case spec.Not:
			values[i] = !w.truth(f.Args[0])[i]
		default:
			_, values[i] = w.wait(f, i)
		}
	}
	return values
}

// wait follows an until or an eventually from position i. It returns the position that meets
// it; or else the one in time where the left operand fails, or i.
func (w word) wait(f *spec.Formula, i int) (decisive int, met bool) {
	goal := w.truth(f.Args[len(f.Args)-1])
	first := i
	if f.Op == spec.Until {
		first++
	}
	for j := first; j < len(w.times); j++ {
		w.checked.budget.Spend(1)
		broken := f.Op == spec.Until && !w.truth(f.Args[0])[j]
		if !goal[j] && !broken {
			continue
		}
		switch place := f.In.PlaceDifference(w.times[j], w.times[i]); {
		case place > 0:
			return i, false
		case place == 0 && goal[j]:
			return j, true
		case broken:
			return j, false
		}
	}
	return i, false
}

// blame returns the position that gives a formula its value at position i.
func (w word) blame(f *spec.Formula, i int) int {
	if f.Op == spec.Until || f.Op == spec.Eventually {
		j, met := w.wait(f, i)
		if met {
			return w.blame(f.Args[len(f.Args)-1], j)
		}
		return j
	}
	// The earliest operand decides a false conjunction, and the latest a true one.
	var decisive []int
	for _, arg := range f.Args {
		if f.Op == spec.Not || w.truth(arg)[i] == w.truth(f)[i] {
			decisive = append(decisive, w.blame(arg, i))
		}
	}
	switch {
	case len(decisive) == 0:
		return i
	case (f.Op == spec.And) == w.truth(f)[i]:
		return slices.Max(decisive)
	}
	return slices.Min(decisive)
}
