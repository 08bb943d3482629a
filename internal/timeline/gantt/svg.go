package gantt

import (
	"bytes"
	"fmt"
	"html"
	"io"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
)

// pageColumns is the width of a band. The other sizes are in pixels.
const (
	pageColumns = 120
	rowHeight   = 32
	barHeight   = 24
	padding     = 16
	character   = 7.3 // of the monospace font
)

const markColour = "#c0392b"

var fills = []string{"#cfe3f7", "#fbe0c3", "#d3eecd", "#f6d0d6", "#e2d8f3", "#f4efc0"}

// A picture is drawn from the top down.
type picture struct {
	body    bytes.Buffer
	left    float64           // where the first column is
	bottom  int               // of what is drawn so far
	colours map[string]string // by value
}

func (p *picture) x(column int) float64 { return p.left + character*float64(column) }

func (p *picture) text(x float64, y int, colour, s string) {
	fmt.Fprintf(&p.body, `<text x="%.1f" y="%d" fill="%s">%s</text>`+"\n", x, y, colour, html.EscapeString(s))
}

func (p *picture) line(column, from, to int, colour string, width int) {
	fmt.Fprintf(&p.body, `<line x1="%.1f" y1="%d" x2="%.1[1]f" y2="%[3]d" stroke="%s" stroke-width="%d"/>`+"\n", p.x(column), from, to,
		colour, width)
}

// SVG draws a plan, which may be nil, under a title. Each token has its exact times as a
// tooltip, and one of no duration is dashed. A red line shows the marked time, unless that is nil.
func SVG(w io.Writer, p plan.Plan, mark *big.Rat, title string) {
	pic := &picture{left: 2 * padding, bottom: 2 * padding, colours: map[string]string{}}
	for _, timeline := range p {
		pic.left = max(pic.left, 2*padding+character*float64(len(timeline.Variable)))
	}
	pic.text(padding, padding+4, "black", text.Clip(text.Visible(title), pageColumns+maxName))
	if p != nil {
		l := newLayout(p, mark, pageColumns)
		for _, band := range l.bands {
			pic.band(p, &l, band)
		}
		pic.text(padding, pic.bottom+padding/2, "#555555", "Not to scale. What is dashed takes no time. "+text.Visible(l.omitted))
	}
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%d" font-family="monospace" font-size="12">`+"\n",
		pic.x(pageColumns+maxName), pic.bottom+padding)
	fmt.Fprintf(w, `<rect width="100%%" height="100%%" fill="white"/>`+"\n%s</svg>\n", &pic.body)
}

func (p *picture) band(timelines plan.Plan, l *layout, in band) {
	top := p.bottom + padding
	var rows []int // without the timelines that have ended
	for row := range timelines {
		if pieces(l.rows[row], in) != nil {
			rows = append(rows, row)
		}
	}
	p.bottom = top + 8 + rowHeight*len(rows)
	for _, t := range l.axis(in) {
		p.line(t.column, top-10, p.bottom, "#cccccc", 1)
		p.text(p.x(t.column)+2, top, "#555555", t.time.RatString())
	}
	for i, row := range rows {
		y := top + 8 + i*rowHeight
		shown := pieces(l.rows[row], in)
		before := ""
		p.text(padding, y+barHeight*2/3, "black", timelines[row].Variable)
		// This shows only where another row has a token of no duration.
		fmt.Fprintf(&p.body, `<path d="M%.1f %dH%.1f" stroke="#555555" stroke-dasharray="2 3"/>`+"\n", p.x(0), y+barHeight/2,
			p.x(shown[len(shown)-1].bar.to))
		for at, piece := range shown {
			following := shown[min(at+1, len(shown)-1)]
			colour := p.colour(piece.bar.Value, before, p.colours[following.bar.Value])
			p.piece(piece, y, colour)
			before = colour
		}
	}
	if l.marks(in) {
		p.line(l.mark-in.first, top+2, p.bottom+12, markColour, 2)
		p.text(p.x(l.mark-in.first)+4, p.bottom+10, markColour, "fails here")
	}
	p.bottom += padding
}

// colour returns that of a value, or another if the token before has it too.
func (p *picture) colour(value, before, after string) string {
	colour := p.colours[value]
	for i := len(p.colours); colour == "" || colour == before; i++ {
		if fills[i%len(fills)] != after {
			colour = fills[i%len(fills)]
		}
	}
	if p.colours[value] == "" {
		p.colours[value] = colour
	}
	return colour
}

func (p *picture) piece(t piece, y int, colour string) {
	style := ""
	to := t.bar.to
	if t.bar.isInstant() {
		style = ` stroke-dasharray="3 2" rx="8"`
	}
	if !t.ends {
		to = max(to+1, t.bar.from+len(t.name)+2)
	}
	width := character * float64(to-t.bar.from)
	tooltip := fmt.Sprintf("%s [%s, %s]", html.EscapeString(t.bar.Value), t.bar.Start.RatString(), t.bar.End.RatString())
	fmt.Fprintf(&p.body, `<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="%s" stroke="#555555"%s><title>%s</title></rect>`+"\n",
		p.x(t.bar.from), y, width, barHeight, colour, style, tooltip)
	p.text(p.x(t.bar.from)+character/2, y+barHeight*2/3, "black", t.name)
	if !t.ends {
		p.text(p.x(to)+2, y+barHeight*2/3, "#555555", "…")
	}
}
