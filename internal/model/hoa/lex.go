package hoa

import (
	"bytes"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A hoaKind is a kind of token.
type hoaKind uint8

const (
	hoaEnd    hoaKind = iota
	hoaHeader         // a name and its colon
	hoaWord           // an identifier, a number, an @alias or a --MARK--
	hoaString
	hoaSymbol
)

// A hoaLexer streams the tokens of a HOA file, whose lines mean nothing.
type hoaLexer struct {
	*source.Reader
	kind hoaKind
	text []byte
}

// skipBlanks passes over white space and comments, which nest.
func (l *hoaLexer) skipBlanks() {
	for depth, opened := 0, 0; ; {
		if !l.Fill() {
			if depth > 0 {
				l.Line = opened
				l.Fail("the comment is never closed")
			}
			return
		}
		switch r, size := utf8.DecodeRune(l.Rest); {
		case r == '/' && bytes.HasPrefix(l.Rest, []byte("/*")):
			depth++
			if depth == 1 {
				opened = l.Line
			}
			l.Skip(2)
		case depth > 0 && bytes.HasPrefix(l.Rest, []byte("*/")):
			depth--
			l.Skip(2)
		case depth > 0 || text.IsSpace(r):
			l.Skip(size)
		default:
			return
		}
	}
}

// advance makes the next token the current one.
func (l *hoaLexer) advance() {
	l.skipBlanks()
	end := 0
	for end < len(l.Rest) && (source.IsNameByte[l.Rest[end]] || l.Rest[end] == '-' || end == 0 && l.Rest[0] == '@') {
		end++
	}
	switch {
	case len(l.Rest) == 0:
		l.kind = hoaEnd
	case l.Rest[0] == '"':
		l.quoted()
		return
	case end == 0:
		l.kind = hoaSymbol
		_, end = utf8.DecodeRune(l.Rest)
	case end < len(l.Rest) && l.Rest[end] == ':':
		l.kind = hoaHeader
		end++
	default:
		l.kind = hoaWord
		end = firstWordLen(l.Rest[:end])
	}
	l.text = l.Rest[:end]
	l.Rest = l.Rest[end:]
	if l.is("--ABORT--") {
		l.Fail("the producer abandoned this automaton with --ABORT--")
	}
}

// firstWordLen returns the length of the first token in a run of letters and dashes.
// A mark needs no space around it: "0--END--" is two tokens.
func firstWordLen(run []byte) int {
	dashes := []byte("--")
	mark := bytes.Index(run, dashes)
	if mark > 0 && run[0] != '@' {
		return mark
	}
	if mark == 0 {
		if closing := bytes.Index(run[2:], dashes); closing >= 0 {
			return closing + 4
		}
	}
	return len(run)
}

// quoted reads a string, and drops its backslashes.
func (l *hoaLexer) quoted() {
	opened := l.Line
	l.kind = hoaString
	l.text = nil
	for l.Skip(1); l.Fill() && l.Rest[0] != '"'; l.Skip(1) {
		if l.Rest[0] == '\\' && len(l.Rest) > 1 {
			l.Skip(1)
		}
		l.text = append(l.text, l.Rest[0])
	}
	if len(l.Rest) == 0 {
		l.Line = opened
		l.Fail("the quote is never closed")
	}
	l.Skip(1)
}

func (l *hoaLexer) is(token string) bool { return l.kind != hoaString && string(l.text) == token }

// take passes over the current token if it is the given one.
func (l *hoaLexer) take(token string) bool {
	found := l.is(token)
	if found {
		l.advance()
	}
	return found
}

// expected fails at the current token.
func (l *hoaLexer) expected(what string) {
	if l.kind == hoaEnd {
		l.Fail("expected %s, found the end of the file", what)
	}
	l.Fail("expected %s, found %s", what, source.Excerpt(l.text))
}

func (l *hoaLexer) atNumber() bool { return l.kind == hoaWord && text.IsDigit(l.text[0]) }

func (l *hoaLexer) takeNumber(what string) source.Number {
	if !l.atNumber() {
		l.expected(what)
	}
	n := l.Number(l.text, what)
	l.advance()
	return n
}
