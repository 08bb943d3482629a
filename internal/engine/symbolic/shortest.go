package symbolic

import (
	"context"
	"math"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Witness is a path with a trace on it, from the position From up to but not
// including To. Unless Loop is negative, the last state is followed by the one there.
type Witness struct {
	Path           []system.Valuation
	From, To, Loop int
}

// Shortest returns a shortest trace that the plan accepts, or that it rejects if
// complement is set. The path is nil if there is none. The model must be one that
// Under gave for the plan's world.
func (m *Model) Shortest(ctx context.Context, limits budget.Limits, plan *engine.Plan, complement, initialOnly bool) (w Witness, err error) {
	err = m.run(ctx, limits, plan, func(x *backend) {
		t := x.builder.Term(plan)
		if complement {
			t = t.Not()
		}
		w, _ = x.shortest(t, initialOnly, true)
	})
	return w, err
}

// Emptiness calls use, once for each round, with a test of whether a term accepts no initial trace.
func (m *Model) Emptiness(ctx context.Context, limits budget.Limits, plan *engine.Plan, use func(*engine.Builder, func(term.Term) bool)) error {
	return m.run(ctx, limits, plan, func(x *backend) {
		use(x.builder, func(t term.Term) bool {
			_, found := x.shortest(t, true, false)
			return !found
		})
	})
}

// shortest reports whether a term accepts a trace, and makes a witness of a shortest one if that is wanted.
func (x *backend) shortest(t term.Term, initialOnly, wanted bool) (w Witness, found bool) {
	defer x.release(x.mark())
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
		// Which values of a monitor can be reached is often far more intricate than what follows from them.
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
		return Witness{}, trace != nil
	}
	r := &run{steps: map[int]Set{}}
	if !initialOnly && world.LinearPast() {
		r.extend(x.path(x.init, x.care, x.only(trace[0])))
	}
	r.extend(trace)
	w = Witness{From: len(r.states) - len(trace), To: len(r.states), Loop: -1}
	if world.LinearFuture() {
		if x.testers == nil && x.demands != nil {
			core = x.core(region)
		}
		w.Loop = x.lasso(r, region, core)
	}
	if w.Path = x.replay(r, w.Loop, initialOnly || world.LinearPast(), x.inputsAreState); w.Loop >= 0 {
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
	useful := x.holdAll(make([]Set, a.nodes()))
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
