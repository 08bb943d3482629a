package gantt

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
)

// screen is the width of the chart. The last time and a name on a fold may stand out a little.
const screen = 72

// cells is a line of the chart.
type cells []rune

// put writes a text over what is at a column.
func (c *cells) put(column int, s string) {
	runes := []rune(s)
	for len(*c) < column+len(runes) {
		*c = append(*c, ' ')
	}
	copy((*c)[column:], runes)
}

// Text draws a plan, and lists its exact times. A token of no duration is dotted, and an
// arrow points to the marked time, unless that is nil.
func Text(w io.Writer, p plan.Plan, mark *big.Rat) {
	margin := len("time")
	for _, timeline := range p {
		margin = max(margin, min(len(timeline.Variable), maxName))
	}
	line := func(name string, c cells) {
		fmt.Fprintln(w, strings.TrimRight("  "+text.Pad(text.Clip(name, margin), margin)+"  "+string(c), " "))
	}
	l := newLayout(p, mark, screen-margin-4)
	for _, band := range l.bands {
		var axis, arrow cells
		for _, t := range l.axis(band) {
			axis.put(t.column, t.time.RatString())
		}
		line("time", axis)
		for row, timeline := range p {
			if shown := pieces(l.rows[row], band); len(shown) > 0 {
				line(timeline.Variable, draw(shown))
			}
		}
		if l.marks(band) {
			arrow.put(l.mark-band.first, "▲ fails")
			line("", arrow)
		}
		fmt.Fprintln(w)
	}
	if l.omitted != "" {
		fmt.Fprintf(w, "  (%s)\n\n", l.omitted)
	}
	for _, timeline := range p {
		var tokens []string
		for _, token := range timeline.Tokens {
			tokens = append(tokens, fmt.Sprintf("%s [%s, %s]", token.Value, token.Start.RatString(), token.End.RatString()))
		}
		text.Flow(w, timeline.Variable+":", tokens)
	}
}

func draw(shown []piece) (c cells) {
	c.put(0, strings.Repeat("·", shown[len(shown)-1].bar.from)) // for where another row has a token of no duration
	for _, p := range shown {
		fill := "─"
		if p.bar.isInstant() {
			fill = "·"
		}
		c.put(p.bar.from, strings.Repeat(fill, p.bar.to-p.bar.from+1))
		c.put(p.bar.from+1, p.name)
		if p.starts {
			c.put(p.bar.from, "│")
		}
		if p.ends {
			c.put(p.bar.to, "│")
		}
	}
	return c
}
