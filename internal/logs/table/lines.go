package table

import (
	"bytes"
	"iter"
	"strings"
	"time"

	"github.com/dlclark/regexp2/v2"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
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

func newLines(t *Table, fields string) *lineReader {
	r := &lineReader{table: t}
	t.Columns = []string{LineColumn}
	if fields != "" {
		var err error
		r.fields, err = regexp2.Compile(strings.ReplaceAll(fields, "(?P<", "(?<"))
		if err != nil {
			abort.With(option.Sayf("%v: %v", option.Fields, err))
		}
		r.fields.MatchTimeout = time.Second
		for _, name := range r.fields.GetGroupNames() {
			if !digitFirst(name) {
				t.Columns = append(t.Columns, name)
			}
		}
		if len(t.Columns) == 1 {
			abort.With(option.Sayf("%v has no named group, such as (?<level>\\w+)", option.Fields))
		}
	}
	t.Cells = make([][]byte, len(t.Columns))
	return r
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
		r.table.Cells[c] = cell.OrNone([]byte(m.GroupByName(r.table.Columns[c]).String()))
	}
	return true
}

// A rowReader takes the rows that a program gives.
type rowReader struct {
	table *Table
	rows  iter.Seq[[]string]
	pull  func() ([]string, bool)
	stop  func()
}

// OfRows returns the table of some rows.
func OfRows(name string, columns []string, rows iter.Seq[[]string], opts Options) *Table {
	r := &rowReader{
		table: &Table{
			Name:     name,
			Format:   CSV,
			opts:     opts,
			Notation: notationOf(opts),
			Columns:  columns,
			Cells:    make([][]byte, len(columns)),
		},
		rows: rows,
	}
	r.table.reader = r
	return r.table
}

// Close tells the source of the rows that no more are read.
func (t *Table) Close() {
	if r, ok := t.reader.(*rowReader); ok && r.stop != nil {
		r.stop()
	}
}

func (r *rowReader) raw() []byte                       { return bytes.Join(r.table.Cells, []byte(",")) }
func (r *rowReader) column(name string) (Column, bool) { return r.table.named(name) }

func (r *rowReader) next() bool {
	if r.table.BeforeWait != nil {
		r.table.BeforeWait()
	}
	if r.pull == nil {
		r.pull, r.stop = iter.Pull(r.rows)
	}
	row, ok := r.pull()
	for r.table.Line++; ok && len(row) != len(r.table.Cells); r.table.Line++ {
		r.table.reject(r.table.Line, "this row has %s, and there are %d columns", text.Count(len(row), "cell"), len(r.table.Cells))
		row, ok = r.pull()
	}
	for c, s := range row {
		r.table.Cells[c] = cell.OrNone(append(r.table.Cells[c][:0], text.Normal(s)...))
	}
	return ok
}
