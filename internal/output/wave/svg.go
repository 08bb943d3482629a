package wave

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// style leaves nothing to colour alone: the guilty interval is hatched, and each claim says whether it holds.
const style = `.wave{--paper:#fff;--ink:#1c2330;--dim:#5b6575;--grid:#e3e7ee;--line:#2457a6;--fill:#dbe7fa;--bad:#b3261e;--good:#1b6e3c;--shade:#f5c542}
@media(prefers-color-scheme:dark){.wave{--paper:#14181f;--ink:#e6eaf0;--dim:#9aa5b5;--grid:#2a313d;--line:#8ab4f8;--fill:#22385c;--bad:#ff8a80;--good:#7bd69a;--shade:#c99a12}}
.wave text{font:12px ui-monospace,Menlo,Consolas,"DejaVu Sans Mono",monospace;fill:#1c2330;fill:var(--ink);white-space:pre}
.wave .paper{fill:#fff;fill:var(--paper)}.wave .title{font-weight:700}.wave .dim{fill:#5b6575;fill:var(--dim)}
.wave .mid{text-anchor:middle}.wave .end{text-anchor:end}
.wave .grid{stroke:#e3e7ee;stroke:var(--grid)}.wave .fold{stroke:#5b6575;stroke:var(--dim);stroke-dasharray:2 3}
.wave .line{fill:none;stroke:#2457a6;stroke:var(--line);stroke-width:1.5;stroke-linejoin:round}
.wave .high{fill:#dbe7fa;fill:var(--fill)}.wave .busy{fill:#2457a6;fill:var(--line);opacity:.5}
.wave .value{fill:#dbe7fa;fill:var(--fill);fill-opacity:.6;stroke:#2457a6;stroke:var(--line)}
.wave .bar{fill:none;stroke:#5b6575;stroke:var(--dim);stroke-width:1.5}.wave .guilty{stroke:#b3261e;stroke:var(--bad);stroke-width:3.5}
.wave .hatch{stroke:#b3261e;stroke:var(--bad);opacity:.3}.wave .shade{fill:#f5c542;fill:var(--shade);opacity:.38}
.wave .wanted{stroke:#1b6e3c;stroke:var(--good)}
.wave .fails{fill:#b3261e;fill:var(--bad);font-weight:700}.wave .holds{fill:#1b6e3c;fill:var(--good);font-weight:700}`

const (
	lineHeight = 17.0
	laneHeight = 20.0
	plotHeight = 70.0
	laneGap    = 9.0
)

// A canvas is a picture that grows downwards. The lanes start at x.
type canvas struct {
	strings.Builder
	x, y, width float64
}

// escaped keeps users' text from being markup, or anything that XML forbids.
func escaped(s string) string {
	return html.EscapeString(strings.NewReplacer("\ufffe", "\ufffd", "\uffff", "\ufffd").Replace(text.Visible(s)))
}

func (v *canvas) text(x, y float64, class, s string) {
	fmt.Fprintf(v, `<text x="%.1f" y="%.1f" class="%s">%s</text>`+"\n", x, y, class, escaped(s))
}

func (v *canvas) box(class string, left, right, top, height float64) {
	fmt.Fprintf(v, `<rect class="%s" x="%.1f" y="%.1f" width="%.1f" height="%.1f"/>`+"\n", class, v.x+left, top, max(right-left, 1), height)
}

func (v *canvas) path(class, format string, args ...any) {
	fmt.Fprintf(v, `<path class="%s" d="%s"/>`+"\n", class, fmt.Sprintf(format, args...))
}

func (v *canvas) columnsFrom(x float64) int { return int((v.width - padding - x) / letter) }

// SVG draws some charts under a title. It needs no script and no font of its own.
func SVG(title string, charts []*Chart) string {
	v := &canvas{x: 10 * letter, y: padding}
	layouts := make([]layout, len(charts))
	plot := 0.6 * plotWidth
	for i, c := range charts {
		for _, name := range c.names() {
			v.x = max(v.x, letter*float64(text.Width(name)))
		}
		for _, b := range c.Bars {
			v.x = max(v.x, letter*float64(len(c.span(b))))
			claim := letter * float64(text.Width(b.Sentence+b.Remark)+len("10. holds:  ()"))
			plot = max(plot, min(plotWidth, claim))
		}
		layouts[i] = c.layout()
		plot = max(plot, layouts[i].width())
	}
	v.x += 2 * padding
	v.width = v.x + plot + 2*padding
	for _, line := range text.Wrap(text.Clip(text.Visible(title), 2*claimColumns), v.columnsFrom(padding)) {
		v.y += lineHeight
		v.text(padding, v.y-4, "title", line)
	}
	for i, c := range charts {
		v.y += laneGap
		if c.Heading != "" {
			v.y += lineHeight
			v.text(padding, v.y-4, "dim", c.Heading)
		}
		v.draw(c, layouts[i])
	}
	return fmt.Sprintf(document, v.width, v.y+padding, escaped(text.Clip(title, claimColumns)), style, v.String())
}

const document = `<svg xmlns="http://www.w3.org/2000/svg" class="wave" role="img" width="%.0f" height="%.0f" viewBox="0 0 %.0[1]f %.0[2]f">
<title>%s</title>
<style>%s</style>
<pattern id="hatch" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path class="hatch" d="M1 0V7"/></pattern>
<pattern id="wanted" width="7" height="7" patternUnits="userSpaceOnUse" patternTransform="rotate(-45)"><path class="hatch wanted" d="M1 0V7"/></pattern>
<rect class="paper" width="100%%" height="100%%"/>
%s</svg>
`

// draw adds a chart. The lanes are drawn aside first, since the shades and the grid go behind them and need their height.
func (v *canvas) draw(c *Chart, l layout) {
	lanes := &canvas{x: v.x, y: v.y + lineHeight + laneGap, width: v.width}
	top := lanes.y - laneGap/2
	for i, name := range c.names() {
		lanes.lane(c.Lanes[i], name, l)
	}
	height := lanes.y - top - laneGap/2
	v.shadeMatches(c, l, top, height)
	v.axis(c, l, top, height)
	v.hatchGuilty(c, l, top, height)
	v.WriteString(lanes.String())
	v.y = lanes.y
	if c.Time != nil {
		v.times(c, l)
	}
	if c.Cycle > 0 {
		v.loop(c, l)
	}
	v.claims(c, l)
}

// shadeMatches makes one shade of the matches that overlap.
func (v *canvas) shadeMatches(c *Chart, l layout, top, height float64) {
	for rest := c.Shaded; len(rest) > 0; {
		left := l.cellOf(rest[0][0]).left
		right := l.cellOf(rest[0][1]).right
		for rest = rest[1:]; len(rest) > 0 && l.cellOf(rest[0][0]).left < right; rest = rest[1:] {
			left = min(left, l.cellOf(rest[0][0]).left)
			right = max(right, l.cellOf(rest[0][1]).right)
		}
		right = max(right, left+2)
		v.box("shade", left, right, top, height)
		v.path("bar", "M%.1f %.1fH%.1f", v.x+left, top+height+2, v.x+right)
	}
}

func (v *canvas) hatchGuilty(c *Chart, l layout, top, height float64) {
	const hatched = `<rect fill="url(#%s)" x="%.1f" y="%.1f" width="%.1f" height="%.1f"/>` + "\n"
	pattern := "hatch"
	if c.IsWanted {
		pattern = "wanted"
	}
	for _, b := range c.Bars {
		if b.IsGuilty {
			left, right := l.cellOf(b.From).left, l.cellOf(b.To).right
			fmt.Fprintf(v, hatched, pattern, v.x+left, top, max(right-left, 2), height)
		}
	}
}

// loop draws an arrow from the end of the cycle back to its start.
func (v *canvas) loop(c *Chart, l layout) {
	left := v.x + l.cellOf(c.Loop).left + 4
	right := v.x + l.cellOf(c.Loop+c.Cycle-1).right - 4
	v.text(v.x-padding, v.y+12, "dim end", "for ever")
	v.path("bar", "M%.1f %.1fv8q0 5 -5 5H%.1fq-5 0 -5 -5v-8m-4 5l4 -5l4 5", right, v.y, left+5)
	v.y += laneHeight + 2
}

// claims draws the bars. The claims about one interval share one, and start under it, or as much further
// left as the longest needs.
func (v *canvas) claims(c *Chart, l layout) {
	for rest := c.Bars; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].From == rest[0].From && rest[n].To == rest[0].To && !rest[n].IsGuilty {
			n++
		}
		x := v.x + l.cellOf(rest[0].From).left
		for _, b := range rest[:n] {
			lead, sentence := b.parts()
			x = min(x, v.width-padding-letter*float64(text.Width(lead+sentence)+1))
		}
		v.bar(c, l, rest[0])
		for _, b := range rest[:n] {
			v.claim(max(v.x, x), b)
		}
		rest = rest[n:]
	}
}

// axis numbers the columns and draws the grid. To scale, it labels only as many as there is room for.
func (v *canvas) axis(c *Chart, l layout, top, height float64) {
	v.text(v.x-padding, top-6, "dim end", c.Axis)
	free := math.Inf(-1) // where the next label may start
	for _, cell := range l.cells {
		label := strconv.Itoa(c.Number(cell.column.from))
		class := "dim mid"
		middle := (cell.left + cell.right) / 2
		switch room := letter * float64(len(label)+2); {
		case !l.isToScale && cell.column.isFolded():
			label = fmt.Sprintf("+%d", cell.column.to+1-cell.column.from)
			v.path("fold", "M%.1f %.1fv%.1fM%.1f %.1[2]fv%.1[3]f", v.x+cell.left, top, height, v.x+cell.right)
		case !l.isToScale:
			v.path("grid", "M%.1f %.1fv%.1f", v.x+cell.left, top, height)
		case cell.left < free || cell.left+room > l.width()+2*padding:
			continue
		default:
			middle = cell.left + 2
			class = "dim"
			free = cell.left + room
			if cell.right-cell.left < room {
				free = cell.left + max(room, 80)
			}
			v.path("grid", "M%.1f %.1fv%.1f", v.x+cell.left, top-14, height+14)
		}
		v.text(v.x+middle, top-6, class, label)
	}
}

// times writes those of the first and the last row that are drawn.
func (v *canvas) times(c *Chart, l layout) {
	_, start := c.Time(l.cells[0].column.from)
	_, end := c.Time(l.cells[len(l.cells)-1].column.to)
	v.y += lineHeight
	v.text(v.x-padding, v.y-6, "dim end", "time")
	v.text(v.x, v.y-6, "dim", strings.TrimSpace(text.Clip(start, 40)+" "+c.TimeUnit))
	v.text(v.x+l.width(), v.y-6, "dim end", strings.TrimSpace(text.Clip(end, 40)+" "+c.TimeUnit))
}

// bar draws an interval as a line with a tick at each end.
func (v *canvas) bar(c *Chart, l layout, b Bar) {
	v.y += lineHeight + 2
	left := v.x + l.cellOf(b.From).left + 1
	right := v.x + l.cellOf(b.To).right - 1
	class := "bar"
	if b.IsGuilty {
		class += " guilty"
	}
	if b.IsGuilty && c.IsWanted {
		class += " wanted"
	}
	start := "m0 -5v10m0 -5"
	if b.From < l.cells[0].column.from { // It starts before the picture does.
		start = "m6 -5l-6 5l6 5m-6 -5"
	}
	v.text(v.x-padding, v.y-3, "dim end", c.span(b))
	v.path(class, "M%.1f %.1f%sH%.1fm0 -5v10", left, v.y-7, start, max(left, right))
}

// parts returns the number and the verdict of a claim, and the rest of its text.
func (b Bar) parts() (lead, sentence string) {
	lead = fmt.Sprintf("%d. %s: ", b.Number, b.verb())
	sentence = text.Visible(b.Sentence)
	if b.Number == 0 {
		lead = ""
	}
	if b.Remark != "" {
		sentence += "  (" + text.Visible(b.Remark) + ")"
	}
	return lead, sentence
}

func (v *canvas) claim(x float64, b Bar) {
	lead, sentence := b.parts()
	v.text(x, v.y+lineHeight-4, b.verb(), lead)
	x += letter * float64(len(lead))
	for _, line := range text.Wrap(sentence, v.columnsFrom(x)) {
		v.y += lineHeight
		v.text(x, v.y-4, "", line)
	}
}
