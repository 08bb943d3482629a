package hs2nfa

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/logs"
)

// A row has all the cells that a line of the table of matches may have.
type row struct {
	log, name            string
	key                  []string
	from, to, line       string
	start, end, duration string
	marks                []string
}

// cells returns those of a row that the table has columns for.
func (s *sheet) cells(r row) (cells []string) {
	if s.hasLogs {
		cells = append(cells, r.log)
	}
	if s.hasNames {
		cells = append(cells, r.name)
	}
	cells = append(cells, r.key...)
	cells = append(cells, r.from, r.to, r.line)
	if s.hasTime {
		cells = append(cells, r.start, r.end, r.duration)
	}
	return append(cells, r.marks...)
}

func (s *sheet) header() []string {
	marks := []string{""}
	if s.app.to == toCSV {
		marks = []string{"at_end", "open"}
	}
	return s.cells(row{"log", "name", s.app.recording.By, "from", "to", "line", "start", "end", "duration", marks})
}

// marksOf returns the last cells of the row for a match.
func (s *sheet) marksOf(m *logs.Match) []string {
	switch {
	case s.app.to == toCSV:
		return []string{strconv.FormatBool(m.AtEnd), strconv.FormatBool(m.Open)}
	case m.Open:
		return []string{"(open)"}
	case m.AtEnd:
		return []string{"(at the end)"}
	}
	return []string{""}
}

func (s *sheet) printMatch(p property, m *logs.Match) {
	if s.app.json {
		object, _ := m.MarshalJSON()
		place := ""
		if s.hasLogs {
			place = `"model":` + text.JSON(s.path) + ","
		}
		s.out.WriteString("{" + place + `"name":` + text.JSON(p.Name) + "," + string(object[1:]) + "\n")
		return
	}
	isFirst := s.widths == nil
	if isFirst {
		s.hasTime = m.Start != ""
	}
	cells := s.cells(row{
		log:      s.path,
		name:     p.Name,
		key:      m.Key,
		from:     strconv.FormatInt(m.From, 10),
		to:       strconv.FormatInt(m.To, 10),
		line:     strconv.FormatInt(m.Line, 10),
		start:    m.Start,
		end:      m.End,
		duration: decimal(m.Duration),
		marks:    s.marksOf(m),
	})
	if isFirst {
		s.widen(cells)
		s.printRow(s.header())
	}
	s.printRow(cells)
	m.WriteText(s.out, bool(s.app.console.Palette()))
}

func decimal(r *big.Rat) string {
	if r == nil {
		return ""
	}
	digits, _ := r.FloatPrec()
	return r.FloatString(digits)
}

// widen makes the columns wide enough for some cells.
func (s *sheet) widen(cells []string) {
	const leastWidth = 5
	if s.widths == nil {
		s.widths = make([]int, len(cells))
	}
	for i, cell := range cells {
		s.widths[i] = max(s.widths[i], leastWidth, text.Width(text.Clip(text.Visible(cell), longestCell)))
	}
}

// longestCell keeps one long key from pushing the other columns off the screen.
const longestCell = 60

func (s *sheet) printRow(cells []string) {
	s.widen(cells)
	if s.app.to == toCSV {
		s.out.WriteString(text.CSVRow(cells...))
		return
	}
	var line strings.Builder
	for i, cell := range cells {
		line.WriteString(text.Pad(text.Clip(text.Visible(cell), longestCell), s.widths[i]+2))
	}
	s.out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
}
