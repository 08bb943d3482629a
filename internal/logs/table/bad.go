package table

import (
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// strayByte describes what the decoder has marked with a NUL.
const strayByte = "a NUL byte, or one that is not UTF-8 though other text is: " +
	"the file is binary, mixes encodings, or is UTF-16 without a byte-order mark"

// A Tally counts the lines that something is wrong with.
type Tally struct {
	Count, FirstLine int
}

// Add counts a line.
func (t *Tally) Add(line int) { *t = t.Plus(Tally{1, line}) }

// Plus returns the tally of the lines of two.
func (t Tally) Plus(u Tally) Tally {
	if t.Count == 0 || u.Count > 0 && u.FirstLine < t.FirstLine {
		t.FirstLine = u.FirstLine
	}
	t.Count += u.Count
	return t
}

// Report adds a note with a tally to a list, unless it has counted nothing. The format gets the count, as in "3 lines".
func (t *Table) Report(notes []*option.Message, tally Tally, noun, format string) []*option.Message {
	if tally.Count == 0 {
		return notes
	}
	which := "the first is here"
	if tally.Count == 1 {
		which = "it is here"
	}
	what := option.Sayf(format, text.Count(tally.Count, noun))
	return append(notes, option.Sayf("%s:%d: %v; %s", t.Name, tally.FirstLine, what, which))
}

// Tallies returns the notes that count what has been wrong so far, but for the bad rows.
func (t *Table) Tallies() (notes []*option.Message) {
	if r, isText := t.reader.(*lineReader); isText {
		notes = t.Report(notes, r.misses, "line", "the pattern of the fields does not match %s")
		notes = t.Report(notes, r.strays, "line", "bytes that are no text are read as U+FFFD in %s")
	}
	return notes
}

// BadRow returns the error for a row that can be left out.
func (t *Table) BadRow(line int, format string, args ...any) error {
	return t.Fault(line, "%v (%v leaves such rows out)", option.Sayf(format, args...), option.SkipBad)
}

// reject counts a row that cannot be split, or aborts if such rows are not skipped.
func (t *Table) reject(line int, format string, args ...any) {
	if !t.opts.SkipBad {
		abort.With(t.BadRow(line, format, args...))
	}
	t.Bad.Add(line)
}
