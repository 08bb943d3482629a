package symbolic

import (
	"math"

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
	m := x.model
	// The nodes of the automaton are the rows that have no answer yet. The exit of a node is the
	// set of states on which it accepts, or goes on to a row that is known to continue from there.
	var exits []Set
	a := x.automatonOf(t, func(row term.Term) (arcs []termArc) {
		// Node 0 only stands for the start, and leads to the row itself.
		if exits == nil {
			exits = []Set{none}
			return []termArc{{none, t}}
		}
		exit := none
		for _, e := range x.choices(row) {
			if x.store.Accepts(e.to) {
				exit = m.or(exit, e.guard)
			} else if set, known := x.continuing[x.row(e.to)]; known {
				exit = m.or(exit, m.and(e.guard, set))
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
		sets = m.addTester(a.arcs, exits)
	} else {
		for q, exit := range exits {
			exits[q] = m.and(exit, m.care)
		}
		_, sets = m.propagate(backward, a.reversed(m.budget), exits)
	}
	for q := 1; q < a.nodes(); q++ {
		x.continuing[a.terms[q]] = m.keep(sets[q])
	}
}
