package sweep

import (
	"cmp"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A counter is a sum of measures. A run keeps its total over all rows so far, and for each start the
// total that came before it. The sum on an interval is their difference.
type counter struct {
	perRow int64  // the factor of len
	counts []gain // those that depend on one row
	steps  []gain // those that depend on the row before too
}

// A gain is one summand: it adds its factor at each row where the event happens to its bit.
type gain struct {
	event  event
	bit    Bit
	factor int64
}

// An event is something that a bit does at a row.
type event uint8

const (
	holds event = iota
	rises
	falls
	differs
	held // at the row before
)

// happens reports whether the event does, given the bit at the row before and at this one.
func (e event) happens(was, is bool) bool {
	switch e {
	case rises:
		return is && !was
	case falls:
		return was && !is
	case differs:
		return was != is
	case held:
		return was
	}
	return is
}

// counter returns the number of that for some summands. Equal sums share one.
func (p *Program) counter(summands []*ast.Node) int {
	var c counter
	for _, summand := range summands {
		h := summand.Head()
		g := gain{factor: int64(h.Factor)}
		switch h.Op {
		case ast.Length:
			c.perRow += g.factor
			continue
		case ast.Count:
			g.bit = p.compiler.Vocabulary.Bit(summand.Arg())
			c.counts = append(c.counts, g)
			continue
		case ast.Rises:
			g.bit = p.compiler.Vocabulary.Bit(summand.Arg())
			g.event = rises
			if p.isBackward {
				g.event = falls
			}
		case ast.Changes:
			var isColumn bool
			g.bit, isColumn = p.compiler.Vocabulary.Changed(summand)
			// The bit of a column says that it differs from the row before. Seen backwards, that is the row after.
			switch {
			case !isColumn:
				g.bit = p.compiler.Vocabulary.Bit(summand.Arg())
				g.event = differs
			case p.isBackward:
				g.event = held
			default:
				g.event = holds
			}
		default:
			panic("sweep: this is no count")
		}
		c.steps = append(c.steps, g)
		p.Usage.previous = true
	}
	at := slices.IndexFunc(p.counters, func(d counter) bool {
		return c.perRow == d.perRow && slices.Equal(c.counts, d.counts) && slices.Equal(c.steps, d.steps)
	})
	if at < 0 {
		at = len(p.counters)
		p.counters = append(p.counters, c)
	}
	return at
}

// A tally is the state of a counter in one run.
type tally struct {
	total  int64
	before []whole // by slot
}

// A whole is a number that a tree can compare.
type whole int64

func (a whole) Compare(b whole) int { return cmp.Compare(a, b) }

// from returns the sum from a start to the current row.
func (t *tally) from(start Slot) int64 { return t.total - int64(t.before[start]) }

// advance reads a row. The step into the row is added before the total is noted for the new
// start, since an interval that starts at a row does not have the step that leads there.
func (t *tally) advance(c *counter, previous, bits []bool) {
	if len(previous) > 0 {
		for _, g := range c.steps {
			if g.event.happens(previous[g.bit], bits[g.bit]) {
				t.total += g.factor
			}
		}
	}
	t.before = append(t.before, whole(t.total))
	t.total += c.perRow
	for _, g := range c.counts {
		if bits[g.bit] {
			t.total += g.factor
		}
	}
}
