// Package emptiness gives verdicts, each with a shortest witness.
//
// It searches an automaton breadth first while the automaton is built, and
// stops at the first trace that is accepted. When a limit ends the search, the
// verdict is Unknown and the error matches [nfa.ErrLimit].
package emptiness

import (
	"context"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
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
	result, err := search(ctx, (*engine.Plan)(a), true, knfa.FromInit, limits)
	result.Verdict = map[Verdict]Verdict{Empty: Holds, Nonempty: Violated}[result.Verdict]
	return result, err
}

// Search decides whether the automaton accepts any trace.
func Search(ctx context.Context, a *knfa.Automaton, from knfa.From, limits nfa.Limits) (Result, error) {
	return search(ctx, (*engine.Plan)(a), false, from, limits)
}

func search(ctx context.Context, plan *engine.Plan, complement bool, from knfa.From, limits nfa.Limits) (result Result, err error) {
	if from > knfa.FromInit {
		return Result{}, engine.ErrFrom
	}
	err = explicit.Run(ctx, budget.Limits(limits), plan, func(e *explicit.Backend) {
		t := e.Term(plan)
		if complement {
			t = t.Not()
		}
		if w := e.Shortest(t, from == knfa.FromInit); w.Trace != nil {
			result = Result{Verdict: Nonempty, Trace: w.Trace, History: w.History, Stem: w.Stem, Cycle: w.Cycle}
		} else {
			result = Result{Verdict: Empty}
		}
	})
	return result, err
}
