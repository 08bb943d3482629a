package ask

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
)

func (q question) onModel(ctx context.Context, reply *Reply) error {
	if q.Task != Find && !q.hasInput() {
		return errors.New("there is no model or log; with neither, ask where the formula is true, or compare it with another")
	}
	c, err := q.checker(ctx, q.hasInput())
	if err != nil {
		return err
	}
	a, err := q.decide(ctx, c)
	if err != nil {
		return err
	}
	reply.Verdict = a.Verdict.String()
	if a.Extreme != nil {
		reply.Verdict = q.extreme(a.Extreme)
	}
	reply.note(c.Warnings(), a.Notes, a.Hints)
	var text strings.Builder
	err = a.WriteText(&text, false)
	reply.Text = text.String()
	reply.SVG = waveformOf(a)
	return err
}

func (q question) decide(ctx context.Context, c *emptiness.Checker) (*emptiness.Answer, error) {
	switch q.Task {
	case Check:
		return c.Check(ctx, q.property, options())
	case Find:
		return c.Search(ctx, q.property, options())
	}
	m, err := q.measure()
	if err != nil {
		return nil, err
	}
	if q.Task == Max {
		return c.Max(ctx, m, q.property, options())
	}
	return c.Min(ctx, m, q.property, options())
}

// extreme returns the verdict for the value of a measure.
func (q question) extreme(value *big.Rat) string {
	if q.Task == Min {
		return "least: " + value.RatString()
	}
	return "greatest: " + value.RatString()
}

// waveformOf returns the picture of a witness, or the empty text if there is none.
func waveformOf(a *emptiness.Answer) string {
	var svg strings.Builder
	if a != nil && a.Trace != nil {
		a.WriteSVG(&svg) // A strings.Builder does not fail.
	}
	return svg.String()
}

func (q question) compare(ctx context.Context, reply *Reply) error {
	other, err := q.read(q.Other, "other formula")
	if err != nil {
		return err
	}
	c, err := q.checker(ctx, q.hasInput())
	if err != nil {
		return err
	}
	result, err := c.Compare(ctx, q.property, other, options())
	if err != nil {
		return err
	}
	reply.Verdict = result.Verdict.String()
	reply.note(c.Warnings())
	var text strings.Builder
	err = result.WriteText(&text, false)
	reply.Text = text.String()
	reply.SVG = waveformOf(result.OnlyFirst)
	reply.OtherSVG = waveformOf(result.OnlySecond)
	return err
}

// checkSpecs gives a line to each specification of the model, and draws the first counterexample.
func (r Request) checkSpecs(ctx context.Context, isLog bool, reply *Reply) error {
	c, err := r.checker(ctx, r.hasInput() && !isLog)
	if err != nil {
		return err
	}
	specs, _ := c.Specs()
	if specs == nil {
		return errors.New("there is no specification: an SMV model has them as INVARSPEC, LTLSPEC or CTLSPEC")
	}
	var text strings.Builder
	holding := 0
	for _, spec := range specs {
		a, err := c.Check(ctx, spec, options())
		if err != nil {
			return err
		}
		line := fmt.Sprintf("%v: line %d: %s", a.Verdict, spec.Line, spec.Text)
		reply.Notes = append(reply.Notes, line)
		if a.Verdict == emptiness.Holds {
			holding++
			continue
		}
		fmt.Fprintln(&text, line)
		a.WriteText(&text, false) // A strings.Builder does not fail.
		reply.SVG = cmp.Or(reply.SVG, waveformOf(a))
	}
	reply.Verdict = fmt.Sprintf("%d of %d hold", holding, len(specs))
	reply.Text = text.String()
	reply.note(c.Warnings())
	return nil
}
