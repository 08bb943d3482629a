package formula

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Property is one statement of a property file.
type Property struct {
	Name    string // as given, or else "FILE:LINE"
	Text    string // as written, on one line and without comments; the whole statement if Err is set
	Line    int
	Formula *Formula // nil if Err is set
	Err     error    // a *SyntaxError
	// Semantics is "st", "ct" or "lin" if the statement names one, and else empty.
	// A statement marked [ltl] gives a formula that carries its own.
	Semantics string
	// Fairness holds the conditions that the file states above the property.
	Fairness *Fairness
}

// A Scope remembers the lets of the files that it has read, for the formulas
// and files that follow. The zero value is ready to use, by one goroutine.
type Scope struct {
	// LTL makes the scope read formulas as [ParseLTL] does.
	LTL bool

	pool ast.Pool
	lets map[string]*let
}

// parser returns a parser for one statement. A nil scope is an empty one.
func (s *Scope) parser(file string, line int, source string) *parser {
	if s == nil {
		s = new(Scope)
	}
	if s.lets == nil {
		s.lets = map[string]*let{}
	}
	return &parser{
		lexer:         lexer{file: file, firstLine: line, source: source, ltl: s.LTL},
		scope:         s,
		lets:          s.lets,
		expandedBytes: new(int),
	}
}

// Parse reads one formula. The error is a [*SyntaxError].
func (s *Scope) Parse(source string) (f *Formula, err error) {
	defer abort.Catch(&err)
	p := s.parser("", 1, text.Normal(source))
	p.advance()
	return p.property(), nil
}

// Read reads a property file, called name in messages. A faulty statement,
// even a let, becomes a Property with Err set, and the rest are still read.
// The error is for a file that cannot be read or decoded.
func (s *Scope) Read(r io.Reader, name string) ([]Property, error) {
	if r == nil {
		return nil, errors.New("formula: the reader is nil")
	}
	if s == nil {
		s = new(Scope)
	}
	source, err := text.ReadAll(r, name)
	if err != nil {
		return nil, err
	}
	var properties []Property
	var assumed assumptions
	for line, statement := range text.Statements(source) {
		p := s.parser(name, line, statement)
		property := Property{Name: fmt.Sprintf("%s:%d", name, line), Line: line, Fairness: assumed.fairness}
		property.Err = p.statement(&property, &assumed)
		if property.Err != nil {
			property.Formula = nil
			property.Text = strings.Join(strings.Fields(statement), " ")
		}
		if property.Err != nil || property.Formula != nil {
			properties = append(properties, property)
		}
	}
	return properties, nil
}

// statement reads a let, a condition of fairness, or a property. Only the last gets a Formula.
func (p *parser) statement(property *Property, assumed *assumptions) (err error) {
	defer abort.Catch(&err)
	p.advance()
	start := p.tok.start
	isNamed := p.heading(property)
	if !isNamed && p.tok.isWord("let") {
		p.advance()
		p.define()
		return nil
	}
	if !isNamed && p.atFairness() {
		p.assume(assumed)
		return nil
	}
	body := p.tok.start
	property.Formula = p.property()
	property.Text = p.oneLine(body)
	if assumed.faultyLine > 0 {
		p.fail(start, "this property rests on the fairness condition of line %d, which has an error", assumed.faultyLine)
	}
	return nil
}

var semanticsMark = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\[\s*(\w+)\s*\]\s*:`) })

// heading reads "name:" or "name [lin]:". The name may be quoted, and may hold hyphens.
func (p *parser) heading(property *Property) bool {
	name, end := p.tok.text, p.tok.end
	if p.tok.kind != tQuoted {
		rest := strings.TrimLeftFunc(p.source[p.tok.start:], func(r rune) bool { return r == '-' || text.IsNamePart(r) })
		end = len(p.source) - len(rest)
		name = p.source[p.tok.start:end]
	}
	rest := strings.TrimLeftFunc(p.source[end:], text.IsSpace)
	end = len(p.source) - len(rest)
	switch mark := semanticsMark().FindStringSubmatch(rest); {
	case mark != nil && slices.Contains([]string{"st", "ct", "lin", "ltl"}, mark[1]):
		p.ltl = mark[1] == "ltl"
		end += len(mark[0]) - len(":")
		if !p.ltl {
			property.Semantics = mark[1]
		}
	case mark != nil:
		p.fail(end+1, "expected st, ct, lin or ltl, found '%s'", text.Clip(mark[1], 30))
	case name == "" || !strings.HasPrefix(rest, ":"):
		return false
	}
	property.Name = cmp.Or(name, property.Name)
	p.tok = p.scan(end) // the colon
	p.advance()
	return true
}

// oneLine returns the tokens from start on, with a space for each line break.
func (p *parser) oneLine(start int) string {
	var b strings.Builder
	end := start // of what has been written
	for tok := p.scan(start); tok.kind != tEnd; tok = p.scan(end) {
		if strings.Contains(p.source[end:tok.start], "\n") {
			b.WriteByte(' ')
			end = tok.start
		}
		b.WriteString(p.source[end:tok.end])
		end = tok.end
	}
	return b.String()
}
