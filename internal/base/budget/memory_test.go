package budget

import (
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
)

func TestNoTableOutgrowsTheCapacity(t *testing.T) {
	for _, capacity := range []int{1, 9, 100, 1000} {
		var table []int32
		err := func() (err error) {
			defer abort.Catch(&err)
			for b := (Job{Capacity: capacity}).Start(); ; {
				table = Append(b, table, 0)
			}
		}()
		if !Exhausted(err, Capacity) || len(table) != capacity {
			t.Errorf("a capacity of %d allows %d entries: %v", capacity, len(table), err)
		}
	}
}
