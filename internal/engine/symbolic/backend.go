package symbolic

import (
	"maps"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A backend serves one round of one question. Terms are stepped by AnyLetter, and
// each variable in their diagrams stands for a set of states.
type backend struct {
	model   *Model
	store   *term.Store
	builder *engine.Builder
	// modelBits counts the bits of a state that are the model's. They come first.
	modelBits int

	meanings []Set             // by variable of the terms
	guards   map[Set]term.Term // the other way round
	arcs     map[term.Term][]termArc
	// continuing gives, for a row, the states after which it can go on to accept.
	continuing map[term.Term]Set
}

func (m *Model) run(job engine.Job, root *engine.Plan, use func(*backend)) {
	engine.Run(job, root, func(b *engine.Builder) {
		x := &backend{
			model:      m.open(b.Budget),
			store:      b.Store,
			builder:    b,
			modelBits:  len(m.bits),
			guards:     map[Set]term.Term{},
			arcs:       map[term.Term][]termArc{},
			continuing: map[term.Term]Set{},
		}
		b.Attach(x, nil, dfa.InfinitePaths)
		use(x)
	})
}

// String gives the sizes for statistics.
func (x *backend) String() string {
	m := x.model
	m.Statistics.PeakNodes = max(m.Statistics.PeakNodes, m.Live())
	return "decision diagrams over " + m.Statistics.String()
}

// guard returns a diagram of the terms that is true just of the states in a set.
func (x *backend) guard(a Set) term.Term {
	m := x.model
	if _, known := x.guards[a]; !known {
		var g term.Term
		m.keep(a)
		switch {
		case !m.meets(a, m.care):
			g = term.False
		case !m.meets(a.Not(), m.care):
			g = term.True
		default:
			g = x.store.Diagrams.Var(x.store.NewVariable())
			x.meanings = append(x.meanings, a)
		}
		x.store.Jump(g) // which keeps it from being collected
		x.guards[a] = g
		x.guards[a.Not()] = g.Not()
	}
	return x.guards[a]
}

// First implements [engine.Backend].
func (x *backend) First(p *engine.Predicate) term.Term {
	return x.firstIn(func() Set { return x.model.satisfying(p.Condition) })
}

// firstIn returns the term of first(p), for the predicate p that holds in the computed set.
func (x *backend) firstIn(compute func() Set) term.Term {
	return x.store.Jump(x.guard(x.model.local(compute)))
}

// A termArc leads to a term on the states in its guard.
type termArc struct {
	guard Set
	to    term.Term
}

// row returns a term that steps as t does, and is the same for all such terms.
func (x *backend) row(t term.Term) term.Term { return x.store.Jump(x.store.Step(t, term.AnyLetter)) }

// successors returns the arcs of a term that some state takes, with disjoint guards.
func (x *backend) successors(t term.Term) []termArc {
	t = x.row(t)
	if arcs, known := x.arcs[t]; known {
		return arcs
	}
	x.model.scope(func() { x.arcs[t] = x.findSuccessors(t) })
	return x.arcs[t]
}

// findSuccessors goes down the diagram of a term's transitions, and collects the states that reach each leaf.
func (x *backend) findSuccessors(t term.Term) []termArc {
	m := x.model
	d := x.store.Diagrams
	root := x.store.Step(t, term.AnyLetter)
	reaching := map[term.Term]Set{root: everything}
	var decisions, leaves []term.Term
	seen := map[term.Term]bool{}
	var visit func(term.Term)
	visit = func(n term.Term) {
		if seen[n] {
			return
		}
		seen[n] = true
		if n.IsLeaf() {
			leaves = append(leaves, n)
			return
		}
		_, low, high := d.Decision(n)
		visit(low)
		visit(high)
		decisions = append(decisions, n)
	}
	visit(root)
	// Backwards, each decision comes before those below it, and so after all that lead to it.
	for _, n := range slices.Backward(decisions) {
		v, low, high := d.Decision(n)
		reaching[low] = m.or(reaching[low], m.without(reaching[n], x.meanings[v]))
		reaching[high] = m.or(reaching[high], m.and(reaching[n], x.meanings[v]))
	}
	var arcs []termArc
	for _, leaf := range leaves {
		if m.meets(reaching[leaf], m.care) {
			arcs = append(arcs, termArc{m.keep(reaching[leaf]), leaf})
		}
	}
	return arcs
}

// choices is successors for the nondeterministic automaton, without the arcs to False.
func (x *backend) choices(t term.Term) (arcs []termArc) {
	for _, a := range x.successors(t) {
		for _, choice := range x.store.AppendAlternatives(nil, a.to) {
			arcs = append(arcs, termArc{a.guard, choice})
		}
	}
	return arcs
}

// A termAutomaton numbers the derivatives of a term as it meets them.
type termAutomaton struct {
	automaton
	terms []term.Term
}

// automatonOf returns the automaton that starts at t, and whose arcs are those that
// the function gives for each of its terms.
func (x *backend) automatonOf(t term.Term, arcsOf func(term.Term) []termArc) *termAutomaton {
	m := x.model
	a := &termAutomaton{automaton{arcs: make([][]arc, 1)}, []term.Term{t}}
	numbers := map[term.Term]node{}
	a.more = func(q node) (arcs []arc) {
		guards := map[node]Set{}
		for _, e := range arcsOf(a.terms[q]) {
			if numbers[e.to] == 0 {
				numbers[e.to] = node(a.nodes())
				a.terms = append(a.terms, e.to)
				a.arcs = append(a.arcs, nil)
				m.budget.States(a.nodes())
			}
			guards[numbers[e.to]] = m.or(guards[numbers[e.to]], e.guard)
		}
		for _, to := range slices.Sorted(maps.Keys(guards)) {
			arcs = append(arcs, arc{m.keep(guards[to]), to})
		}
		return arcs
	}
	return a
}

// decide returns the diagram of the terms that leads to outcome i on the states where
// the digits spell i, the highest first.
func (x *backend) decide(digits []Set, outcomes []term.Term) term.Term {
	if len(outcomes) == 0 {
		return term.False
	}
	if len(digits) == 0 {
		return outcomes[0]
	}
	guard := x.guard(digits[0])
	half := min(1<<(len(digits)-1), len(outcomes))
	low := x.store.And(guard.Not(), x.decide(digits[1:], outcomes[:half]))
	high := x.store.And(guard, x.decide(digits[1:], outcomes[half:]))
	return x.store.Or(low, high)
}
