package diagram

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
)

// A Walk visits the leaves of several diagrams, and passes over each part that
// an earlier one shares. The zero value has seen nothing.
type Walk struct {
	decisions, leaves bitset.Set[int32]
}

// IsNew reports whether the walk has not seen f, which from now on it has.
func (w *Walk) IsNew(f Ref) bool {
	seen := &w.decisions
	if f.IsLeaf() {
		seen = &w.leaves
	}
	if missing := f.Index()/64 + 1 - len(*seen); missing > 0 {
		*seen = append(*seen, make([]uint64, missing)...)
	}
	return seen.Insert(int32(f.Index()))
}

// EachLeaf calls visit with the leaves of f that the walk has not seen, those for
// false before those for true. It stops, and reports so, once visit returns true.
func (m *Manager) EachLeaf(w *Walk, f Ref, visit func(leaf Ref) (stop bool)) (stopped bool) {
	if !w.IsNew(f) {
		return false
	}
	m.Spend(1)
	if f.IsLeaf() {
		return visit(f)
	}
	_, low, high := m.Decision(f)
	return m.EachLeaf(w, low, visit) || m.EachLeaf(w, high, visit)
}

// Path returns the true variables of a valuation that leads f to a wanted leaf.
// It makes a variable true only if it must, given the earlier ones.
func (m *Manager) Path(f Ref, wanted func(leaf Ref) bool) (set []Var, ok bool) {
	failed := map[Ref]bool{}
	var search func(Ref) bool
	search = func(f Ref) bool {
		if failed[f] {
			return false
		}
		m.budget.Spend(4)
		if f.IsLeaf() {
			failed[f] = !wanted(f)
			return !failed[f]
		}
		v, low, high := m.Decision(f)
		if search(low) {
			return true
		}
		if search(high) {
			set = append(set, v)
			return true
		}
		failed[f] = true
		return false
	}
	ok = search(f)
	return set, ok
}

// A Literal is a variable or its negation.
type Literal struct {
	Var      Var
	Positive bool
}

// Cover returns a Boolean function as an irredundant sum of products, by the
// algorithm of Minato (1993) and Morreale. It is not ok past the given products.
func (m *Manager) Cover(f Ref, most int) (products [][]Literal, ok bool) {
	return m.CoverBetween(f, f, most)
}

// CoverBetween is Cover for some function that is implied by lower and implies upper.
func (m *Manager) CoverBetween(lower, upper Ref, most int) (products [][]Literal, ok bool) {
	var prefix []Literal
	// cover adds products for a function between lower and upper, and returns it.
	var cover func(lower, upper Ref) Ref
	cover = func(lower, upper Ref) Ref {
		m.budget.Spend(4)
		if lower == False || len(products) > most {
			return False
		}
		if upper == True {
			products = append(products, slices.Clone(prefix))
			return True
		}
		v := min(m.Top(lower), m.Top(upper))
		l0, l1 := m.Cofactors(lower, v)
		u0, u1 := m.Cofactors(upper, v)
		// A product needs v only for what must be covered with v and may not be without it, and likewise
		// for the negation. The rest is covered by products that do not name v.
		prefix = append(prefix, Literal{v, true})
		c1 := cover(m.And(l1, u0.Not()), u1)
		prefix[len(prefix)-1].Positive = false
		c0 := cover(m.And(l0, u1.Not()), u0)
		prefix = prefix[:len(prefix)-1]
		either := cover(m.Or(m.And(l0, c0.Not()), m.And(l1, c1.Not())), m.And(u0, u1))
		return m.Or(m.Branch(v, c0, c1), either)
	}
	cover(lower, upper)
	return products, len(products) <= most
}
