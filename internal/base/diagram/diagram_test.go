package diagram

import (
	"errors"
	"math/bits"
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
		m, f := New(budget.Job{Capacity: 1 << 12}.Start()), False
		for v := range Var(30) { // in this order the diagram has 2^30 decisions
			f = m.Or(f, m.And(m.Var(v), m.Var(30+v)))
		}
		return nil
	}()
	if !errors.Is(err, budget.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

func randomFunctions(r *rand.Rand, m *Manager, count int) (list []Ref) {
	for v := range Var(variables) {
		list = append(list, m.Var(v))
	}
	for range count {
		f, g := list[r.IntN(len(list))]^Ref(r.IntN(2)), list[r.IntN(len(list))]
		list = append(list, [...]Ref{m.And(f, g), m.Xor(f, g)}[r.IntN(2)])
	}
	return list
}

func TestQuantifiersAgainstTruthTables(t *testing.T) {
	r, m := rand.New(rand.NewPCG(3, 4)), New(budget.Unlimited())
	list := randomFunctions(r, m, 300)
	for range 3000 {
		f, g, hidden := list[r.IntN(len(list))], list[r.IntN(len(list))].Not(), r.IntN(1<<variables)
		x, y := tableOf(m, f), tableOf(m, g)
		var literals []Literal
		for v := range Var(variables) {
			if hidden>>v&1 == 1 {
				literals = append(literals, Literal{v, true})
			}
		}
		var exists uint32
		for a := range 1 << variables {
			for b := range 1 << variables {
				if a&^hidden == b&^hidden {
					exists |= x & y >> b & 1 << a
				}
			}
		}
		if tableOf(m, m.AndExists(f, g, m.Cube(literals))) != exists || m.Meets(f, g) != (x&y != 0) ||
			tableOf(m, m.Simplify(f, g))&y != x&y || m.Count(f, variables).Int64() != int64(bits.OnesCount32(x)) {
			t.Fatalf("wrong on the tables %x and %x, with %b hidden", x, y, hidden)
		}
	}
}

func TestSiftingKeepsFunctions(t *testing.T) {
	moved := 0
	for seed := range uint64(200) {
		r, m := rand.New(rand.NewPCG(seed, 5)), New(budget.Unlimited())
		roots, sizes, starts := randomFunctions(r, m, 30)[25:], []int{1, 2, 1, 1}, []int{0, 1, 3, 4}
		var tables []uint32
		for _, f := range roots {
			tables = append(tables, tableOf(m, f))
		}
		before := m.Size(roots...)
		var old []int // the old variable at each level
		for _, group := range m.Sift(slices.Values(roots), 0, sizes, 1<<20) {
			old = append(old, []int{starts[group], starts[group] + 1}[:sizes[group]]...)
		}
		if m.Live() != m.Size(roots...) || m.Live() > before || m.Xor(roots[0], m.Xor(roots[0], roots[1])) != roots[1] {
			t.Fatalf("seed %d: %d decisions became %d, or they are not canonical", seed, before, m.Live())
		}
		for i, f := range roots {
			for valuation := range 1 << variables {
				same := 0
				for level, v := range old {
					same |= valuation >> level & 1 << v
				}
				if tableOf(m, f)>>valuation&1 != tables[i]>>same&1 {
					t.Fatalf("seed %d: a function has changed", seed)
				}
			}
		}
		if m.Size(roots...) < before {
			moved++
		}
	}
	if moved < 100 {
		t.Errorf("only %d of 200 got smaller", moved)
	}
}
