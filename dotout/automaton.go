// Package dotout draws automata, models and counterexamples in the DOT
// language of Graphviz. The same input gives the same bytes, and names show as
// typed, with control characters visibly escaped.
package dotout

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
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
	b := budget.New(ctx, budget.Limits(o.Limits))
	b.Where = func() string { return strings.TrimSpace("while drawing " + text.Clip(text.Visible(o.Title), 70)) }
	return b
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
	return NFA(ctx, w, n, func(l nfa.Letter) string {
		return strings.Join(picture.State((*model.Model)(m), kripke.State(l)), " ")
	}, opts)
}

// NFA draws an automaton, given the text of each letter. Parallel edges are
// merged into one, with a line for each letter.
func NFA(ctx context.Context, w io.Writer, n *nfa.NFA, letter func(nfa.Letter) string, opts Options) (err error) {
	if err := n.Validate(); err != nil {
		return err
	} else if w == nil || letter == nil {
		return errors.New("dotout: the writer or the function for letters is nil")
	}
	defer abort.Catch(&err)
	p := picture.New(opts.budget(ctx), opts.Title, "LR")
	p.AddAutomaton(n, func(q nfa.State) picture.Node { return picture.Node{Lines: []string{strconv.Itoa(int(q))}} }, letter)
	return p.Emit(w)
}
