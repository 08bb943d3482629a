package gap

import (
	"math/big"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/testing/planning"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// lengthsOf returns which halves of a unit, up to a limit, a gap can last. Every interval has whole
// ends, so a half stands for all that lies between two whole numbers.
func lengthsOf(g *Graph, from, to spec.ValueID, limit int64) map[int64]bool {
	type state struct {
		last    spec.ValueID
		lengths spec.Interval
	}
	halves, seen := map[int64]bool{}, map[state]bool{}
	for queue := []state{{last: from}}; len(queue) > 0; queue = queue[1:] {
		for _, v := range g.next(queue[0].last) {
			for half := 2 * queue[0].lengths.Low; v == to && half <= 2*min(limit, queue[0].lengths.High); half++ {
				halves[half] = halves[half] || queue[0].lengths.Place(big.NewRat(half, 2)) == 0
			}
			next := state{v, queue[0].lengths.Plus(g.values[v].Duration)}
			if next.lengths.High = min(next.lengths.High, limit+1); g.isFiller(v) && next.lengths.Low <= limit && !seen[next] {
				seen[next], queue = true, append(queue, next)
			}
		}
	}
	return halves
}

func (f Family) has(length *big.Rat, lengths spec.Interval, cycle int) bool {
	for ; cycle < len(f.Cycles) && lengths.Place(length) > 0; lengths = lengths.Plus(f.Cycles[cycle]) {
		if f.has(length, lengths, cycle+1) {
			return true
		}
	}
	return lengths.Place(length) == 0
}

func TestAgainstAllWalks(t *testing.T) {
	const limit = 40
	var tally planning.Tally
	for _, seed := range testtool.Seeds(300) {
		shape := []planning.Shape{planning.Anything, planning.Periodic, planning.Periodic}[seed%3]
		q := planning.Cyclic(t, seed, shape)
		g := New(budget.Unlimited(), q.Domain.Vars[0], func(v spec.ValueID) bool { return int(v) != seed%7 })
		from, to := spec.ValueID(seed%4-1), spec.ValueID(seed/4%3)
		halves := lengthsOf(g, from, to, limit)
		hull, joined := g.Hull(from, to)
		for half := range int64(2*limit + 1) {
			length := big.NewRat(half, 2)
			found := g.Find(from, to, length, []int{1000, 4}[seed%5/4])
			switch tally.Add(halves[half], true); {
			case halves[half] && (!joined || hull.Place(length) != 0):
				t.Fatalf("%v is outside the hull %v\n%s", length, hull, q.Text)
			case halves[half] != slices.ContainsFunc(g.Families(from, to), func(f Family) bool { return f.has(length, f.Base, 0) }):
				t.Fatalf("seed %d: the families are wrong about %v\n%s", seed, length, q.Text)
			case found.Outcome == Filled && (!halves[half] || g.lengths(g.spell(found.Walk)).Place(length) != 0):
				t.Fatalf("seed %d: %v does not last %v\n%s", seed, found.Walk, length, q.Text)
			}
			for other, possible := range halves {
				if found.Outcome == Impossible && (found.Hole.Place(length) != 0 || possible && found.Hole.Place(big.NewRat(other, 2)) == 0) {
					t.Fatalf("seed %d: %v is no hole around %v\n%s", seed, found.Hole, length, q.Text)
				}
			}
		}
	}
	tally.Require(t)
}
