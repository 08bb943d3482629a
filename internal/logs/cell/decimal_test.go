package cell_test

import (
	"math/big"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

// The numbers lie on both sides of what fits in 64 bits, and have scales that are far apart.
func TestDecimalsAreExact(t *testing.T) {
	written := []string{
		"0", "1", "1.0", "-1", "0.1", "0.10", "-2.50", "1e3", "1000", "1e-30", "1e30", "3037000500", "0.000000000000000001",
		"999999999999999999", "9223372036854775807", "-9223372036854775808", "9223372036854775808", "123456789012345678901234567890.5", "0xFF",
	}
	for _, left := range written {
		for _, right := range written {
			a, okA := cell.ParseDecimal([]byte(left), cell.Point)
			b, okB := cell.ParseDecimal([]byte(right), cell.Point)
			x, _ := new(big.Rat).SetString(left)
			y, _ := new(big.Rat).SetString(right)
			if !okA || !okB || a.Compare(b) != x.Cmp(y) || (a.Identity() == b.Identity()) != (x.Cmp(y) == 0) {
				t.Errorf("%s and %s compare wrongly", left, right)
			}
			got := []cell.Decimal{a.Plus(b), a.Minus(b), a.Times(b), a.Negative()}
			want := []*big.Rat{new(big.Rat).Add(x, y), new(big.Rat).Sub(x, y), new(big.Rat).Mul(x, y), new(big.Rat).Neg(x)}
			for i := range got {
				if got[i].Rat().Cmp(want[i]) != 0 {
					t.Errorf("operation %d on %s and %s gives %v", i, left, right, got[i].Rat())
				}
			}
		}
	}
}
