package emptiness

import (
	"context"
	"errors"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Word is a sequence of sets of propositions, with an interval in it.
type Word struct {
	Letters  [][]string
	From, To int // the first and the last position of the interval, from 0
}

// Satisfy returns a shortest finite word with an interval that satisfies f.
// It returns nil, and no error, if f is unsatisfiable. The modalities range
// over the word. States, patterns, comparisons other than equality, and LTL are
// refused, as there is no model.
func Satisfy(ctx context.Context, f *formula.Formula, limits nfa.Limits) (*Word, error) {
	if f == nil {
		return nil, errors.New("emptiness: the formula is nil")
	}
	word, err := words.Shortest(ctx, (*ast.Node)(f), limits)
	return (*Word)(word), err
}
