package words

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// On a path that goes on for ever, a circuit can guess the future. Each state q of an automaton gets a
// variable, which says whether the path after this letter starts with a trace that q accepts. No term then has
// a condition, and what looks ahead is a guard like any other.
//
// A guess must be what the next letter and the next guesses make it: for F p, the variable c has the constraint
// c = p' | c', where a prime marks the next frame. A guess can then be wrong in only one way: it stays true while
// the automaton goes round a cycle for ever and never accepts. So each cycle adds to the justice of the circuit.
type guesses struct {
	*backend
	// Terms with the same transitions share a guess. States lists the guesses, and numbers finds one by its transitions.
	states  []guess
	numbers map[guessKey]guessID
}

// A guessID is an index into the states of the guesses.
type guessID int32

type guessKey struct {
	row     term.Term
	isSplit bool
}

// A guess is a state of an automaton, with its variable.
type guess struct {
	// row is a term that has the transitions of the state, and nothing else.
	row term.Term
	v   diagram.Var
	// isSplit is set for a state of an NFA: a derivative that is a union gives it a successor for each alternative.
	// Otherwise it is a state of a DFA, and the whole derivative is its one successor.
	isSplit bool
}

// successors returns the states that a derivative stands for.
func (g *guesses) successors(next term.Term, isSplit bool) (ids []guessID) {
	terms := []term.Term{next}
	if isSplit {
		terms = g.store.AppendAlternatives(nil, next)
	}
	for _, t := range terms {
		row := g.store.Jump(g.store.Step(t, term.AnyLetter))
		if g.store.Step(row, term.AnyLetter) == term.False {
			continue
		}
		key := guessKey{row, isSplit}
		if _, isKnown := g.numbers[key]; !isKnown {
			g.numbers[key] = guessID(len(g.states))
			g.states = append(g.states, guess{row, g.newVariable(nil), isSplit})
			g.store.Budget.States(len(g.states))
		}
		ids = append(ids, g.numbers[key])
	}
	return ids
}

// explore gives a variable to all states that a term leads to. If they are split, it stops at those that accept.
// All are made at once, since a construction that is built later counts on its own variables to come last.
func (g *guesses) explore(t term.Term, isSplit bool) {
	var walk diagram.Walk
	visit := func(t term.Term) {
		g.store.Diagrams.EachLeaf(&walk, g.store.Step(t, term.AnyLetter), func(next term.Term) (stop bool) {
			if !isSplit || !g.store.Accepts(next) {
				g.successors(next, isSplit)
			}
			return false
		})
	}
	done := len(g.states)
	visit(t)
	for ; done < len(g.states); done++ {
		visit(g.states[done].row)
	}
}

// continues returns the guard under which a derivative accepts after at least one more letter.
func (g *guesses) continues(next term.Term, isSplit bool) term.Term {
	guard := term.False
	for _, id := range g.successors(next, isSplit) {
		guard = g.store.Or(guard, g.store.Diagrams.Var(g.states[id].v))
	}
	return guard
}

// Starts implements [engine.Backend], as does Continuations.
func (g *guesses) Starts(t term.Term) term.Term {
	g.explore(t, true)
	guard := g.store.Map(g.store.NewOp(), g.store.Step(t, term.AnyLetter), func(next term.Term) term.Term {
		if g.store.Accepts(next) {
			return term.True
		}
		return g.continues(next, true)
	})
	return g.store.Jump(guard)
}

func (g *guesses) Continuations(t term.Term) engine.Continuations {
	g.explore(t, false)
	return guessedContinuations{g}
}

// guessedContinuations remembers one bit of a letter: class 1 if the guesses say that the run will accept later,
// and class 0 if not.
type guessedContinuations struct{ guesses *guesses }

func (guessedContinuations) Traits() term.Traits { return 0 }

func (guessedContinuations) Condition(_ term.Term, class int32) term.Term {
	return term.Constant(class == 1)
}

func (c guessedContinuations) Classify(q term.Term, _ term.Letter, state func(int32) term.Term) term.Term {
	s := c.guesses.store
	guard := c.guesses.continues(q, false)
	return s.Or(s.And(guard, state(1)), s.And(guard.Not(), state(0)))
}

// An arc leads to a guess under a guard.
type arc struct {
	to    guessID
	guard aig.Lit
}

// arcsOf returns the letters on which a guess is borne out at once, and where the others lead.
func (x *wires) arcsOf(g *guesses, from guess) (exit aig.Lit, arcs []arc) {
	accepted := nfaState{term.True, 0}
	targets := func(next term.Term) (states []nfaState) {
		if g.store.Accepts(next) {
			return []nfaState{accepted}
		}
		for _, id := range g.successors(next, from.isSplit) {
			states = append(states, nfaState{g.states[id].row, -1})
		}
		return states
	}
	for _, e := range x.edges(g.store.Step(from.row, term.AnyLetter), targets, map[term.Term][]edge{}) {
		if e.to == accepted {
			exit = e.guard
		} else {
			arcs = append(arcs, arc{g.numbers[guessKey{e.to.term, from.isSplit}], e.guard})
		}
	}
	return exit, arcs
}

// addGuesses adds the constraints and the justice that keep all guesses right.
//
// A state whose only cycle is a loop on itself needs one literal of justice: infinitely often its guess is false,
// or is borne out without the loop. For F p that is the usual G F (p | !c). In a larger component, a second input
// for each state marks the breakpoint set (Miyano and Hayashi, 1984). That has the guesses that are still to be
// borne out since it was last empty.
func (x *wires) addGuesses(g *guesses) {
	exits := make([]aig.Lit, len(g.states))
	arcs := make([][]arc, len(g.states))
	var edges graph.Rows[guessID, guessID]
	var all []guessID
	for id, state := range g.states {
		exits[id], arcs[id] = x.arcsOf(g, state)
		for _, a := range arcs[id] {
			edges.Add(x.Budget, a.to)
		}
		edges.EndRow(x.Budget)
		all = append(all, guessID(id))
	}
	guessed := func(id guessID) aig.Lit { return x.variable(g.states[id].v) }
	// onward returns whether a state accepts at this letter, or goes to one that is marked.
	onward := func(id guessID, isMarked marking) aig.Lit {
		cases := []aig.Lit{exits[id]}
		for _, a := range arcs[id] {
			cases = append(cases, x.And(a.guard, isMarked(a.to)))
		}
		return x.Any(cases)
	}
	// In the first frame nothing has been guessed yet.
	isLater := x.Once(aig.True)
	graph.Components(x.Budget, &edges, all, func(component []guessID) bool {
		for _, id := range component {
			isRight := x.Xor(x.Delayed(guessed(id), aig.False), onward(id, guessed)).Not()
			x.Constraints = append(x.Constraints, x.Or(isLater.Not(), isRight))
		}
		if id := component[0]; len(component) == 1 && slices.Contains(edges.Row(id), id) {
			leaves := onward(id, func(to guessID) aig.Lit { return x.And(guessed(to), aig.Constant(to != id)) })
			x.Justice = append(x.Justice, x.Or(leaves, onward(id, guessed).Not()))
		} else if len(component) > 1 {
			x.addBreakpoint(component, guessed, onward)
		}
		return true
	})
}

// addBreakpoint adds the breakpoint set of a component. A guess in the set is called watched. At the next letter
// it must accept, or go on to a watched guess, or to a true one outside the component. When the set is empty, it
// is refilled with all guesses that are true, and the justice asks for that to happen infinitely often.
func (x *wires) addBreakpoint(component []guessID, guessed marking, onward func(guessID, marking) aig.Lit) {
	watched := map[guessID]aig.Lit{}
	wasWatched := make([]aig.Lit, len(component))
	for i, id := range component {
		watched[id] = x.Input()
		wasWatched[i] = x.Delayed(watched[id], aig.False)
	}
	watchedOrOutside := func(to guessID) aig.Lit {
		if l, isInside := watched[to]; isInside {
			return l
		}
		return guessed(to)
	}
	isBreakpoint := x.Any(wasWatched).Not()
	for i, id := range component {
		isPassedOn := onward(id, watchedOrOutside)
		isRefilled := x.Xor(watched[id], guessed(id)).Not()
		x.Constraints = append(x.Constraints, x.Or(wasWatched[i].Not(), isPassedOn))
		x.Constraints = append(x.Constraints, x.Or(isBreakpoint.Not(), isRefilled))
	}
	x.Justice = append(x.Justice, isBreakpoint)
}

// A marking gives each guess a signal.
type marking func(guessID) aig.Lit
