// Package integer solves linear inequalities in whole numbers by the Omega test
// (Pugh, 1991). It always ends. Equations cost as much as Euclid's algorithm, so
// questions of divisibility do not depend on how large the numbers are.
package integer

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A Row r says that r[0] + r[1]·x[1] + r[2]·x[2] + ... is at least zero.
// Its numbers are never changed in place.
type Row []*big.Int

// NewRow returns the row 0 >= 0 over some unknowns.
func NewRow(unknowns int) Row { return slices.Repeat(Row{zero}, 1+unknowns) }

// Add adds factor·n to a column of a row that is being written.
func (r Row) Add(column int, factor, n int64) {
	r[column] = sum(r[column], product(big.NewInt(factor), big.NewInt(n)))
}

// Solve returns whole numbers x that satisfy the rows, with x[0] = 1, or nil if there are
// none. It prefers numbers near zero.
// It aborts at a limit.
func Solve(b *budget.Budget, rows []Row, unknowns int) []*big.Int {
	return system{b, unknowns}.solve(rows)
}

// A system is what all steps of one solution share. The rows are passed to each.
type system struct {
	budget   *budget.Budget
	unknowns int
}

// fewCases is the number of cases that are tried with no effort to avoid them. Tests move it.
var fewCases = big.NewInt(16)

// solve eliminates one unknown, by the cheapest way that is exact, and recurses.
func (s system) solve(rows []Row) []*big.Int {
	rows, narrowest, ok := s.normalise(rows)
	switch {
	case !ok:
		return nil
	case len(rows) == 0:
		x := NewRow(s.unknowns)
		x[0] = one
		return x
	case narrowest.row != nil && narrowest.most.Sign() == 0:
		return s.solveEquation(rows, narrowest.row)
	}
	column, splinters := s.cheapestColumn(rows)
	if len(splinters) == 0 { // the real shadow has a whole point only where the system has one
		return extend(s.solve(s.shadow(rows, column, false)), rows, column)
	}
	if narrowest.row != nil && narrowest.most.Cmp(fewCases) < 0 {
		return s.solveCases(rows, narrowest)
	}
	if column, shift := s.reduction(rows); shift != nil {
		return restore(s.solve(s.substitute(rows, column, shift)), column, shift)
	}
	// A solution lies over the real shadow, and there is one over each point of the dark shadow. Any other
	// is in a splinter.
	if s.solve(s.shadow(rows, column, false)) == nil {
		return nil
	}
	if x := s.solve(s.shadow(rows, column, true)); x != nil {
		return extend(x, rows, column)
	}
	return s.solveCases(rows, s.fewestCases(rows, splinters)...)
}

// fewestCases returns the splinters, unless some row or some unknown takes fewer values.
func (s system) fewestCases(rows []Row, splinters []cases) []cases {
	candidates := slices.Clip(rows)
	for column := 1; column <= s.unknowns && count(splinters).Cmp(fewCases) > 0; column++ {
		r := NewRow(s.unknowns)
		r[column] = minusOne
		if depth := s.maximum(rows, r); depth != nil {
			// The row becomes the unknown, counted from its least value.
			r[0] = depth
			r[column] = one
			candidates = append([]Row{r}, candidates...)
		}
	}
	for _, r := range candidates {
		if count(splinters).Cmp(fewCases) <= 0 {
			break
		}
		most := s.maximum(rows, r)
		if most != nil && most.Cmp(count(splinters)) < 0 {
			splinters = []cases{{r, most}}
		}
	}
	return splinters
}

// Cases are the equations row = 0, row = 1, and so on up to row = most.
type cases struct {
	row  Row
	most *big.Int
}

// count returns the number of equations in some cases.
func count(list []cases) *big.Int {
	total := zero
	for _, c := range list {
		total = sum(total, sum(c.most, one))
	}
	return total
}

// solveCases returns a solution of the rows in which one of the equations holds, or nil.
func (s system) solveCases(rows []Row, list ...cases) []*big.Int {
	for _, c := range list {
		for value := zero; value.Cmp(c.most) <= 0; value = sum(value, one) {
			equation := slices.Clone(c.row)
			equation[0] = difference(equation[0], value)
			if x := s.solveEquation(rows, equation); x != nil {
				return x
			}
		}
	}
	return nil
}

// solveEquation solves the rows together with equation = 0. It is Euclid's algorithm on
// the columns. For 3x + 7y = 0, put x = x' - 2y, which leaves 3x' + y = 0; then put
// y = y' - 3x', which leaves y' = 0, and that unknown is gone.
func (s system) solveEquation(rows []Row, equation Row) []*big.Int {
	divisor := equation.divisor()
	if new(big.Int).Mod(equation[0], divisor).Sign() != 0 {
		return nil
	}
	pivot := 0 // the column with the least coefficient
	for column := 1; column < len(equation); column++ {
		if a := equation[column]; a.Sign() != 0 && (pivot == 0 || a.CmpAbs(equation[pivot]) < 0) {
			pivot = column
		}
	}
	shift := NewRow(s.unknowns)
	isLast := equation[pivot].CmpAbs(divisor) == 0
	for column, a := range equation {
		if column != pivot {
			shift[column] = negative(new(big.Int).Quo(a, equation[pivot]))
		}
	}
	rows = s.substitute(rows, pivot, shift)
	if !isLast {
		equation = s.combine(one, equation, equation[pivot], shift)
		return restore(s.solveEquation(rows, equation), pivot, shift)
	}
	for _, r := range rows {
		r[pivot] = zero
	}
	return restore(s.solve(rows), pivot, shift)
}

// cheapestColumn picks the unknown to eliminate, and returns its splinters: the cases
// that hold every solution outside its dark shadow.
func (s system) cheapestColumn(rows []Row) (best int, splinters []cases) {
	bestPairs := 0
	for column := 1; column <= s.unknowns; column++ {
		s.budget.Spend(32 * len(rows))
		below, above := bounds(rows, column)
		if len(below)+len(above) == 0 {
			continue
		}
		for _, own := range [][]cases{splintersOf(below, above, column), splintersOf(above, below, column)} {
			// Between equal numbers of splinters, it decides how many rows the elimination adds.
			pairs := len(below)*len(above) - len(below) - len(above)
			order := count(own).Cmp(count(splinters))
			if best == 0 || order < 0 || order == 0 && pairs < bestPairs {
				best = column
				splinters = own
				bestPairs = pairs
			}
		}
	}
	return best, splinters
}

// splintersOf returns the cases close to the bounds on one side of an unknown. For a bound with the
// coefficient a, and the greatest coefficient m on the other side, they go up to (m·a - m - a) / m.
func splintersOf(near, far []Row, column int) (splinters []cases) {
	m := one
	for _, r := range far {
		if r[column].CmpAbs(m) > 0 {
			m = absolute(r[column])
		}
	}
	for _, r := range near {
		a := absolute(r[column])
		most := floor(difference(product(m, a), sum(m, a)), m)
		if most.Sign() >= 0 {
			splinters = append(splinters, cases{r, most})
		}
	}
	return splinters
}

// shadow eliminates an unknown, after Fourier and Motzkin. Over every point of the real
// shadow lies a real value of it, and over every point of the dark shadow a whole one.
func (s system) shadow(rows []Row, column int, dark bool) []Row {
	below, above := bounds(rows, column)
	rest := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return r[column].Sign() != 0 })
	for _, low := range below {
		for _, high := range above {
			a := low[column]
			b := negative(high[column])
			r := s.combine(b, low, a, high)
			if dark {
				r[0] = difference(r[0], product(difference(a, one), difference(b, one)))
			}
			rest = append(rest, r)
		}
	}
	return rest
}

// maximum returns an upper bound on the value of a row in any solution, or nil.
func (s system) maximum(rows []Row, objective Row) *big.Int {
	// A further unknown, in the last column, is at most the objective.
	wider := system{s.budget, s.unknowns + 1}
	projected := []Row{append(slices.Clip(objective), minusOne)}
	for _, r := range rows {
		projected = append(projected, append(slices.Clip(r), zero))
	}
	for column := 1; column <= s.unknowns; column++ {
		var ok bool
		projected, _, ok = wider.normalise(wider.shadow(projected, column, false))
		if !ok {
			return minusOne
		}
	}
	if _, above := bounds(projected, wider.unknowns); len(above) > 0 {
		return above[0][0]
	}
	return nil
}

// extend gives an eliminated unknown the value nearest zero that the rows allow.
func extend(x []*big.Int, rows []Row, column int) []*big.Int {
	if x == nil {
		return nil
	}
	x[column] = zero
	for _, r := range rows {
		if value := r.at(x); value.Sign() < 0 {
			steps := negative(floor(value, absolute(r[column])))
			x[column] = sum(x[column], product(steps, big.NewInt(int64(r[column].Sign()))))
		}
	}
	return x
}
