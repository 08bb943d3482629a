package scan

import (
	"bytes"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
)

// A detail says how much of the text of each row is passed on. Each includes those before it.
type detail uint8

const (
	noText detail = iota
	timeText
	fieldText
	rawText
)

// An entry says where and when a row is. Its turn is its place among the rows that are swept, of any run.
type entry struct {
	row, line, turn int64
	time            cell.Time
	textEnd         int
	hasTime         bool
}

// A row is an entry with all that belongs to it.
type row struct {
	entry entry
	sweep.Row
	text []byte
	// hasEnd is set if End is a time.
	hasEnd bool
}

// A shape says what a list has of each row: so many bits and values, and perhaps its time, or its entry and its text.
type shape struct {
	width, columns        int
	keepsTime, keepsPlace bool
}

// A rowList has some rows in flat arrays. The text of a row is its time, its fields and its raw form, with a
// NUL between them.
type rowList struct {
	bits    []bool
	values  []cell.Value
	times   []cell.Time
	entries []entry
	text    []byte
}

func (l *rowList) textOf(i int) []byte {
	if i == 0 {
		return l.text[:l.entries[0].textEnd]
	}
	return l.text[l.entries[i-1].textEnd:l.entries[i].textEnd]
}

// read fills in a row, all but its Begin, its End and its Next. It refers to the list.
func (l *rowList) read(i int, s *shape, into *row) {
	into.Bits = l.bits[i*s.width : (i+1)*s.width : (i+1)*s.width]
	into.Values = l.values[i*s.columns : (i+1)*s.columns]
	if s.keepsPlace {
		into.entry = l.entries[i]
		into.text = l.textOf(i)
	} else if s.keepsTime {
		into.entry.time = l.times[i]
	}
}

// add appends a copy of a row.
func (l *rowList) add(r *row, s *shape) {
	l.bits = append(l.bits, r.Bits...)
	if s.columns > 0 {
		l.values = append(l.values, r.Values...)
	}
	if s.keepsPlace {
		l.text = append(l.text, r.text...)
		l.entries = append(l.entries, r.entry)
		l.entries[len(l.entries)-1].textEnd = len(l.text)
	} else if s.keepsTime {
		l.times = append(l.times, r.entry.time)
	}
}

func (l *rowList) time(i int, s *shape) cell.Time {
	if s.keepsPlace {
		return l.entries[i].time
	}
	return l.times[i]
}

// drop takes out the first n rows, of which there must be some.
func (l *rowList) drop(n int, s *shape) {
	l.bits = slices.Delete(l.bits, 0, n*s.width)
	l.values = slices.Delete(l.values, 0, n*s.columns)
	if s.keepsPlace {
		size := l.entries[n-1].textEnd
		l.text = slices.Delete(l.text, 0, size)
		l.entries = slices.Delete(l.entries, 0, n)
		for i := range l.entries {
			l.entries[i].textEnd -= size
		}
	} else if s.keepsTime {
		l.times = slices.Delete(l.times, 0, n)
	}
}

// emptied returns a list with no rows, which has the memory of this one.
func (l *rowList) emptied() rowList {
	return rowList{l.bits[:0], l.values[:0], l.times[:0], l.entries[:0], l.text[:0]}
}

// appendPart adds a cell to the text of a row. Only an escape of JSON can give it a NUL.
func appendPart(text, part []byte) []byte {
	// Most cells have one byte, for which a comparison is quicker than a search.
	if len(part) > 1 && bytes.IndexByte(part, 0) >= 0 || string(part) == "\x00" {
		part = bytes.ReplaceAll(part, []byte{0}, []byte(`\0`))
	}
	return append(text, part...)
}

func partsOf(text []byte) []string { return strings.Split(string(text), "\x00") }

// partOf returns one part of the text of a row, or nil if that is empty.
func partOf(text []byte, index int) (part []byte) {
	for range index + 1 {
		part, text, _ = bytes.Cut(text, []byte{0})
	}
	if len(part) == 0 {
		return nil
	}
	return part
}

func timeOf(text []byte) []byte { return partOf(text, 0) }
