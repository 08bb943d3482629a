package safety

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
)

// A stableFact holds from some frame on, in every run that meets the justice for ever. The facts before it in its list show that.
//
// If a latch can only rise, it changes once at most, so in the end it equals its next value. And if it then stays as it is,
// and some literal of the justice can be met only while it is false, then it ends up false.
type stableFact struct {
	holds aig.Lit
	// These cannot all hold in one frame, given the earlier facts and the constraints.
	impossible [2]aig.Lit
}

func literalsOf(facts []stableFact) (lits []aig.Lit) {
	for _, f := range facts {
		lits = append(lits, f.holds)
	}
	return lits
}

// stabilize finds such facts until there are no more, or the work for it is used up.
func (t Tuning) stabilize(c *aig.Circuit) (facts []stableFact) {
	prober, given := sat.NewProber(c.Graph), c.All(c.Constraints)
	try := func(f stableFact) bool {
		if prober.IsPossible(given, f.impossible[0], f.impossible[1]) {
			return false
		}
		facts, given = append(facts, f), c.And(given, f.holds)
		return true
	}
	changing, stable := slices.Clone(c.Latches), []aig.Latch(nil)
	Within(c.Budget, t.StabilizingWork, func() {
		for before := -1; before < len(facts); {
			before = len(facts)
			changing = slices.DeleteFunc(changing, func(l aig.Latch) bool {
				stays := c.Xor(l.Lit, l.Next).Not()
				isStable := stays == aig.True || try(stableFact{stays, [2]aig.Lit{l.Lit, l.Next.Not()}}) || try(stableFact{stays, [2]aig.Lit{l.Lit.Not(), l.Next}})
				if isStable {
					stable = append(stable, l)
				}
				return isStable
			})
			stable = slices.DeleteFunc(stable, func(l aig.Latch) bool {
				return slices.ContainsFunc(c.Justice, func(met aig.Lit) bool {
					return try(stableFact{l.Lit, [2]aig.Lit{l.Lit.Not(), met}}) || try(stableFact{l.Lit.Not(), [2]aig.Lit{l.Lit, met}})
				})
			})
		}
	})
	return facts
}

// certifyStable checks the reason of each fact with a new solver.
func certifyStable(c *aig.Circuit, facts []stableFact) {
	prober, given := sat.NewProber(c.Graph), c.All(c.Constraints)
	for _, f := range facts {
		if prober.IsPossible(given, f.impossible[0], f.impossible[1]) {
			panic("safety: a latch that was taken to become stable need not")
		}
		given = c.And(given, f.holds)
	}
}
