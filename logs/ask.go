package logs

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/scan"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/output/report"
	"github.com/hs2nfa/hs2nfa/internal/output/wave"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Kind is what is asked of a formula.
type Kind uint8

const (
	// Find asks for the intervals that satisfy it.
	Find Kind = iota
	// Check asks whether each interval from the first row of a run does.
	Check
	// Evaluate asks whether each whole run does.
	Evaluate
	// Max and Min ask for the extreme of a measure on the intervals that satisfy it.
	Max
	Min
)

// A Selection says which intervals Find reports. The zero Selection is Maximal.
type Selection string

const (
	Maximal Selection = "maximal" // those inside no other
	Minimal Selection = "minimal" // those with no other inside
	Merged  Selection = "merged"  // those that share a row are joined
	All     Selection = "all"
)

// A Question is a property, and what is asked of it. Its semantics and fairness mean nothing on a log.
type Question struct {
	Kind     Kind
	Property formula.Property
	Select   Selection
	Measure  *formula.Measure
	// Found gets each match of Find, on the goroutine of Ask. If it is nil, they are only counted.
	Found func(*Match)
	// Rows asks for the rows of each match, or for those that are to blame when Check fails.
	Rows bool
	// Explain asks for the reasons of the first few answers, and Draw for [Answer.WriteSVG]. Either keeps all
	// rows in memory.
	Explain, Draw bool
}

// A Match is an interval of a run.
type Match struct {
	Key []string
	// From and To count the rows of the whole log from 0. Line is where the first stands in the file.
	From, To, Line int64
	// Start and End are the times as they are written, if there are any.
	Start, End string
	// Duration is in seconds, or in the plain numbers of the time column. It is nil if it is not known.
	Duration *big.Rat
	// AtEnd is set if the match ends at the last row of its run.
	AtEnd bool
	// Open is set if it looks ahead past the end of the log, so that later rows might have undone it.
	Open bool

	report report.LogAnswer
}

func matchOf(m *scan.Match) *Match {
	if m == nil {
		return nil
	}
	match := &Match{
		Key:    m.Key,
		From:   m.From,
		To:     m.To,
		Line:   m.Line,
		Start:  m.Start,
		End:    m.End,
		AtEnd:  m.AtEnd,
		Open:   m.IsOpen,
		report: report.LogAnswer{Match: m, HasStart: true},
	}
	if d := m.Duration; d != nil && d.Fraction == 0 {
		match.Duration = new(big.Rat).SetInt64(d.Whole)
	} else if d != nil {
		match.Duration = d.Rat()
	}
	return match
}

var errNoAnswer = errors.New("logs: the writer is nil, or the answer does not come from a log")

// MarshalJSON returns the object that docs/logs.md describes.
func (m *Match) MarshalJSON() ([]byte, error) {
	if m == nil {
		return nil, errNoAnswer
	}
	return []byte(m.report.JSON()), nil
}

// WriteText writes the rows and the explanation of a match, if they were asked for.
func (m *Match) WriteText(w io.Writer, colour bool) error {
	if m == nil {
		return errNoAnswer
	}
	return writeText(w, m.report, colour)
}

func writeText(w io.Writer, a report.LogAnswer, colour bool) error {
	if w == nil {
		return errNoAnswer
	}
	var b bytes.Buffer
	a.Text(&b, text.Palette(colour))
	_, err := b.WriteTo(w)
	return err
}

// An Answer is that to one question.
type Answer struct {
	// Err is set if there is no answer. One that matches nfa.ErrLimit leaves it unknown.
	Err error
	// Verdict is Nonempty or Empty for Find, Holds or Violated for Check, and Bounded or None for
	// a measure. For Evaluate it is True if that of each of the Runs is, and else False.
	Verdict emptiness.Verdict
	Runs    []*Answer
	// Count is the number of matches.
	Count int64
	// Interval attains the Extreme, or is the run that was evaluated, or ends at the first row at which Check
	// fails. For a formula [G]f it then starts at the last row from which f fails. Unless Rows were asked
	// for, it may have only its key and the numbers of its rows.
	Interval *Match
	Extreme  *big.Rat
	Notes    []fmt.Stringer

	report report.LogAnswer
	view   *scan.View
	title  string
}

// Ask answers some questions in one pass. It stops reading once all are answered, and ends with its context.
// Only then may a read that is waiting for input outlast it.
func (l *Log) Ask(ctx context.Context, questions ...Question) []*Answer {
	answers := make([]*Answer, len(questions))
	var asked []scan.Question
	var places []int
	for i, q := range questions {
		answers[i] = &Answer{Err: q.fault()}
		if answers[i].Err == nil {
			asked = append(asked, q.internal())
			places = append(places, i)
		}
	}
	err := l.read(ctx, func(job budget.Job, t *table.Table, opts scan.Options) error {
		results, err := scan.Ask(job, t, opts, asked)
		for i, r := range results {
			answers[places[i]] = questions[places[i]].answer(r)
		}
		return err
	})
	for _, a := range answers {
		a.Err = cmp.Or(a.Err, err)
	}
	return answers
}

func (q Question) fault() error {
	switch {
	case q.Property.Err != nil:
		return q.Property.Err
	case q.Property.Formula == nil:
		return errors.New("logs: the formula is nil")
	case q.Kind > Min || !slices.Contains([]Selection{"", Maximal, Minimal, Merged, All}, q.Select):
		return errors.New("logs: Question.Kind or Select is none of its constants")
	case q.Kind >= Max && (q.Measure == nil || (*ast.Node)(q.Measure).Op() == ast.True):
		return errors.New("logs: the measure is nil or a zero value")
	}
	return nil
}

func (q Question) internal() scan.Question {
	asked := scan.Question{
		Kind:      scan.Kind(q.Kind),
		Formula:   (*ast.Node)(q.Property.Formula),
		Selection: scan.Selection(cmp.Or(q.Select, Maximal)),
		Rows:      q.Rows && (q.Kind == Check || q.Kind == Find && q.Found != nil),
		Explain:   q.Explain,
		Draw:      q.Draw,
	}
	if q.Kind >= Max {
		asked.Measure = (*ast.Node)(q.Measure)
	}
	if q.Found != nil {
		asked.Found = func(m *scan.Match) { q.Found(matchOf(m)) }
	}
	return asked
}

func (q Question) answer(r *scan.Result) *Answer {
	if r.Err != nil {
		return &Answer{Err: public(r.Err), Count: r.Count}
	}
	a := &Answer{
		Verdict:  q.verdict(r),
		Count:    r.Count,
		Interval: matchOf(r.Interval),
		Extreme:  r.Value,
		Notes:    stringers(r.Notes),
		view:     r.View,
	}
	a.report = report.LogAnswer{
		Verdict:  a.Verdict.String(),
		Match:    r.Interval,
		HasStart: q.Kind != Check || r.HasCulprit,
		Value:    r.Value,
	}
	for _, run := range r.Runs {
		a.Runs = append(a.Runs, answerForRun(run))
	}
	if q.Kind >= Max {
		a.report.Measure = q.Measure.String()
		a.report.IsShare = q.internal().IsRatio()
	}
	a.title = q.title(a)
	if r.Interval != nil {
		a.view = r.Interval.View
	}
	if q.Property.Fairness != nil {
		a.Notes = append(a.Notes, option.Sayf("fairness speaks of infinite paths, so it is not assumed of a log"))
	}
	return a
}

func (q Question) verdict(r *scan.Result) emptiness.Verdict {
	switch q.Kind {
	case Find:
		if r.Count > 0 {
			return emptiness.Nonempty
		}
		return emptiness.Empty
	case Check:
		if r.Interval == nil {
			return emptiness.Holds
		}
		return emptiness.Violated
	case Evaluate:
		return truth(!slices.ContainsFunc(r.Runs, func(v scan.Verdict) bool { return !v.Holds }))
	}
	if r.Interval == nil {
		return emptiness.None
	}
	return emptiness.Bounded
}

func truth(holds bool) emptiness.Verdict {
	if holds {
		return emptiness.True
	}
	return emptiness.False
}

func answerForRun(run scan.Verdict) *Answer {
	verdict := truth(run.Holds)
	return &Answer{
		Verdict:  verdict,
		Interval: matchOf(run.Match),
		report:   report.LogAnswer{Verdict: verdict.String(), Match: run.Match, HasStart: true},
	}
}

// title returns the heading of the picture of an answer.
func (q Question) title(a *Answer) string {
	result := a.Verdict.String()
	switch {
	case q.Kind == Find && a.Count == 1:
		result = "1 match"
	case q.Kind == Find:
		result = fmt.Sprintf("%d matches", a.Count)
	case a.Extreme != nil:
		result = report.ExtremeTitle(q.Measure.String(), q.Kind == Min, report.Decimal(a.Extreme))
	}
	return result + ": " + cmp.Or(q.Property.Text, (*ast.Node)(q.Property.Formula).Label(200))
}

// MarshalJSON returns the verdict and its interval, with the keys that docs/logs.md describes.
func (a *Answer) MarshalJSON() ([]byte, error) {
	if a == nil || a.Err != nil {
		return nil, errNoAnswer
	}
	return []byte(a.report.JSON()), nil
}

// WriteText writes the interval, with the rows and the explanation that were asked for. Colour uses the escape
// codes of a terminal.
func (a *Answer) WriteText(w io.Writer, colour bool) error {
	if a == nil || a.Err != nil {
		return errNoAnswer
	}
	return writeText(w, a.report, colour)
}

// WriteSVG draws a run as a waveform: that of the interval, with its explanation, or for Find that of
// the first match, with all its matches shaded. The question must have asked to Draw.
func (a *Answer) WriteSVG(w io.Writer) error {
	if a == nil || a.Err != nil || w == nil {
		return errNoAnswer
	}
	var charts []*wave.Chart
	if a.view != nil {
		charts = append(charts, report.LogChart(a.view))
	}
	_, err := io.WriteString(w, wave.SVG(a.title, charts))
	return err
}
