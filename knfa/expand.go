package knfa

import (
	"context"
	"errors"
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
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
		return nil, engine.ErrFrom
	}
	var n *nfa.NFA
	err := explicit.Run(ctx, budget.Limits(limits), a.plan(), func(e *explicit.Backend) {
		n = e.Expand(e.Term(a.plan()), from == FromInit)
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
	attempt, tuning := limits, engine.TuningOf(ctx)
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

// Accepts reports whether the automaton accepts a trace, as the result of
// [Automaton.Expand] would, without building it. It is an error if the states
// are not a trace of the model.
func (a *Automaton) Accepts(ctx context.Context, trace []kripke.State, from From, limits nfa.Limits) (accepts bool, err error) {
	m := a.plan().Spec().Model
	switch {
	case a.plan().Spec().Err != nil:
		return false, a.plan().Spec().Err
	case from > FromInit:
		return false, engine.ErrFrom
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
	err = explicit.Run(ctx, budget.Limits(limits), a.plan(), func(e *explicit.Backend) {
		if e.IsCutOff(trace[len(trace)-1]) {
			abort.With(errors.New("no fair path goes on from this trace, so fairness has cut it off the model"))
		}
		accepts = e.AcceptsTrace(e.Term(a.plan()), trace, from == FromInit)
	})
	return accepts, err
}
