// Package wave draws a run as a waveform: a lane for each signal, and under them the intervals that
// claims speak of. It writes text and SVG.
package wave

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Chart is one path, with what is said about it.
type Chart struct {
	// Heading, unless empty, tells it from the other charts of an answer.
	Heading string
	Len     int
	// Axis says what a position is, and Number what each is called.
	Axis   string
	Number func(position int) int
	// Time, unless nil, gives the time of a position from that of the first, and how it is written.
	Time func(position int) (offset float64, written string)
	// TimeUnit, unless empty, follows each time that is written.
	TimeUnit string
	// IsWanted is set if the path is what was looked for, and no counterexample.
	IsWanted bool
	Lanes    []Lane
	Bars     []Bar
	// Shaded has the matches, in order.
	Shaded [][2]int
	// If Cycle is not zero, that many positions from Loop on repeat for ever.
	Loop, Cycle int
}

// names returns those of the lanes as they are shown. Long ones lose their middle, but never so much that two look alike.
func (c *Chart) names() []string {
	for columns := longestName; ; columns *= 2 {
		var names []string
		shownFor := map[string]string{}
		areDistinct := true
		for _, l := range c.Lanes {
			name := text.Visible(l.Name)
			shown := text.ClipMiddle(name, columns)
			if other, isTaken := shownFor[shown]; isTaken && other != name {
				areDistinct = false
			}
			shownFor[shown] = name
			names = append(names, shown)
		}
		if areDistinct {
			return names
		}
	}
}

// A Lane is a signal. The values of a bit are "0", "1" and "", which is none.
type Lane struct {
	Name  string
	IsBit bool
	// IsOwn is set if the formula names the signal.
	IsOwn bool
	Value func(position int) string
}

// A Bar is an interval with a claim about it.
type Bar struct {
	From, To int
	// Number is what other claims call it. It is zero for a bar that only names an interval.
	Number int
	Holds  bool
	// Sentence is the claim, and Remark gives its reasons or the value of its measure.
	Sentence, Remark string
	// IsGuilty marks the interval that decides the answer.
	IsGuilty bool
	// IsEvidence is set if the claim rests on the signals inside the interval, and on no other claim.
	IsEvidence bool
	// Marks are the positions that a measure counts, or the neighbours that make a phase whole.
	Marks []int
}

const claimColumns = 200

// Bars returns the claims of an explanation, by their paths.
func Bars(root *explain.Claim) map[explain.PathID][]Bar {
	numbers := map[*explain.Claim]int{}
	bars := map[explain.PathID][]Bar{}
	guilty := root.Guilty()
	root.Walk(func(c *explain.Claim, _ int) { numbers[c] = len(numbers) + 1 })
	root.Walk(func(c *explain.Claim, _ int) {
		b := Bar{
			From:     c.Interval.From,
			To:       c.Interval.To,
			Number:   numbers[c],
			Holds:    c.Holds,
			Sentence: c.Formula.Defined(claimColumns),
			Remark:   c.Note,
			IsGuilty: c == guilty,
			Marks:    c.Marks,
		}
		if c.Formula.Op() == ast.Phase {
			b.Marks = []int{c.Interval.From - 1, c.Interval.To + 1}
		}
		if c.Binding != "" {
			b.Sentence = "for " + text.Visible(c.Binding) + ": " + b.Sentence
		}
		var reasons []string
		for _, reason := range c.Because {
			reasons = append(reasons, strconv.Itoa(numbers[reason]))
			if reason.Interval.Path != c.Interval.Path {
				reasons[len(reasons)-1] += fmt.Sprintf(" on branch %d", reason.Interval.Path)
			}
		}
		if reasons != nil {
			b.Remark = "by " + strings.Join(reasons, ", ")
		}
		b.IsEvidence = reasons == nil &&
			!slices.Contains([]ast.Op{ast.First, ast.Last, ast.Len, ast.Duration, ast.True, ast.False}, c.Formula.Op())
		bars[c.Interval.Path] = append(bars[c.Interval.Path], b)
	})
	return bars
}

func (b Bar) verb() string {
	switch {
	case b.Number == 0:
		return ""
	case b.Holds:
		return "holds"
	}
	return "fails"
}

func (c *Chart) span(b Bar) string { return fmt.Sprintf("%d..%d", c.Number(b.From), c.Number(b.To)) }

// mostEvents bounds the changes of one signal that are shown inside one claim. One that changes more
// often, as a counter does, is shown at both ends of the claim.
const (
	mostEvents = 60
	endEvents  = 3
)

func fewEvents(events []int) []int {
	if len(events) <= mostEvents {
		return events
	}
	return slices.Concat(events[:endEvents], events[len(events)-endEvents:])
}

// changes lists the positions after from, up to and including to, at which the value is a new one.
func (l Lane) changes(from, to int) (positions []int) {
	for at := from + 1; at <= to; at++ {
		if l.Value(at) != l.Value(at-1) {
			positions = append(positions, at)
		}
	}
	return positions
}

// anchors lists the positions that must be shown: the ends of the bars, what they count, and each change
// of the formula's signals inside a bar that rests on those.
func (c *Chart) anchors() []int {
	anchors := []int{0, c.Len - 1}
	if c.Cycle > 0 {
		anchors = append(anchors, c.Loop)
	}
	searched := map[[2]int]bool{}
	for _, b := range c.Bars {
		anchors = append(anchors, b.From, b.To)
		anchors = append(anchors, fewEvents(b.Marks)...)
		if !b.IsEvidence || searched[[2]int{b.From, b.To}] {
			continue
		}
		searched[[2]int{b.From, b.To}] = true
		for _, l := range c.Lanes {
			if l.IsOwn {
				anchors = append(anchors, fewEvents(l.changes(b.From, b.To))...)
			}
		}
	}
	anchors = slices.DeleteFunc(anchors, func(at int) bool { return at < 0 || at >= c.Len })
	slices.Sort(anchors)
	return slices.Compact(anchors)
}

// A column shows one position, or stands for a stretch that is folded.
type column struct{ from, to int }

func (c column) isFolded() bool { return c.from < c.to }

// columns shows the positions within some distance of an anchor, and folds the others.
func (c *Chart) columns(anchors []int, distance int) (columns []column) {
	next := 0
	for _, anchor := range anchors {
		if start := anchor - distance; start > next+1 {
			columns = append(columns, column{next, start - 1})
			next = start
		}
		for ; next <= min(anchor+distance, c.Len-1); next++ {
			columns = append(columns, column{next, next})
		}
	}
	return columns
}

// over returns the value of a lane in a column. It is not steady if the value changes inside.
func (l Lane) over(c column) (value string, isSteady bool) {
	value = l.Value(c.from)
	for at := c.from + 1; at <= c.to; at++ {
		if l.Value(at) != value {
			return "", false
		}
	}
	return value, true
}
