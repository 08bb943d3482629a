package emptiness

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/output/export"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// An Answer is a verdict with all that goes with it.
type Answer struct {
	// Result has the verdict and the witness. With no model, the witness is a word: History, Trace and Stem
	// are its letters before the interval, in it and after it.
	Result
	// Model has the states of the witness. For an SMV model, or a word, it has only those.
	Model *kripke.Model
	// Explanation is nil unless it was asked for, and there is a trace to explain.
	Explanation *Explanation
	// MayNotBeShortest is set if the SAT back end has given up showing that there is no shorter witness.
	MayNotBeShortest bool
	// Extreme is the value that goes with the verdict Bounded.
	Extreme *big.Rat
	// Repeat, unless nil, has the first and the last position of a part of the trace that can be repeated,
	// counted from the start of the history. That takes a measure beyond any bound, or a share ever
	// closer to an Extreme that no interval attains.
	Repeat *[2]int
	// Irrelevant lists the largest parts of a property that holds which were found not to matter.
	Irrelevant []*formula.Formula
	// Notes are remarks on this answer, for people. Hints are remarks on the model and its
	// paths, which many answers may share.
	Notes, Hints []fmt.Stringer

	report report.Answer
	text   string // of the property
}

func (o Options) answer(p formula.Property, outcome *query.Outcome) *Answer {
	a := &Answer{
		Result:           resultOf(Verdict(outcome.Verdict), outcome.Witness),
		Model:            (*kripke.Model)(outcome.Witness.Model),
		Explanation:      explanationOf(outcome.Explanation),
		MayNotBeShortest: outcome.MayNotBeShortest,
		Notes:            stringers(outcome.Notes),
		Hints:            stringers(outcome.Hints),
		report:           report.Answer{Outcome: outcome, Labels: o.Labels},
		text:             p.Text,
	}
	if m := outcome.Measurement; m != nil {
		a.Extreme = m.Value
		a.Repeat = m.Repeat
	}
	if outcome.Vacuity != nil {
		for _, part := range outcome.Vacuity.Irrelevant {
			a.Irrelevant = append(a.Irrelevant, (*formula.Formula)(part))
		}
	}
	if o.Stats != nil && outcome.Backend != "" {
		fmt.Fprintf(o.Stats, "engine: %s\n", outcome.Backend)
	}
	return a
}

var errNoAnswer = errors.New("emptiness: the writer is nil, or the answer does not come from a checker")

func (a *Answer) isReal() bool { return a != nil && a.report.Outcome != nil }

// Value returns the value of a variable, a definition or a signal at a position of the witness's whole path,
// counted from 0, as the model writes it. An input has the value of the step that leaves the position. It is
// not ok if the variable has no value there.
func (a *Answer) Value(position int, variable string) (value string, ok bool) {
	if !a.isReal() {
		return "", false
	}
	return a.report.Value(position, variable)
}

// WriteText writes the witness, and any explanation, for people. Colour uses the escape codes of a terminal.
func (a *Answer) WriteText(w io.Writer, colour bool) error {
	if !a.isReal() || w == nil {
		return errNoAnswer
	}
	out := bufio.NewWriter(w)
	a.report.Text(out, text.Palette(colour))
	return out.Flush()
}

// WriteDOT draws the witness for Graphviz.
func (a *Answer) WriteDOT(ctx context.Context, w io.Writer, limits nfa.Limits) (err error) {
	if !a.isReal() || w == nil {
		return errNoAnswer
	}
	defer abort.Catch(&err)
	return a.report.Draw(engine.NewJob(ctx, limits).Job, w, a.title())
}

func (a *Answer) title() string {
	verdict := a.Verdict.String()
	if m := a.report.Outcome.Measurement; m != nil && a.Trace != nil {
		verdict = report.MeasurementTitle(m)
	}
	return verdict + ": " + cmp.Or(a.text, a.report.Outcome.Source.Label(200))
}

// WriteSVG draws the witness as a waveform, with the intervals of the explanation if that was asked for.
func (a *Answer) WriteSVG(w io.Writer) error {
	if !a.isReal() || w == nil {
		return errNoAnswer
	}
	_, err := io.WriteString(w, a.report.SVG(a.title()))
	return err
}

// WriteRun writes the whole path of the witness as a log, in the format CSV, JSONLines or VCD, or as an
// AIGERWitness. That of an SMV model is for the circuit that [Checker.Emit] writes. A cycle is written once.
func (a *Answer) WriteRun(w io.Writer, format Format) error {
	if !a.isReal() || a.Trace == nil {
		return errNoWitness
	}
	if format == AIGERWitness && w != nil {
		return export.AIGERWitness(budget.Unlimited(), w, a.report.Outcome)
	}
	return writeRun(w, a.report.Outcome.Run(), format)
}

var errNoWitness = errors.New("emptiness: the answer has no witness")

// MarshalJSON returns the verdict and the witness, with the keys that docs/cli.md describes.
func (a *Answer) MarshalJSON() ([]byte, error) {
	if !a.isReal() {
		return nil, errNoAnswer
	}
	return []byte(a.report.JSON()), nil
}
