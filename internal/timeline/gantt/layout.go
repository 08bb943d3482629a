// Package gantt draws plans as Gantt charts.
//
// A chart keeps the order of events, and is not to scale: every token has room for its name,
// even one that takes no time, and a long wait takes little more room than a short one.
package gantt

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
)

const (
	maxName  = 16 // in columns
	maxBands = 8  // which is about two screens
)

// A layout places a plan in columns, each as wide as a character. A plan that is wider than
// the page is folded into bands.
type layout struct {
	rows  [][]bar // by timeline
	ticks []tick
	mark  int // the column of the marked time, or -1
	bands []band
	// omitted says which part is shown, if the plan has too many bands.
	omitted string
}

// A bar is a token from one column to another.
type bar struct {
	plan.Token
	from, to int
}

func (b bar) isInstant() bool { return b.Start.Cmp(b.End) == 0 }

// A tick is the first column of a time.
type tick struct {
	time   *big.Rat
	column int
}

// A band shows the columns from first to last. The next starts where it ends.
type band struct{ first, last int }

func label(t plan.Token) string { return text.Clip(t.Value, maxName) }

func newLayout(p plan.Plan, mark *big.Rat, width int) layout {
	l := layout{mark: -1}
	columns := l.columns(l.stops(p), width)
	for _, row := range l.rows {
		for i, b := range row {
			row[i].from = columns[b.from]
			row[i].to = columns[b.to]
		}
	}
	for i, t := range l.ticks {
		l.ticks[i].column = columns[t.column]
		if mark != nil && t.time.Cmp(mark) == 0 {
			l.mark = columns[t.column]
		}
	}
	l.fold(columns, width)
	return l
}

// stops numbers the places where a token may start or end, and fills in the bars and the ticks
// with those numbers for columns. A time has one stop, and another for each token of no
// duration that a timeline has there. It returns how many stops there are.
func (l *layout) stops(p plan.Plan) (count int) {
	times := []*big.Rat{new(big.Rat)}
	for _, timeline := range p {
		for _, token := range timeline.Tokens {
			times = append(times, token.End)
		}
	}
	slices.SortFunc(times, (*big.Rat).Cmp)
	times = slices.CompactFunc(times, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
	// A stop is the index of a time, and how many tokens of no duration have ended at that time.
	type stop struct{ time, instants int }
	ends := make([][]stop, len(p))      // by row and token
	instants := make([]int, len(times)) // by time: the most that any row has
	for row, timeline := range p {
		var at stop
		for _, token := range timeline.Tokens {
			time, _ := slices.BinarySearchFunc(times, token.End, (*big.Rat).Cmp)
			if time == at.time {
				at.instants++
			} else {
				at = stop{time, 0}
			}
			ends[row] = append(ends[row], at)
			instants[at.time] = max(instants[at.time], at.instants)
		}
	}
	for i, time := range times {
		l.ticks = append(l.ticks, tick{time, count})
		count += 1 + instants[i]
	}
	l.rows = make([][]bar, len(p))
	for row, timeline := range p {
		var start stop
		for i, token := range timeline.Tokens {
			end := ends[row][i]
			if end.instants == 0 {
				// A token that takes time starts after all those that take none, in any row, so that equal tokens line up.
				start.instants = instants[start.time]
			}
			from := l.ticks[start.time].column + start.instants
			to := l.ticks[end.time].column + end.instants
			l.rows[row] = append(l.rows[row], bar{token, from, to})
			start = end
		}
	}
	return count
}

// columns places the stops as close as the names allow. Any room that is left on the page goes
// to the times between them, by the square roots of their lengths.
func (l *layout) columns(stops, width int) []int {
	ending := make([][]bar, stops)
	for _, row := range l.rows {
		for _, b := range row {
			ending[b.to] = append(ending[b.to], b)
		}
	}
	columns := make([]int, stops)
	weights := make([]float64, stops)
	for i, t := range l.ticks[1:] {
		length, _ := new(big.Rat).Sub(t.time, l.ticks[i].time).Float64()
		weights[t.column] = math.Sqrt(length)
	}
	for stop := 1; stop < stops; stop++ {
		columns[stop] = columns[stop-1] + 2
		weights[stop] = weights[stop-1] + weights[stop]
		for _, b := range ending[stop] {
			columns[stop] = max(columns[stop], columns[b.from]+len(label(b.Token))+2)
		}
	}
	used := columns[stops-1]
	total := weights[stops-1]
	if total > 0 {
		spare := (width - used%width) % width
		if used > width { // folding wastes some room
			spare /= 2
		}
		for stop := range columns {
			columns[stop] += int(float64(spare) * weights[stop] / total)
		}
	}
	return columns
}

// fold cuts the chart at stops. Of too many bands it keeps those around the mark.
func (l *layout) fold(columns []int, width int) {
	l.bands = []band{{}}
	for _, column := range columns {
		if current := l.bands[len(l.bands)-1]; column-current.first > width {
			l.bands = append(l.bands, band{first: current.last})
		}
		l.bands[len(l.bands)-1].last = column
	}
	if all := len(l.bands); all > maxBands {
		marked := slices.IndexFunc(l.bands, func(b band) bool { return l.mark <= b.last })
		first := min(max(marked-maxBands/2, 0), all-maxBands)
		l.bands = l.bands[first : first+maxBands]
		shown := l.ticksIn(band{l.bands[0].first, l.bands[maxBands-1].last})
		l.omitted = "the chart shows only a part of the plan"
		if len(shown) > 0 {
			l.omitted += fmt.Sprintf(", from time %s to %s", shown[0].time.RatString(), shown[len(shown)-1].time.RatString())
		}
	}
}

func (l *layout) ticksIn(b band) []tick {
	return slices.DeleteFunc(slices.Clone(l.ticks), func(t tick) bool { return t.column < b.first || t.column > b.last })
}

// marks reports whether a band shows the mark. One on a fold is in the later band.
func (l *layout) marks(b band) bool {
	return b.first <= l.mark && (l.mark < b.last || l.mark == b.last && b == l.bands[len(l.bands)-1])
}

// A piece is the part of a bar within a band, with columns that count from the band's first.
type piece struct {
	bar          bar
	starts, ends bool // within the band
	name         string
}

// pieces returns the bars of a row that a band shows. If a fold cuts a name, it is shown in
// full after the fold or before it.
func pieces(row []bar, in band) (shown []piece) {
	for _, b := range row {
		if b.to > in.first && b.from < in.last {
			p := piece{bar: b, starts: b.from >= in.first, ends: b.to <= in.last}
			p.bar.from = max(b.from, in.first) - in.first
			p.bar.to = min(b.to, in.last) - in.first
			if name := label(b.Token); len(name) < p.bar.to-p.bar.from || !p.ends {
				p.name = name
			}
			shown = append(shown, p)
		}
	}
	return shown
}

// axis returns the times of a band that have room to be written, each from its column on. The
// marked time, the first and the last go before the others.
func (l *layout) axis(in band) (written []tick) {
	ticks := l.ticksIn(in)
	if len(ticks) == 0 {
		return nil
	}
	marked := slices.DeleteFunc(slices.Clone(ticks), func(t tick) bool { return t.column != l.mark })
	end := func(t tick) int { return t.column + len(t.time.RatString()) }
	for _, t := range slices.Concat(marked, ticks[:1], ticks[len(ticks)-1:], ticks) {
		t.column -= in.first
		if !slices.ContainsFunc(written, func(other tick) bool { return t.column <= end(other) && other.column <= end(t) }) {
			written = append(written, t)
		}
	}
	return written
}
