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
	*Table
	fields *regexp2.Regexp
	// misses counts the lines that the pattern does not match, and strays those with bytes that are no text.
	misses, strays Tally
}

func newLines(t *Table, fields string) *lineReader {
	r := &lineReader{Table: t}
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

func (r *lineReader) raw() []byte                       { return r.Cells[0] }
func (r *lineReader) column(name string) (Column, bool) { return r.named(name) }

func (r *lineReader) next() bool {
	line, ok := r.nextLine()
	if r.in.HasStrays && bytes.IndexByte(line, 0) >= 0 {
		line = bytes.ReplaceAll(line, []byte{0}, []byte("\uFFFD"))
		r.strays.Add(r.lines)
	}
	clear(r.Cells)
	r.Cells[0], r.Line = line, r.lines
	if !ok || r.fields == nil {
		return ok
	}
	m, err := r.fields.FindStringMatch(string(line))
	if err != nil {
		r.FailAt(r.Line, "the pattern of %v backtracks too much on this line", option.Fields)
	}
	if m == nil {
		r.misses.Add(r.Line)
		return true
	}
	for c := 1; c < len(r.Cells); c++ {
		r.Cells[c] = cell.OrNone([]byte(m.GroupByName(r.Columns[c]).String()))
	}
	return true
}

// A rowReader takes the rows that a program gives.
type rowReader struct {
	*Table
	rows iter.Seq[[]string]
	pull func() ([]string, bool)
	stop func()
}

// OfRows returns the table of some rows.
func OfRows(name string, columns []string, rows iter.Seq[[]string], opts Options) *Table {
	r := &rowReader{Table: &Table{Name: name, Format: CSV, opts: opts, Notation: notationOf(opts), Columns: columns, Cells: make([][]byte, len(columns))}, rows: rows}
	r.reader = r
	return r.Table
}

// Close tells the source of the rows that no more are read.
func (t *Table) Close() {
	if r, ok := t.reader.(*rowReader); ok && r.stop != nil {
		r.stop()
	}
}

func (r *rowReader) raw() []byte                       { return bytes.Join(r.Cells, []byte(",")) }
func (r *rowReader) column(name string) (Column, bool) { return r.named(name) }

func (r *rowReader) next() bool {
	if r.BeforeWait != nil {
		r.BeforeWait()
	}
	if r.pull == nil {
		r.pull, r.stop = iter.Pull(r.rows)
	}
	row, ok := r.pull()
	for r.Line++; ok && len(row) != len(r.Cells); r.Line++ {
		r.reject(r.Line, "this row has %s, and there are %d columns", text.Count(len(row), "cell"), len(r.Cells))
		row, ok = r.pull()
	}
	for c, s := range row {
		r.Cells[c] = cell.OrNone(append(r.Cells[c][:0], text.Normal(s)...))
	}
	return ok
}
