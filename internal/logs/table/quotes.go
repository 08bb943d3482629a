package table

import (
	"bytes"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// splitQuoted takes a row as RFC 4180 has it. A quote inside a bare cell stands for itself.
// If the row has a flaw, only its first line is taken, as the quote that joins the others to it may be a stray one.
func (r *csvReader) splitQuoted() {
	r.isUnfinished = bytes.IndexByte(r.table.rest, '\n') < 0
	line, _ := r.table.nextLine()
	r.written = slices.Clip(line)
	r.unquoted = r.unquoted[:0]
	r.ends = r.ends[:0]
	blanks := " \t"
	if r.separator == '\t' {
		blanks = " "
	}
	quotesAreText := r.separator == '\t' && r.hasStrayQuote(line)
	for more := true; more && r.flaw == nil; {
		inside, isQuoted := bytes.CutPrefix(bytes.TrimLeft(line, blanks), []byte(`"`))
		if isQuoted && quotesAreText {
			written, _, _ := bytes.Cut(line, []byte{r.separator})
			isQuoted = isEnclosed(written)
		}
		if isQuoted {
			line = r.unquote(inside)
		}
		var bare []byte
		bare, line, more = bytes.Cut(line, []byte{r.separator})
		if isQuoted && len(source.Trim(bare)) > 0 {
			r.flaw = option.Sayf("%s follows the quote that ends a cell; a quote inside one is doubled",
				text.Quote(text.Clip(string(bare), 20)))
		}
		r.unquoted = append(r.unquoted, source.Trim(bare)...)
		r.ends = append(r.ends, len(r.unquoted))
	}
	if first, others, isLong := bytes.Cut(r.written, []byte("\n")); isLong && r.flaw != nil {
		r.written = first
		r.table.unread(append(others, '\n'))
	} else if isLong {
		r.suspectQuote()
	}
	r.table.Cells = r.table.Cells[:0]
	start := 0
	for _, end := range r.ends {
		r.table.Cells = append(r.table.Cells, r.unquoted[start:end])
		start = end
	}
}

// unquote copies a cell up to its closing quote, and returns the rest of that line.
func (r *csvReader) unquote(line []byte) []byte {
	for {
		inside, rest, isClosed := bytes.Cut(line, []byte(`"`))
		r.unquoted = append(r.unquoted, inside...)
		switch {
		case isClosed && bytes.HasPrefix(rest, []byte(`"`)):
			r.unquoted = append(r.unquoted, '"')
			line = rest[1:]
			continue
		case isClosed:
			return rest
		}
		var ok bool
		line, ok = r.table.nextLine()
		if !ok {
			r.flaw = option.Sayf("a quote in this row is never closed")
			return nil
		}
		r.unquoted = append(r.unquoted, '\n')
		r.written = append(r.written, '\n')
		r.written = append(r.written, line...)
		if len(r.written) > longestRow {
			r.flaw = option.Sayf("this row is longer than the limit of %d MB; is a quote not closed?", longestRow>>20)
			return nil
		}
	}
}

// isEnclosed reports whether a cell has quotes around it, and inside only doubled ones.
func isEnclosed(written []byte) bool {
	b := source.Trim(written)
	return len(b) >= 2 && b[0] == '"' && b[len(b)-1] == '"' &&
		!bytes.Contains(bytes.ReplaceAll(b[1:len(b)-1], []byte(`""`), nil), []byte(`"`))
}

// fits reports whether a line has the right number of cells if its quotes are text.
func (r *csvReader) fits(line []byte) bool {
	return bytes.Count(line, []byte{r.separator}) == len(r.table.Columns)-1
}

// hasStrayQuote reports whether a cell starts with a quote that does not enclose it, while this line and the
// next are whole rows as they are. Programs that write tabs seldom quote.
func (r *csvReader) hasStrayQuote(line []byte) bool {
	isStray := func(written []byte) bool {
		return bytes.HasPrefix(source.Trim(written), []byte(`"`)) && !isEnclosed(written)
	}
	if !r.fits(line) || !slices.ContainsFunc(bytes.Split(line, []byte{r.separator}), isStray) {
		return false
	}
	if !r.table.fill() {
		return true
	}
	next, _, _ := bytes.Cut(r.table.rest, []byte("\n"))
	return r.fits(next)
}

// suspectQuote notes a row of several lines, each of which could be a row of its own.
func (r *csvReader) suspectQuote() {
	lines := bytes.Split(r.written, []byte("\n"))
	if !r.hasNotedQuote && len(r.table.Columns) > 1 && !slices.ContainsFunc(lines, func(line []byte) bool { return !r.fits(line) }) {
		r.hasNotedQuote = true
		r.table.NoteAt(r.table.Line,
			"a quote joins %d lines into one row, though each looks like a row; if it is text, double it and quote its cell",
			len(lines))
	}
}
