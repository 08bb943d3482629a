package wave

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A segment is a stretch of a lane with one value, or with changes too close to draw.
type segment struct {
	left, right float64
	value       string
	isBusy      bool
}

func segmentsOf(lane Lane, l layout) (segments []segment) {
	for _, c := range l.cells {
		value, isSteady := lane.over(c.column)
		if n := len(segments); n > 0 && segments[n-1].value == value && segments[n-1].isBusy != isSteady {
			segments[n-1].right = c.right
		} else {
			segments = append(segments, segment{c.left, c.right, value, !isSteady})
		}
	}
	return segments
}

// lane draws a signal as a line of bits, as a curve, or as a row of boxes with values in them.
func (v *canvas) lane(lane Lane, name string, l layout) {
	const mostLabelled = 30
	segments := segmentsOf(lane, l)
	height := laneHeight
	class := "dim end"
	isDense := len(segments) > mostLabelled || slices.ContainsFunc(segments, func(s segment) bool { return s.isBusy })
	switch {
	case lane.IsBit:
		v.bits(segments)
	case l.isToScale && isDense && v.plot(lane, l):
		height = plotHeight
	default:
		v.values(segments)
	}
	if lane.IsOwn {
		class = "end"
	}
	v.text(v.x-padding, v.y+height/2+4, class, name)
	v.y += height + laneGap
}

// bits draws a line that is high or low, and broken where there is no value.
func (v *canvas) bits(segments []segment) {
	var line strings.Builder
	command := "M"
	for _, s := range segments {
		level := v.y + laneHeight
		switch {
		case s.isBusy:
			v.box("busy", s.left, s.right, v.y, laneHeight)
		case s.value == "1":
			level = v.y
			v.box("high", s.left, s.right, v.y, laneHeight)
		}
		if s.value == "" {
			command = "M"
			continue
		}
		fmt.Fprintf(&line, "%s%.1f %.1fH%.1f", command, v.x+s.left, level, v.x+s.right)
		command = "L"
	}
	v.path("line", "%s", line.String())
}

// values draws each segment as a box with pointed ends, with its value inside if that fits.
func (v *canvas) values(segments []segment) {
	for _, s := range segments {
		width := s.right - s.left
		switch slope := min(4, width/2); {
		case s.isBusy:
			v.box("busy", s.left, s.right, v.y, laneHeight)
		case s.value != "":
			fmt.Fprintf(v,
				`<path class="value" d="M%.1f %.1fl%.1f -10h%.1fl%.1[3]f 10l-%.1[3]f 10h-%.1[4]fz"><title>%[5]s</title></path>`+"\n",
				v.x+s.left, v.y+laneHeight/2, slope, width-2*slope, escaped(text.Clip(s.value, claimColumns)))
			if room := int((width - 6) / letter); room >= min(3, text.Width(s.value)) {
				v.text(v.x+s.left+width/2, v.y+laneHeight-6, "mid", text.Clip(text.Visible(s.value), room))
			}
		}
	}
}

// plot draws a lane of numbers as a curve, with the range of each cell. It reports whether the values are numbers.
func (v *canvas) plot(lane Lane, l layout) bool {
	lows := make([]float64, len(l.cells))
	highs := make([]float64, len(l.cells))
	least, most := math.Inf(1), math.Inf(-1)
	for i, c := range l.cells {
		lows[i] = math.Inf(1)
		highs[i] = math.Inf(-1)
		for at := c.column.from; at <= c.column.to; at++ {
			written := lane.Value(at)
			value, err := strconv.ParseFloat(strings.Replace(written, ",", ".", 1), 64)
			if err == nil && !math.IsInf(value, 0) && !math.IsNaN(value) {
				lows[i] = min(lows[i], value)
				highs[i] = max(highs[i], value)
			} else if written != "" && written != "NA" && written != "N/A" {
				return false
			}
		}
		least = min(least, lows[i])
		most = max(most, highs[i])
	}
	if least >= most {
		return false
	}
	// The halves keep the differences from overflowing.
	y := func(value float64) float64 { return v.y + plotHeight*(most/2-value/2)/(most/2-least/2) }
	var line strings.Builder
	command := "M"
	for i, c := range l.cells {
		if lows[i] > highs[i] {
			command = "M"
			continue
		}
		fmt.Fprintf(&line, "%s%.1f %.1fV%.1fH%.1f", command, v.x+c.left, y(highs[i]), y(lows[i]), v.x+c.right)
		command = "L"
	}
	v.path("line", "%s", line.String())
	v.text(v.x-padding, v.y+9, "dim end", strconv.FormatFloat(most, 'g', 4, 64))
	v.text(v.x-padding, v.y+plotHeight, "dim end", strconv.FormatFloat(least, 'g', 4, 64))
	return true
}
