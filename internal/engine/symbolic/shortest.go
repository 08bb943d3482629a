package symbolic

import (
	"math"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// shortest reports whether a term accepts a trace. If a witness is wanted, it also returns a shortest one.
func (x *backend) shortest(t term.Term, initialOnly, wanted bool) (w engine.Steps, found bool) {
	x.model.scope(func() {
		trace, f := x.trace(t, initialOnly)
		found = trace != nil
		if found && wanted {
			w = x.steps(trace, f, initialOnly, !initialOnly && x.builder.World.LinearPast())
		}
	})
	return w, found
}

// A frame says where the traces of a question may start and end.
type frame struct {
	from, goal Set
	// Where the future is linear, the goal is the states that lead to a fair cycle, which lies in the core of the region.
	region, core Set
	testers      int // how many there were
}

// newFrame returns the frame for an automaton, with the testers that there are once it has read its first
// state.
func (x *backend) newFrame(a *termAutomaton, initialOnly bool) frame {
	m := x.model
	world := x.builder.World
	a.arcsOf(0)
	f := frame{from: m.init, goal: m.care, region: m.care, core: m.care, testers: len(m.testers)}
	if !initialOnly && world.LinearPast() {
		f.from = m.closure(forward, m.init, m.care)
	} else if !initialOnly {
		f.from = m.care
	}
	if world.LinearFuture() && m.testers != nil {
		var guards []Set
		for _, e := range a.arcs[0] {
			guards = append(guards, e.guard)
		}
		// The search for fair cycles is confined to the states that can be reached. That is left out
		// if there are monitors, as the reachable values of one often make a very large diagram.
		if m.monitors == nil {
			f.region = m.closure(forward, m.and(f.from, m.any(guards)), m.care)
		}
		f.core = m.core(f.region)
		f.goal = m.closure(backward, f.core, f.region)
	}
	return f
}

// trace returns a shortest trace that a term accepts, or nil.
func (x *backend) trace(t term.Term, initialOnly bool) ([]state, frame) {
	for {
		a := x.prepare(t)
		f := x.newFrame(a, initialOnly)
		trace := x.search(a, f.from, func(t term.Term) Set { return x.model.and(f.goal, term.Constant(x.store.Accepts(t))) })
		if len(x.model.testers) == f.testers { // Otherwise stepping a lazy term has added one, which the search did not know.
			return trace, f
		}
	}
}

// steps makes a witness of a trace. With hasHistory set, a path from an initial state leads to it.
func (x *backend) steps(trace []state, f frame, isInitial, hasHistory bool) engine.Steps {
	m := x.model
	r := &run{steps: map[int]Set{}}
	world := x.builder.World
	if hasHistory {
		r.extend(m.path(m.init, m.care, m.only(trace[0])))
	}
	r.extend(trace)
	w := engine.Steps{From: len(r.states) - len(trace), To: len(r.states), Loop: -1}
	if world.LinearFuture() {
		if m.testers == nil && m.demands != nil {
			f.core = m.core(f.region)
		}
		w.Loop = m.lasso(r, f.region, f.core)
	}
	w.Path = m.replay(r, w.Loop, isInitial || hasHistory, m.inputsAreState)
	return w
}

// prepare returns the automaton of a term, in full if it is a table or small.
func (x *backend) prepare(t term.Term) *termAutomaton {
	a := x.automatonOf(t, x.choices)
	if x.store.IsTable(t) {
		a.explore(math.MaxInt)
	} else {
		a.explore(x.model.tuning.ExploredTerms)
	}
	return a
}

// search returns a shortest trace from a set, which ends in the goal for its term.
func (x *backend) search(a *termAutomaton, from Set, goal func(term.Term) Set) []state {
	m := x.model
	s := search{
		graph:     &m.graph,
		automaton: &a.automaton,
		goal:      func(q node) Set { return goal(a.terms[q]) },
		within:    func(node) Set { return m.care },
	}
	if !a.explore(0) {
		return s.shortest(from)
	}
	s.into = a.reversed(m.budget)
	useful := m.carryList(make([]Set, a.nodes()))
	for q, arcs := range s.into {
		for _, e := range arcs {
			useful[q] = m.or(useful[q], e.guard)
		}
	}
	// Where moves interleave, a fixpoint is far cheaper than its layers. It tells
	// whether there is a trace at all, and which states can be on one.
	narrow := func() {
		for q, states := range m.useful(&a.automaton, s.goal) {
			useful[q] = m.and(useful[q], states)
		}
	}
	if m.isAsynchronous() {
		s.narrow = narrow
	}
	s.within = func(q node) Set { return useful[q] }
	return s.shortest(from)
}
