package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// An Error is a fault in a model file.
type Error struct {
	File string
	Line int // from 1
	Msg  string
	// Column counts the characters of Source, the text of the line, from 1. It is 0
	// if the format does not tell.
	Column int
	Source string

	cause *option.Message // Msg, if that may name an option
}

// NewError returns the error for a line.
func NewError(file string, line int, cause *option.Message) *Error {
	return &Error{File: file, Line: line, Msg: cause.String(), cause: cause}
}

// Unwrap returns the cause, without its place.
func (e *Error) Unwrap() error {
	if e.cause == nil {
		return nil
	}
	return e.cause
}

func (e *Error) Error() string {
	message := text.Visible(fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Msg))
	if e.Column > 0 {
		message += "\n" + text.Point(e.Source, e.Column)
	}
	return message
}

// A File streams the lines of one file, and reports faults in them.
type File struct {
	in     *text.Decoder
	budget *budget.Budget
	Path   string
	Line   int    // the one that messages speak of
	Rest   []byte // what is left of the current chunk
	// StateLines tells where each state is defined, if the format says.
	StateLines []int32
}

// NewFile starts to read a file, which is called by the given path in messages.
func NewFile(in io.Reader, file string, b *budget.Budget) File {
	return File{in: text.NewDecoder(in), budget: b, Path: file}
}

// Fail aborts with an error on the current line. The readers are parsers that fail from any depth, and
// package format catches the error.
func (s *File) Fail(format string, args ...any) {
	abort.With(NewError(s.Path, max(s.Line, 1), option.Sayf(format, args...)))
}

// lineOf returns the line that defines a state, or 1 if that is not known.
func (s *File) lineOf(state model.State) int {
	if int(state) < len(s.StateLines) {
		return int(s.StateLines[state])
	}
	return 1
}

// Chunk returns some whole lines, or nil at the end of the file.
// It aborts if the bytes are no text, and so do the methods that read through it.
func (s *File) Chunk() []byte {
	chunk, err := s.in.Next()
	if decoding, ok := errors.AsType[*text.DecodeError](err); ok {
		s.Line = decoding.Line
		s.Fail("%v", decoding.Cause)
	}
	s.budget.Spend(len(chunk))
	return chunk
}

// Fill reports whether input is left.
func (s *File) Fill() bool {
	if len(s.Rest) == 0 {
		s.Rest = s.Chunk()
	}
	return len(s.Rest) > 0
}

// Skip passes over some bytes, and counts the lines in them.
func (s *File) Skip(n int) {
	s.Line += bytes.Count(s.Rest[:n], []byte{'\n'})
	s.Rest = s.Rest[n:]
}

// NextLine returns the next line that is not blank, trimmed, or nil.
func (s *File) NextLine() []byte {
	for {
		if len(s.Rest) == 0 {
			s.Rest = s.Chunk()
		}
		if s.Rest == nil {
			return nil
		}
		line := s.Rest
		if end := bytes.IndexByte(line, '\n'); end >= 0 {
			s.Rest = line[end+1:]
			line = line[:end]
		} else {
			s.Rest = nil
		}
		s.Line++
		line = Trim(line)
		if len(line) > 0 {
			return line
		}
	}
}

// Trim drops the white space around b.
func Trim(b []byte) []byte {
	// Nearly every line or cell is empty, or starts and ends with visible ASCII.
	if n := len(b); n == 0 || text.IsPrinting(b[0]) && text.IsPrinting(b[n-1]) {
		return b
	}
	return bytes.TrimFunc(b, text.IsSpace)
}

// Fields splits b at white space.
func Fields(b []byte) [][]byte { return bytes.FieldsFunc(b, text.IsSpace) }

// Excerpt quotes a piece of the file for a message.
func Excerpt(b []byte) string {
	if len(b) == 0 {
		return "nothing"
	}
	return "'" + text.Clip(string(b[:min(len(b), 200)]), 40) + "'"
}

// Natural reads a number that is at most limit.
func Natural(b []byte, limit int64) (int64, bool) {
	var n int64
	for _, c := range b {
		digit := int64(c) - '0'
		if digit < 0 || digit > 9 || n > (limit-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, len(b) > 0
}

// A Number is what a file calls a state. Numbers may be sparse, and nothing is
// ever allocated by their size.
type Number int64

// Number reads a natural number, or aborts with what was expected.
func (s *File) Number(b []byte, what string) Number {
	n, ok := Natural(b, math.MaxInt64)
	if !ok {
		s.Fail("expected %s, found %s", what, Excerpt(b))
	}
	return Number(n)
}

// A Numbering gives dense ids, in order of arrival, to the numbers of a file.
type Numbering struct {
	Numbers []Number
	small   []int32 // id plus one, for numbers not far above the count
	large   map[Number]int32
}

// ID returns the id of a number, which is new if the number is.
func (t *Numbering) ID(b *budget.Budget, n Number) int32 {
	if n < Number(len(t.small)) && t.small[n] != 0 {
		return t.small[n] - 1
	}
	id, known := t.large[n]
	if !known {
		id = int32(len(t.Numbers))
		t.Numbers = budget.Append(b, t.Numbers, n)
	}
	// The slice is faster than the map. The bound keeps it in proportion to the file.
	if n < Number(8*len(t.Numbers)+1024) {
		if missing := int(n) + 1 - len(t.small); missing > 0 {
			t.small = budget.Grow(b, t.small, missing)[:n+1]
		}
		t.small[n] = id + 1
	} else if !known {
		if t.large == nil {
			t.large = map[Number]int32{}
		}
		t.large[n] = id
	}
	return id
}

// SplitName cuts the extension, and a ".gz" after it, from a file name.
func SplitName(name string) (base, extension string) {
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	extension = filepath.Ext(name)
	return name[:len(name)-len(extension)], strings.ToLower(strings.TrimPrefix(extension, "."))
}
