package kripke

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/text"
)

// A source streams the lines of one file, and reports faults in them.
type source struct {
	in     *text.Decoder
	budget *budget.Budget
	file   string
	line   int
	rest   []byte
	// stateLines tells where each state is defined, if the format says.
	stateLines []int32
}

func newSource(in io.Reader, file string, b *budget.Budget) source {
	return source{in: text.NewDecoder(in), budget: b, file: file}
}

// fail abandons the file; abort.Catch picks the error up.
func (s *source) fail(format string, args ...any) {
	panic(&ParseError{s.file, max(s.line, 1), fmt.Sprintf(format, args...)})
}

func (s *source) lineOf(state State) int {
	if int(state) < len(s.stateLines) {
		return int(s.stateLines[state])
	}
	return 1
}

// chunk returns some whole lines, or nil at the end of the file.
func (s *source) chunk() []byte {
	chunk, err := s.in.Next()
	if decoding, ok := errors.AsType[*text.DecodeError](err); ok {
		s.line = decoding.Line
		s.fail("%v", decoding.Cause)
	}
	s.budget.Spend(len(chunk))
	return chunk
}

// fill reports whether input is left.
func (s *source) fill() bool {
	if len(s.rest) == 0 {
		s.rest = s.chunk()
	}
	return len(s.rest) > 0
}

// skip passes over some bytes, and counts the lines in them.
func (s *source) skip(n int) {
	s.line += bytes.Count(s.rest[:n], []byte{'\n'})
	s.rest = s.rest[n:]
}

// nextLine returns the next line that is not blank, trimmed, or nil.
func (s *source) nextLine() []byte {
	for {
		if len(s.rest) == 0 {
			if s.rest = s.chunk(); s.rest == nil {
				return nil
			}
		}
		line := s.rest
		if end := bytes.IndexByte(line, '\n'); end >= 0 {
			line, s.rest = line[:end], line[end+1:]
		} else {
			s.rest = nil
		}
		s.line++
		if line = trim(line); len(line) > 0 {
			return line
		}
	}
}

func trim(b []byte) []byte {
	if n := len(b); n > 0 && '!' <= b[0] && b[0] <= '~' && '!' <= b[n-1] && b[n-1] <= '~' {
		return b
	}
	return bytes.TrimFunc(b, text.IsSpace)
}

func fields(b []byte) [][]byte { return bytes.FieldsFunc(b, text.IsSpace) }

// excerpt quotes a piece of the file for a message.
func excerpt(b []byte) string {
	if len(b) == 0 {
		return "nothing"
	}
	return "'" + text.Clip(string(b[:min(len(b), 200)]), 40) + "'"
}

// natural reads a number that is at most limit.
func natural(b []byte, limit int64) (int64, bool) {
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

// A number is what a file calls a state. Numbers may be sparse, and nothing is
// ever allocated by their size.
type number int64

func (s *source) number(b []byte, what string) number {
	n, ok := natural(b, math.MaxInt64)
	if !ok {
		s.fail("expected %s, found %s", what, excerpt(b))
	}
	return number(n)
}

// A numbering gives dense ids, in order of arrival, to the numbers of a file.
type numbering struct {
	numbers []number
	small   []int32 // id plus one, for numbers not far above the count
	large   map[number]int32
}

func (t *numbering) id(b *budget.Budget, n number) int32 {
	if n < number(len(t.small)) && t.small[n] != 0 {
		return t.small[n] - 1
	}
	id, known := t.large[n]
	if !known {
		id = int32(len(t.numbers))
		t.numbers = budget.Append(b, t.numbers, n)
	}
	if n < number(8*len(t.numbers)+1024) {
		if missing := int(n) + 1 - len(t.small); missing > 0 {
			t.small = budget.Grow(b, t.small, missing)[:n+1]
		}
		t.small[n] = id + 1
	} else if !known {
		if t.large == nil {
			t.large = map[number]int32{}
		}
		t.large[n] = id
	}
	return id
}
