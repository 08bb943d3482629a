package dot

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// A dotKind is a kind of token.
type dotKind uint8

const (
	dotEnd  dotKind = iota
	dotBare         // a name, a number or a keyword
	dotQuoted
	dotHTML // its text includes the outer angle brackets
	dotSymbol
)

// A dotLexer streams the tokens of the DOT language. The reader's line is that
// on which the current token starts.
type dotLexer struct {
	*source.Reader
	kind dotKind
	text []byte // of a quoted string, without the quotes and not yet decoded
	// linesInside counts the line ends in the current token.
	linesInside int
	// warnedSplit is set once a name such as 1a has got its warning.
	warnedSplit bool
}

// skipBlanks passes over white space and comments.
func (l *dotLexer) skipBlanks() {
	for l.Fill() {
		switch r, size := utf8.DecodeRune(l.Rest); {
		case text.IsSpace(r):
			l.Skip(size)
		case r == '#' || bytes.HasPrefix(l.Rest, []byte("//")):
			comment, _, _ := bytes.Cut(l.Rest, []byte("\n"))
			l.Skip(len(comment))
		case bytes.HasPrefix(l.Rest, []byte("/*")):
			l.skipComment()
		default:
			return
		}
	}
}

func (l *dotLexer) skipComment() {
	opened := l.Line
	l.Skip(2)
	for l.Fill() {
		if end := bytes.Index(l.Rest, []byte("*/")); end >= 0 {
			l.Skip(end + 2)
			return
		}
		l.Skip(len(l.Rest))
	}
	l.Line = opened
	l.Fail("DOT syntax error: the comment is never closed")
}

// advance makes the next token the current one.
func (l *dotLexer) advance() {
	l.Line += l.linesInside
	l.linesInside = 0
	previous := l.Line
	l.skipBlanks()
	size := 0
	switch {
	case len(l.Rest) == 0:
		l.kind = dotEnd
		l.Line = previous
	case l.Rest[0] == '"':
		l.quoted()
		return
	case l.Rest[0] == '<':
		l.html()
		return
	case bytes.HasPrefix(l.Rest, []byte("->")), bytes.HasPrefix(l.Rest, []byte("--")):
		l.kind = dotSymbol
		size = 2
	default:
		l.kind = dotBare
		size = l.bareLen()
		if size == 0 {
			l.kind = dotSymbol
			size = 1
		}
	}
	l.text = l.Rest[:size]
	l.Rest = l.Rest[size:]
}

// bareLen returns the length of the name or the number that comes next.
func (l *dotLexer) bareLen() int {
	number := numberLen(l.Rest)
	end := number
	for end < len(l.Rest) {
		r, size := utf8.DecodeRune(l.Rest[end:])
		if r == '.' || r < utf8.RuneSelf && !text.IsNamePart(r) || text.IsSpace(r) {
			break
		}
		end += size
	}
	if number == 0 {
		return end
	}
	if end > number && !l.warnedSplit {
		l.warnedSplit = true
		l.WarnHere("%s is read as a number and then a name, as Graphviz reads it; quote it if it is one name", source.Excerpt(l.Rest[:end]))
	}
	return number
}

// numberLen returns the length of the numeral, such as -1 or .5, that b starts with.
func numberLen(b []byte) int {
	digits := 0
	point := false
	end := 0
	for ; end < len(b); end++ {
		if c := b[end]; text.IsDigit(c) {
			digits++
		} else if c == '.' && !point {
			point = true
		} else if c != '-' || end > 0 {
			break
		}
	}
	if digits == 0 {
		return 0
	}
	return end
}

// keep adds the next n bytes to the current token.
func (l *dotLexer) keep(n int) {
	l.linesInside += bytes.Count(l.Rest[:n], []byte{'\n'})
	l.text = append(budget.Grow(l.Builder.Budget, l.text, n), l.Rest[:n]...)
	l.Rest = l.Rest[n:]
}

// quoted reads a string, which may span chunks of the file.
func (l *dotLexer) quoted() {
	l.kind = dotQuoted
	l.text = nil
	l.Rest = l.Rest[1:]
	for l.Fill() {
		end := 0
		for ; end < len(l.Rest) && l.Rest[end] != '"'; end++ {
			if l.Rest[end] == '\\' && end+1 < len(l.Rest) {
				end++
			}
		}
		l.keep(end)
		if len(l.Rest) > 0 {
			l.Rest = l.Rest[1:]
			return
		}
	}
	l.Fail("DOT syntax error: the quote is never closed")
}

// html reads up to the '>' that closes the first '<'.
func (l *dotLexer) html() {
	l.kind = dotHTML
	l.text = nil
	for depth := 0; l.Fill(); {
		at := bytes.IndexAny(l.Rest, "<>")
		switch {
		case at < 0:
			at = len(l.Rest) - 1
		case l.Rest[at] == '<':
			depth++
		default:
			depth--
		}
		l.keep(at + 1)
		if depth == 0 {
			return
		}
	}
	l.Fail("DOT syntax error: the '<' of an HTML string is never closed")
}

// skipBlock passes over all text up to the '}' that closes the current '{'.
// That text need not be DOT.
func (l *dotLexer) skipBlock() {
	opened, depth := l.Line, 1
	for quoted := false; depth > 0; l.Skip(1) {
		if !l.Fill() {
			l.Line = opened
			l.Fail("DOT syntax error: the '{' is never closed")
		}
		switch c := l.Rest[0]; {
		case c == '\\' && quoted && len(l.Rest) > 1:
			l.Skip(1)
		case c == '"':
			quoted = !quoted
		case c == '{' && !quoted:
			depth++
		case c == '}' && !quoted:
			depth--
		}
	}
	l.advance()
}

// is reports whether the current token is the given symbol or keyword.
func (l *dotLexer) is(token string) bool {
	return (l.kind == dotSymbol || l.kind == dotBare) && len(l.text) == len(token) && strings.EqualFold(string(l.text), token)
}

// take passes over the current token if it is the given one.
func (l *dotLexer) take(token string) bool {
	found := l.is(token)
	if found {
		l.advance()
	}
	return found
}

// expected fails at the current token.
func (l *dotLexer) expected(what string) {
	found := source.Excerpt(l.text)
	if l.kind == dotEnd {
		found = "the end of the file"
	} else if l.atKeyword() {
		found += ", which needs quotes to be a name"
	}
	l.Fail("DOT syntax error: expected %s, found %s", what, found)
}

var dotKeywords = []string{"node", "edge", "graph", "digraph", "subgraph", "strict"}

func (l *dotLexer) atKeyword() bool { return slices.ContainsFunc(dotKeywords, l.is) }

func (l *dotLexer) atID() bool { return l.kind != dotEnd && l.kind != dotSymbol && !l.atKeyword() }

// A dotID is a decoded identifier: the name of something, or a value.
type dotID struct {
	text string
	html bool
	line int
}

var dotEscapes = strings.NewReplacer(`\\`, `\`, `\"`, `"`, `\n`, "\n", `\l`, "\n", `\r`, "\n", "\\\n", "")

// id reads an identifier, which may be quoted strings joined by '+'.
func (l *dotLexer) id(what string) dotID {
	if !l.atID() {
		l.expected(what)
	}
	kind := l.kind
	line := l.Line
	written := l.text
	l.advance()
	for kind == dotQuoted && l.take("+") {
		if l.kind != dotQuoted {
			l.expected("a quoted string after '+'")
		}
		written = append(budget.Grow(l.Builder.Budget, written, len(l.text)), l.text...)
		l.advance()
	}
	if kind == dotQuoted {
		return dotID{text: text.Normal(dotEscapes.Replace(string(written))), line: line}
	}
	return dotID{string(written), kind == dotHTML, line}
}
