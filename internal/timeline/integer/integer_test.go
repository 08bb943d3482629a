package integer

import (
	"math/big"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/testing/planning"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
)

func TestAgainstEveryPointOfABox(t *testing.T) {
	const unknowns, side = 3, 6
	defer func(usual *big.Int) { fewCases = usual }(fewCases)
	var tally planning.Tally
	for _, seed := range testtool.Seeds(1200) {
		fewCases = big.NewInt([]int64{0, 16, 1000}[seed%3])
		r := sample.New(seed)
		var plain [][1 + unknowns]int64
		for column := 1; column <= unknowns; column++ {
			var low, high [1 + unknowns]int64
			low[column], high[0], high[column] = 1, side, -1
			plain = append(plain, low, high)
		}
		for range 2 + r.IntN(2) {
			row := [...]int64{int64(r.IntN(41) - 20), int64(r.IntN(19) - 9), int64(r.IntN(19) - 9), int64(r.IntN(19) - 9)}
			if plain = append(plain, row); r.IntN(2) == 0 {
				plain = append(plain, [...]int64{int64(r.IntN(4)) - row[0], -row[1], -row[2], -row[3]})
			}
		}
		holds := func(x, y, z int64) bool {
			return !slices.ContainsFunc(plain, func(r [1 + unknowns]int64) bool { return r[0]+r[1]*x+r[2]*y+r[3]*z < 0 })
		}
		exists := false
		for i := range int64((side + 1) * (side + 1) * (side + 1)) {
			exists = exists || holds(i%(side+1), i/(side+1)%(side+1), i/(side+1)/(side+1))
		}
		var rows []Row
		for i, row := range plain {
			rows = append(rows, NewRow(unknowns))
			for column, a := range row {
				rows[i].Add(column, a, 1)
			}
		}
		x := Solve(budget.Unlimited(), rows, unknowns)
		if (x != nil) != exists || exists && !holds(x[1].Int64(), x[2].Int64(), x[3].Int64()) {
			t.Fatalf("seed %d: %v gives %v; want a solution: %v", seed, plain, x, exists)
		}
		tally.Add(exists, true)
	}
	tally.Require(t)
}
