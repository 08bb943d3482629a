package symbolic

import (
	"cmp"
	"iter"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// Sets is the structure that package ctl needs. It knows only the states from which a fair
// path starts. Whether a set has any other state is of no importance, so such states are
// not removed where that would make the diagram larger.
type Sets struct{ m *Model }

// Turns implements [ctl.Structure], as do the other exported methods.
func (x *Sets) Turns(carried *Set) iter.Seq[int] {
	return x.m.turns(carried)
}

func (x *Sets) Atom(c system.Condition) Set     { return x.m.satisfying(c) }
func (x *Sets) Initial() Set                    { return x.m.init }
func (x *Sets) Only(state system.Valuation) Set { return x.m.only(x.m.stateOf(state)) }
func (x *Sets) Equal(a, b Set) bool             { return !x.m.meets(x.m.xor(a, b), x.m.care) }
func (x *Sets) And(a, b Set) Set                { return x.m.and(a, b) }
func (x *Sets) Not(a Set) Set                   { return a.Not() }
func (x *Sets) cut(a Set) Set                   { return x.m.and(a, x.m.care) }

func (x *Sets) Before(a Set) Set {
	if a == everything {
		return a
	}
	return x.m.step(backward, x.cut(a))
}

func (x *Sets) Until(through, goal Set) Set {
	return x.m.closure(backward, x.cut(goal), x.cut(through))
}

func (x *Sets) Always(a Set) Set { return x.m.always(x.cut(a)) }

func (x *Sets) Path(from, through, goal Set) []system.Valuation {
	if path := x.m.path(x.cut(from), x.cut(through), x.cut(goal)); path != nil {
		return x.m.replay(&run{states: path}, -1, false, false)
	}
	return nil
}

func (x *Sets) Step(from, to Set) []system.Valuation {
	m := x.m
	first := m.pick(m.and(from, m.step(backward, x.cut(to))), nil)
	second := m.pick(m.and(to, m.step(forward, m.only(first))), first)
	return m.replay(&run{states: []state{first, second}}, -1, false, false)
}

func (x *Sets) Lasso(from, within Set) (path []system.Valuation, loop int) {
	g := cmp.Or(x.m.cycles, &x.m.graph)
	within = g.and(x.cut(within), g.care)
	core := g.core(within)
	r := &run{states: g.path(g.and(from, within), within, core), steps: map[int]Set{}}
	loop = g.lasso(r, within, core)
	path = x.m.replay(r, loop, false, x.m.cycles != nil)
	return path, loop
}

func (x *Sets) String() string {
	x.m.Statistics.PeakNodes = max(x.m.Statistics.PeakNodes, x.m.Live())
	return x.m.Statistics.String()
}
