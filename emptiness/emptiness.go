// Package emptiness gives verdicts, each with a shortest witness.
//
// It searches an automaton breadth first while the automaton is built, and
// stops at the first trace that is accepted. When a limit ends the search, the
// verdict is Unknown and the error matches [nfa.ErrLimit].
package emptiness

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Verdict is an answer.
type Verdict uint8

const (
	Unknown  Verdict = iota // the verdict that goes with any error
	Holds                   // from Check
	Violated                // from Check
	Empty                   // from Search
	Nonempty                // from Search
)

// String returns the verdict in lower case.
func (v Verdict) String() string {
	if v > Nonempty {
		v = Unknown
	}
	return [...]string{"unknown", "holds", "violated", "empty", "nonempty"}[v]
}

// A Result is a verdict, with its witness if it is Violated or Nonempty.
type Result struct {
	Verdict Verdict
	// Trace is a shortest counterexample or witness.
	Trace []kripke.State
	// History is the path from an initial state up to the trace. It is set only
	// where the past is linear and the search is from any state.
	History []kripke.State
	// Under the linear semantics the path goes on after the trace with Stem,
	// which may be empty, and then with Cycle for ever.
	Stem, Cycle []kripke.State
}

// Check decides whether the automaton accepts every trace that starts at an
// initial state; that is, whether the model satisfies the formula.
func Check(ctx context.Context, a *knfa.Automaton, limits nfa.Limits) (Result, error) {
	result, err := search(ctx, (*space.Plan)(a), true, knfa.FromInit, limits)
	result.Verdict = map[Verdict]Verdict{Empty: Holds, Nonempty: Violated}[result.Verdict]
	return result, err
}

// Search decides whether the automaton accepts any trace.
func Search(ctx context.Context, a *knfa.Automaton, from knfa.From, limits nfa.Limits) (Result, error) {
	return search(ctx, (*space.Plan)(a), false, from, limits)
}

func search(ctx context.Context, plan *space.Plan, complement bool, from knfa.From, limits nfa.Limits) (Result, error) {
	if from > knfa.FromInit {
		return Result{}, space.ErrFrom
	}
	var result Result
	err := space.Run(ctx, budget.Limits(limits), plan, func(s *space.Space) {
		t := s.Term(plan)
		if complement {
			t = t.Not()
		}
		trace := s.Shortest(t, s.Starts(from == knfa.FromInit))
		if trace == nil {
			result = Result{Verdict: Empty}
			return
		}
		found := Result{Verdict: Nonempty, Trace: s.Origins(trace)}
		if s.Semantics != space.StateBased && from != knfa.FromInit {
			path := graph.ShortestPath(s.Budget, s.Graph, s.Init,
				func(space.State) bool { return true }, func(state space.State) bool { return state == trace[0] })
			found.History = s.Origins(path[:len(path)-1])
		}
		if s.Semantics == space.Linear {
			stem, cycle := s.Lasso(trace[len(trace)-1])
			found.Stem, found.Cycle = tighten(s.Origins(stem), s.Origins(cycle))
		}
		result = found
	})
	return result, err
}

// tighten writes an infinite path with the shortest stem and cycle.
func tighten(stem, cycle []kripke.State) (_, _ []kripke.State) {
	for period := 1; period < len(cycle); period++ {
		if len(cycle)%period == 0 && slices.Equal(cycle[period:], cycle[:len(cycle)-period]) {
			cycle = cycle[:period]
		}
	}
	path, start := slices.Concat(stem, cycle), len(stem)
	for start > 0 && path[start-1] == path[start-1+len(cycle)] {
		start--
	}
	return path[:start:start], path[start : start+len(cycle)]
}
