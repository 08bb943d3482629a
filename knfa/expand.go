package knfa

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Expand builds the whole automaton. Its letters are the numbers of the model's
// states. It is the minimal deterministic one, unless that is much larger than
// a reduced nondeterministic one, and it is numbered the same on every run.
//
// Where the past or the future is linear, the truth of a formula may depend on
// the path around a trace. The result then accepts a trace if some path makes
// it true.
func (a *Automaton) Expand(ctx context.Context, from From, limits nfa.Limits) (*nfa.NFA, error) {
	if from > FromInit {
		return nil, space.ErrFrom
	}
	var n *nfa.NFA
	err := space.Run(ctx, budget.Limits(limits), a.plan(), func(s *space.Space) {
		t := s.Term(a.plan())
		n = product(s, t, s.Starts(from == FromInit))
	})
	if err != nil {
		return nil, err
	}
	n, err = shrink(ctx, n, limits)
	if limit, ok := errors.AsType[*budget.Error](err); ok {
		limit.Where = "while reducing the automaton of " + a.plan().Label()
	}
	return n, err
}

func shrink(ctx context.Context, n *nfa.NFA, limits nfa.Limits) (*nfa.NFA, error) {
	n, err := n.Reduce(ctx, limits)
	if err != nil || n.IsDeterministic() {
		return n, err
	}
	attempt, tuning := limits, space.TuningOf(ctx)
	if room := max(tuning.SmallDFA, tuning.DFAGrowth*len(n.Edges)); attempt.MaxStates <= 0 || room < attempt.MaxStates {
		attempt.MaxStates = room
	}
	d, err := n.Determinize(ctx, attempt)
	if budget.Exhausted(err, budget.States) {
		return n, nil
	} else if err != nil {
		return nil, err
	}
	return d.Reduce(ctx, limits)
}

// product lists every pair of a state just read and a term, after one initial
// state that has read nothing.
func product(s *space.Space, t term.Term, starts []space.State) *nfa.NFA {
	b, n, u := s.Budget, &nfa.NFA{Initial: []nfa.State{0}}, space.NewUnfolding[term.Term](s)
	var choices []term.Term
	var edges []nfa.Edge
	add := func(t term.Term, accepting bool, successors []space.State) {
		edges = edges[:0]
		for _, state := range successors {
			b.Spend(1)
			choices = s.AppendAlternatives(choices[:0], s.Step(t, s.Letter(state)))
			for _, next := range choices {
				edges = budget.Append(b, edges, nfa.Edge{Letter: nfa.Letter(s.Origin(state)), To: 1 + nfa.State(u.Number(next, state))})
			}
		}
		n.Accepting, n.Edges = budget.Append(b, n.Accepting, accepting), budget.Append(b, n.Edges, slices.Clone(edges))
	}
	add(t, false, starts)
	for i := 0; i < len(u.Keys); i++ {
		add(u.Keys[i], s.Accepts(u.Keys[i]), s.Graph.Row(u.States[i]))
	}
	return n
}

// Accepts reports whether the automaton accepts a trace, as the result of
// [Automaton.Expand] would, without building it. It is an error if the states
// are not a trace of the model.
func (a *Automaton) Accepts(ctx context.Context, trace []kripke.State, from From, limits nfa.Limits) (accepts bool, err error) {
	m := a.plan().Spec().Model
	switch {
	case a.plan().Spec().Err != nil:
		return false, a.plan().Spec().Err
	case from > FromInit:
		return false, space.ErrFrom
	case len(trace) == 0:
		return false, errors.New("a trace has at least one state")
	}
	for i, state := range trace {
		if !m.Has(state) {
			return false, fmt.Errorf("the model has no state numbered %d", state)
		}
		if i > 0 && !m.HasEdge(trace[i-1], state) {
			return false, errors.New(text.Visible(fmt.Sprintf("not a trace: there is no edge from %s to %s", text.Name(m.Name(trace[i-1])), text.Name(m.Name(state)))))
		}
	}
	err = space.Run(ctx, budget.Limits(limits), a.plan(), func(s *space.Space) {
		t := s.Term(a.plan())
		accepts = slices.ContainsFunc(follow(s, t, trace, s.Starts(from == FromInit)), func(n space.Node) bool { return s.Accepts(n.Term) })
	})
	return accepts, err
}

// follow returns the nodes that the copies of a trace in the graph lead t to.
func follow(s *space.Space, t term.Term, trace []kripke.State, starts []space.State) []space.Node {
	current := []space.Node{{Term: t}}
	seen := map[space.Node]bool{}
	for i, wanted := range trace {
		var next []space.Node
		clear(seen)
		for _, n := range current {
			successors := starts
			if i > 0 {
				successors = s.Graph.Row(n.State)
			}
			s.Budget.Spend(1 + len(successors))
			for _, state := range successors {
				if s.Origin(state) != wanted {
					continue
				}
				if reached := (space.Node{State: state, Term: s.Step(n.Term, s.Letter(state))}); !seen[reached] {
					seen[reached], next = true, append(next, reached)
				}
			}
		}
		current = next
	}
	return current
}
