package symbolic

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// paths implements [engine.Paths] where the future branches. The model's states are
// those of a fragment, which grows, and a position numbers a state of the graph.
type paths struct {
	x         *backend
	fragment  *model.Fragment
	positions []state
	lifted    map[lifting]engine.Position
}

// A lifting is a model state after a position, in a graph with so many bits.
type lifting struct {
	after, state model.State
	bits         int
}

func (p *paths) Builder() *engine.Builder { return p.x.builder }
func (p *paths) Model() *model.Model      { return p.fragment.Model() }

func (p *paths) Lift(path []model.State) (lifted []engine.Position) {
	x, at := p.x, engine.Position(-1)
	for _, s := range inTurns(x.model.space, path) {
		key := lifting{at, s, len(x.model.bits)}
		if _, known := p.lifted[key]; !known {
			choices := x.model.care
			if at >= 0 {
				choices = x.model.step(forward, x.model.only(p.positions[at]))
			} else if x.builder.World.LinearPast() {
				choices = x.model.init
			}
			wanted := x.model.stateOf(p.fragment.Valuation(s))
			choices = x.model.and(choices, x.model.agreeing(x.model.bits[:x.modelBits], wanted))
			if choices == none {
				return nil
			}
			p.lifted[key] = engine.Position(len(p.positions))
			p.positions = append(p.positions, x.model.pick(choices, wanted))
		}
		at = p.lifted[key]
		lifted = append(lifted, at)
	}
	return lifted
}

func (p *paths) Read(t term.Term, at engine.Position) term.Term {
	return p.x.read(t, p.positions[at])
}

// read steps a term by one state.
func (x *backend) read(t term.Term, s state) term.Term {
	for t = x.store.Step(t, term.AnyLetter); !t.IsLeaf(); {
		v, low, high := x.store.Diagrams.Decision(t)
		t = low
		if x.model.has(x.meanings[v], s) {
			t = high
		}
	}
	return t
}

func (p *paths) Extend(t term.Term, from engine.Position) []model.State {
	x := p.x
	trace := x.search(x.prepare(t), x.model.step(forward, x.model.only(p.positions[from])), func(t term.Term) Set {
		return x.model.and(x.model.care, term.Constant(x.store.Accepts(t)))
	})
	return p.add(append([]state{p.positions[from]}, trace...))[1:]
}

func (p *paths) Precede(t term.Term, to engine.Position, accepts func(term.Term) bool) []model.State {
	x := p.x
	before := x.model.step(backward, x.model.only(p.positions[to]))
	trace := x.search(x.prepare(t), x.model.care, func(t term.Term) Set { return x.model.and(before, term.Constant(accepts(t))) })
	return p.add(append(trace, p.positions[to]))[:len(trace)]
}

// add gives a path of the graph its states in the fragment.
func (p *paths) add(states []state) []model.State {
	return p.fragment.AddPath(p.x.model.replay(&run{states: states}, -1, false, p.x.model.inputsAreState), false)
}
