package formula

import (
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

type tokenKind uint8

const (
	tEnd tokenKind = iota
	tName
	tQuoted
	tNumber
	tPattern
	tState
	tTrue
	tFalse
	tEps
	tNot
	tAnd // The binary connectives run from here to tIff.
	tOr
	tImplies
	tIff
	tCompare
	tOpenAngle
	tOpenSquare
	tCloseSquare
	tLeadsTo // ~>
	tTense   // a symbol for X, F or G, with that letter as its text
	tOpen
	tClose
	tOpenBrace
	tCloseBrace
	tThen // ;
	tStar
	tPlus
	tMinus
	tMaybe // ?
	tPower // ^
	tRange // ..
	tComma
	tColon
	tDollar
	tPercent
	tSlash // of a fraction
	tOther
)

// A token is a word or a symbol. The parser may make the one in hand longer, where its place allows
// more than a lexer could know: p[3] is a name, and 1.5h a time.
type token struct {
	kind       tokenKind
	cmp        ast.Cmp // of a tCompare
	text       string  // of a name, number, pattern or state
	start, end int     // offsets in the source
}

func (t token) isWord(word string) bool { return t.kind == tName && t.text == word }

func (t token) isConnective() bool { return t.kind >= tAnd && t.kind <= tIff }

// symbols lists every spelling of the operators, each before its prefixes.
var symbols = []struct {
	spelling string
	kind     tokenKind
	cmp      ast.Cmp
}{
	{"(", tOpen, 0}, {")", tClose, 0}, {"{", tOpenBrace, 0}, {"}", tCloseBrace, 0},
	{"~>", tLeadsTo, 0}, {"↝", tLeadsTo, 0}, {"]", tCloseSquare, 0},
	{"&&", tAnd, 0}, {"&", tAnd, 0}, {"∧", tAnd, 0},
	{"||", tOr, 0}, {"|", tOr, 0}, {"∨", tOr, 0}, {"∪", tOr, 0},
	{"<->", tIff, 0}, {"<=>", tIff, 0}, {"↔", tIff, 0}, {"⇔", tIff, 0}, {"⟺", tIff, 0},
	{"->", tImplies, 0}, {"=>", tImplies, 0}, {"→", tImplies, 0}, {"⇒", tImplies, 0}, {"⟹", tImplies, 0},
	{"==", tCompare, ast.Eq}, {"=", tCompare, ast.Eq}, {"!=", tCompare, ast.Ne}, {"≠", tCompare, ast.Ne},
	{"<=", tCompare, ast.Le}, {"≤", tCompare, ast.Le}, {">=", tCompare, ast.Ge}, {"≥", tCompare, ast.Ge},
	{"<", tCompare, ast.Lt}, {">", tCompare, ast.Gt},
	{"!", tNot, 0}, {"~", tNot, 0}, {"¬", tNot, 0},
	{"⟨", tOpenAngle, 0}, {"\u3008", tOpenAngle, 0}, {"[", tOpenSquare, 0},
	{";", tThen, 0}, {"·", tThen, 0}, {"⋅", tThen, 0},
	{"*", tStar, 0}, {"∗", tStar, 0}, {"+", tPlus, 0}, {"-", tMinus, 0}, {"−", tMinus, 0}, {"?", tMaybe, 0},
	{"^", tPower, 0}, {"..", tRange, 0}, {",", tComma, 0}, {":", tColon, 0}, {"$", tDollar, 0}, {"%", tPercent, 0},
	{"⊤", tTrue, 0}, {"⊥", tFalse, 0},
}

// tenseSymbols lists the symbols for X, F and G.
var tenseSymbols = []struct{ spelling, letter string }{
	{"[]", "G"}, {"□", "G"}, {"◻", "G"},
	{"<>", "F"}, {"◇", "F"}, {"◊", "F"}, {"♢", "F"},
	{"○", "X"}, {"◯", "X"},
}

var keywords = map[string]tokenKind{"true": tTrue, "false": tFalse, "eps": tEps, "ε": tEps}

// A lexer reads the tokens of one statement.
type lexer struct {
	file      string
	firstLine int
	source    string
	ltl       bool
	tok       token
	lastEnd   int // of the token before tok
}

// fail aborts the statement; abort.Catch picks the error up.
func (l *lexer) fail(offset int, format string, args ...any) {
	line, column, source := text.Locate(l.source, offset)
	abort.With(&SyntaxError{
		File:   l.file,
		Line:   l.firstLine + line - 1,
		Column: column,
		Msg:    fmt.Sprintf(format, args...),
		source: source,
	})
}

// expected fails at the current token, saying what could have come instead.
func (l *lexer) expected(what string) {
	if l.tok.kind == tDollar {
		name, _, _ := strings.Cut(l.peek().text, ".")
		l.fail(l.tok.start, "expected %s, found '$', and no parameter here is called '%s'%s", what, text.Clip(name, 30), l.quotingHint())
	}
	if l.tok.kind == tEnd {
		l.fail(l.lastEnd, "expected %s, found the end of the formula", what)
	}
	l.fail(l.tok.start, "expected %s, found '%s'%s", what, text.Clip(l.source[l.tok.start:l.tok.end], 30), l.quotingHint())
}

// quotingHint is the advice for a token in the middle of a name of SMV's, such as e5.ack-out.
func (l *lexer) quotingHint() string {
	belongs := func(r rune) bool { return text.IsNamePart(r) || strings.ContainsRune("-$[]", r) }
	before := l.source[:l.tok.start]
	after := l.source[l.tok.start:]
	start := before[len(strings.TrimRightFunc(before, belongs)):]
	rest := after[:len(after)-len(strings.TrimLeftFunc(after, belongs))]
	if !text.IsName(start[:text.NameLen(start)], false) || len(rest) < 2 || rest[0] != '-' && rest[0] != '$' {
		return ""
	}
	return fmt.Sprintf("; a name with '%c' in it needs quotes: %s", rest[0], text.Quote(text.Clip(start+rest, 60)))
}

// advance goes on to the next token, and returns the one that it leaves.
func (l *lexer) advance() token {
	taken := l.tok
	next := l.scan(taken.end)
	l.lastEnd = taken.end
	l.tok = next
	return taken
}

// skipTo goes on at an offset inside or after the current token.
func (l *lexer) skipTo(offset int) {
	l.tok.end = offset
	l.advance()
}

func (l *lexer) peek() token { return l.scan(l.tok.end) }

// accept takes the current token if it is of some kind.
func (l *lexer) accept(kind tokenKind) bool {
	if l.tok.kind != kind {
		return false
	}
	l.advance()
	return true
}

// expect takes the current token, which must be of some kind. What describes that kind for the message.
func (l *lexer) expect(kind tokenKind, what string) token {
	if l.tok.kind != kind {
		l.expected(what)
	}
	return l.advance()
}

// scan returns the first token from an offset on. It changes nothing, so the parser may look any way
// ahead.
func (l *lexer) scan(at int) token {
	rest := text.SkipBlanks(l.source[at:])
	at = len(l.source) - len(rest)
	r, size := utf8.DecodeRuneInString(rest)
	tok := token{kind: tOther, start: at, end: at + size}
	switch {
	case rest == "":
		tok.kind = tEnd
	case text.IsNameStart(r):
		tok.kind = tName
		tok.text = rest[:text.NameLen(rest)]
		if name, _, hasDots := strings.Cut(tok.text, ".."); hasDots && l.startsRange(at) {
			tok.text = name
		}
		tok.end = at + len(tok.text)
		if kind, ok := keywords[tok.text]; ok {
			tok.kind = kind
		}
	case '0' <= r && r <= '9':
		tok.kind = tNumber
		tok.text = leadingDigits(rest)
		tok.end = at + len(tok.text)
	case text.IsQuote(r):
		tok.kind = tQuoted
		tok.text, tok.end = l.quoted(at)
	case r == '/' && l.isDivision(at):
		tok.kind = tSlash
	case r == '/':
		tok.kind = tPattern
		tok.text, tok.end = l.pattern(at)
	case r == '@':
		tok.kind = tState
		tok.text = rest[1 : 1+text.NameLen(rest[1:])]
		tok.end += len(tok.text)
		if next, _ := utf8.DecodeRuneInString(rest[1:]); text.IsQuote(next) {
			tok.text, tok.end = l.quoted(at + 1)
		} else if tok.text == "" {
			l.fail(at+1, "expected the name of a state after '@'")
		}
	default:
		for _, s := range tenseSymbols {
			if strings.HasPrefix(rest, s.spelling) {
				return token{kind: tTense, text: s.letter, start: at, end: at + len(s.spelling)}
			}
		}
		for _, s := range symbols {
			if strings.HasPrefix(rest, s.spelling) {
				return token{kind: s.kind, cmp: s.cmp, start: at, end: at + len(s.spelling)}
			}
		}
	}
	return tok
}

func leadingDigits(s string) string { return s[:len(s)-len(strings.TrimLeft(s, "0123456789"))] }

// numerator matches a text that ends with a relation and a number, or a parameter in the place of one.
var numerator = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`([=<>≤≥≠]|\.\.|\bin)\s*\$?[\w.]+\s*$`) })

// isDivision tells the slash in "share(b) > 1/2" from one that opens a pattern. Outside LTL,
// no pattern can follow the right side of a comparison.
func (l *lexer) isDivision(at int) bool {
	const lookBack = 100 // so that a long formula does not take quadratic time
	return !l.ltl && numerator().MatchString(l.source[max(0, at-lookBack):at])
}

// startsRange tells the parameter that opens a range, as in "len in n..m" or "p^n..", from a name with two dots in it.
func (l *lexer) startsRange(at int) bool {
	before := strings.TrimRightFunc(l.source[:at], text.IsSpace)
	if rest, isIn := strings.CutSuffix(before, "in"); isIn {
		last, _ := utf8.DecodeLastRuneInString(rest)
		return rest != "" && !text.IsNamePart(last) // It is the word, and not the end of "begin".
	}
	return strings.HasSuffix(before, "^")
}

// quoted reads the name in quotes that starts at an offset.
func (l *lexer) quoted(at int) (name string, end int) {
	name, size := text.Unquote(l.source[at:])
	if size == 0 || strings.Contains(name, "\n") {
		l.fail(at, "expected a closing quote on the line of this one")
	}
	return name, at + size
}

// pattern reads /.../, in which \/ stands for a slash. All other escapes are left to the matcher.
func (l *lexer) pattern(start int) (pattern string, end int) {
	var b strings.Builder
	for at := start + 1; at < len(l.source) && l.source[at] != '\n'; at++ {
		if l.source[at] == '/' {
			return b.String(), at + 1
		}
		if l.source[at] == '\\' && at+1 < len(l.source) && l.source[at+1] != '\n' {
			at++
			if l.source[at] != '/' {
				b.WriteByte('\\')
			}
		}
		b.WriteByte(l.source[at])
	}
	l.fail(start, "expected a closing '/' on the line of this one")
	return "", 0
}

// modality reads the brackets and the relation that the current token opens.
func (l *lexer) modality() (ast.Op, ast.Relation) {
	op, closers := ast.Diamond, ">⟩\u3009"
	if l.tok.kind == tOpenSquare {
		op, closers = ast.Box, "]"
	}
	inside := strings.TrimLeftFunc(l.source[l.tok.end:], text.IsSpace)
	after := strings.TrimLeftFunc(inside, func(r rune) bool {
		return unicode.IsLetter(r) || unicode.IsMark(r) || strings.ContainsRune("-'’′¯‾", r)
	})
	written := inside[:len(inside)-len(after)]
	start := len(l.source) - len(inside)
	// An inverse may be written with one prime or one bar, as in B' and Ā.
	name := norm.NFD.String(written)
	if plain := strings.TrimRight(name, "'’′¯‾\u0304\u0305"); utf8.RuneCountInString(name[len(plain):]) == 1 {
		name = plain + "bar"
	}
	rel, ok := ast.RelationNamed(name)
	if !ok {
		var names []string
		for r := range ast.NumRelations {
			names = append(names, r.String())
		}
		l.fail(start, "expected the relation of a modality (%s), found '%s'", strings.Join(names, ", "), text.Clip(written, 30))
	}
	after = strings.TrimLeftFunc(after, text.IsSpace)
	closer, size := utf8.DecodeRuneInString(after)
	if !strings.ContainsRune(closers, closer) {
		l.fail(start+len(written), "expected '%c' to close the modality", closers[0])
	}
	l.skipTo(len(l.source) - len(after) + size)
	return op, rel
}
