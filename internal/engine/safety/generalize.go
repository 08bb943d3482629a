package safety

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// generalize drops literals from a cube that is inductive at a level, while it stays so.
func (x *ic3) generalize(level int, c cube) cube {
	order := slices.Clone(c)
	slices.SortStableFunc(order, func(a, b sat.Lit) int { return cmp.Compare(x.activity[a.Var()], x.activity[b.Var()]) })
	// The literals of a lemma that the frame before has are tried last, since that may well hold here too.
	if parent := x.parentOf(level, c); parent != nil {
		slices.SortStableFunc(order, func(a, b sat.Lit) int {
			return cmp.Compare(aig.Constant(slices.Contains(parent, a)), aig.Constant(slices.Contains(parent, b)))
		})
	}
	var needed cube
	x.focus(level, c)
	for _, l := range order {
		at, isLeft := slices.BinarySearch(c, l)
		if !isLeft {
			continue
		}
		if smaller := x.shrink(level, slices.Delete(slices.Clone(c), at, at+1), needed); smaller != nil {
			c = smaller
			x.focus(level, c)
		} else {
			needed = append(needed, l)
		}
	}
	return c
}

func (x *ic3) parentOf(level int, c cube) cube {
	whole := newLemma(c)
	x.budget.Spend(len(x.frames[level-1].lemmas) / 4)
	for _, l := range x.frames[level-1].lemmas {
		if l.subsumes(whole) {
			return l.cube
		}
	}
	return nil
}

// shrink returns an inductive part of a cube that has the needed literals, or nil. While some state
// outside the cube leads into it, the cube is widened to hold that state. This is Bradley's "down".
func (x *ic3) shrink(level int, c, needed cube) cube {
	for !x.meetsStart(c) {
		if x.isInductive(level, c) {
			return x.core(level, c)
		}
		solver := x.frames[level-1]
		c = slices.DeleteFunc(slices.Clone(c), func(l sat.Lit) bool { return !solver.IsKnown(l) })
		if slices.ContainsFunc(needed, func(l sat.Lit) bool { return !slices.Contains(c, l) }) {
			break
		}
	}
	return nil
}
