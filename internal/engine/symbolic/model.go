// Package symbolic is the back end for a program whose states are too many to list.
// Automata stay explicit, and each of their states gets a set of the model's
// states, as a decision diagram.
package symbolic

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Model is a program in decision diagrams, with its reachable states. It never
// changes once it is handed out. Each question works on a copy, so questions can
// run side by side, and no answer depends on those before it.
type Model struct {
	graph
	system    *system.System
	bitsOf    [][]bit // by variable, the highest first
	inputBits []bit
	moves     []move
	deadEnds  Set
	// inputsAreState is set if the states are pairs of a state and an input.
	inputsAreState bool
	// cycles, unless nil, is a graph of such pairs in which fair paths are sought.
	cycles *graph
}

// Build encodes a system, given its moves, and finds its reachable states. A fault
// in one aborts, as a limit does.
func Build(b *budget.Budget, s *system.System, moves []system.Move, tuning engine.SymbolicTuning) *Model {
	b.Where = func() string { return "while finding the reachable states of " + text.Visible(s.Name) }
	m, faults := encode(b, s, moves, tuning)
	m.reachable = m.keep(m.closure(forward, m.init, everything))
	m.care = m.reachable
	m.refuseFaults(moves, faults)
	m.scope(func() { m.coarse = m.keepRelations(m.simplify(m.coarse)...) })
	m.findDeadEnds()
	if s.LoopDeadEnds && m.deadEnds != none {
		var loop move
		m.scope(func() { loop = m.encodeMove(m.newEncoder(), system.Move{Constraints: s.OnLoop}) })
		loop.conjuncts = append(loop.conjuncts, m.keep(m.deadEnds))
		m.moves = append(m.moves, loop)
		m.union = m.union.plus(m.unite([]move{loop}, m.inputBits))
	}
	return m.freeze()
}

// BuildUnexplored is Build for a system that reaches no fault and has no loops for its dead ends. It does not look
// for the reachable states, so it serves only to search for a trace from an initial state. That search goes from both ends.
func BuildUnexplored(b *budget.Budget, s *system.System, moves []system.Move, tuning engine.SymbolicTuning) *Model {
	m, _ := encode(b, s, moves, tuning)
	var domains []Set
	for _, v := range s.Variables {
		if !v.Input {
			domains = append(domains, m.domain(v, present))
		}
	}
	m.reachable = m.keep(m.all(domains))
	m.care = m.reachable
	return m.freeze()
}

// encode returns the model with its start and its steps, and for each move the ways in which it may go wrong.
func encode(b *budget.Budget, s *system.System, moves []system.Move, tuning engine.SymbolicTuning) (m *Model, faults [][]Set) {
	m = &Model{graph: graph{space: newSpace(b, tuning), care: everything, reachable: everything}, system: s}
	b.Progress = m.progress
	m.allocate(moves)
	m.locals(func() []Set {
		x := m.newEncoder()
		m.init = m.keep(m.local(func() Set { return m.encodeStart(x) }))
		for _, from := range moves {
			m.moves = append(m.moves, m.encodeMove(x, from))
			faults = append(faults, x.faultsOf(from))
		}
		return slices.Concat(faults...)
	})
	m.union = m.unite(m.moves, m.inputBits)
	return m, faults
}

// simplify returns relations that have the same steps from the reachable states.
func (g *graph) simplify(relations []relation) []relation {
	relations = slices.Clone(relations)
	simpler := map[Set]Set{}
	for i := range relations {
		for d, parts := range relations[i].stages {
			parts = slices.Clone(parts)
			for j, p := range parts {
				if _, known := simpler[p.cluster]; !known {
					simpler[p.cluster] = g.local(func() Set { return g.simplified(p.cluster, g.reachable) })
				}
				parts[j].cluster = simpler[p.cluster]
			}
			relations[i].stages[d] = parts
		}
	}
	return relations
}

// findDeadEnds takes away, move by move, the states that have a step.
func (m *Model) findDeadEnds() {
	dead := m.reachable
	for _, r := range inTurns(m.space, m.fine, &dead) {
		enabled := dead
		if len(r.stages[backward]) == 1 {
			enabled = everything
		}
		for _, p := range r.stages[backward] {
			enabled = m.do(func() Set { return m.AndExists(enabled, p.cluster, p.quantified) })
		}
		dead = m.without(dead, enabled)
	}
	m.deadEnds = m.keep(dead)
}

func (s *space) progress() string {
	return fmt.Sprintf("%d images, %d nodes", s.Statistics.Images, s.Live())
}

// allocate gives each variable its bits, and puts them in their first order.
func (m *Model) allocate(moves []system.Move) {
	for _, v := range m.system.Variables {
		bits := make([]bit, v.Bits())
		for i := range bits {
			bits[i] = bit(len(m.levels))
			m.levels = append(m.levels, 0)
		}
		m.bitsOf = append(m.bitsOf, bits)
		if v.Input {
			m.inputBits = append(m.inputBits, bits...)
		} else {
			m.bits = append(m.bits, bits...)
		}
	}
	m.Statistics.Bits = len(m.levels)
	m.groups = firstOrder(m.budget, m.system, moves, m.bitsOf, m.tuning.WideBits)
	m.arrange()
}

// domains returns the sets that keep the next values of some variables in their
// types, and perhaps the inputs too.
func (m *Model) domains(inputs bool, changed []*system.Variable) (sets []Set) {
	for _, v := range changed {
		sets = append(sets, m.domain(v, following))
	}
	if !inputs {
		return sets
	}
	for _, v := range m.system.Variables {
		if v.Input {
			sets = append(sets, m.domain(v, present))
		}
	}
	return sets
}

func (m *Model) encodeMove(x *encoder, from system.Move) move {
	to := move{conjuncts: m.domains(true, from.Changed)}
	for _, v := range from.Changed {
		to.changed = append(to.changed, m.bitsOf[v.ID]...)
	}
	if from.Selector != nil {
		to.conjuncts = append(to.conjuncts, m.is(from.Selector, present, from.Choice))
	}
	for _, c := range from.Constraints {
		to.conjuncts = append(to.conjuncts, x.Truth(c))
	}
	m.keepAll(to.conjuncts)
	return to
}

// faultsOf returns the ways in which a move may go wrong.
func (x *encoder) faultsOf(m system.Move) (faults []Set) {
	for _, fault := range x.walker.Operands(system.Or, m.Fault) {
		faults = append(faults, x.Truth(fault))
	}
	return faults
}

// encodeStart returns the initial states.
func (m *Model) encodeStart(x *encoder) Set {
	start := m.system.Start(m.budget)
	conjuncts := m.domains(false, start.Changed)
	for _, c := range start.Constraints {
		conjuncts = append(conjuncts, x.Truth(c))
	}
	// The values that are simply given come first, which keeps the rest small.
	slices.SortStableFunc(conjuncts, func(a, b Set) int { return m.Size(a) - m.Size(b) })
	const oneValue = 64 // A value of the widest variable is a chain of so many nodes.
	small := 0
	for small < len(conjuncts) && m.Size(conjuncts[small]) <= oneValue {
		small++
	}
	init := m.all(conjuncts[:small])
	toPresent := m.variables(m.bits, following)
	for _, c := range conjuncts[small:] {
		init = m.and(init, c)
	}
	for _, fault := range x.faultsOf(start) {
		if bad := m.and(init, fault); bad != none {
			values := m.valuation(m.pick(bad, nil))
			abort.With(m.system.At(values, values).Blame(start.Fault, system.Initially))
		}
	}
	return m.do(func() Set { return m.Exchange(init, toPresent) })
}

// valuation reads the variables of a state. An input that has no value gets its least.
func (m *Model) valuation(s state) system.Valuation {
	values := make(system.Valuation, len(m.bitsOf))
	for i, v := range m.system.Variables {
		index := uint64(0)
		for _, b := range m.bitsOf[i] {
			index *= 2
			if s[b] {
				index++
			}
		}
		values[i] = v.At(min(index, v.Last()))
	}
	return values
}

// stateOf is the inverse of valuation.
func (m *Model) stateOf(values system.Valuation) state {
	s := make(state, len(m.levels))
	for i, v := range m.system.Variables {
		index, _ := v.Index(values[i])
		for j, b := range m.bitsOf[i] {
			s[b] = index>>(len(m.bitsOf[i])-1-j)&1 == 1
		}
	}
	return s
}

// freeze ends the work on a model. Only the sets that it keeps are left.
func (m *Model) freeze() *Model {
	m.lifetimes = m.onlyKept()
	m.budget.Poll = nil
	m.budget.Progress = nil
	m.invested += m.budget.Spent()
	m.Statistics.PeakNodes = max(m.Statistics.PeakNodes, m.Live())
	m.Collect(m.alive)
	m.Manager = m.Clone(budget.Unlimited()) // whose tables are no larger than they must be
	return m
}

// open returns a copy to work on.
func (m *Model) open(b *budget.Budget) *Model {
	c := *m
	c.space = m.space.clone(b)
	b.Progress = c.progress
	if m.cycles != nil {
		cycles := *m.cycles
		cycles.space = c.space
		c.cycles = &cycles
	}
	return &c
}

// census counts the reachable states, the initial ones and the dead ends.
func (m *Model) census(b *budget.Budget, examples int) engine.Census {
	m = m.open(b)
	count := func(a Set, examples int) engine.Tally {
		c := engine.Tally{Count: m.Manager.Count(a, len(m.bits))}
		for a != none && len(c.Examples) < examples {
			s := m.pick(a, nil)
			c.Examples = append(c.Examples, m.valuation(s))
			a = m.without(a, m.only(s))
		}
		return c
	}
	if m.system.LoopDeadEnds {
		m.deadEnds = none
	}
	return engine.Census{Reachable: count(m.reachable, 0), Initial: count(m.init, examples), DeadEnds: count(m.deadEnds, examples)}
}

// Count returns the number of reachable states.
func (m *Model) Count() *big.Int { return m.Clone(budget.Unlimited()).Count(m.reachable, len(m.bits)) }

// hasDeadEnds reports whether some reachable state has no step.
func (m *Model) hasDeadEnds() bool { return m.deadEnds != none && !m.system.LoopDeadEnds }

// String gives the sizes, for statistics.
func (s Statistics) String() string {
	return fmt.Sprintf("%s, at most %s, %s, %s, %s", text.Count(s.Bits, "bit"), text.Count(s.PeakNodes, "node"),
		text.Count(s.Images, "image"), text.Count(s.Collections, "collection"), text.Count(s.Reorderings, "reordering"))
}
