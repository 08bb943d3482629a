package formula

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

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
}

// A Scope remembers the lets of the files that it has read, for the formulas
// and files that follow. The zero value is ready to use, by one goroutine.
type Scope struct {
	// LTL makes the scope read formulas as [ParseLTL] does.
	LTL bool

	pool ast.Pool
	lets map[string]*let
}

// Parse reads one formula. The error is a [*SyntaxError].
func (s *Scope) Parse(source string) (f *Formula, err error) {
	defer abort.Catch(&err)
	if s == nil {
		s = new(Scope)
	}
	p := parser{lexer: lexer{firstLine: 1, source: text.Normal(source)}, scope: s}
	p.advance()
	return p.property(p.whole()), nil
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
	for line, statement := range text.Statements(source) {
		p := parser{lexer: lexer{file: name, firstLine: line, source: statement}, scope: s}
		property := Property{Name: fmt.Sprintf("%s:%d", name, line), Line: line}
		if property.Err = p.statement(&property); property.Err != nil {
			property.Text = strings.Join(strings.Fields(statement), " ")
		}
		if property.Err != nil || property.Formula != nil {
			properties = append(properties, property)
		}
	}
	return properties, nil
}

func (p *parser) statement(property *Property) (err error) {
	defer abort.Catch(&err)
	p.advance()
	if p.tok.kind == tName && p.tok.text == "let" && p.peek().kind != tColon {
		p.advance()
		p.define()
		return nil
	}
	if name, ok := p.propertyName(); ok {
		property.Name = name
	}
	start := p.tok.start
	property.Formula = p.property(p.whole())
	property.Text = p.oneLine(start)
	return nil
}

// propertyName reads "name:". The name may be quoted, and may hold hyphens.
func (p *parser) propertyName() (string, bool) {
	name, end := p.tok.text, p.tok.end
	if p.tok.kind != tQuoted {
		rest := strings.TrimLeftFunc(p.source[p.tok.start:], func(r rune) bool { return r == '-' || text.IsNamePart(r) })
		end = len(p.source) - len(rest)
		name = p.source[p.tok.start:end]
	}
	if r, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(p.source[end:], text.IsSpace)); r != ':' || name == "" {
		return "", false
	}
	p.tok = p.scan(end)
	p.advance()
	return name, true
}

// oneLine returns the tokens from start on, with a space for each line break.
func (p *parser) oneLine(start int) string {
	var b strings.Builder
	for end, tok := start, p.scan(start); tok.kind != tEnd; end, tok = tok.end, p.scan(tok.end) {
		if strings.Contains(p.source[end:tok.start], "\n") {
			b.WriteByte(' ')
			end = tok.start
		}
		b.WriteString(p.source[end:tok.end])
	}
	return b.String()
}
