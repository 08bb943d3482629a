package symbolic

import (
	"math"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// shortest reports whether a term accepts a trace. If a witness is wanted, it also returns a shortest one.
func (x *backend) shortest(t term.Term, initialOnly, wanted bool) (w engine.Steps, found bool) {
	x.scope(func() { w, found = x.findShortest(t, initialOnly, wanted) })
	return w, found
}

func (x *backend) findShortest(t term.Term, initialOnly, wanted bool) (w engine.Steps, found bool) {
	world, a := x.builder.World, x.prepare(t)
	a.arcsOf(0)
	testers, from, goal, region, core := len(x.testers), x.init, x.care, x.care, x.care
	if !initialOnly && world.LinearPast() {
		from = x.closure(forward, x.init, x.care)
	} else if !initialOnly {
		from = x.care
	}
	if world.LinearFuture() && x.testers != nil {
		var guards []Set
		for _, e := range a.arcs[0] {
			guards = append(guards, e.guard)
		}
		// The search for fair cycles is confined to the states that can be reached. That is left out
		// if there are monitors, as the reachable values of one often make a very large diagram.
		if x.monitors == nil {
			region = x.closure(forward, x.and(from, x.any(guards)), x.care)
		}
		core = x.core(region)
		goal = x.closure(backward, core, region)
	}
	trace := x.search(a, from, func(t term.Term) Set { return x.and(goal, term.Constant(x.store.Accepts(t))) })
	if len(x.testers) != testers { // stepping a lazy term has added one, which the search did not know
		return x.shortest(t, initialOnly, wanted)
	} else if trace == nil || !wanted {
		return engine.Steps{}, trace != nil
	}
	r := &run{steps: map[int]Set{}}
	if !initialOnly && world.LinearPast() {
		r.extend(x.path(x.init, x.care, x.only(trace[0])))
	}
	r.extend(trace)
	w = engine.Steps{From: len(r.states) - len(trace), To: len(r.states), Loop: -1}
	if world.LinearFuture() {
		if x.testers == nil && x.demands != nil {
			core = x.core(region)
		}
		w.Loop = x.lasso(r, region, core)
	}
	w.Path = x.replay(r, w.Loop, initialOnly || world.LinearPast(), x.inputsAreState)
	if w.Loop >= 0 {
		requireFair(x.system, world, w.Path[w.Loop:])
	}
	return w, true
}

// prepare returns the automaton of a term, in full if it is a table or small.
func (x *backend) prepare(t term.Term) *termAutomaton {
	a := x.automatonOf(t, x.choices)
	if x.store.IsTable(t) {
		a.explore(math.MaxInt)
	} else {
		a.explore(x.tuning.ExploredTerms)
	}
	return a
}

// search returns a shortest trace from a set, which ends in the goal for its term.
func (x *backend) search(a *termAutomaton, from Set, goal func(term.Term) Set) []state {
	s := search{graph: &x.graph, automaton: &a.automaton, goal: func(q node) Set { return goal(a.terms[q]) }, within: func(node) Set { return x.care }}
	if !a.explore(0) {
		return s.shortest(from)
	}
	s.into = a.reversed(x.budget)
	useful := x.carryList(make([]Set, a.nodes()))
	for q, arcs := range s.into {
		for _, e := range arcs {
			useful[q] = x.or(useful[q], e.guard)
		}
	}
	// Where moves interleave, a fixpoint is far cheaper than its layers. It tells
	// whether there is a trace at all, and which states can be on one.
	narrow := func() {
		seeds := make([]Set, a.nodes())
		for q, arcs := range a.arcs {
			for _, e := range arcs {
				seeds[q] = x.or(seeds[q], x.and(e.guard, s.goal(e.to)))
			}
		}
		_, continuing := x.propagate(backward, s.into, seeds)
		for q := node(1); int(q) < a.nodes(); q++ {
			useful[q] = x.and(useful[q], x.or(continuing[q], s.goal(q)))
		}
	}
	if x.isAsynchronous() {
		s.narrow = narrow
	}
	s.within = func(q node) Set { return useful[q] }
	return s.shortest(from)
}
