// Package table reads the formats of logs. Each gives rows of cells, one row at a time, and converts
// only the columns that have been selected.
package table

import (
	"bytes"
	"errors"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Format is one of those of package logs, by its name.
type Format string

const (
	CSV       Format = "csv"
	JSONLines Format = "jsonl"
	VCD       Format = "vcd"
	Text      Format = "text"
)

// The limits on one row. They keep a file that is no log from filling the memory or the stack.
const (
	longestRow  = 16 << 20
	deepestJSON = 1000
)

// A Column is an index in the cells of a row.
type Column int

// Options say how to read a log. The zero Format is found from its name or content.
type Options struct {
	Format Format
	// Fields is the pattern for a text log, and Clock the signal that samples a waveform.
	Fields, Clock string
	// Live is set if rows may be slow to come.
	Live bool
	// SkipBad leaves out a row that cannot be split.
	SkipBad bool
	// Decimal is "." or ",", or empty if the format decides.
	Decimal string
}

// A reader is one format. Its methods abort at a fault, since they are parsers that may fail at any depth.
type reader interface {
	// next fills in the cells and the line of the next row.
	next() bool
	// column prepares a column for reading.
	column(name string) (_ Column, ok bool)
	// raw returns the row as it is written.
	raw() []byte
}

// A Table is a log that is being read.
type Table struct {
	reader reader
	Name   string
	Format Format
	// Columns has the names that are known so far. Only JSON lines can bring more.
	Columns []string
	// Cells holds the current row until the next is read. A nil cell has no value.
	Cells [][]byte
	// Line is where the current row starts.
	Line     int
	Notation cell.Notation
	// Bad counts the rows that have been left out.
	Bad Tally
	// Timescale is that of a waveform as it is written, and Unit the same in seconds, or nil.
	Timescale string
	Unit      *big.Rat
	Notes     []*option.Message
	// BeforeWait, unless nil, is called whenever more input is needed that may be slow to come.
	BeforeWait func()

	opts Options
	in   *text.Decoder
	// rest has whole lines that have been decoded, and lines counts those that have been taken.
	rest  []byte
	lines int
	// later has the text that comes after rest and has been decoded too, the next piece last.
	later [][]byte
}

// Open reads the head of a log.
func Open(in io.Reader, name string, opts Options) (_ *Table, err error) {
	defer abort.Catch(&err)
	t := &Table{Name: name, Format: opts.Format, opts: opts, Notation: notationOf(opts), in: newDecoder(in, opts.Live)}
	for len(bytes.TrimSpace(t.rest)) == 0 {
		if !t.extend() {
			break
		}
	}
	if t.Format == "" {
		t.Format = guess(name, t.rest, opts)
	}
	if t.Format != JSONLines {
		t.keepLinesWhole()
	}
	t.reader, err = t.newReader()
	if err != nil {
		return nil, err
	}
	return t, nil
}

// newReader returns the reader of the table's format.
func (t *Table) newReader() (reader, error) {
	switch {
	case t.opts.Clock != "" && t.Format != VCD:
		return nil, t.Fault(1, "%v samples a waveform, and this log is read as %s", option.Clock, t.Format)
	case t.opts.Fields != "" && t.Format != Text:
		return nil, t.Fault(1, "%v divides lines of text, and this log is read as %s", option.Fields, t.Format)
	case t.Format == CSV:
		return newCSV(t), nil
	case t.Format == JSONLines:
		return newJSON(t), nil
	case t.Format == VCD:
		return newVCD(t, t.opts.Clock)
	case t.Format == Text:
		return newLines(t, t.opts.Fields)
	}
	return nil, option.Sayf("unknown log format %q", t.Format)
}

func notationOf(opts Options) cell.Notation {
	switch opts.Decimal {
	case ".":
		return cell.GroupedByCommas
	case ",":
		return cell.GroupedByPoints
	}
	return cell.Point
}

func newDecoder(in io.Reader, isLive bool) *text.Decoder {
	d := text.NewDecoder(in)
	d.Live = isLive
	d.LongestLine = longestRow
	d.MarksStrays = true
	d.MayBreak = startsArray
	return d
}

// Next reads a row, and reports whether there was one.
// It aborts at a fault of the log.
func (t *Table) Next() bool {
	for t.reader.next() {
		if t.in == nil || !t.in.HasStrays || bytes.IndexByte(t.reader.raw(), 0) < 0 {
			return true
		}
		t.reject(t.Line, "this row has %s", strayByte)
	}
	return false
}

// Select prepares a column for reading. With JSON lines any name may yet come; see [Table.Lacks].
// It aborts if the name fits several columns.
func (t *Table) Select(name string) (_ Column, ok bool) { return t.reader.column(name) }

// Raw returns the current row as it is written.
func (t *Table) Raw() []byte { return t.reader.raw() }

// IsLive reports whether any row could be slow to come.
func (t *Table) IsLive() bool { return t.in == nil || t.in.Live }

// Lacks reports whether no row so far has had a selected column.
func (t *Table) Lacks(c Column) bool {
	j, isJSON := t.reader.(*jsonReader)
	return isJSON && !j.isSeen[c]
}

// Fault returns the error for a fault of the log.
func (t *Table) Fault(line int, format string, args ...any) error {
	return source.NewError(t.Name, line, option.Sayf(format, args...))
}

// FailAt aborts with a fault of the log.
func (t *Table) FailAt(line int, format string, args ...any) {
	abort.With(t.Fault(line, format, args...))
}

// NoteAt adds a note about a line.
func (t *Table) NoteAt(line int, format string, args ...any) {
	t.Notes = append(t.Notes, option.Sayf("%s:%d: %v", t.Name, line, option.Sayf(format, args...)))
}

// fill reports whether there is any more text.
func (t *Table) fill() bool {
	for n := len(t.later); len(t.rest) == 0 && n > 0; n-- {
		t.rest = t.later[n-1]
		t.later = t.later[:n-1]
	}
	if len(t.rest) > 0 {
		return true
	}
	if t.BeforeWait != nil && t.in.Live {
		t.BeforeWait()
	}
	wasLegacy := t.in.GuessedLegacy()
	var err error
	t.rest, err = t.in.Next()
	if fault, ok := errors.AsType[*text.DecodeError](err); ok {
		t.FailAt(fault.Line, "%v", fault.Cause)
	}
	if t.in.GuessedLegacy() && !wasLegacy {
		t.Notes = append(t.Notes, option.Sayf("%s: %s", t.Name, text.LegacyNote))
	}
	return err == nil
}

// extend adds the next piece of text to the rest, and reports whether there was one.
func (t *Table) extend() bool {
	start := t.rest
	t.rest = nil
	hasMore := t.fill()
	t.rest = append(start, t.rest...)
	return hasMore
}

// keepLinesWhole is for a log that has turned out to be no array of JSON, which the decoder may hand on in pieces.
func (t *Table) keepLinesWhole() {
	t.in.MayBreak = nil
	if bytes.HasSuffix(t.rest, []byte("}")) {
		t.extend()
	}
}

// unread puts back some whole lines.
func (t *Table) unread(lines []byte) {
	t.later = append(t.later, t.rest)
	t.rest = lines
	t.lines -= bytes.Count(lines, []byte("\n"))
}

// nextLine takes a line, without its end.
func (t *Table) nextLine() (line []byte, ok bool) {
	if !t.fill() {
		return nil, false
	}
	t.lines++
	end := bytes.IndexByte(t.rest, '\n')
	if end < 0 {
		line = t.rest
		t.rest = nil
	} else {
		line = t.rest[:end]
		t.rest = t.rest[end+1:]
	}
	return line, true
}

// named finds a column of a format that has a fixed list of them.
func (t *Table) named(name string) (Column, bool) {
	at := slices.Index(t.Columns, name)
	if at >= 0 && slices.Contains(t.Columns[at+1:], name) {
		t.FailAt(max(t.Line, 1), "several columns are called %s", text.Quote(name))
	}
	return Column(at), at >= 0
}

// Suggest returns a hint at the column whose name is nearest to one that the log lacks.
func (t *Table) Suggest(name string) string {
	names := slices.Clone(t.Columns)
	if t.Format == VCD {
		// A signal also answers to the last part of its path.
		for _, path := range t.Columns {
			names = append(names, path[strings.LastIndexByte(path, '.')+1:])
		}
	}
	if hint := text.Suggest(name, names, ast.VariableName); hint != "" || len(t.Columns) == 0 {
		return hint
	}
	return "; it has " + text.Clip(strings.Join(t.Columns, ", "), 100)
}
