package kripke

import (
	"bytes"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/text"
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
	*reader
	kind hoaKind
	text []byte
}

func (l *hoaLexer) skipBlanks() {
	for depth, opened := 0, 0; ; {
		if !l.fill() {
			if depth > 0 {
				l.line = opened
				l.fail("the comment is never closed")
			}
			return
		}
		switch r, size := utf8.DecodeRune(l.rest); {
		case r == '/' && bytes.HasPrefix(l.rest, []byte("/*")):
			if depth++; depth == 1 {
				opened = l.line
			}
			l.skip(2)
		case depth > 0 && bytes.HasPrefix(l.rest, []byte("*/")):
			depth--
			l.skip(2)
		case depth > 0 || text.IsSpace(r):
			l.skip(size)
		default:
			return
		}
	}
}

func (l *hoaLexer) advance() {
	l.skipBlanks()
	end := 0
	for end < len(l.rest) && (isNameByte[l.rest[end]] || l.rest[end] == '-' || end == 0 && l.rest[0] == '@') {
		end++
	}
	switch {
	case len(l.rest) == 0:
		l.kind = hoaEnd
	case l.rest[0] == '"':
		l.quoted()
		return
	case end == 0:
		l.kind = hoaSymbol
		_, end = utf8.DecodeRune(l.rest)
	case end < len(l.rest) && l.rest[end] == ':':
		l.kind = hoaHeader
		end++
	default:
		l.kind = hoaWord
		if mark := bytes.Index(l.rest[:end], []byte("--")); mark > 0 && l.rest[0] != '@' {
			end = mark // as in "0--END--"
		} else if mark == 0 {
			if closing := bytes.Index(l.rest[2:end], []byte("--")); closing >= 0 {
				end = closing + 4
			}
		}
	}
	l.text, l.rest = l.rest[:end], l.rest[end:]
	if l.is("--ABORT--") {
		l.fail("the producer abandoned this automaton with --ABORT--")
	}
}

func (l *hoaLexer) quoted() {
	opened := l.line
	l.kind, l.text = hoaString, nil
	for l.skip(1); l.fill() && l.rest[0] != '"'; l.skip(1) {
		if l.rest[0] == '\\' && len(l.rest) > 1 {
			l.skip(1)
		}
		l.text = append(l.text, l.rest[0])
	}
	if len(l.rest) == 0 {
		l.line = opened
		l.fail("the quote is never closed")
	}
	l.skip(1)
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
		l.fail("expected %s, found the end of the file", what)
	}
	l.fail("expected %s, found %s", what, excerpt(l.text))
}

func (l *hoaLexer) atNumber() bool { return l.kind == hoaWord && l.text[0]-'0' <= 9 }

func (l *hoaLexer) takeNumber(what string) number {
	if !l.atNumber() {
		l.expected(what)
	}
	n := l.number(l.text, what)
	l.advance()
	return n
}
