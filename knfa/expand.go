package knfa

import (
	"context"
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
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
	return abort.Value(func() *nfa.NFA { return explicit.Automaton(engine.NewJob(ctx, limits), a.plan(), from == FromInit) })
}

// Accepts reports whether the automaton accepts a trace, as the result of
// [Automaton.Expand] would, without building it. It is an error if the states
// are not a trace of the model.
func (a *Automaton) Accepts(ctx context.Context, trace []kripke.State, from From, limits nfa.Limits) (accepts bool, err error) {
	m := a.plan().Spec().World.Model
	switch {
	case a.plan().Spec().Err != nil:
		return false, a.plan().Spec().Err
	case from > FromInit:
		return false, engine.ErrFrom
	case len(trace) == 0:
		return false, errors.New("a trace has at least one state")
	}
	defer abort.Catch(&err)
	if err := m.RequirePath(trace); err != nil {
		return false, err
	}
	explicit.Run(engine.NewJob(ctx, limits), a.plan(), func(e *explicit.Backend) {
		if e.IsCutOff(trace[len(trace)-1]) {
			abort.With(explicit.ErrCutOff)
		}
		accepts = e.AcceptsTrace(e.Term(a.plan()), trace, from == FromInit)
	})
	return accepts, nil
}
