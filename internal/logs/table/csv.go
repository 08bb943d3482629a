package table

import (
	"bytes"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

type csvReader struct {
	*Table
	separator byte
	special   [256]bool
	selected  []Column
	written   []byte
	unquoted  []byte // the cells of a row with quotes
	ends      []int
}

func newCSV(t *Table) *csvReader {
	choices := separators
	if line, _, _ := bytes.Cut(t.rest, []byte("\n")); len(bytes.Trim(line, `"`)) == 5 && bytes.HasPrefix(bytes.TrimPrefix(line, []byte(`"`)), []byte("sep=")) {
		choices = string(bytes.Trim(line, `"`)[4:])
		t.nextLine()
		t.note(1, "skipped the line that names the separator")
		t.fill()
	}
	l := findLayout(t.rest, choices)
	for range l.header - 1 {
		if line, _ := t.nextLine(); len(bytes.Trim(line, separators+` "`)) > 0 {
			t.note(t.lines, "skipped the title %s above the header", text.Quote(text.Clip(string(line), 40)))
		}
	}
	r := &csvReader{Table: t, separator: l.separator}
	r.special[l.separator], r.special['\n'], r.special['"'] = true, true, true
	for c := range r.special {
		r.special[c] = r.special[c] || c <= ' ' || c > '~' // It may be a blank.
	}
	t.DecimalComma = l.separator == ';' || l.separator == '\t'
	if !r.nextRecord() {
		t.FailAt(1, "expected a header with the names of the columns, and the file is empty")
	}
	for _, name := range t.Cells {
		t.Columns = append(t.Columns, string(trim(name)))
	}
	return r
}

func (r *csvReader) raw() []byte { return r.written }

func (r *csvReader) column(name string) (Column, bool) {
	c, ok := r.named(name)
	if ok && !slices.Contains(r.selected, c) {
		r.selected = append(r.selected, c)
	}
	return c, ok
}

func (r *csvReader) next() bool {
	if !r.nextRecord() {
		return false
	}
	if len(r.Cells) != len(r.Columns) {
		r.FailAt(r.Line, "this row has %s, and the header has %d", text.Count(len(r.Cells), "cell"), len(r.Columns))
	}
	return true
}

// nextRecord splits the next row that is not empty.
func (r *csvReader) nextRecord() bool {
	for r.fill() {
		r.Line = r.lines + 1
		isSplit, hasBlanks := r.splitPlain()
		if isSplit && !hasBlanks && len(r.written) >= len(r.Cells) {
			return true
		} else if isSplit {
			for _, c := range r.selected {
				if int(c) < len(r.Cells) {
					r.Cells[c] = trim(r.Cells[c])
				}
			}
		} else {
			r.splitQuoted()
		}
		for _, c := range r.Cells {
			if len(trim(c)) > 0 {
				return true
			}
		}
	}
	return false
}

// splitPlain takes a line, unless that has a quote.
func (r *csvReader) splitPlain() (isSplit, hasBlanks bool) {
	rest, cells, start, separator := r.rest, r.Cells[:0], 0, r.separator
	for i, c := range rest {
		switch {
		case !r.special[c]:
		case c == separator:
			cells, start = append(cells, rest[start:i]), i+1
		case c == '\n':
			r.Cells, r.written, r.rest = append(cells, rest[start:i]), rest[:i], rest[i+1:]
			r.lines++
			return true, hasBlanks
		case c == '"':
			return false, false
		default:
			hasBlanks = true
		}
	}
	r.Cells, r.written, r.rest = append(cells, rest[start:]), rest, nil
	r.lines++
	return true, hasBlanks
}

// splitQuoted takes a row as RFC 4180 has it. A quote inside a bare cell stands for itself.
func (r *csvReader) splitQuoted() {
	line, _ := r.nextLine()
	blanks := " "
	if r.separator != '\t' {
		blanks = " \t"
	}
	r.written, r.unquoted, r.ends = slices.Clip(line), r.unquoted[:0], r.ends[:0]
	for more := true; more; r.ends = append(r.ends, len(r.unquoted)) {
		inside, isQuoted := bytes.CutPrefix(bytes.TrimLeft(line, blanks), []byte(`"`))
		if isQuoted {
			line = r.unquote(inside)
		}
		var bare []byte
		bare, line, more = bytes.Cut(line, []byte{r.separator})
		if isQuoted && len(trim(bare)) > 0 {
			r.FailAt(r.lines, "%s follows the quote that ends a cell; a quote inside one is doubled", text.Quote(text.Clip(string(bare), 20)))
		}
		r.unquoted = append(r.unquoted, trim(bare)...)
	}
	r.Cells = r.Cells[:0]
	start := 0
	for _, end := range r.ends {
		r.Cells, start = append(r.Cells, r.unquoted[start:end]), end
	}
}

// unquote copies a cell up to its closing quote, and returns the rest of that line.
func (r *csvReader) unquote(line []byte) []byte {
	for {
		inside, rest, isClosed := bytes.Cut(line, []byte(`"`))
		r.unquoted = append(r.unquoted, inside...)
		switch {
		case isClosed && bytes.HasPrefix(rest, []byte(`"`)):
			r.unquoted, line = append(r.unquoted, '"'), rest[1:]
			continue
		case isClosed:
			return rest
		}
		var ok bool
		line, ok = r.nextLine()
		r.unquoted, r.written = append(r.unquoted, '\n'), append(append(r.written, '\n'), line...)
		if !ok {
			r.FailAt(r.Line, "a quote in this row is never closed")
		} else if len(r.written) > longestRow {
			r.FailAt(r.Line, "this row is longer than the limit of %d MB; is a quote not closed?", longestRow>>20)
		}
	}
}
