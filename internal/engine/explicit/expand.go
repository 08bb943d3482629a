package explicit

import (
	"context"
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// acceptance returns the test of whether some path lets a trace end in a term at a state.
func (e *Backend) acceptance() func(term.Term, State) bool {
	if !e.World().LinearFuture() {
		return func(t term.Term, _ State) bool { return e.Store.Accepts(t) }
	}
	lassos := e.newLassos()
	return func(t term.Term, state State) bool { return lassos.exists(e.Store.Condition(t), state) }
}

// Automaton builds the whole automaton of a plan, whose letters are the states of its model. It is
// the minimal deterministic one, unless that is much larger than a reduced nondeterministic one.
// It aborts at a limit.
func Automaton(job engine.Job, plan *engine.Plan, initialOnly bool) *nfa.NFA {
	var n *nfa.NFA
	Run(job, plan, func(e *Backend) { n = e.Expand(e.Term(plan), initialOnly) })
	n, err := shrink(job.Context, n, nfa.Limits(job.Limits), plan.Spec().World.Tuning)
	if limit, ok := errors.AsType[*budget.Error](err); ok {
		limit.Where = "while reducing the automaton of " + plan.Label()
	}
	return abort.Must(n, err)
}

// shrink reduces an automaton, and makes it the minimal DFA unless that would be much larger.
func shrink(ctx context.Context, n *nfa.NFA, limits nfa.Limits, tuning *engine.Tuning) (*nfa.NFA, error) {
	n, err := n.Reduce(ctx, limits)
	if err != nil || n.IsDeterministic() {
		return n, err
	}
	attempt := limits
	if room := max(tuning.SmallDFA, tuning.DFAGrowth*len(n.Edges)); attempt.MaxStates <= 0 || room < attempt.MaxStates {
		attempt.MaxStates = room
	}
	d, err := n.Determinize(ctx, attempt)
	if budget.Exhausted(err, budget.States) {
		return n, nil
	}
	if err != nil {
		return nil, err
	}
	return d.Reduce(ctx, limits)
}

// Expand lists the K-NFA of t: each pair of a state just read and a term, after
// one initial state that has read nothing. Its letters are the model's states.
func (e *Backend) Expand(t term.Term, initialOnly bool) *nfa.NFA {
	b := e.Store.Budget
	g := e.graph
	accepts := e.acceptance()
	n := &nfa.NFA{Initial: []nfa.State{0}}
	pairs := search.NewProduct[term.Term](e.builder.Memory, g.Len())
	var choices []term.Term
	var edges []nfa.Edge
	add := func(t term.Term, accepting bool, successors []State) {
		edges = edges[:0]
		for _, state := range successors {
			b.Spend(1)
			choices = e.Store.AppendAlternatives(choices[:0], e.Store.Step(t, g.letters[state]))
			for _, next := range choices {
				to := 1 + nfa.State(pairs.Number(next, state))
				edges = budget.Append(b, edges, nfa.Edge{Letter: nfa.Letter(g.Origin(state)), To: to})
			}
		}
		n.Accepting = budget.Append(b, n.Accepting, accepting)
		n.Edges = budget.Append(b, n.Edges, slices.Clone(edges))
	}
	add(t, false, e.StartStates(initialOnly))
	for i := 0; i < len(pairs.Keys); i++ {
		add(pairs.Keys[i], accepts(pairs.Keys[i], pairs.States[i]), g.Edges.Row(pairs.States[i]))
	}
	return n
}

// AcceptsTrace reports whether t accepts a copy in the graph of a trace of the model.
func (e *Backend) AcceptsTrace(t term.Term, trace []model.State, initialOnly bool) bool {
	accepts := e.acceptance()
	ends := e.run(t, len(trace), initialOnly, func(i int, state model.State) bool { return state == trace[i] })
	return slices.ContainsFunc(ends, func(n search.Node) bool { return accepts(n.Term, n.State) })
}

// After returns what is left of t after some trace whose states a word reads.
func (e *Backend) After(t term.Term, word []nfa.Letter, reads func(nfa.Letter, model.State) bool) term.Term {
	for _, n := range e.run(t, len(word), false, func(i int, state model.State) bool { return reads(word[i], state) }) {
		if n.Term != term.False {
			return n.Term
		}
	}
	return term.False
}

// run returns where t can be after the traces of a length that have only wanted states.
func (e *Backend) run(t term.Term, length int, initialOnly bool, wanted func(position int, state model.State) bool) []search.Node {
	g := e.graph
	current := []search.Node{{Term: t}}
	seen := map[search.Node]bool{}
	successors := e.StartStates(initialOnly)
	for i := range length {
		var next []search.Node
		clear(seen)
		for _, n := range current {
			if i > 0 {
				successors = g.Edges.Row(n.State)
			}
			e.Store.Budget.Spend(1 + len(successors))
			for _, state := range successors {
				if !wanted(i, g.Origin(state)) {
					continue
				}
				reached := search.Node{State: state, Term: e.Store.Step(n.Term, g.letters[state])}
				if !seen[reached] {
					seen[reached] = true
					next = append(next, reached)
				}
			}
		}
		current = next
	}
	return current
}

// ErrCutOff is the error for a trace that ends in a state from which no fair path starts.
var ErrCutOff = errors.New("no fair path goes on from this trace, so fairness has cut it off the model")

// IsCutOff reports whether no fair path starts at a state of the model, in a world with fairness.
func (e *Backend) IsCutOff(origin model.State) bool {
	for state := range State(e.graph.Len()) {
		if e.graph.Origin(state) == origin && !e.isUnfair(state) {
			return false
		}
	}
	return true
}
