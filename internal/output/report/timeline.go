package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

const (
	screen        = 80
	indent        = "  "
	maxRowName    = 18
	maxStateWidth = 14
	claimColumns  = 200
)

// A column shows one position, or stands for a run of them that is left out.
type column struct {
	from, to int
	width    int
}

// A timeline draws one path with the claims about it.
type timeline struct {
	*explain.Explanation
	out     *strings.Builder
	palette text.Palette
	path    []model.State
	claims  []*explain.Claim
	numbers map[*explain.Claim]int
	margin  int
	// headings are the rows that tell the states of the path apart.
	headings []heading
}

// Timeline draws the explanation in 80 columns: for each path its states, a
// row for each proposition, and the claims under their intervals.
func Timeline(e *explain.Explanation, palette text.Palette) string {
	t := timeline{Explanation: e, out: new(strings.Builder), palette: palette, numbers: map[*explain.Claim]int{}, margin: len("position")}
	t.headings = headings(e.Model, slices.Concat(e.Paths...))
	widen := func(name string) { t.margin = max(t.margin, min(maxRowName, text.Width(text.Visible(name)))) }
	for _, h := range t.headings {
		widen(h.name)
	}
	for _, row := range e.Rows {
		widen(row.Name)
	}
	byPath := make([][]*explain.Claim, len(e.Paths))
	e.Root.Walk(func(c *explain.Claim, _ int) {
		t.numbers[c], byPath[c.Path] = len(t.numbers)+1, append(byPath[c.Path], c)
	})
	for id, claims := range byPath {
		if claims == nil {
			continue
		}
		t.out.WriteByte('\n')
		if id > 0 {
			fmt.Fprintf(t.out, "%sbranch %d\n", indent, id)
		}
		t.path, t.claims = e.Paths[id], claims
		for i, block := range t.blocks() {
			if i > 0 {
				t.out.WriteByte('\n')
			}
			t.draw(block)
		}
	}
	return t.out.String()
}

// blocks lays the path out on one line if it can, leaving out more and more of
// what is far from the ends of the claims; else on several.
func (t *timeline) blocks() (blocks [][]column) {
	room := screen - len(indent) - t.margin - 2
	for _, context := range []int{room, 8, 4, 2, 1, 0} {
		blocks = [][]column{nil}
		used := 0
		for _, c := range t.columns(context) {
			used += c.width
			if used > room {
				blocks, used = append(blocks, nil), c.width
			}
			blocks[len(blocks)-1] = append(blocks[len(blocks)-1], c)
		}
		if len(blocks) == 1 {
			break
		}
	}
	return blocks
}

// columns shows the positions within context of the end of a claim or the path.
func (t *timeline) columns(context int) (columns []column) {
	anchors := []int{0, len(t.path) - 1}
	for _, c := range t.claims {
		anchors = append(append(anchors, c.From, c.To), c.Marks[:min(len(c.Marks), 8)]...)
	}
	slices.Sort(anchors)
	next := 0
	for _, anchor := range anchors {
		if start := anchor - context; start > next+1 {
			columns, next = append(columns, column{next, start - 1, 2}), start
		}
		for ; next <= min(anchor+context, len(t.path)-1); next++ {
			width := max(len(strconv.Itoa(next)), 2)
			for _, h := range t.headings {
				width = max(width, text.Width(h.cell(t.path[next])))
			}
			columns = append(columns, column{next, next, 1 + width})
		}
	}
	return columns
}

func (t *timeline) line(name string, block []column, cell func(column) string) string {
	var b strings.Builder
	for _, c := range block {
		b.WriteString(text.Pad(cell(c), c.width))
	}
	return indent + text.Pad(text.Clip(text.Visible(name), t.margin), t.margin+2) + strings.TrimRight(b.String(), " ")
}

func (t *timeline) draw(block []column) {
	drawHeading := func(name string, cell func(at int) string) {
		fmt.Fprintln(t.out, t.line(name, block, func(c column) string {
			if c.from < c.to {
				return "…"
			}
			return cell(c.from)
		}))
	}
	drawHeading("position", strconv.Itoa)
	if t.Cycle > 0 {
		drawHeading("loop", func(at int) string {
			if at < t.Loop {
				return ""
			}
			return map[bool]string{true: "↻", false: "─"}[(at-t.Loop)%t.Cycle == 0]
		})
	}
	for _, h := range t.headings {
		drawHeading(h.name, func(at int) string { return h.cell(t.path[at]) })
	}
	for _, row := range t.Rows {
		fmt.Fprintln(t.out, t.line(row.Name, block, func(c column) string {
			states := t.path[c.from : c.to+1]
			switch {
			case !slices.ContainsFunc(states, row.States.Has):
				return "·"
			case slices.ContainsFunc(states, func(s model.State) bool { return !row.States.Has(s) }):
				return "~"
			}
			return "●"
		}))
	}
	first, last := block[0].from, block[len(block)-1].to
	var previous *explain.Claim
	for _, c := range t.claims {
		if c.To < first || c.From > last {
			continue
		}
		if previous == nil || previous.Interval != c.Interval {
			span := fmt.Sprintf("%d..%d", c.From, c.To)
			fmt.Fprintln(t.out, t.line(span, block, func(col column) string { return bar(c.Interval, col) }))
		}
		previous = c
		if c.To <= last {
			t.describe(c)
		}
	}
}

func bar(iv explain.Interval, c column) string {
	switch {
	case c.to < iv.From || c.from > iv.To:
		return ""
	case iv.From == iv.To:
		return "◆"
	case c.from == iv.From:
		return "├" + strings.Repeat("─", c.width-1)
	case c.to == iv.To:
		return "┤"
	}
	return strings.Repeat("─", c.width)
}

func (t *timeline) describe(c *explain.Claim) {
	verb, sentence := "fails", c.Formula.Label(claimColumns)
	if c.Holds {
		verb = "holds"
	}
	if c.Binding != "" {
		sentence = "for " + text.Visible(c.Binding) + ": " + sentence
	}
	var reasons []string
	for _, reason := range c.Because {
		reasons = append(reasons, strconv.Itoa(t.numbers[reason]))
		if reason.Path != c.Path {
			reasons[len(reasons)-1] += fmt.Sprintf(" on branch %d", reason.Path)
		}
	}
	if c.Note != "" && reasons == nil {
		sentence += "  (" + c.Note + ")"
	} else if reasons != nil {
		sentence += "  (by " + strings.Join(reasons, ", ") + ")"
	}
	lead := fmt.Sprintf("%s%4d. ", indent, t.numbers[c])
	hanging := len(lead) + len(verb) + 2
	for i, line := range text.Wrap(sentence, screen-hanging) {
		if i == 0 {
			fmt.Fprintf(t.out, "%s%s: %s\n", lead, t.palette.Truth(c.Holds, verb), strings.TrimRight(line, " "))
		} else {
			fmt.Fprintf(t.out, "%*s%s\n", hanging, "", strings.TrimSpace(line))
		}
	}
}
