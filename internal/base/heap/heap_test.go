package heap

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestItemsComeOutInOrder(t *testing.T) {
	isLess := func(a, b *int) bool { return *a < *b }
	for size := range 40 {
		given := rand.New(rand.NewPCG(uint64(size), 0)).Perm(size)
		items := slices.Clone(given[:size/2])
		Init(items, isLess)
		for _, item := range given[size/2:] {
			items = append(items, item)
			Rise(items, isLess)
		}
		for want := range size {
			var got int
			if got, items = Pop(items, isLess); got != want {
				t.Fatalf("of %v, %d has come in the place of %d", given, got, want)
			}
		}
	}
}
