package emptiness

import (
	"context"
	"fmt"
	"io"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Comparison tells how the traces of two formulas are related.
type Comparison struct {
	// Verdict is Equivalent, Stronger, Weaker or Incomparable, and is said of the first formula.
	Verdict Verdict
	// OnlyFirst has a shortest witness that satisfies the first formula and fails the second, and
	// OnlySecond one the other way round. Each is nil if there is none.
	OnlyFirst, OnlySecond *Answer
}

// Compare decides whether two properties hold on the same traces, among those that [Checker.Search] ranges over.
// Both must be of LTL or neither, and on a model they must have the same semantics and fairness.
func (c *Checker) Compare(ctx context.Context, first, second formula.Property, opts Options) (*Comparison, error) {
	firstQuestion, err := c.question(ctx, first, opts)
	if err != nil {
		return nil, err
	}
	secondQuestion, err := c.question(ctx, second, opts)
	if err != nil {
		return nil, err
	}
	found, err := c.subject.Compare(firstQuestion, secondQuestion)
	if err != nil {
		return nil, public(err)
	}
	result := &Comparison{Verdict: Verdict(found.Verdict)}
	if found.OnlyFirst.Witness.Trace != nil {
		result.OnlyFirst = opts.answer(formula.Property{}, found.OnlyFirst)
	}
	if found.OnlySecond.Witness.Trace != nil {
		result.OnlySecond = opts.answer(formula.Property{}, found.OnlySecond)
	}
	return result, nil
}

// WriteText writes each witness, and any explanation, for people. Colour uses the escape codes of a terminal.
func (c *Comparison) WriteText(w io.Writer, colour bool) error {
	if c == nil || w == nil {
		return errNoAnswer
	}
	write := func(which string, a *Answer) error {
		if a == nil {
			return nil
		}
		if _, err := fmt.Fprintf(w, "only the %s formula holds on:\n", which); err != nil {
			return err
		}
		return a.WriteText(w, colour)
	}
	if err := write("first", c.OnlyFirst); err != nil {
		return err
	}
	return write("second", c.OnlySecond)
}

// MarshalJSON returns the verdict and the witnesses, with the keys that docs/cli.md describes.
func (c *Comparison) MarshalJSON() ([]byte, error) {
	if c == nil || c.OnlyFirst != nil && !c.OnlyFirst.isReal() || c.OnlySecond != nil && !c.OnlySecond.isReal() {
		return nil, errNoAnswer
	}
	return []byte(text.JSON(struct {
		Verdict    string  `json:"verdict"`
		OnlyFirst  *Answer `json:"only_first,omitempty"`
		OnlySecond *Answer `json:"only_second,omitempty"`
	}{c.Verdict.String(), c.OnlyFirst, c.OnlySecond})), nil
}
