package emptiness

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Word is a sequence of sets of propositions, with an interval in it.
type Word struct {
	Letters  [][]string
	From, To int // the first and the last position of the interval, from 0
}

// Satisfy returns a shortest finite word with an interval that satisfies f.
// It returns nil, and no error, if f is unsatisfiable. The modalities range
// over the word. States and patterns are refused, as there is no model. A formula
// of LTL is read on finite words, and its interval is the first position.
// In each letter a variable has one value or none.
func Satisfy(ctx context.Context, f *formula.Formula, limits nfa.Limits) (*Word, error) {
	a, err := NewChecker(nil).Search(ctx, formula.Property{Formula: f}, Options{Options: compile.Options{Limits: limits}})
	if err != nil || a.Verdict == Unsatisfiable {
		return nil, err
	}
	word := &Word{From: len(a.History), To: len(a.History) + len(a.Trace) - 1}
	for _, state := range slices.Concat(a.History, a.Trace, a.Stem) {
		word.Letters = append(word.Letters, a.Model.Labels(state))
	}
	return word, nil
}
