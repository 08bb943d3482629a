package gantt

import (
	"fmt"
	"html"
	"io"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
)

// Sizes in pixels.
const (
	chartWidth = 900
	rowHeight  = 36
	barHeight  = 26
	top        = 40
	padding    = 16
	character  = 7.3 // of the monospace font
)

var fills = []string{"#cfe3f7", "#fbe0c3", "#d3eecd", "#f6d0d6", "#e2d8f3", "#f4efc0"}

// SVG draws a plan, which may be nil, under a title. Each token has its exact
// times as a tooltip.
func SVG(w io.Writer, p plan.Plan, title string) {
	left := 0.0
	for _, timeline := range p {
		left = max(left, 2*padding+character*float64(len(timeline.Variable)))
	}
	at, bottom := scale(p, chartWidth), top+rowHeight*len(p)
	fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%d" font-family="monospace" font-size="12">`+"\n", left+chartWidth+3*padding, bottom+2*padding)
	fmt.Fprintln(w, `<rect width="100%" height="100%" fill="white"/>`)
	write := func(x float64, y int, anchor, s string) {
		fmt.Fprintf(w, `<text x="%.1f" y="%d" text-anchor="%s">%s</text>`+"\n", x, y, anchor, html.EscapeString(s))
	}
	write(padding, top/2, "start", text.Clip(text.Visible(title), 120))

	var times []*big.Rat
	for _, timeline := range p {
		for _, token := range timeline.Tokens {
			times = append(times, token.Start, token.End)
		}
	}
	slices.SortFunc(times, (*big.Rat).Cmp)
	free := 0.0 // the left edge of the room for the next time
	for _, t := range times {
		if x, half := left+at(t), character*float64(len(t.RatString())+1)/2; x-half >= free {
			fmt.Fprintf(w, `<line x1="%.1f" y1="%d" x2="%.1[1]f" y2="%[3]d" stroke="#cccccc"/>`+"\n", x, top-4, bottom)
			write(x, bottom+padding, "middle", t.RatString())
			free = x + half
		}
	}

	for row, timeline := range p {
		y := top + row*rowHeight
		write(padding, y+barHeight*2/3, "start", timeline.Variable)
		colours := map[string]string{}
		for _, token := range timeline.Tokens {
			if colours[token.Value] == "" {
				colours[token.Value] = fills[len(colours)%len(fills)]
			}
			x, width := left+at(token.Start), max(at(token.End)-at(token.Start), 1)
			fmt.Fprintf(w, `<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="%s" stroke="#555555"><title>%s [%s, %s]</title></rect>`+"\n",
				x, y, width, barHeight, colours[token.Value], html.EscapeString(token.Value), token.Start.RatString(), token.End.RatString())
			if room := int(width/character) - 1; room > 1 || room == len(token.Value) {
				write(x+width/2, y+barHeight*2/3, "middle", text.Clip(token.Value, room))
			}
		}
	}
	fmt.Fprintln(w, "</svg>")
}
