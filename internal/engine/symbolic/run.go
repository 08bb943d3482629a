package symbolic

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A run is a path. Where a position has a set of steps, the step from it must lie in that.
type run struct {
	states []state
	steps  map[int]Set
}

// extend adds a path that starts where the run ends.
func (r *run) extend(path []state) { r.states = append(r.states[:max(len(r.states)-1, 0)], path...) }

func (r *run) last() state { return r.states[len(r.states)-1] }

// lasso extends a run, without leaving a set, to a fair cycle in the core of that
// set. It returns the position that follows the last.
//
// From a state of the core it visits a response of each demand, if it can reach
// one; if it cannot, it can reach no request either. Then it tries to return. If
// that fails it has come to a later component, and tries again from there.
func (g *graph) lasso(r *run, within, core Set) (loop int) {
	r.extend(g.path(g.only(r.last()), within, core))
	for range g.turns() {
		loop = len(r.states) - 1
		stepOn := func(by []relation) {
			r.states = append(r.states, g.pick(g.stepBy(by, forward, g.only(r.last()), core), r.states[loop]))
		}
		for _, d := range g.demands {
			if !d.onSteps && slices.ContainsFunc(r.states[loop:], func(s state) bool { return g.has(d.response, s) }) {
				continue
			}
			if path := g.path(g.only(r.last()), core, g.responses(d, core)); path != nil {
				r.extend(path)
				if d.onSteps {
					r.steps[len(r.states)-1] = d.response
					stepOn(d.by)
				}
			}
		}
		from := g.only(r.last())
		if len(r.states)-1 == loop {
			from = g.stepBy(g.coarse, forward, from, core)
		}
		back := g.path(from, core, g.only(r.states[loop]))
		switch {
		case back != nil && len(r.states)-1 == loop:
			r.states = append(r.states, back[:len(back)-1]...)
			return loop
		case back != nil:
			r.extend(back)
			r.states = r.states[:len(r.states)-1]
			return loop
		}
		// Before the next try, the run grows by half its length, which keeps the number of tries logarithmic.
		for range 1 + len(r.states)/2 {
			stepOn(g.coarse)
			g.budget.Spend(len(r.states) - loop)
			if slices.ContainsFunc(r.states[loop:len(r.states)-1], func(s state) bool { return slices.Equal(s, r.last()) }) {
				break
			}
		}
	}
	return loop
}

// replay returns the valuations of a run, each with the inputs of the step to the
// next. It checks every step on the program itself.
func (m *Model) replay(r *run, loop int, isInitial, hasInputs bool) []system.Valuation {
	path := make([]system.Valuation, len(r.states))
	for i, s := range r.states {
		path[i] = m.valuation(s)
	}
	x := system.Evaluator{System: m.system}
	if isInitial && !x.At(path[0], nil).Satisfies(m.system.Init) {
		panic("symbolic: a witness does not start in an initial state")
	}
	for i, from := range inTurns(m.space, r.states) {
		next := i + 1
		if next == len(path) {
			next = loop
		}
		if next < 0 {
			break
		}
		m.budget.Spend(len(m.system.Trans))
		steps, isBound := r.steps[i]
		if !isBound {
			steps = everything
		}
		if !hasInputs && m.inputBits != nil {
			path[i] = m.valuation(m.withInputs(from, r.states[next], steps))
		}
		loops := m.system.LoopDeadEnds && m.has(m.deadEnds, from) &&
			m.system.Describe(path[i], system.StatePart) == m.system.Describe(path[next], system.StatePart)
		if !loops && !x.At(path[i], path[next]).Satisfies(m.system.Trans) {
			panic("symbolic: a step of a witness is none of the program's")
		}
	}
	return path
}

// withInputs returns a state with the inputs of a step to another, which lies in a set. If there is no such
// step, it returns the state as it is.
func (m *Model) withInputs(from, to state, steps Set) state {
	for _, by := range m.moves {
		if s, _ := m.findStep(by, from, to, steps); s != nil {
			return s
		}
	}
	return from
}
