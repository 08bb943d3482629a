// Package dotout draws automata, models and counterexamples in the DOT
// language of Graphviz. The same input gives the same bytes, and names show as
// typed, with control characters visibly escaped.
package dotout

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Options adjust a picture. The zero value draws it with no title.
type Options struct {
	Title  string
	Limits nfa.Limits
}

func (o Options) budget(ctx context.Context) *budget.Budget {
	return picture.Budget(budget.Job{Context: ctx, Limits: budget.Limits(o.Limits)}, o.Title)
}

// Automaton draws an expanded K-NFA. An edge lists the states of m that it
// reads, one a line, each with its propositions.
func Automaton(ctx context.Context, w io.Writer, n *nfa.NFA, m *kripke.Model, opts Options) error {
	if err := n.Validate(); err != nil {
		return err
	}
	for _, edges := range n.Edges {
		for _, e := range edges {
			if int(e.Letter) >= m.NumStates() {
				return fmt.Errorf("dotout: the letter %d is no state of the model", e.Letter)
			}
		}
	}
	return NFA(ctx, w, n, picture.StatesAsLetters((*model.Model)(m)), opts)
}

// NFA draws an automaton, given the text of each letter. Parallel edges are
// merged into one, with a line for each letter.
func NFA(ctx context.Context, w io.Writer, n *nfa.NFA, letter func(nfa.Letter) string, opts Options) (err error) {
	if err := n.Validate(); err != nil {
		return err
	}
	if w == nil || letter == nil {
		return errors.New("dotout: the writer or the function for letters is nil")
	}
	defer abort.Catch(&err)
	return picture.Automaton(opts.budget(ctx), w, n, letter, opts.Title)
}
