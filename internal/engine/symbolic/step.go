package symbolic

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// refuseFaults aborts if a step from a reachable state goes wrong. It
// blames a nearest such state, as a further one may lie beyond another fault.
func (m *Model) refuseFaults(moves []system.Move, faults [][]Set) {
	type suspect struct {
		move          int
		fault, states Set
	}
	var guilty []suspect
	bad := none
	for i, list := range faults {
		for _, fault := range list {
			if !m.meets(fault, m.care) {
				continue
			}
			states := m.local(func() Set { return m.stepBy(m.restrict(m.moves[i:i+1], fault), backward, everything, m.care) })
			if states != none {
				guilty = append(guilty, suspect{i, fault, states})
				bad = m.or(bad, states)
			}
		}
	}
	if guilty == nil {
		return
	}
	path := m.path(m.init, m.care, bad)
	from := path[len(path)-1]
	g := guilty[slices.IndexFunc(guilty, func(g suspect) bool { return m.has(g.states, from) })]
	from, to := m.findStep(m.moves[g.move], from, nil, g.fault)
	abort.With((&system.Evaluator{System: m.system}).At(m.valuation(from), m.valuation(to)).Blame(moves[g.move].Fault, system.OnStep))
}

// restrict returns the relations of those steps of some moves that lie in a set.
func (m *Model) restrict(moves []move, steps Set) []relation {
	var restricted []move
	for _, from := range moves {
		if !slices.ContainsFunc(from.conjuncts, func(c Set) bool { return !m.meets(c, steps) }) {
			restricted = append(restricted, move{append(slices.Clip(from.conjuncts), steps), from.changed})
		}
	}
	var relations []relation
	m.locals(func() []Set {
		large, small := m.clusterMoves(restricted, m.inputBits)
		relations = append(large, m.coarsen(small)...)
		return setsOf(relations...)
	})
	return relations
}

// findStep looks for a step of a move that lies in a set, from a state to another,
// or to any if that is nil. It returns both states, the first with the inputs of
// the step; or nil.
func (m *Model) findStep(by move, from, to state, steps Set) (_, _ state) {
	isChanged := make([]bool, len(m.levels))
	isInput := make([]bool, len(m.levels))
	for _, b := range by.changed {
		isChanged[b] = true
	}
	for _, b := range m.inputBits {
		isInput[b] = true
	}
	// The move cannot be the one if the states differ in a bit that it leaves alone.
	for _, bits := range m.bitsOf {
		if to != nil && slices.ContainsFunc(bits, func(b bit) bool { return !isChanged[b] && !isInput[b] && from[b] != to[b] }) {
			return nil, nil
		}
	}
	given := func(v diagram.Var) (value, known bool) {
		b := m.bitOf(v)
		if tenseOfVar(v) == present {
			return from[b], !isInput[b]
		}
		return to != nil && to[b], to != nil
	}
	open := everything
	for _, c := range append([]Set{steps}, by.conjuncts...) {
		open = m.and(open, m.do(func() Set { return m.Assign(c, given) }))
		if open == none {
			return nil, nil
		}
	}
	both := [...]state{slices.Clone(from), slices.Clone(from)}
	preferred := func(diagram.Var) bool { return false }
	m.Pick(open, preferred, func(v diagram.Var, value bool) { both[tenseOfVar(v)][m.bitOf(v)] = value })
	return both[present], both[following]
}
