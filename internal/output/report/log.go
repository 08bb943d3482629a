package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/logs/scan"
	"github.com/hs2nfa/hs2nfa/internal/output/wave"
)

// A LogAnswer is a verdict on a log, ready to be written.
type LogAnswer struct {
	Verdict string
	// Match is the interval that goes with the verdict, if any. HasStart is set if its first row tells anything.
	Match    *scan.Match
	HasStart bool
	Measure  string
	IsShare  bool
	Value    *big.Rat
}

type jsonMatch struct {
	Verdict     string      `json:"verdict,omitempty"`
	Measure     string      `json:"measure,omitempty"`
	Value       json.Number `json:"value,omitempty"`
	Fraction    string      `json:"fraction,omitempty"`
	Key         []string    `json:"key,omitempty"`
	From        *int64      `json:"from,omitempty"`
	To          *int64      `json:"to,omitempty"`
	Line        int64       `json:"line,omitempty"`
	Start       string      `json:"start,omitempty"`
	End         string      `json:"end,omitempty"`
	Duration    json.Number `json:"duration,omitempty"`
	AtEnd       bool        `json:"at_end,omitempty"`
	Open        bool        `json:"open,omitempty"`
	Rows        []string    `json:"rows,omitempty"`
	Explanation *Node       `json:"explanation,omitempty"`
}

// JSON returns the answer as an object. With no verdict it is a match of find.
func (a LogAnswer) JSON() string {
	j := jsonMatch{Verdict: a.Verdict, Measure: a.Measure}
	m := a.Match
	if a.Value != nil {
		j.Value = json.Number(Decimal(a.Value))
	}
	if a.Value != nil && a.IsShare {
		j.Fraction = a.Value.String()
	}
	if m == nil {
		return text.JSON(j)
	}
	j.Key = m.Key
	j.To = &m.To
	j.AtEnd = m.AtEnd
	j.Open = m.IsOpen
	if a.HasStart {
		j.From = &m.From
	}
	isWhole := a.Verdict == "" || a.Value != nil
	if isWhole {
		j.Line = m.Line
		j.Start = m.Start
		j.End = m.End
	}
	if isWhole && m.Duration != nil {
		j.Duration = json.Number(m.Duration.String())
	}
	if m.Fields == nil { // Each row is then one cell, as it stands in the file.
		for _, row := range m.Rows {
			j.Rows = append(j.Rows, row.Cells[0])
		}
	}
	if m.View != nil {
		j.Explanation = new(newNode(m.View.Root))
		j.Explanation.renumber(m.View.Row)
	}
	return text.JSON(j)
}

// renumber turns the positions in a run into the numbers of rows.
func (n *Node) renumber(number func(int) int) {
	n.From = number(n.From)
	n.To = number(n.To)
	for i := range n.Because {
		n.Because[i].renumber(number)
	}
}

// Text writes what goes under the verdict, or under the line of a match.
func (a LogAnswer) Text(w io.Writer, palette text.Palette) {
	m := a.Match
	if m == nil {
		return
	}
	if a.Value != nil {
		value := Decimal(a.Value)
		if a.IsShare {
			value = a.Value.RatString()
		}
		fmt.Fprintf(w, "  %s = %s\n", a.Measure, value)
	}
	if a.Verdict != "" && (a.Value != nil || m.Fields != nil) {
		fmt.Fprintf(w, "  %s\n", text.Visible(a.place()))
	}
	if a.Verdict != "" && m.IsOpen {
		fmt.Fprintln(w, "  this is open: it looks ahead past the end of the log, so later rows might have undone it")
	}
	if m.Fields != nil && m.View == nil {
		writeFields(w, m)
	}
	if m.Fields == nil {
		for _, row := range m.Rows {
			fmt.Fprintf(w, "  %8d: %s\n", row.Line, text.Visible(strings.ReplaceAll(row.Cells[0], "\t", "  ")))
		}
	}
	if m.View != nil {
		io.WriteString(w, LogChart(m.View).Text(palette))
	}
}

// place says where the match lies.
func (a LogAnswer) place() string {
	m := a.Match
	place := fmt.Sprintf("the run up to row %d", m.To)
	if a.HasStart {
		place = fmt.Sprintf("rows %d..%d, from line %d", m.From, m.To, m.Line)
	}
	if a.HasStart && m.Start != "" && (m.Fields == nil || m.View != nil) {
		place += ", " + m.Start + " to " + m.End
	}
	if m.Key != nil {
		place += ", of the key " + strings.Join(m.Key, ", ")
	}
	return place
}

// writeFields writes the rows of a match as a table.
func writeFields(w io.Writer, m *scan.Match) {
	const longestCell = 60
	table := [][]string{append([]string{"row", "line"}, m.Fields...)}
	for _, row := range m.Rows {
		if row.FollowsGap {
			table = append(table, []string{"…"})
		}
		table = append(table, append([]string{strconv.FormatInt(row.Number, 10), strconv.FormatInt(row.Line, 10)}, row.Cells...))
	}
	widths := make([]int, len(table[0]))
	for _, row := range table {
		for c := range row {
			row[c] = text.Clip(text.Visible(row[c]), longestCell)
			widths[c] = max(widths[c], text.Width(row[c]))
		}
	}
	for _, row := range table {
		line := "  "
		for c, cell := range row {
			if widths[c] > 0 {
				line += "  " + text.Pad(cell, widths[c])
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

// LogChart returns the waveform of a stored run.
func LogChart(v *scan.View) *wave.Chart {
	c := &wave.Chart{Len: v.Len, Axis: "row", Number: v.Row, Shaded: v.Matches, TimeUnit: v.TimeUnit}
	if v.Key != nil {
		c.Heading = "the key " + strings.Join(v.Key, ", ")
	}
	for _, l := range v.Lanes {
		c.Lanes = append(c.Lanes, wave.Lane{Name: l.Name, IsBit: l.IsBit, IsOwn: true, Value: l.Value})
	}
	if v.Root != nil {
		c.Bars = wave.Bars(v.Root)[explain.PathID(0)]
		c.IsWanted = v.Root.Holds
	}
	// The chart is drawn to scale only if every row has a time, and those are in order.
	start, _, _ := v.Time(0)
	for position, previous := 0, start; position < v.Len; position++ {
		time, _, ok := v.Time(position)
		if !ok || time.Less(previous) {
			return c
		}
		previous = time
	}
	c.Time = func(position int) (float64, string) {
		time, written, _ := v.Time(position)
		since := time.Minus(start)
		return float64(since.Whole) + float64(since.Fraction)/1e18, written
	}
	return c
}
