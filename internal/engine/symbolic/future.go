package symbolic

import (
	"math"
	"slices"

	graphs "github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Whether a term can go on to accept is a predicate on the state just read. Where
// the future branches, a fixpoint finds its states. Where it is linear, it is a new
// bit of the state, with a tester that makes the bit true just if the path bears it
// out. So no term of this back end has a condition on the path.

// Starts implements [engine.Backend].
func (x *backend) Starts(t term.Term) term.Term {
	return x.firstIn(func() Set {
		var starts []Set
		for _, a := range x.choices(t) {
			if !x.store.Accepts(a.to) {
				a.guard = x.model.and(a.guard, x.continues(a.to))
			}
			starts = append(starts, a.guard)
		}
		return x.model.any(starts)
	})
}

// Continuations implements [engine.Backend]. The class of a letter is the answer itself.
func (x *backend) Continuations(term.Term) engine.Continuations { return continuations{x} }

type continuations struct{ backend *backend }

func (continuations) Traits() term.Traits                          { return 0 }
func (continuations) Condition(_ term.Term, class int32) term.Term { return term.Constant(class == 1) }

func (x continuations) Classify(q term.Term, _ term.Letter, state func(int32) term.Term) term.Term {
	continuing := x.backend.model.local(func() Set {
		var sets []Set
		for _, choice := range x.backend.store.AppendAlternatives(nil, q) {
			sets = append(sets, x.backend.continues(choice))
		}
		return x.backend.model.any(sets)
	})
	return x.backend.decide([]Set{continuing}, []term.Term{state(0), state(1)})
}

// continues returns the states after which a term accepts some non-empty path.
func (x *backend) continues(t term.Term) Set {
	t = x.row(t)
	if _, known := x.continuing[t]; !known {
		x.model.scope(func() { x.findContinuing(t) })
	}
	return x.continuing[t]
}

// findContinuing answers continues for a row, and for all rows that it leads to.
func (x *backend) findContinuing(t term.Term) {
	// The nodes of the automaton are the rows that have no answer yet. The exit of a node is the
	// set of states on which it accepts, or goes on to a row that is known to continue from there.
	var exits []Set
	a := x.automatonOf(t, func(row term.Term) (arcs []termArc) {
		if exits == nil {
			exits = []Set{none}
			return []termArc{{none, t}}
		}
		exit := none
		for _, e := range x.choices(row) {
			if x.store.Accepts(e.to) {
				exit = x.model.or(exit, e.guard)
			} else if set, known := x.continuing[x.row(e.to)]; known {
				exit = x.model.or(exit, x.model.and(e.guard, set))
			} else {
				arcs = append(arcs, termArc{e.guard, x.row(e.to)})
			}
		}
		exits = append(exits, exit)
		return arcs
	})
	a.explore(math.MaxInt)
	var sets []Set
	if x.builder.World.LinearFuture() {
		sets = x.addTester(a.arcs, exits)
	} else {
		for q, exit := range exits {
			exits[q] = x.model.and(exit, x.model.care)
		}
		_, sets = x.model.propagate(backward, a.reversed(x.model.budget), exits)
	}
	for q := 1; q < a.nodes(); q++ {
		x.continuing[a.terms[q]] = x.model.keep(sets[q])
	}
}

// addTester gives each node but the first a bit, which guesses whether the path
// from the next state on leads the node to an exit. It returns the sets where they are 1.
//
// A guess must be what the next state and the next guesses make it: for F p, the
// bit c has the constraint c = p' | c'. That leaves one way to cheat, which is to go
// round a cycle of the automaton for ever and never take an exit. So each cycle adds
// a demand for fairness. For a loop on one node, it is to be at a state that is not
// put off. For a larger component a second bit of each node marks the breakpoint set
// (Miyano and Hayashi, 1984): the guesses that are still to be fulfilled since it was last empty.
func (x *backend) addTester(arcs [][]arc, exits []Set) (guesses []Set) {
	var edges graphs.Rows[node, node]
	for _, row := range arcs {
		for _, e := range row {
			edges.Add(x.model.budget, e.to)
		}
		edges.EndRow(x.model.budget)
	}
	var tester move
	var guess, watch [2][]Set // by tense and node
	for t := range guess {
		guess[t] = make([]Set, len(arcs))
		watch[t] = make([]Set, len(arcs))
	}
	// onward returns the states on which a node exits, or goes to one of the given sets.
	onward := func(q node, sets func(node) Set) Set {
		cases := []Set{exits[q]}
		for _, e := range arcs[q] {
			cases = append(cases, x.model.and(e.guard, sets(e.to)))
		}
		return x.model.any(cases)
	}
	graphs.Components(x.model.budget, &edges, []node{1}, func(component []node) bool {
		for _, q := range component {
			bits := x.model.newBits(min(len(component), 2))
			tester.changed = append(tester.changed, bits...)
			for t := range guess {
				guess[t][q], watch[t][q] = x.model.variables(bits[:1], tense(t)), x.model.variables(bits[len(bits)-1:], tense(t))
			}
		}
		var watched, refilled []Set
		for _, q := range component {
			tester.conjuncts = append(tester.conjuncts,
				x.model.xor(guess[present][q], onward(q, func(r node) Set { return guess[following][r] })).Not())
			watched, refilled = append(watched, watch[present][q]), append(refilled, x.model.xor(watch[following][q], guess[following][q]).Not())
		}
		switch q := component[0]; {
		case len(component) > 1:
			breakpoint := x.model.any(watched).Not()
			for i, q := range component {
				passedOn := onward(q, func(r node) Set {
					if slices.Contains(component, r) {
						return watch[following][r]
					}
					return guess[following][r]
				})
				tester.conjuncts = append(tester.conjuncts, x.model.or(watch[present][q].Not(), passedOn), x.model.or(breakpoint.Not(), refilled[i]))
			}
			x.model.demands = append(slices.Clip(x.model.demands), demand{request: everything, response: x.model.keep(breakpoint)})
		case slices.Contains(edges.Row(q), q):
			leaves := onward(q, func(r node) Set { return x.model.and(guess[present][r], term.Constant(r != q)) })
			putOff := x.model.without(onward(q, func(r node) Set { return guess[present][r] }), leaves)
			x.model.demands = append(slices.Clip(x.model.demands), demand{request: everything, response: x.model.keep(putOff.Not())})
		}
		return true
	})
	x.model.testers = append(slices.Clip(x.model.testers), x.model.keepRelations(x.model.relate(x.model.cluster(tester.conjuncts, nil), tester.changed, nil))...)
	x.model.bits = slices.Concat(x.model.bits, tester.changed)
	return guess[present]
}
