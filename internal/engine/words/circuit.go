package words

import (
	"errors"
	"math"
	"math/bits"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Wiring says how an automaton is built into a circuit.
type Wiring struct {
	*aig.Circuit
	Atom func(*ast.Node) aig.Lit
	// Variables tells which atoms depend on each other. The circuit must keep to their cases.
	Variables guard.Variables
	// Start holds in each frame at which an interval may start. With False, that is only the first.
	Start aig.Lit
	// A deterministic automaton with more than OneHot states numbers them in binary. Any other has a latch for each.
	OneHot int
}

// ErrNeedsGuesses is the error for a formula whose witnesses no finite run may show. That is so if it looks
// ahead without bound, or looks back to an interval that looks ahead: a circuit that stops at its bad state
// would never confirm the tester's guess.
var ErrNeedsGuesses = errors.New("this formula needs a run that goes on for ever")

// Wire adds the automaton of a plan's goal to a circuit. The literal holds in each frame that comes delay
// frames after the end of an interval that the automaton accepts. What looks back gets new inputs, and
// constraints that keep them right.
//
// A circuit runs for ever, so a condition on the future counts as met only once it has become True.
//
// The states are the alternatives of the derivatives, so the circuit runs the subset construction
// as it goes. A lazy term often has far fewer of those than its minimal DFA has states.
//
// It aborts with ErrNeedsGuesses if that will not do for the formula.
func (x Wiring) Wire(job engine.Job, plan *engine.Plan, goal engine.Goal) (accepts aig.Lit, delay int) {
	var best *machine
	try := func(plan *engine.Plan, mostStates int) {
		run(job, plan, dfa.InfinitePaths, x.Variables, func(w *backend, _ term.Term) {
			best = w.machineOf(goal.Term(w.builder, plan), mostStates)
		})
	}
	try(plan, math.MaxInt)
	// A small automaton is not worth a second try, and the lazy one must have at most half the states.
	if len(best.states) > x.OneHot/4 {
		abort.Try(errLarger, func() { try(plan.Lazily(), len(best.states)/2) })
	}
	return x.wiresOf(best).addWithTesters(best), best.delay
}

// reservedDigits is more than the testers of any formula need whose automata can be built.
const reservedDigits = 128

// WireGuessing is Wire for any formula, on a run that goes on for ever and meets the justice that this adds. It
// needs no delay.
func (x Wiring) WireGuessing(job engine.Job, plan *engine.Plan, goal engine.Goal) (accepts aig.Lit) {
	var m *machine
	var g *guesses
	engine.Run(job, plan, func(b *engine.Builder) {
		g = &guesses{backend: newBackend(b, x.Variables), numbers: map[guessKey]guessID{}}
		for range reservedDigits {
			g.reserved = append(g.reserved, g.newVariable(nil))
		}
		b.Attach(g, nil, dfa.InfinitePaths)
		m = g.machineOf(goal.Term(b, plan), math.MaxInt)
	})
	wires := x.wiresOf(m)
	accepts = wires.addWithTesters(m)
	wires.addGuesses(g)
	return accepts
}

func (x Wiring) wiresOf(m *machine) *wires {
	return &wires{Wiring: x, backend: m.backend, variables: map[diagram.Var]aig.Lit{}}
}

// addWithTesters builds a machine, and makes it a constraint that its testers accept.
func (x *wires) addWithTesters(m *machine) (accepts aig.Lit) {
	accepts = x.add(m, x.Start)
	for _, tester := range m.testers {
		x.Constraints = append(x.Constraints, x.add(tester, aig.False))
	}
	return accepts
}

// wires builds the machines of one back end into a circuit.
type wires struct {
	Wiring
	backend   *backend
	variables map[diagram.Var]aig.Lit
}

// variable returns the signal of an atom, or for the variable of a tester a new input.
func (x *wires) variable(v diagram.Var) aig.Lit {
	if _, isKnown := x.variables[v]; !isKnown {
		if atom := x.backend.atoms[v]; atom != nil {
			x.variables[v] = x.Atom(atom)
		} else {
			x.variables[v] = x.Input()
		}
	}
	return x.variables[v]
}

// An edge leads to a state under a guard.
type edge struct {
	to    nfaState
	guard aig.Lit
}

// edges returns those of a diagram with terms at its leaves, given the states that each of those stands for.
func (x *wires) edges(d term.Term, targets func(term.Term) []nfaState, known map[term.Term][]edge) (edges []edge) {
	if edges, isKnown := known[d]; isKnown {
		return edges
	}
	if d.IsLeaf() {
		for _, q := range targets(d) {
			edges = append(edges, edge{q, aig.True})
		}
	} else {
		v, low, high := x.backend.store.Diagrams.Decision(d)
		guards := map[nfaState][2]aig.Lit{}
		for side, branch := range []term.Term{low, high} {
			for _, e := range x.edges(branch, targets, known) {
				pair, isListed := guards[e.to]
				if !isListed {
					edges = append(edges, e)
				}
				pair[side] = e.guard
				guards[e.to] = pair
			}
		}
		for i, e := range edges {
			edges[i].guard = x.Choose(x.variable(v), guards[e.to][1], guards[e.to][0])
		}
	}
	known[d] = edges
	return edges
}

// add builds a machine, and returns its acceptance.
func (x *wires) add(m *machine, start aig.Lit) aig.Lit {
	rows := make([][]edge, len(m.states))
	isDeterministic := start == aig.False && m.delay == 0
	for i, q := range m.states {
		d := m.store.Step(q.term, term.AnyLetter)
		rows[i] = x.edges(d, func(next term.Term) []nfaState { return m.successors(q, next) }, map[term.Term][]edge{})
		isDeterministic = isDeterministic && !m.hasChoice(d)
	}
	encode := x.oneHot
	if isDeterministic && len(m.states) > x.OneHot {
		encode = x.binary
	}
	active, connect := encode(len(m.states))
	if start != aig.False {
		active[0] = start
	}
	entering := make([][]aig.Lit, len(m.states)) // by state
	accepting := make([][]aig.Lit, m.delay+1)    // by age
	for i, row := range rows {
		for _, e := range row {
			taken := x.And(active[i], e.guard)
			if e.to.isAcceptance() {
				accepting[e.to.age] = append(accepting[e.to.age], taken)
			} else {
				entering[m.numbers[e.to]] = append(entering[m.numbers[e.to]], taken)
			}
		}
	}
	next := make([]aig.Lit, len(m.states))
	for i := range next {
		next[i] = x.Any(entering[i])
	}
	connect(next)
	accepts := x.Any(accepting[0])
	for _, later := range accepting[1:] { // All wait equally long, so that the first to be found is a shortest.
		accepts = x.Or(x.Delayed(accepts, aig.False), x.Any(later))
	}
	return accepts
}

// oneHot and binary return whether each of n states is active, and the way to say which will be.
func (x *wires) oneHot(n int) (active []aig.Lit, connect func(next []aig.Lit)) {
	setters := make([]func(aig.Lit), n)
	active = make([]aig.Lit, n)
	for i := range active {
		active[i], setters[i] = x.Latch(aig.False)
	}
	active[0] = active[0].Not() // Every latch starts at 0, as some tools need.
	return active, func(next []aig.Lit) {
		next[0] = aig.True
		for i, set := range setters {
			set(next[i])
		}
	}
}

// In binary, the number n is for no state at all.
func (x *wires) binary(n int) (active []aig.Lit, connect func(next []aig.Lit)) {
	digits := make([]aig.Lit, bits.Len(uint(n)))
	setters := make([]func(aig.Lit), bits.Len(uint(n)))
	active = []aig.Lit{aig.True}
	for d := range digits {
		digits[d], setters[d] = x.Latch(aig.False)
		// Each state so far divides into the one with this digit and the one without.
		for i := range 1 << d {
			active = append(active, x.And(active[i], digits[d]))
			active[i] = x.And(active[i], digits[d].Not())
		}
	}
	return active, func(next []aig.Lit) {
		next = append(next, x.Any(next).Not())
		for d, set := range setters {
			var ones []aig.Lit
			for i, l := range next {
				if i>>d&1 == 1 {
					ones = append(ones, l)
				}
			}
			set(x.Any(ones))
		}
	}
}
