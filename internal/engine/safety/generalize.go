package safety

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// generalize drops literals from a cube that is inductive at a level, while it stays so. For each it may block
// so many states that are in the way.
func (x *ic3) generalize(level int, c cube, effort int) cube {
	order := slices.Clone(c)
	slices.SortStableFunc(order, func(a, b sat.Lit) int { return cmp.Compare(x.activity[a.Var()], x.activity[b.Var()]) })
	// The literals of a lemma that the frame before has are tried last, since that may well hold here too.
	if parent := x.parentOf(level, c); parent != nil {
		slices.SortStableFunc(order, func(a, b sat.Lit) int {
			return cmp.Compare(aig.Constant(slices.Contains(parent, a)), aig.Constant(slices.Contains(parent, b)))
		})
	}
	var needed cube // the literals that could not be dropped
	x.focus(level, c)
	for _, l := range order {
		at, isLeft := slices.BinarySearch(c, l)
		if !isLeft {
			continue
		}
		if smaller := x.shrink(level, slices.Delete(slices.Clone(c), at, at+1), needed, effort); smaller != nil {
			c = smaller
			x.focus(level, c)
		} else {
			needed = append(needed, l)
		}
	}
	return c
}

// parentOf returns a lemma of the frame before that has only literals of the cube, or nil.
func (x *ic3) parentOf(level int, c cube) cube {
	whole := newLemma(c)
	x.netlist.budget.Spend(len(x.frames[level-1].lemmas) / 4)
	for _, l := range x.frames[level-1].lemmas {
		if l.subsumes(whole) {
			return l.cube
		}
	}
	return nil
}

// shrink returns an inductive part of a cube that has the needed literals, or nil. While some state
// outside the cube leads into it, the cube is widened to hold that state. This is Bradley's "down".
func (x *ic3) shrink(level int, c, needed cube, effort int) cube {
	for !x.netlist.meetsStart(c) {
		if x.isInductive(level, c) {
			return x.core(level, c)
		}
		// The model is a state that leads into the cube. Only the literals that it shares can stay.
		solver := x.frames[level-1].stepper.solver
		joined := slices.DeleteFunc(slices.Clone(c), func(l sat.Lit) bool { return !solver.IsKnown(l) })
		if effort > 0 && level > 1 {
			isBlocked := x.blockPredecessor(level - 1)
			x.focus(level, c)
			if isBlocked {
				effort--
				continue
			}
		}
		c = joined
		if slices.ContainsFunc(needed, func(l sat.Lit) bool { return !slices.Contains(c, l) }) {
			break
		}
	}
	return nil
}

// blockPredecessor learns a lemma against the state that a frame's solver has just found, if that is inductive there.
// Such a state is a counterexample to generalisation (Hassan, Bradley and Somenzi, 2013).
func (x *ic3) blockPredecessor(level int) bool {
	state := x.predecessor(level, x.assumptions, nil).lemma.cube
	if x.netlist.meetsStart(state) {
		return false
	}
	x.focus(level, state)
	if !x.isInductive(level, state) {
		return false
	}
	x.learn(level, x.generalize(level, x.core(level, state), 0))
	return true
}
