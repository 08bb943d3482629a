package emptiness

import (
	"context"
	"errors"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Word is a sequence of sets of propositions, with an interval in it.
type Word struct {
	Letters  [][]string
	From, To int // the first and the last position of the interval, from 0
}

// Satisfy returns a shortest finite word with an interval that satisfies f.
// It returns nil, and no error, if f is unsatisfiable. The modalities range
// over the word. States, patterns and LTL are refused, as there is no model.
// In each letter a variable has one value or none.
func Satisfy(ctx context.Context, f *formula.Formula, limits nfa.Limits) (_ *Word, err error) {
	defer abort.Catch(&err)
	if f == nil {
		return nil, errors.New("emptiness: the formula is nil")
	}
	root := (*ast.Node)(f)
	if err := words.RequireNoModel(root); err != nil {
		return nil, err
	}
	variables, isDependent := guard.Free(budget.New(ctx, budget.Limits(limits)), root.Names()), map[*ast.Node]bool{}
	for _, v := range variables {
		for _, atom := range v.Atoms {
			isDependent[atom] = len(v.Atoms) > 1
		}
	}
	var alwaysTrue []string
	if len(root.Names()) > engine.TuningOf(ctx).FewProps {
		root, alwaysTrue = rewrite.FixPure(root, isDependent)
	}
	a, err := compile.Compile(ctx, (*kripke.Model)(model.AllWords), (*formula.Formula)(root), compile.Options{Semantics: compile.Linear, Limits: limits})
	if err != nil {
		return nil, err
	}
	word, err := words.Shortest(ctx, budget.Limits(limits), (*engine.Plan)(a), variables, alwaysTrue)
	return (*Word)(word), err
}
