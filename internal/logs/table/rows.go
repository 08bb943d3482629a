package table

import (
	"bytes"
	"iter"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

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

func (r *rowReader) raw() []byte { return bytes.Join(r.table.Cells, []byte(",")) }

func (r *rowReader) column(name string) (Column, bool) { return r.table.named(name) }

func (r *rowReader) next() bool {
	if r.table.BeforeWait != nil {
		r.table.BeforeWait()
	}
	if r.pull == nil {
		r.pull, r.stop = iter.Pull(r.rows)
	}
	row, ok := r.pull()
	r.table.Line++
	for ok && len(row) != len(r.table.Cells) {
		r.table.reject(r.table.Line, "this row has %s, and there are %d columns", text.Count(len(row), "cell"), len(r.table.Cells))
		row, ok = r.pull()
		r.table.Line++
	}
	for c, s := range row {
		r.table.Cells[c] = cell.OrNone(append(r.table.Cells[c][:0], text.Normal(s)...))
	}
	return ok
}
