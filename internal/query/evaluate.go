package query

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// Evaluate gives the truth of a formula on the trace with the named states. It must
// not speak of a future that is linear. The explanation is nil unless it is asked for.
func (s *Subject) Evaluate(ctx context.Context, q Question, names []string) (holds bool, why *explain.Explanation, err error) {
	defer abort.Catch(&err)
	if len(names) == 0 {
		return false, nil, errors.New("a trace has at least one state")
	}
	x := s.prepare(ctx, q, s.engine, true)
	var path []system.Valuation
	var trace []model.State
	for _, name := range names {
		if s.system != nil {
			values, err := x.subject.system.Parse(name, x.part)
			if path = append(path, values); err != nil {
				return false, nil, errors.New(text.Visible(fmt.Sprintf("in the state %s of the trace, %v", text.Clip(text.Quote(name), 70), err)))
			}
		}
		state, known := x.view.Lookup(text.Normal(name))
		switch trace = append(trace, state); {
		case known || x.diagrams != nil:
		case s.system != nil:
			return false, nil, fmt.Errorf("the state %s of the trace is not reachable", text.Visible(text.Clip(text.Quote(name), 70)))
		default:
			return false, nil, fmt.Errorf("there is no state %s%s", text.Visible(text.Name(name)), x.view.SuggestState(x.budget(), name))
		}
	}
	if x.diagrams != nil {
		if why = x.explainAlong(path, explain.Interval{To: len(path) - 1}); q.Explain {
			return why.Root.Holds, why, nil
		}
		return why.Root.Holds, nil, nil
	}
	from := knfa.FromAny
	if x.world().LinearPast() {
		if from = knfa.FromInit; !slices.Contains(x.view.Init(), trace[0]) {
			return false, nil, errors.New("where the past is linear a trace needs its history: start it at an initial state")
		}
	}
	if holds = must((*knfa.Automaton)(x.plan).Accepts(x.observed(), trace, from, q.Options.Limits)); q.Explain {
		why = must(explain.Trace(ctx, x.limits, x.plan, engine.Witness{Trace: trace}))
	}
	return holds, why, nil
}
