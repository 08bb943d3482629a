package diagram

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

const variables = 5

// A truth table has a bit for each valuation.
func tableOf(m *Manager, f Ref) (table uint32) {
	for valuation := range 1 << variables {
		g := f
		for !g.IsLeaf() {
			v, low, high := m.Decision(g)
			if g = low; valuation>>v&1 == 1 {
				g = high
			}
		}
		table |= uint32(g) << valuation
	}
	return table
}

func TestOperationsAgainstTruthTables(t *testing.T) {
	r, m := rand.New(rand.NewPCG(1, 2)), New(budget.Unlimited())
	var kept []Ref
	for v := range Var(variables) {
		kept = append(kept, m.Var(v))
	}
	canonical := map[uint32]Ref{}
	for i := range 3000 {
		f, g := kept[r.IntN(len(kept))]^Ref(r.IntN(2)), kept[r.IntN(len(kept))]
		x, y := tableOf(m, f), tableOf(m, g)
		results := map[Ref]uint32{m.And(f, g): x & y, m.Or(f, g): x | y, m.Xor(f, g): x ^ y, m.Map(0, f, Ref.Not): ^x}
		for result, want := range results {
			if old, known := canonical[want]; tableOf(m, result) != want || known && old != result {
				t.Fatalf("step %d: got %x as %d, want %x as %d", i, tableOf(m, result), result, want, old)
			}
			canonical[want] = result
		}
		products, _ := m.Cover(f, 100)
		cover := False
		for _, product := range products {
			cube := True
			for _, l := range product {
				if l.Positive {
					cube = m.And(cube, m.Var(l.Var))
				} else {
					cube = m.And(cube, m.Var(l.Var).Not())
				}
			}
			cover = m.Or(cover, cube)
		}
		if cover != f {
			t.Fatalf("step %d: the cover of %x is %x", i, x, tableOf(m, cover))
		}
		if kept = append(kept, []Ref{m.And(f, g), m.Xor(f, g)}[i%2]); i%20 == 19 {
			before := m.Live()
			kept = slices.Delete(kept, variables, len(kept)-4)
			m.Collect(slices.Values(kept))
			if m.Live() >= before {
				t.Fatalf("step %d: nothing was collected", i)
			}
			clear(canonical)
			for _, f := range kept {
				canonical[tableOf(m, f)] = f
			}
		}
	}
}

func TestTheBudgetHoldsInsideAnOperation(t *testing.T) {
	err := func() (err error) {
		defer abort.Catch(&err)
		m, f := New(budget.New(budget.WithCapacity(t.Context(), 1<<12), budget.Limits{})), False
		for v := range Var(30) { // in this order the diagram has 2^30 decisions
			f = m.Or(f, m.And(m.Var(v), m.Var(30+v)))
		}
		return nil
	}()
	if !errors.Is(err, budget.ErrLimit) {
		t.Errorf("got %v", err)
	}
}
