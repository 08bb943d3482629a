package report

import (
	"context"
	"strconv"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// ExplainWord explains why f holds on the interval of a word. The word becomes a
// model whose states are its positions.
func ExplainWord(ctx context.Context, f *formula.Formula, w *emptiness.Word, limits nfa.Limits) (*explain.Explanation, error) {
	var b kripke.Builder
	path := make([]kripke.State, len(w.Letters))
	for i, letter := range w.Letters {
		if path[i] = b.State(strconv.Itoa(i), letter...); i > 0 {
			b.Edge(path[i-1], path[i])
		}
	}
	m, err := b.Model(path[0])
	if err != nil {
		return nil, err
	}
	a, err := compile.Compile(ctx, m, f, compile.Options{AllowUnknown: true, Limits: limits})
	if err != nil {
		return nil, err
	}
	return explain.Part(ctx, budget.Limits(limits), (*engine.Plan)(a), (*model.Model)(m), path, 0, explain.Interval{From: w.From, To: w.To})
}
