package smv

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A file is the text of a program, or of an expression in a formula.
type file struct {
	name, text string
	// Both are found when first needed.
	lineEnds []int
	markers  []marker
}

// A marker is a line of the C preprocessor's, such as `# 12 "main.smv"`. It gives the
// name and the number that the line after it has in the file that people wrote.
type marker struct {
	at   int // the line of the marker itself
	name string
	line int
}

var markerPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^#[ \t]*(?:line[ \t]+)?(\d{1,9})(?:[ \t]+"((?:[^"\\\n]|\\.)*)")?[ \t\d]*(?:\n|$)`)
})

// markerAt returns the text, the line and the name of a marker that starts at an offset, or nil.
func (f *file) markerAt(offset int) []string {
	if !strings.HasPrefix(f.text[offset:], "#") || offset > 0 && f.text[offset-1] != '\n' {
		return nil
	}
	return markerPattern().FindStringSubmatch(f.text[offset:])
}

// index finds the ends of the lines, and the markers.
func (f *file) index() {
	f.lineEnds = []int{-1}
	name := f.name
	offset := 0
	for line := range strings.Lines(f.text) {
		if parts := f.markerAt(offset); parts != nil {
			number, _ := strconv.Atoi(parts[1])
			name = cmp.Or(parts[2], name)
			f.markers = append(f.markers, marker{len(f.lineEnds), name, number})
		}
		offset += len(line)
		if strings.HasSuffix(line, "\n") {
			f.lineEnds = append(f.lineEnds, offset-1)
		}
	}
}

// A place is where something stands in a file.
type place struct {
	file   *file
	offset int
}

// origin returns the file and the line of a place, as the markers give them.
func (at place) origin() (name string, line int) {
	f := at.file
	if f.lineEnds == nil {
		f.index()
	}
	line, _ = slices.BinarySearch(f.lineEnds, at.offset)
	above, _ := slices.BinarySearchFunc(f.markers, line, func(m marker, line int) int { return m.at - line })
	if above == 0 {
		return f.name, line
	}
	m := f.markers[above-1]
	return m.name, m.line + line - m.at - 1
}

func (at place) line() int {
	_, line := at.origin()
	return line
}

// where returns "FILE:LINE".
func (at place) where() string {
	name, line := at.origin()
	return fmt.Sprintf("%s:%d", name, line)
}

// errorf returns an error that shows the place.
func (at place) errorf(format string, args ...any) *source.Error {
	name, line := at.origin()
	_, column, shown := text.Locate(at.file.text, at.offset)
	return &source.Error{File: name, Line: line, Msg: fmt.Sprintf(format, args...), Column: column, Source: shown}
}

// fail aborts with an error at the place. Parsing and flattening recurse too deeply to return their
// errors.
func (at place) fail(format string, args ...any) { abort.With(at.errorf(format, args...)) }

type tokenKind uint8

const (
	tEnd tokenKind = iota
	tName
	tNumber
	tWord // a constant such as 0ud4_9
	tSymbol
)

type token struct {
	kind  tokenKind
	text  string
	place place
}

func (t token) end() int { return t.place.offset + len(t.text) }

// symbols lists each before its prefixes.
var symbols = []string{"(", ")", "&", "|", "=", ";", ",", "<->", "->", ":=", "::", "..", "!=", "<=", ">=", "<<", ">>"}

func isNameStart(c byte) bool { return text.IsLetter(c) || c == '_' }
func isNamePart(c byte) bool {
	return isNameStart(c) || text.IsDigit(c) || c == '$' || c == '#' || c == '-'
}

// skip passes over blanks, comments and line markers.
func (f *file) skip(at int) int {
	for at < len(f.text) {
		switch rest := f.text[at:]; {
		case rest[0] == ' ' || rest[0] == '\n' || rest[0] == '\t':
			at++
		case strings.HasPrefix(rest, "--"), f.markerAt(at) != nil:
			line, _, _ := strings.Cut(rest, "\n")
			at += len(line)
		case strings.HasPrefix(rest, "/--"):
			length := strings.Index(rest[3:], "--/")
			if length < 0 {
				place{f, at}.fail("this comment is never closed by --/")
			}
			at += len("/--") + length + len("--/")
		case rest[0] > ' ' && rest[0] < utf8.RuneSelf:
			return at
		default:
			r, size := utf8.DecodeRuneInString(rest)
			if !text.IsSpace(r) {
				return at
			}
			at += size
		}
	}
	return at
}

// scan returns the first token from an offset on.
func (f *file) scan(offset int) token {
	at := place{f, f.skip(offset)}
	rest := f.text[at.offset:]
	// run returns the start of the rest, up to the first byte after from that does not belong.
	run := func(from int, belongs func(byte) bool) string {
		for from < len(rest) && belongs(rest[from]) {
			from++
		}
		return rest[:from]
	}
	switch {
	case rest == "":
		return token{tEnd, "", place{f, offset}}
	case isNameStart(rest[0]):
		name := run(1, isNamePart)
		if strings.HasSuffix(name, "-") && strings.HasPrefix(rest[len(name):], ">") { // as in p->q
			name = name[:len(name)-1]
		}
		return token{tName, name, at}
	case text.IsDigit(rest[0]):
		number := run(1, text.IsDigit)
		word := run(1, func(c byte) bool { return isNameStart(c) || text.IsDigit(c) })
		if number == "0" && strings.Contains(word, "_") {
			return token{tWord, word, at}
		}
		if after := rest[len(number):]; len(after) > 1 && after[0] == '.' && text.IsDigit(after[1]) {
			at.fail("real numbers belong to nuXmv, and are not read")
		}
		return token{tNumber, number, at}
	case rest[0] == '#' || rest[0] == '@':
		return token{tSymbol, run(1, isNameStart), at}
	}
	for _, symbol := range symbols {
		if symbol[0] == rest[0] && strings.HasPrefix(rest, symbol) {
			return token{tSymbol, symbol, at}
		}
	}
	_, size := utf8.DecodeRuneInString(rest)
	return token{tSymbol, rest[:size], at}
}

// oneLine returns the tokens between two offsets, with one space wherever any stand between them.
func (f *file) oneLine(from, to int) string {
	var b strings.Builder
	for t := f.scan(from); t.kind != tEnd && t.place.offset < to; t = f.scan(from) {
		if t.place.offset > from && b.Len() > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
		from = t.end()
	}
	return b.String()
}
