package table

import (
	"bytes"
	"strings"
	"time"

	"github.com/dlclark/regexp2/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

// LineColumn is the column of a text log that has the whole line.
const LineColumn = "line"

// A lineReader reads plain text.
type lineReader struct {
	table  *Table
	fields *regexp2.Regexp
	// misses counts the lines that the pattern does not match, and strays those with bytes that are no text.
	misses, strays Tally
}

// newLines returns the reader of a text log. The named groups of the pattern, unless that is empty, are columns.
func newLines(t *Table, fields string) (*lineReader, error) {
	r := &lineReader{table: t}
	t.Columns = []string{LineColumn}
	if fields != "" {
		pattern, err := regexp2.Compile(strings.ReplaceAll(fields, "(?P<", "(?<"))
		if err != nil {
			return nil, option.Sayf("%v: %v", option.Fields, err)
		}
		pattern.MatchTimeout = time.Second
		r.fields = pattern
		for _, name := range pattern.GetGroupNames() {
			// A group without a name goes by its number.
			if !digitFirst(name) {
				t.Columns = append(t.Columns, name)
			}
		}
		if len(t.Columns) == 1 {
			return nil, option.Sayf("%v has no named group, such as (?<level>\\w+)", option.Fields)
		}
	}
	t.Cells = make([][]byte, len(t.Columns))
	return r, nil
}

func (r *lineReader) raw() []byte                       { return r.table.Cells[0] }
func (r *lineReader) column(name string) (Column, bool) { return r.table.named(name) }

func (r *lineReader) next() bool {
	line, ok := r.table.nextLine()
	if r.table.in.HasStrays && bytes.IndexByte(line, 0) >= 0 {
		line = bytes.ReplaceAll(line, []byte{0}, []byte("\uFFFD"))
		r.strays.Add(r.table.lines)
	}
	clear(r.table.Cells)
	r.table.Cells[0] = line
	r.table.Line = r.table.lines
	if !ok || r.fields == nil {
		return ok
	}
	m, err := r.fields.FindStringMatch(string(line))
	if err != nil {
		r.table.FailAt(r.table.Line, "the pattern of %v backtracks too much on this line", option.Fields)
	}
	if m == nil {
		r.misses.Add(r.table.Line)
		return true
	}
	for c := 1; c < len(r.table.Cells); c++ {
		group := m.GroupByName(r.table.Columns[c])
		r.table.Cells[c] = cell.OrNone([]byte(group.String()))
	}
	return true
}
