package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// maxConstant keeps every sum along a plan far inside an int64.
const maxConstant = 1_000_000_000

// An Error is a fault in a domain or a formula. It shows its line with a caret.
type Error struct{ message string }

func (e *Error) Error() string { return e.message }

// A token's text is empty at the end of the input.
type token struct {
	text       string
	start, end int
}

var (
	reserved = []string{"forall", "exists", "where", "and", "or", "in", "inf"}
	// spellings gives the meaning of what may be pasted from a paper.
	spellings = map[rune]string{'¬': "!", '∧': "&", '∨': "|", '→': "->", '⇒': "=>", '∞': "inf", '−': "-", '∈': "in"}
)

// A lexer has the current token, and the names that have been declared so far.
type lexer struct {
	file      string
	firstLine int
	source    string
	tok       token
	lastEnd   int
	domain    *Domain
	vars      map[string]VarID
	values    []map[string]ValueID // by variable
}

// fail aborts with an error at an offset. The exported parsers catch it.
func (l *lexer) fail(offset int, format string, args ...any) {
	line, column, source := text.Locate(l.source, offset)
	abort.With(&Error{text.Caret(l.file, l.firstLine+line-1, column, fmt.Sprintf(format, args...), source)})
}

func (l *lexer) expected(what string) {
	if l.tok.text == "" {
		l.fail(l.lastEnd, "expected %s, found the end of the input", what)
	}
	l.fail(l.tok.start, "expected %s, found '%s'", what, text.Clip(l.tok.text, 30))
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isWordPart(r rune) bool {
	return isDigit(r) || r == '_' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}

func (l *lexer) scan(at int) token {
	rest := text.SkipBlanks(l.source[at:])
	at = len(l.source) - len(rest)
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case isWordPart(r):
		size = len(rest) - len(strings.TrimLeftFunc(rest, isWordPart))
	case strings.HasPrefix(rest, "->"), strings.HasPrefix(rest, "=>"):
		size = 2
	case spellings[r] != "":
		return token{spellings[r], at, at + size}
	}
	return token{rest[:size], at, at + size}
}

func (l *lexer) advance() token {
	taken := l.tok
	l.lastEnd = taken.end
	l.tok = l.scan(taken.end)
	return taken
}

func (l *lexer) accept(word string) bool {
	found := l.tok.text == word
	if found {
		l.advance()
	}
	return found
}

// expect takes a word. The others are what else could have come.
func (l *lexer) expect(word string, others ...string) {
	if l.accept(word) {
		return
	}
	if len(others) == 0 {
		l.expected("'" + word + "'")
	}
	l.expected("'" + strings.Join(others, "', '") + "' or '" + word + "'")
}

func (t token) isNumber() bool { return t.text != "" && isDigit(rune(t.text[0])) }

func (l *lexer) name(what string) token {
	if t := l.tok; t.text == "" || t.isNumber() || !isWordPart(rune(t.text[0])) || slices.Contains(reserved, t.text) {
		l.expected(what)
	}
	return l.advance()
}

func (l *lexer) number() int64 {
	if !l.tok.isNumber() || strings.TrimLeftFunc(l.tok.text, isDigit) != "" {
		l.expected("a whole number")
	}
	n, err := strconv.ParseInt(l.tok.text, 10, 64)
	if err != nil || n > maxConstant {
		l.fail(l.tok.start, "this number is larger than the limit of 1,000,000,000")
	}
	l.advance()
	if l.tok.text == "." || l.tok.text == "/" {
		l.fail(l.tok.start, "expected a whole number; choose a smaller unit of time")
	}
	return n
}

// bound reads an end of an interval: a number, perhaps negative, or the one infinity that may stand there.
func (l *lexer) bound(infinite int64) int64 {
	sign := int64(1)
	if l.accept("-") {
		sign = -1
	}
	if sign*Infinity == infinite && l.accept("inf") {
		return infinite
	}
	return sign * l.number()
}

func (l *lexer) interval() Interval {
	at := l.tok.start
	i := Interval{LowOpen: l.accept("(")}
	if !i.LowOpen && !l.accept("[") {
		l.expected("an interval such as [1, 3] or (0, inf)")
	}
	i.Low = l.bound(-Infinity)
	if i.Low == -Infinity && !i.LowOpen {
		l.fail(at, "expected '(' before -inf")
	}
	l.expect(",")
	i.High = l.bound(Infinity)
	if i.High == Infinity {
		l.expect(")")
		i.HighOpen = true
	} else if l.accept(")") {
		i.HighOpen = true
	} else {
		l.expect("]", ")")
	}
	if _, ok := i.Intersect(i); !ok {
		l.fail(at, "the interval %v is empty", i)
	}
	return i
}

// duration reads an interval with no negative number in it.
func (l *lexer) duration() Interval {
	at := l.tok.start
	i := l.interval()
	if i.Low < 0 {
		l.fail(at, "a length of time cannot be negative; only the atoms of a rule may have negative bounds")
	}
	return i
}

// kind reads "(variable = value)".
func (l *lexer) kind() Kind {
	l.expect("(")
	name := l.name("a variable")
	v, ok := l.vars[name.text]
	if !ok {
		var names []string
		for _, v := range l.domain.Vars {
			names = append(names, v.Name)
		}
		l.fail(name.start, "unknown variable %s: it is not declared above%s", name.text, text.Suggest(name.text, names, strings.Clone))
	}
	l.expect("=")
	k := Kind{v, l.value(v, l.name("a value"))}
	l.expect(")")
	return k
}

func (l *lexer) value(v VarID, name token) ValueID {
	id, ok := l.values[v][name.text]
	if !ok {
		var names []string
		for _, value := range l.domain.Vars[v].Values {
			names = append(names, value.Name)
		}
		l.fail(name.start, "unknown value %s of the variable %s%s", name.text, l.domain.Vars[v].Name,
			text.Suggest(name.text, names, strings.Clone))
	}
	return id
}
