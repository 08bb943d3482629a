package wave

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

const (
	screen       = 80
	indent       = "  "
	longestName  = 22
	longestValue = 14
)

// A page is a chart that is being written as text.
type page struct {
	chart *Chart
	strings.Builder
	palette text.Palette
	margin  int            // the width of the names at the left
	widths  map[column]int // those that have been worked out
}

// Text draws the chart in 80 columns. What does not fit goes on in a further block.
func (c *Chart) Text(palette text.Palette) string {
	p := &page{chart: c, palette: palette, margin: len("position"), widths: map[column]int{}}
	for _, name := range c.names() {
		p.margin = max(p.margin, text.Width(name))
	}
	for _, b := range c.Bars {
		p.margin = max(p.margin, len(c.span(b)))
	}
	for i, block := range p.blocks() {
		p.WriteByte('\n')
		if i == 0 && c.Heading != "" {
			p.WriteString(indent + text.Visible(c.Heading) + "\n")
		}
		p.draw(block)
	}
	return p.String()
}

func shown(value string) string { return text.Clip(text.Visible(value), longestValue) }

// width returns that of a column, with the blank after it.
func (p *page) width(c column) int {
	if p.widths[c] == 0 {
		width := 1
		if !c.isFolded() {
			width = max(2, len(strconv.Itoa(p.chart.Number(c.from))))
		}
		for _, l := range p.chart.Lanes {
			if !c.isFolded() && !l.IsBit {
				width = max(width, text.Width(shown(l.Value(c.from))))
			}
		}
		p.widths[c] = width + 1
	}
	return p.widths[c]
}

// blocks lays the path out on one line if it can, folding more and more; else on several.
func (p *page) blocks() (blocks [][]column) {
	room := max(screen-len(indent)-p.margin-2, screen/2)
	anchors := p.chart.anchors()
	for _, distance := range []int{room, 8, 4, 2, 1, 0} {
		blocks = [][]column{nil}
		used := 0
		for _, c := range p.chart.columns(anchors, distance) {
			used += p.width(c)
			if used > room {
				blocks = append(blocks, nil)
				used = p.width(c)
			}
			blocks[len(blocks)-1] = append(blocks[len(blocks)-1], c)
		}
		if len(blocks) == 1 {
			break
		}
	}
	return blocks
}

func (p *page) line(name string, block []column, cell func(column) string) {
	var b strings.Builder
	for _, c := range block {
		b.WriteString(text.Pad(cell(c), p.width(c)))
	}
	name = text.Pad(text.Clip(text.Visible(name), p.margin), p.margin+2)
	p.WriteString(strings.TrimRight(indent+name+b.String(), " ") + "\n")
}

// draw writes the axis, the lanes, the loop and the bars for some columns. A claim is described in the
// block where it ends.
func (p *page) draw(block []column) {
	p.line(p.chart.Axis, block, func(c column) string {
		if c.isFolded() {
			return "…"
		}
		return strconv.Itoa(p.chart.Number(c.from))
	})
	for i, name := range p.chart.names() {
		l, written := p.chart.Lanes[i], ""
		p.line(name, block, func(c column) string { return p.cell(l, c, &written) })
	}
	first := block[0].from
	last := block[len(block)-1].to
	if p.chart.Cycle > 0 && last >= p.chart.Loop {
		p.line("loop", block, func(c column) string {
			switch {
			case c.from < p.chart.Loop:
				return ""
			case (c.from-p.chart.Loop)%p.chart.Cycle == 0:
				return "↻" + strings.Repeat("┄", p.width(c)-1)
			}
			return strings.Repeat("┄", p.width(c))
		})
	}
	var previous *Bar
	for i, b := range p.chart.Bars {
		if b.To < first || b.From > last {
			continue
		}
		if previous == nil || previous.From != b.From || previous.To != b.To || b.IsGuilty {
			p.line(p.chart.span(b), block, func(c column) string { return p.stroke(b, c) })
		}
		previous = &p.chart.Bars[i]
		if b.To <= last {
			p.describe(b)
		}
	}
}

// cell draws a bit as a high or a low line. Any other value is written unless it is the one written before.
func (p *page) cell(l Lane, c column, written *string) string {
	value, isSteady := l.over(c)
	previous := *written
	*written = ""
	switch {
	case !isSteady:
		return "~"
	case value == "":
		return ""
	case l.IsBit && value == "1":
		return strings.Repeat("█", p.width(c))
	case l.IsBit:
		return strings.Repeat("▁", p.width(c))
	case c.isFolded() && value != previous:
		return "…"
	}
	*written = value
	if value == previous {
		return "·"
	}
	return shown(value)
}

// stroke returns the piece of a bar in a column.
func (p *page) stroke(b Bar, c column) string {
	point := "◇"
	start := "├"
	line := "─"
	end := "┤"
	if b.IsGuilty {
		point = "◆"
		start = "┣"
		line = "━"
		end = "┫"
	}
	switch {
	case c.to < b.From || c.from > b.To:
		return ""
	case b.From == b.To:
		return point
	case c.from == b.From:
		return start + strings.Repeat(line, p.width(c)-1)
	case c.to == b.To:
		return end
	}
	return strings.Repeat(line, p.width(c))
}

// describe writes a claim with a hanging indent. A hard space keeps "by" on the line of its number.
func (p *page) describe(b Bar) {
	sentence := text.Visible(b.Sentence)
	lead := fmt.Sprintf("%s%4d. ", indent, b.Number)
	if b.Remark != "" {
		sentence += "  (" + strings.ReplaceAll(b.Remark, "by ", "by\u00a0") + ")"
	}
	hanging := len(lead) + len(b.verb()) + 2
	for i, line := range text.Wrap(sentence, screen-hanging) {
		line = strings.ReplaceAll(strings.TrimSpace(line), "\u00a0", " ")
		if i == 0 {
			fmt.Fprintf(p, "%s%s: %s\n", lead, p.palette.Truth(b.Holds, b.verb()), line)
		} else {
			fmt.Fprintf(p, "%*s%s\n", hanging, "", line)
		}
	}
}
