package integer

import (
	"math/big"
	"slices"
)

var zero, one, minusOne = big.NewInt(0), big.NewInt(1), big.NewInt(-1)

func sum(a, b *big.Int) *big.Int        { return new(big.Int).Add(a, b) }
func difference(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }
func product(a, b *big.Int) *big.Int    { return new(big.Int).Mul(a, b) }
func negative(a *big.Int) *big.Int      { return new(big.Int).Neg(a) }
func absolute(a *big.Int) *big.Int      { return new(big.Int).Abs(a) }

// floor divides by a positive number, rounding down.
func floor(a, b *big.Int) *big.Int { return new(big.Int).Div(a, b) }

// at returns the value of a row for some unknowns.
func (r Row) at(x []*big.Int) *big.Int {
	total := zero
	for column, a := range r {
		total = sum(total, product(a, x[column]))
	}
	return total
}

// divisor returns the greatest common divisor of the coefficients, or zero if all are zero.
func (r Row) divisor() *big.Int {
	d := new(big.Int)
	for _, a := range r[1:] {
		d.GCD(nil, nil, d, a)
	}
	return d
}

// direction identifies the coefficients of a row, times a sign.
func (r Row) direction(sign int) string {
	var key []byte
	for _, a := range r[1:] {
		// The sign also ends the number.
		key = absolute(a).Append(key, 32)
		key = append(key, "-,+"[1+sign*a.Sign()])
	}
	return string(key)
}

// combine returns a·r + b·q.
func (s system) combine(a *big.Int, r Row, b *big.Int, q Row) Row {
	s.budget.Spend(32 * len(r))
	result := make(Row, len(r))
	for column := range r {
		result[column] = sum(product(a, r[column]), product(b, q[column]))
	}
	return result
}

// bounds returns the rows that bound an unknown from below, and from above.
func bounds(rows []Row, column int) (below, above []Row) {
	for _, r := range rows {
		if sign := r[column].Sign(); sign > 0 {
			below = append(below, r)
		} else if sign < 0 {
			above = append(above, r)
		}
	}
	return below, above
}

// normalise divides each row by its divisor, so that 2x - 1 >= 0 becomes x - 1 >= 0, and
// keeps the tightest row of each direction. It returns the row that an opposite one
// confines to the fewest values, if any, and false if it finds a contradiction.
func (s system) normalise(rows []Row) (kept []Row, narrowest cases, ok bool) {
	index := map[string]int{}
	for _, r := range rows {
		s.budget.Spend(64 * len(r))
		d := r.divisor()
		if d.Sign() == 0 && r[0].Sign() < 0 {
			return nil, cases{}, false
		}
		if d.Sign() == 0 {
			continue
		}
		if d.Cmp(one) != 0 {
			r = slices.Clone(r)
			for column, a := range r {
				r[column] = floor(a, d)
			}
		}
		key := r.direction(1)
		if i, seen := index[key]; !seen {
			index[key] = len(kept)
			kept = append(kept, r)
		} else if r[0].Cmp(kept[i][0]) < 0 {
			kept[i] = r
		}
	}
	for _, r := range kept {
		if i, opposed := index[r.direction(-1)]; opposed {
			if most := sum(r[0], kept[i][0]); narrowest.row == nil || most.Cmp(narrowest.most) < 0 {
				narrowest = cases{r, most}
			}
		}
	}
	return kept, narrowest, narrowest.row == nil || narrowest.most.Sign() >= 0
}
