package symbolic

import (
	"slices"

	graphs "github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A tester gives each node of an automaton but the first a bit, which guesses whether the path
// from the next state on leads the node to an exit.
//
// A guess must be what the next state and the next guesses make it: for F p, the
// bit c has the constraint c = p' | c'. That leaves one way to cheat, which is to go
// round a cycle of the automaton for ever and never take an exit. So each cycle adds
// a demand for fairness. For a loop on one node, it is to be at a state that is not
// put off. For a larger component a second bit of each node marks the breakpoint set
// (Miyano and Hayashi, 1984): the guesses that are still to be fulfilled since it was last empty.
type tester struct {
	model        *Model
	arcs         [][]arc  // by node
	exits        []Set    // by node: the states on which it accepts
	guess, watch [2][]Set // by tense and node
	move         move     // the constraints on the bits
}

// addTester goes on to the product with a tester. It returns, for each node, the set in which its guess is true.
func (m *Model) addTester(arcs [][]arc, exits []Set) (guesses []Set) {
	var edges graphs.Rows[node, node]
	for _, row := range arcs {
		for _, e := range row {
			edges.Add(m.budget, e.to)
		}
		edges.EndRow(m.budget)
	}
	t := tester{model: m, arcs: arcs, exits: exits}
	for tense := range t.guess {
		t.guess[tense] = make([]Set, len(arcs))
		t.watch[tense] = make([]Set, len(arcs))
	}
	// Components come with their successors first, so those have their bits already.
	graphs.Components(m.budget, &edges, []node{1}, func(component []node) bool {
		t.addBits(component)
		refilled := t.constrainGuesses(component)
		if q := component[0]; len(component) > 1 {
			t.addBreakpoint(component, refilled)
		} else if slices.Contains(edges.Row(q), q) {
			t.forbidPuttingOff(q)
		}
		return true
	})
	steps := m.relate(m.cluster(t.move.conjuncts, nil), t.move.changed, nil)
	m.testers = append(slices.Clip(m.testers), m.keepRelations(steps)...)
	m.bits = slices.Concat(m.bits, t.move.changed)
	return t.guess[present]
}

// addBits gives each node its two bits. For a node that is alone in its component, the two are the same.
func (t *tester) addBits(component []node) {
	m := t.model
	for _, q := range component {
		bits := m.newBits(min(len(component), 2))
		t.move.changed = append(t.move.changed, bits...)
		for _, when := range []tense{present, following} {
			t.guess[when][q] = m.variables(bits[:1], when)
			t.watch[when][q] = m.variables(bits[len(bits)-1:], when)
		}
	}
}

// onward returns the states on which a node exits, or goes to one whose set they are in.
func (t *tester) onward(q node, sets func(node) Set) Set {
	cases := []Set{t.exits[q]}
	for _, e := range t.arcs[q] {
		cases = append(cases, t.model.and(e.guard, sets(e.to)))
	}
	return t.model.any(cases)
}

// constrainGuesses ties each guess to the next. It returns, for each node, the steps that watch just what they guess.
func (t *tester) constrainGuesses(component []node) (refilled []Set) {
	m := t.model
	for _, q := range component {
		borneOut := t.onward(q, func(r node) Set { return t.guess[following][r] })
		t.move.conjuncts = append(t.move.conjuncts, m.xor(t.guess[present][q], borneOut).Not())
		refilled = append(refilled, m.xor(t.watch[following][q], t.guess[following][q]).Not())
	}
	return refilled
}

// addBreakpoint makes a watched guess pass the watch on until it exits or leaves the component.
// When none is watched, all that are true become so, and that must happen again and again.
func (t *tester) addBreakpoint(component []node, refilled []Set) {
	m := t.model
	var watched []Set
	for _, q := range component {
		watched = append(watched, t.watch[present][q])
	}
	breakpoint := m.any(watched).Not()
	for i, q := range component {
		passedOn := t.onward(q, func(r node) Set {
			if slices.Contains(component, r) {
				return t.watch[following][r]
			}
			return t.guess[following][r]
		})
		t.move.conjuncts = append(t.move.conjuncts, m.or(t.watch[present][q].Not(), passedOn))
		t.move.conjuncts = append(t.move.conjuncts, m.or(breakpoint.Not(), refilled[i]))
	}
	t.demand(breakpoint)
}

// forbidPuttingOff demands that a node with a loop does not rest on its own guess for ever.
func (t *tester) forbidPuttingOff(q node) {
	m := t.model
	leaves := t.onward(q, func(r node) Set { return m.and(t.guess[present][r], term.Constant(r != q)) })
	holds := t.onward(q, func(r node) Set { return t.guess[present][r] })
	t.demand(m.without(holds, leaves).Not())
}

// demand makes a fair path visit a set infinitely often.
func (t *tester) demand(response Set) {
	m := t.model
	m.demands = append(slices.Clip(m.demands), demand{request: everything, response: m.keep(response)})
}
