package knfa

import (
	"cmp"

	"github.com/hs2nfa/hs2nfa/internal/engine"
)

// A Measure is a number that each trace has, times a factor.
type Measure struct{ summand engine.Summand }

// Times returns the measure multiplied by a number, which may be negative.
func (m Measure) Times(factor int) Measure {
	const limit = 1 << 30
	product := int64(max(-limit, min(limit, factor))) * int64(m.summand.Factor)
	m.summand.Factor = int(max(-limit, min(limit, product)))
	return m
}

// orFaulty returns the plan of an automaton. That of nil is one whose every use fails.
func (a *Automaton) orFaulty() *engine.Plan { return cmp.Or(a.plan(), new(engine.Plan)) }

// AtLeast accepts the traces on which the sum of some measures is at least a bound.
//
//	States     how much is still missing, and what the measures remember of the state just read
//	Step       take away the factor of each measure that gains
//	Accepts    if nothing is missing
//
// If no factor is negative, the count stops at the bound, and the size is the bound times the
// memories. Otherwise the sum is a balance, whose automaton is infinite: it can be run along a
// trace, but a search may never end. Unless longest is zero, the answer matters only for traces
// of up to that length. The states then count the length too, which leaves finitely many.
func AtLeast(bound, longest int, sum ...Measure) *Automaton {
	summands := make([]engine.Summand, len(sum))
	for i, m := range sum {
		summands[i] = m.summand
	}
	return (*Automaton)(engine.AtLeast(bound, longest, summands))
}
