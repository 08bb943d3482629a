package symbolic

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A demand is a Streett pair: a path that visits the requests infinitely often must also
// visit the responses infinitely often. Responses that name an input are steps and not states;
// then onSteps is set, and by has the relations of those steps.
type demand struct {
	request, response Set
	onSteps           bool
	by                []relation
}

// under returns the model for the questions of a world. It is cut down to the states
// from which a fair path starts, and if asked, its states are the pairs of a state
// and an input for which there is a step.
func (m *Model) under(b *budget.Budget, w engine.World, withInputs bool) *Model {
	m = m.open(b)
	b.Where = func() string { return "while finding the fair states of " + text.Visible(m.system.Name) }
	conditions := w.Fairness.List()
	// A request that names an input is no set of states.
	needsPairs := slices.ContainsFunc(conditions, func(c engine.Condition) bool { return c.If.NamesInput() })
	cycles := &m.graph
	if withInputs || needsPairs && w.LinearFuture() {
		m.graph = m.pairs()
		m.inputsAreState = true
	} else if needsPairs {
		pairs := m.pairs()
		m.cycles = &pairs
		cycles = m.cycles
	}
	for _, c := range conditions {
		d := demand{request: m.keep(m.satisfying(c.If.Condition)), response: m.keep(m.satisfying(c.Then.Condition))}
		d.onSteps = c.Then.NamesInput() && !m.inputsAreState && !needsPairs
		if d.onSteps {
			d.by = m.keepRelations(m.restrict(m.moves, d.response)...)
		}
		cycles.demands = append(slices.Clip(cycles.demands), d)
	}
	if w.Fairness != nil && (conditions != nil || m.hasDeadEnds()) {
		m.care = m.keep(m.always(m.care))
		if m.latestCore.within != none { // All fair cycles lie in what is left, so it has the same core.
			m.latestCore.within = m.care
		}
		m.init = m.keep(m.and(m.init, m.care))
	}
	return m.freeze()
}

// pairs returns the graph whose states have inputs too. Each step chooses them afresh.
func (m *Model) pairs() graph {
	g := m.graph
	moves := slices.Clone(m.moves)
	for i := range moves {
		moves[i].changed = slices.Sorted(slices.Values(slices.Concat(moves[i].changed, m.inputBits)))
	}
	g.union = m.unite(moves, nil)
	g.bits = slices.Concat(m.bits, m.inputBits)
	g.care = m.keep(g.step(backward, everything))
	g.init = m.keep(m.and(g.init, g.care))
	return g
}

// satisfying returns where a condition holds. It aborts at a fault in a reachable state.
func (m *Model) satisfying(c system.Condition) Set {
	if bad := m.and(m.encode(c.Fault), m.reachable); bad != none {
		blame := func(s state) {
			abort.With(m.system.At(m.valuation(s), nil).Blame(c.Fault, c.Moment()))
		}
		if c.Moment() == system.InState {
			blame(m.pick(bad, nil))
		}
		for _, by := range m.moves {
			if steps := m.all(append(slices.Clone(by.conjuncts), bad)); steps != none {
				blame(m.pick(m.exists(steps, m.variables(by.changed, following)), nil))
			}
		}
	}
	return m.encode(c.Holds)
}

// always returns the states from which a fair path starts that stays in a set.
func (m *Model) always(within Set) Set {
	if m.cycles == nil {
		return m.closure(backward, m.core(within), within)
	}
	within = m.and(within, m.cycles.care)
	return m.exists(m.cycles.closure(backward, m.cycles.core(within), within), m.variables(m.inputBits, present))
}

// responses returns the states of a set at which a path can meet a demand and stay in the set.
func (g *graph) responses(d demand, within Set) Set {
	if d.onSteps {
		return g.stepBy(d.by, backward, within, within)
	}
	return g.and(d.response, within)
}

// core returns the largest part of a set in which each state has a successor, and
// each request a way to a response (Emerson and Lei, 1986; Kesten, Pnueli and Raviv,
// 1998). It holds every fair cycle of the set, and each of its states leads to one.
func (g *graph) core(within Set) Set {
	if known := g.latestCore; known.within == within && known.demands == len(g.demands) && known.bits == len(g.bits) {
		return known.core
	}
	core := g.local(func() Set { return g.findCore(within) })
	g.latestCore = knownCore{within: g.keep(within), core: g.keep(core), demands: len(g.demands), bits: len(g.bits)}
	return core
}

// findCore goes round the demands until none of them removes a state.
func (g *graph) findCore(within Set) Set {
	within = g.trimmed(within)
	unchanged := 0
	for i := range g.turns(&within) {
		if unchanged == len(g.demands) || within == none {
			break
		}
		d := g.demands[i%len(g.demands)]
		answered := g.closure(backward, g.responses(d, within), within)
		unchanged++
		if g.meets(g.and(within, d.request), answered.Not()) {
			within = g.trimmed(g.without(within, g.without(d.request, answered)))
			unchanged = 0
		}
	}
	return within
}

// trimmed returns the largest part of a set in which each state has a successor.
func (g *graph) trimmed(within Set) Set {
	return g.local(func() Set {
		for range g.turns(&within) {
			fewer := g.stepBy(g.coarse, backward, within, within)
			if fewer == within {
				break
			}
			within = fewer
		}
		return within
	})
}

// A knownCore remembers the last result of core. Deciding that a fair path exists and
// constructing one both need it.
type knownCore struct {
	within, core  Set
	demands, bits int // tell whether the graph is still the same
}
