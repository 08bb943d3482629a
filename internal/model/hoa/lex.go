package hoa

import (
	"bytes"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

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
		if mark := bytes.Index(l.Rest[:end], []byte("--")); mark > 0 && l.Rest[0] != '@' {
			end = mark // as in "0--END--"
		} else if mark == 0 {
			if closing := bytes.Index(l.Rest[2:end], []byte("--")); closing >= 0 {
				end = closing + 4
			}
		}
	}
	l.text = l.Rest[:end]
	l.Rest = l.Rest[end:]
	if l.is("--ABORT--") {
		l.Fail("the producer abandoned this automaton with --ABORT--")
	}
}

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

func (l *hoaLexer) take(token string) bool {
	found := l.is(token)
	if found {
		l.advance()
	}
	return found
}

func (l *hoaLexer) expected(what string) {
	if l.kind == hoaEnd {
		l.Fail("expected %s, found the end of the file", what)
	}
	l.Fail("expected %s, found %s", what, source.Excerpt(l.text))
}

func (l *hoaLexer) atNumber() bool { return l.kind == hoaWord && l.text[0]-'0' <= 9 }

func (l *hoaLexer) takeNumber(what string) source.Number {
	if !l.atNumber() {
		l.expected(what)
	}
	n := l.Number(l.text, what)
	l.advance()
	return n
}
