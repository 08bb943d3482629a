package validate

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// Satisfies reports whether a formula is true at the first position of the
// plan's word, which has a position for each time that a token starts or ends.
func (c *Checked) Satisfies(f *spec.Formula) bool {
	var times []*big.Rat
	for _, tokens := range c.tokens {
		for _, t := range tokens {
			times = append(times, t.Start, t.End)
		}
	}
	slices.SortFunc(times, (*big.Rat).Cmp)
	return c.truth(f, slices.CompactFunc(times, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 }))[0]
}

// truth returns the value of a formula at each position.
func (c *Checked) truth(f *spec.Formula, times []*big.Rat) []bool {
	var args [][]bool
	for _, arg := range f.Args {
		args = append(args, c.truth(arg, times))
	}
	values := make([]bool, len(times))
	if f.Op == spec.Event {
		for _, t := range c.tokens[f.Kind] {
			at, _ := slices.BinarySearchFunc(times, map[spec.Side]*big.Rat{spec.Start: t.Start, spec.End: t.End}[f.Side], (*big.Rat).Cmp)
			values[at] = true
		}
		return values
	}
	for i := range times {
		c.budget.Spend(1 + len(args))
		within := func(j int) bool { return place(new(big.Rat).Sub(times[j], times[i]), f.In) == 0 }
		switch f.Op {
		case spec.True, spec.And:
			values[i] = !slices.ContainsFunc(args, func(arg []bool) bool { return !arg[i] })
		case spec.Or:
			values[i] = slices.ContainsFunc(args, func(arg []bool) bool { return arg[i] })
		case spec.Not:
			values[i] = !args[0][i]
		case spec.Eventually:
			for j := i; j < len(times) && !values[i]; j++ {
				c.budget.Spend(1)
				values[i] = args[0][j] && within(j)
			}
		case spec.Until:
			for j := i + 1; j < len(times) && !values[i] && (j == i+1 || args[0][j-1]); j++ {
				c.budget.Spend(1)
				values[i] = args[1][j] && within(j)
			}
		}
	}
	return values
}
