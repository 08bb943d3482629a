// Package gantt draws plans as Gantt charts.
package gantt

import (
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
)

const (
	screen  = 80
	maxName = 16
)

// scale returns a function that maps the times of a plan onto 0 to length.
func scale(p plan.Plan, length int) func(*big.Rat) float64 {
	horizon := p.Horizon()
	return func(t *big.Rat) float64 {
		if horizon.Sign() == 0 {
			return 0
		}
		share, _ := new(big.Rat).Quo(t, horizon).Float64()
		return share * float64(length)
	}
}

// Text draws a plan to scale in 80 columns, and lists its exact times.
func Text(w io.Writer, p plan.Plan) {
	margin := len("time")
	for _, timeline := range p {
		margin = max(margin, min(len(timeline.Variable), maxName))
	}
	width := screen - margin - 5
	at := scale(p, width)
	column := func(t *big.Rat) int { return int(at(t) + 0.5) }
	line := func(name string, cells []rune) {
		fmt.Fprintf(w, "  %s  %s\n", text.Pad(text.Clip(name, margin), margin), strings.TrimRight(string(cells), " "))
	}
	blank := func() []rune { return []rune(strings.Repeat(" ", width+1)) }

	// The axis shows the horizon, and then each start that there is room for.
	axis := blank()
	label := func(t *big.Rat) {
		written := []rune(t.RatString())
		start := min(column(t), len(axis)-len(written))
		if start >= 0 && strings.TrimSpace(string(axis[max(0, start-1):min(len(axis), start+len(written)+1)])) == "" {
			copy(axis[start:], written)
		}
	}
	label(p.Horizon())
	for _, timeline := range p {
		for _, token := range timeline.Tokens {
			label(token.Start)
		}
	}
	line("time", axis)

	for _, timeline := range p {
		cells := blank()
		for _, token := range timeline.Tokens {
			from, to := column(token.Start), column(token.End)
			if room := to - from - 1; room > 0 {
				copy(cells[from+1:], []rune(strings.Repeat("─", room)))
				copy(cells[from+1:], []rune(text.Clip(token.Value, room)))
			}
			cells[from], cells[to] = '│', '│'
		}
		line(timeline.Variable, cells)
	}
	fmt.Fprintln(w)
	for _, timeline := range p {
		var tokens []string
		for _, token := range timeline.Tokens {
			tokens = append(tokens, fmt.Sprintf("%s [%s, %s]", token.Value, token.Start.RatString(), token.End.RatString()))
		}
		text.Flow(w, timeline.Variable+":", tokens)
	}
}
