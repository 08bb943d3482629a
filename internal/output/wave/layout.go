package wave

import (
	"slices"
	"sort"
	"strconv"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// The measures of a picture, in pixels. The font has a fixed width.
const (
	letter     = 7.3
	padding    = 12.0
	plotWidth  = 720.0
	narrowStep = 22.0
	foldWidth  = 34.0
)

// A cell is a column with its place on the horizontal axis.
type cell struct {
	column      column
	left, right float64
}

// A layout places the positions of a chart. One that is to scale may show only a part of them.
type layout struct {
	cells     []cell
	isToScale bool
}

func (l layout) width() float64 { return l.cells[len(l.cells)-1].right }

// cellOf returns the cell of a position, or the nearest one.
func (l layout) cellOf(position int) cell {
	return l.cells[min(len(l.cells)-1, sort.Search(len(l.cells), func(i int) bool { return l.cells[i].column.to >= position }))]
}

// layout places the rows of a log to scale. It gives the positions of a model a column each, and folds
// more and more of them until they fit.
func (c *Chart) layout() layout {
	if c.Axis != "position" {
		return c.toScale()
	}
	var l layout
	anchors := c.anchors()
	for _, distance := range []int{40, 8, 4, 2, 1, 0} {
		l.cells = nil
		x := 0.0
		columns := c.columns(anchors, distance)
		for i, col := range columns {
			width := c.widthOf(col, columns[min(i+1, len(columns)-1)])
			l.cells = append(l.cells, cell{col, x, x + width})
			x += width
		}
		if x <= 1.25*plotWidth {
			break
		}
	}
	// A short path is stretched, but not so far that it looks empty.
	if stretch := min(plotWidth/l.width(), 2.4); stretch > 1 {
		for i := range l.cells {
			l.cells[i].left *= stretch
			l.cells[i].right *= stretch
		}
	}
	return l
}

// widthOf makes room for each value that lasts for only this column.
func (c *Chart) widthOf(col, next column) float64 {
	if col.isFolded() {
		return max(foldWidth, letter*float64(len(strconv.Itoa(col.to-col.from))+2))
	}
	width := max(narrowStep, letter*float64(len(strconv.Itoa(col.from))+1))
	for _, lane := range c.Lanes {
		value := lane.Value(col.from)
		if lane.IsBit || col.from > 0 && lane.Value(col.from-1) == value {
			continue
		}
		needed := letter*float64(text.Width(shown(value))) + padding
		if following, isSteady := lane.over(next); next != col && isSteady && following == value {
			needed -= narrowStep
		}
		width = max(width, needed)
	}
	return width
}

// window returns the rows of a log that are drawn: all of them, or those around the guilty interval and its reasons.
func (c *Chart) window() (from, to int) {
	guilty := slices.IndexFunc(c.Bars, func(b Bar) bool { return b.IsGuilty })
	if guilty < 0 {
		return 0, c.Len - 1
	}
	from, to = c.Len, 0
	for _, b := range c.Bars[guilty:] {
		from = min(from, b.From)
		to = max(to, b.To)
	}
	margin := max(3, (to-from)/4)
	return max(0, from-margin), min(c.Len-1, to+margin)
}

// toScale gives each row the time until the next. Rows that would be narrower than a pixel share a cell.
func (c *Chart) toScale() layout {
	from, to := c.window()
	at := func(position int) float64 { return float64(position - from) }
	if c.Time != nil {
		start, _ := c.Time(from)
		if end, _ := c.Time(to); end > start {
			at = func(position int) float64 {
				if position > to { // The last row gets the mean width.
					return (end - start) * float64(to+1-from) / float64(to-from)
				}
				time, _ := c.Time(position)
				return time - start
			}
		}
	}
	l := layout{isToScale: true}
	scale := plotWidth / at(to+1)
	for position := from; position <= to; position++ {
		next := cell{column{position, position}, scale * at(position), scale * at(position+1)}
		if n := len(l.cells); n > 0 && next.right-l.cells[n-1].left <= 1 {
			l.cells[n-1].column.to = position
			l.cells[n-1].right = next.right
		} else {
			l.cells = append(l.cells, next)
		}
	}
	return l
}
