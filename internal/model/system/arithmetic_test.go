package system

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBoundsHoldEveryResult(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	near := func(w Word) int64 {
		ends := []int64{0, 0, 0, 60, 1 << 31, 1 << 61, -1 << 61, math.MaxInt64}
		if w.Width == 0 {
			ends = ends[:7]
		}
		return w.Wrap(ends[r.IntN(len(ends))] + r.Int64N(15) - 7)
	}
	for range 300_000 {
		op, w := Eq+Op(r.IntN(int(Cast-Eq)+1)), Word{[]uint8{0, 1, 3, 32, 63, 64}[r.IntN(6)], r.IntN(2) == 0}
		x, y := near(w), near(w)
		a, b := Point(x).Hull(Point(near(w))), Point(y).Hull(Point(near(w)))
		if got := Apply(op, w, x, y); !Point(got).Within(Bounds(op, w, a, b)) {
			t.Fatalf("operator %d on %v gives %d for %d and %d, outside its bounds %v for %v and %v", op, w, got, x, y, Bounds(op, w, a, b), a, b)
		}
	}
}
