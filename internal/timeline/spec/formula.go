package spec

import (
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

const (
	// maxDepth bounds nesting, so that every later stage may recurse.
	maxDepth = 10_000
	// maxRepeated bounds the operators that W writes out a second time.
	maxRepeated = 1_000_000
)

// A Property is a formula with its name, or the reason why it is none.
type Property struct {
	Name, Text string
	Formula    *Formula
	Err        error
}

// ParseFormula reads one formula about the domain.
func (d *Domain) ParseFormula(source string) Property {
	p := Property{Name: source, Text: source}
	p.Formula, p.Err = d.parser("-f", 1, source).whole(nil)
	return p
}

// ReadFormulas reads a file of formulas, one a line, each perhaps after "name:".
func (d *Domain) ReadFormulas(r io.Reader, name string) (properties []Property, err error) {
	source, err := text.ReadAll(r, name)
	for line, statement := range text.Statements(source) {
		p := Property{Name: fmt.Sprintf("%s:%d", name, line)}
		p.Formula, p.Err = d.parser(name, line, statement).whole(&p)
		properties = append(properties, p)
	}
	return properties, err
}

// A formulaParser reads MITL by recursive descent.
type formulaParser struct {
	lexer
	depth int
	// size counts the operators so far, and repeated those of them that come from W.
	size, repeated int
}

func (d *Domain) parser(file string, line int, source string) *formulaParser {
	p := &formulaParser{lexer: lexer{file: file, firstLine: line, source: source, domain: d, vars: map[string]VarID{}}}
	for v, variable := range d.Vars {
		p.vars[variable.Name] = VarID(v)
		p.values = append(p.values, map[string]ValueID{})
		for id, value := range variable.Values {
			p.values[v][value.Name] = ValueID(id)
		}
	}
	return p
}

// whole reads to the end, and fills in the name and text of a property, if given.
func (p *formulaParser) whole(property *Property) (f *Formula, err error) {
	defer abort.Catch(&err)
	p.advance()
	if property != nil {
		if p.scan(p.tok.end).text == ":" {
			property.Name = p.name("the name of a property").text
			p.advance()
		}
		var words []string
		for line := range strings.Lines(p.source[p.tok.start:]) {
			line, _, _ = strings.Cut(line, "#")
			words = append(words, strings.Fields(line)...)
		}
		property.Text = strings.Join(words, " ")
	}
	f = p.implication()
	if p.tok.text != "" {
		p.expected("'U', 'W', '&', '|', '->' or the end of the formula")
	}
	return f, nil
}

func not(f *Formula) *Formula { return &Formula{Op: Not, Args: []*Formula{f}} }

// nested calls a parser one level further down.
func (p *formulaParser) nested(parse func() *Formula) *Formula {
	p.depth++
	if p.depth > maxDepth {
		p.fail(p.lastEnd, "the formula is nested deeper than the limit of 10,000")
	}
	f := parse()
	p.depth--
	return f
}

func (p *formulaParser) implication() *Formula {
	f := p.chain("|", Or, func() *Formula { return p.chain("&", And, p.until) })
	if p.accept("->") {
		return &Formula{Op: Or, Args: []*Formula{not(f), p.nested(p.implication)}}
	}
	return f
}

// chain reads operands between separators.
func (p *formulaParser) chain(separator string, op Op, operand func() *Formula) *Formula {
	args := []*Formula{operand()}
	for p.accept(separator) {
		args = append(args, operand())
	}
	if len(args) == 1 {
		return args[0]
	}
	return &Formula{Op: op, Args: args}
}

func (p *formulaParser) until() *Formula {
	before := p.size
	f := p.unary()
	switch {
	case p.accept("U"):
		return &Formula{Op: Until, In: p.window(), Args: []*Formula{f, p.nested(p.until)}}
	case p.accept("W"):
		// "f W g" is "f U g | !(true U !f)", which has f twice.
		left := p.size - before
		p.size += left
		p.repeated += left
		if p.repeated > maxRepeated {
			p.fail(p.lastEnd, "each W repeats its left side, and these do so beyond the limit of 1,000,000 operators")
		}
		if p.hasWindow() {
			p.fail(p.tok.start, "W takes no interval")
		}
		fails := &Formula{Op: Until, In: Always, Args: []*Formula{{Op: True}, not(f)}}
		strong := &Formula{Op: Until, In: Always, Args: []*Formula{f, p.nested(p.until)}}
		return &Formula{Op: Or, Args: []*Formula{strong, not(fails)}}
	}
	return f
}

// hasWindow tells an interval such as (0, 3] from a formula in parentheses.
func (p *formulaParser) hasWindow() bool {
	return p.tok.text == "[" || p.tok.text == "(" && (p.scan(p.tok.end).isNumber() || p.scan(p.tok.end).text == "-")
}

// window reads the optional interval of an operator.
func (p *formulaParser) window() Interval {
	if p.hasWindow() {
		return p.duration()
	}
	return Always
}

func (p *formulaParser) unary() *Formula {
	p.size++
	switch {
	case p.accept("!"):
		return not(p.nested(p.unary))
	case p.accept("F"):
		return &Formula{Op: Eventually, In: p.window(), Args: []*Formula{p.nested(p.unary)}}
	case p.accept("G"):
		return not(&Formula{Op: Eventually, In: p.window(), Args: []*Formula{not(p.nested(p.unary))}})
	case p.accept("true"):
		return &Formula{Op: True}
	case p.accept("false"):
		return not(&Formula{Op: True})
	case p.accept("start"):
		return &Formula{Op: Event, Side: Start, Kind: p.kind()}
	case p.accept("end"):
		return &Formula{Op: Event, Side: End, Kind: p.kind()}
	case !p.accept("("):
		p.expected("a formula: start(x = v), end(x = v), true, false, '!', F, G or '('")
	}
	f := p.nested(p.implication)
	p.expect(")", "U", "W", "&", "|", "->")
	return f
}
