// Package emptiness gives verdicts, each with a shortest witness.
//
// A [Checker] answers all that the command hs2nfa does, about a model in any format and in
// any back end. [Check] and [Search] take an automaton that a program has put together itself.
//
// Each searches an automaton breadth first while the automaton is built, and
// stops at the first trace that is accepted. When a limit ends the search, the
// verdict is Unknown and the error matches [nfa.ErrLimit].
package emptiness

import (
	"context"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Verdict is an answer.
type Verdict uint8

const (
	Unknown       Verdict = iota // the verdict that goes with any error
	Holds                        // from Check
	Violated                     // from Check
	Empty                        // from Search
	Nonempty                     // from Search
	True                         // from Checker.Evaluate
	False                        // from Checker.Evaluate
	Satisfiable                  // from Checker.Search with no model
	Unsatisfiable                // from Checker.Search with no model
	Bounded                      // from Checker.Max, Min and Compute
	Unbounded                    // from the same
	None                         // from the same, if no interval satisfies the formula
	Equivalent                   // from Checker.Compare
	Stronger                     // from the same, if the first formula implies the second, and not conversely
	Weaker                       // from the same, if it is the other way round
	Incomparable                 // from the same, if neither implies the other
)

// String returns the verdict in lower case.
func (v Verdict) String() string { return query.Verdict(v).String() }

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
	return search(ctx, a, engine.Goal{Complement: true, InitialOnly: true}, limits, Holds, Violated)
}

// Search decides whether the automaton accepts any trace.
func Search(ctx context.Context, a *knfa.Automaton, from knfa.From, limits nfa.Limits) (Result, error) {
	if from > knfa.FromInit {
		return Result{}, engine.ErrFrom
	}
	return search(ctx, a, engine.Goal{InitialOnly: from == knfa.FromInit}, limits, Empty, Nonempty)
}

func search(ctx context.Context, a *knfa.Automaton, goal engine.Goal, limits nfa.Limits, without, with Verdict) (Result, error) {
	return abort.Value(func() Result {
		w := explicit.NewSolver().Shortest(engine.NewJob(ctx, limits), (*engine.Plan)(a), goal).Witness
		if w.Trace == nil {
			return Result{Verdict: without}
		}
		return resultOf(with, w)
	})
}

func resultOf(v Verdict, w engine.Witness) Result {
	return Result{Verdict: v, Trace: w.Trace, History: w.History, Stem: w.Stem, Cycle: w.Cycle}
}
