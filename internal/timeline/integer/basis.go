package integer

import "math/big"

// substitute replaces an unknown by a new one plus shift·x, where shift does not mention it.
// Whole values of the old and the new unknowns correspond one to one.
func (s system) substitute(rows []Row, column int, shift Row) []Row {
	substituted := make([]Row, len(rows))
	for i, r := range rows {
		substituted[i] = s.combine(one, r, r[column], shift)
	}
	return substituted
}

// restore takes a solution, or nil, back to the unknowns before a substitution.
func restore(x []*big.Int, column int, shift Row) []*big.Int {
	if x != nil {
		x[column] = sum(x[column], shift.at(x))
	}
	return x
}

// reduction returns a substitution that shortens some columns, as Gauss's reduction of a
// lattice basis does, or nil. When there is none, a direction in which the solutions are
// thin tends to be that of an unknown, and so has few cases.
func (s system) reduction(rows []Row) (column int, shift Row) {
	dot := func(i, j int) *big.Int {
		s.budget.Spend(32 * len(rows))
		total := zero
		for _, r := range rows {
			total = sum(total, product(r[i], r[j]))
		}
		return total
	}
	for column = 1; column <= s.unknowns; column++ {
		norm := dot(column, column)
		if norm.Sign() == 0 {
			continue
		}
		for other := 1; other <= s.unknowns; other++ {
			// The other column gets shorter if its projection on this one is more than half of this.
			twice := new(big.Int).Lsh(dot(column, other), 1)
			if other == column || twice.CmpAbs(norm) <= 0 {
				continue
			}
			if shift == nil {
				shift = NewRow(s.unknowns)
			}
			nearest := floor(sum(twice, norm), sum(norm, norm))
			shift[other] = negative(nearest)
		}
		if shift != nil {
			return column, shift
		}
	}
	return 0, nil
}
