package gap

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A Walk is a sequence of values, with cycles through them that are each put in some number
// of times. It is not spelt out until a plan needs its tokens.
type Walk struct {
	values []spec.ValueID
	cycles [][]spec.ValueID
	times  []*big.Int
}

// maxTokens bounds a gap of a plan, in which a token takes about tokenBytes until it is
// printed. A length that is scheduled stays under maxLength, far inside an int64.
const (
	maxTokens  = 10_000_000
	tokenBytes = 500
	maxLength  = 1 << 54
)

// total returns a measure of the walk that adds up over its parts.
func (w Walk) total(measure func([]spec.ValueID) int64) *big.Int {
	total := big.NewInt(measure(w.values))
	for i, cycle := range w.cycles {
		total.Add(total, new(big.Int).Mul(w.times[i], big.NewInt(measure(cycle))))
	}
	return total
}

// size returns the number of tokens.
func (w Walk) size() *big.Int {
	return w.total(func(values []spec.ValueID) int64 { return int64(len(values)) })
}

// Lengths returns the times that a walk can take, or false if they are too long to compute with.
func (g *Graph) Lengths(w Walk) (spec.Interval, bool) {
	lengths := g.lengths(w.values)
	longest := w.total(func(values []spec.ValueID) int64 { return g.lengths(values).Low })
	lengths.Low = longest.Int64()
	if lengths.High != spec.Infinity {
		longest = w.total(func(values []spec.ValueID) int64 { return g.lengths(values).High })
		lengths.High = longest.Int64()
	}
	return lengths, longest.Cmp(big.NewInt(maxLength)) <= 0
}

func (g *Graph) lengths(values []spec.ValueID) spec.Interval {
	g.budget.Spend(len(values))
	total := spec.Zero
	for _, v := range values {
		total = total.Plus(g.values[v].Duration)
	}
	return total
}

// TooLong aborts, as at a plan with more tokens than can be written.
func (g *Graph) TooLong() {
	g.budget.Exceed("limit of 10,000,000 tokens between two that a rule names")
}

// spell repeats each cycle after a place where the walk has the cycle's last value.
func (g *Graph) spell(w Walk) []spec.ValueID {
	size := w.size()
	if size.Cmp(big.NewInt(maxTokens)) > 0 {
		g.TooLong()
	}
	g.budget.Spend(int(size.Int64()))
	if size.Int64() > int64(len(w.values)) {
		g.budget.Reserve(int(size.Int64()) * tokenBytes)
	}
	values := w.values
	for i, cycle := range w.cycles {
		after := slices.Index(values, cycle[len(cycle)-1]) + 1
		values = slices.Concat(values[:after], slices.Repeat(cycle, int(w.times[i].Int64())), values[after:])
	}
	return values
}

// Shortcut returns a walk between two values with the fewest tokens, if that is fewer than a
// given walk between them has.
func (g *Graph) Shortcut(from, to spec.ValueID, known Walk) (Walk, bool) {
	size := known.size()
	seen := map[spec.ValueID]bool{}
	// The search is breadth first. Each path has the first value too, which is no token of the walk.
	for queue := [][]spec.ValueID{{from}}; len(queue) > 0; queue = queue[1:] {
		path := queue[0]
		if size.Cmp(big.NewInt(int64(len(path)))) < 0 {
			break
		}
		for _, v := range g.next(path[len(path)-1]) {
			g.budget.Spend(8)
			if v == to {
				return Walk{values: path[1:]}, true
			}
			if g.isFiller(v) && !seen[v] {
				seen[v] = true
				queue = append(queue, append(slices.Clip(path), v))
			}
		}
	}
	return Walk{}, false
}
