package table

import (
	"bytes"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A csvReader reads values between commas, or between another separator.
type csvReader struct {
	table     *Table
	separator byte
	// special marks the bytes at which splitPlain has to look: the separator, the quote, and all that may be a blank.
	special  [256]bool
	selected []Column
	header   []byte // as it is written

	// The current row is this as it is written.
	written []byte
	// If it has quotes, these are its cells without them, one after another, and where each ends.
	unquoted []byte
	ends     []int
	// isUnfinished is set if the row has no line end. Flaw says why it cannot be split, if it cannot.
	isUnfinished bool
	flaw         *option.Message

	// Each of these notes is given once.
	hasNotedHeader, hasNotedThousands, hasNotedQuote bool
}

// namedSeparator reads Excel's first line "sep=;", which may be in quotes.
func namedSeparator(line []byte) (separator string, ok bool) {
	bare := bytes.Trim(line, `"`)
	line = bytes.TrimPrefix(line, []byte(`"`))
	if len(bare) != len("sep=;") || !bytes.HasPrefix(line, []byte("sep=")) {
		return "", false
	}
	return string(bare[len("sep="):]), true
}

// newCSV finds the separator, and reads up to the end of the header.
func newCSV(t *Table) *csvReader {
	choices := separators
	first, _, _ := bytes.Cut(t.rest, []byte("\n"))
	if separator, ok := namedSeparator(first); ok {
		choices = separator
		t.nextLine()
		t.NoteAt(1, "skipped the line that names the separator")
		t.fill()
	}
	l := findLayout(t.rest, choices)
	for range l.header - 1 {
		line, _ := t.nextLine()
		if len(bytes.Trim(line, separators+` "`)) > 0 {
			t.NoteAt(t.lines, "skipped the title %s above the header", text.Quote(text.Clip(string(line), 40)))
		}
	}
	r := &csvReader{table: t, separator: l.separator}
	for i := range r.special {
		c := byte(i)
		r.special[c] = c == l.separator || c == '"' || !text.IsPrinting(c)
	}
	if t.opts.Decimal == "" && (l.separator == ';' || l.separator == '\t') {
		t.Notation = cell.PointOrComma
	}
	// Only between tabs is it in doubt whether 1,200 has a decimal comma.
	r.hasNotedThousands = t.opts.Decimal != "" || l.separator != '\t'
	r.readHeader()
	return r
}

func (r *csvReader) readHeader() {
	switch {
	case !r.nextRecord():
		r.table.FailAt(1, "expected a header with the names of the columns, and the file is empty")
	case bytes.IndexByte(r.written, 0) >= 0:
		r.table.FailAt(r.table.Line, "the header has %s", strayByte)
	case r.flaw != nil:
		r.table.FailAt(r.table.Line, "%v", r.flaw)
	}
	for _, name := range r.table.Cells {
		r.table.Columns = append(r.table.Columns, string(source.Trim(name)))
	}
	r.header = bytes.Clone(r.written)
	if hasNumber(r.table.Columns) {
		r.table.NoteAt(r.table.Line, "this line is taken for the header, though it looks like data; if it is, put a line of names above it")
	}
}

func (r *csvReader) raw() []byte { return r.written }

func (r *csvReader) column(name string) (Column, bool) {
	c, ok := r.table.named(name)
	if ok && !slices.Contains(r.selected, c) {
		r.selected = append(r.selected, c)
	}
	return c, ok
}

func (r *csvReader) next() bool {
	for r.nextRecord() {
		switch {
		case r.isUnfinished && (r.flaw != nil || len(r.table.Cells) < len(r.table.Columns)):
			r.table.NoteAt(r.table.Line, "skipped the last row, which is cut off")
		case r.flaw != nil:
			r.table.reject(r.table.Line, "%v", r.flaw)
		case len(r.table.Cells) != len(r.table.Columns):
			r.table.reject(r.table.Line, "this row has %s, and the header has %d", text.Count(len(r.table.Cells), "cell"),
				len(r.table.Columns))
		case bytes.Equal(r.written, r.header):
			if !r.hasNotedHeader {
				r.table.NoteAt(r.table.Line, "skipped the header wherever it comes again")
			}
			r.hasNotedHeader = true
		default:
			r.readSelected()
			return true
		}
	}
	return false
}

// readSelected makes nil of the selected cells that stand for no value. All such words start with an n.
func (r *csvReader) readSelected() {
	for _, c := range r.selected {
		b := r.table.Cells[c]
		if len(b) == 0 || text.EqualsFold(b[0], 'n') {
			r.table.Cells[c] = cell.OrNone(b)
		} else if !r.hasNotedThousands && cell.IsGrouped(b, ',') {
			r.hasNotedThousands = true
			r.table.NoteAt(r.table.Line, "the comma in %s is taken for a decimal one; if it divides thousands, give %v .",
				text.Clip(string(b), 40), option.Decimal)
		}
	}
}

// nextRecord splits the next row that is not empty.
func (r *csvReader) nextRecord() bool {
	for r.table.fill() {
		r.table.Line = r.table.lines + 1
		r.isUnfinished = false
		r.flaw = nil
		isSplit, hasBlanks := r.splitPlain()
		hasContent := len(r.written) >= len(r.table.Cells) // more than the separators
		if isSplit && !hasBlanks && hasContent {
			return true
		}
		if isSplit {
			r.trimSelected()
		} else {
			r.splitQuoted()
		}
		if r.flaw != nil {
			return true
		}
		for _, c := range r.table.Cells {
			if len(source.Trim(c)) > 0 {
				return true
			}
		}
	}
	return false
}

func (r *csvReader) trimSelected() {
	for _, c := range r.selected {
		if int(c) < len(r.table.Cells) {
			r.table.Cells[c] = source.Trim(r.table.Cells[c])
		}
	}
}

// splitPlain takes a line, unless that has a quote. It is the inner loop on most logs.
func (r *csvReader) splitPlain() (isSplit, hasBlanks bool) {
	rest := r.table.rest
	cells := r.table.Cells[:0]
	start := 0
	separator := r.separator
	for i, c := range rest {
		switch {
		case !r.special[c]:
		case c == separator:
			cells = append(cells, rest[start:i])
			start = i + 1
		case c == '\n':
			r.table.Cells = append(cells, rest[start:i])
			r.written = rest[:i]
			r.table.rest = rest[i+1:]
			r.table.lines++
			return true, hasBlanks
		case c == '"':
			return false, false
		default:
			hasBlanks = true
		}
	}
	r.table.Cells = append(cells, rest[start:])
	r.written = rest
	r.table.rest = nil
	r.table.lines++
	r.isUnfinished = true
	return true, hasBlanks
}
