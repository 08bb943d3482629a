package safety

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// generalize drops literals from a cube that is inductive at a level, while it stays so. The
// solver of that level must be focused on it. Depth counts the generalisations that wait for this one.
func (x *ic3) generalize(level int, c cube, depth int) cube {
	order := slices.Clone(c)
	slices.SortStableFunc(order, func(a, b sat.Lit) int { return cmp.Compare(x.worth[a.Var()], x.worth[b.Var()]) })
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
		if smaller := x.shrink(level, slices.Delete(slices.Clone(c), at, at+1), c, needed, depth); smaller != nil {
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

// shrink returns an inductive part of a cube that has the needed literals, or nil. A state that stands in the
// way is blocked if that is easy (Hassan, Bradley and Somenzi, 2013), and else taken into the cube.
func (x *ic3) shrink(level int, c, whole, needed cube, depth int) cube {
	for blocked := 0; !x.meetsStart(c); {
		if x.isInductive(level, c) {
			return x.core(level, c)
		}
		solver := x.frames[level-1]
		joined := slices.DeleteFunc(slices.Clone(c), func(l sat.Lit) bool { return !solver.IsKnown(l) })
		if depth == 0 && blocked < x.Obstacles && level > 1 {
			isBlocked := x.blockObstacle(level-1, x.predecessor(level-1, x.assumptions, nil).cube)
			if isBlocked {
				x.focus(level, whole)
				blocked++
				continue
			}
		}
		if slices.ContainsFunc(needed, func(l sat.Lit) bool { return !slices.Contains(joined, l) }) {
			break
		}
		c, blocked = joined, 0
	}
	return nil
}

func (x *ic3) blockObstacle(level int, c cube) bool {
	if x.meetsStart(c) {
		return false
	}
	x.focus(level, c)
	if !x.isInductive(level, c) {
		return false
	}
	x.learn(level, x.generalize(level, x.core(level, c), 1))
	return true
}
