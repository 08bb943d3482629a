package smv

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A parser reads a program by recursive descent.
type parser struct {
	budget  *budget.Budget
	tok     token // the next one
	lastEnd int   // where the one before it ends
	depth   int
	logic   string  // the keyword of the specification that is being read, or ""
	skipped []token // the keywords of the sections that are not read
}

func newParser(f *file, b *budget.Budget) *parser { return &parser{budget: b, tok: f.scan(0)} }

// advance passes over a token, and returns it.
func (p *parser) advance() token {
	p.budget.Spend(4)
	taken := p.tok
	p.lastEnd = taken.end()
	p.tok = p.peek()
	return taken
}

// peek returns the token after the next one.
func (p *parser) peek() token { return p.tok.place.file.scan(p.tok.end()) }

// accept passes over the next token if it is spelt so.
func (p *parser) accept(spelling string) bool {
	if p.tok.text != spelling {
		return false
	}
	p.advance()
	return true
}

// expected fails at the next token.
func (p *parser) expected(what string) {
	switch word := text.Clip(p.tok.text, 30); {
	case p.tok.kind == tEnd:
		p.tok.place.fail("expected %s, found the end of the text", what)
	case word[0] == '#' && len(word) > 1:
		p.tok.place.fail("%s is for the C preprocessor: run cpp on the file first", word)
	case word[0] == '@' && len(word) > 1:
		p.tok.place.fail("%s belongs to nuXmv's timed systems, and is not read", word)
	}
	p.tok.place.fail("expected %s, found '%s'", what, text.Clip(p.tok.text, 30))
}

func (p *parser) expect(spelling string) {
	if p.accept(spelling) {
		return
	}
	// A semicolon is missed at the end of its line, and not at the start of a later one.
	last := place{p.tok.place.file, p.lastEnd}
	if spelling == ";" && last.line() < p.tok.place.line() {
		p.tok.place = last
	}
	p.expected("'" + spelling + "'")
}

func (p *parser) name(what string) token {
	if p.tok.kind != tName || p.atSection() {
		p.expected(what)
	}
	return p.advance()
}

// list reads items between commas, and the symbol that closes them.
func list[T any](p *parser, closer string, item func() T) (items []T) {
	for !p.accept(closer) {
		if items != nil && !p.accept(",") {
			p.expected("',' or '" + closer + "'")
		}
		items = append(items, item())
	}
	return items
}

// atSection reports whether a section starts here, or the text ends.
func (p *parser) atSection() bool {
	switch p.tok.text {
	case "", "MODULE", "VAR", "IVAR", "FROZENVAR", "CONSTANTS", "DEFINE", "MDEFINE", "ASSIGN", "INIT", "INVAR", "TRANS", "ISA",
		"FAIRNESS", "JUSTICE", "COMPASSION", "SPEC", "CTLSPEC", "LTLSPEC", "INVARSPEC", "PSLSPEC", "COMPUTE", "CONSTRAINT":
		return true
	}
	return false
}

// atNuXmvSection tells a section that only nuXmv has from a name with the same spelling,
// which at the start of an item is followed by ':', ':=' or a selector.
func (p *parser) atNuXmvSection() bool {
	sections := []string{"FUN", "URGENT", "PARSYNTH", "PRED", "PREDICATES", "MIRROR"}
	return slices.Contains(sections, p.tok.text) && !slices.Contains([]string{":", ":=", ".", "["}, p.peek().text)
}

func (p *parser) program() (modules []*module) {
	for p.tok.kind != tEnd || modules == nil {
		p.expect("MODULE")
		name := p.name("the name of a module")
		m := &module{name: name.text, place: name.place}
		if p.accept("(") {
			m.parameters = list(p, ")", func() token { return p.name("the name of a parameter") })
		}
		for p.tok.kind != tEnd && p.tok.text != "MODULE" {
			m.statements = append(m.statements, p.section()...)
		}
		modules = append(modules, m)
	}
	return modules
}

func (p *parser) section() (statements []statement) {
	if !p.atSection() && !p.atNuXmvSection() {
		p.expected("an operator, or a section such as VAR, ASSIGN or SPEC")
	}
	keyword := p.advance()
	s := statement{section: keyword.text, place: keyword.place}
	switch s.section {
	case "VAR", "IVAR", "FROZENVAR", "DEFINE", "MDEFINE", "ASSIGN":
		for !p.atSection() && !p.atNuXmvSection() {
			// MDEFINE is read as DEFINE.
			statements = append(statements, p.item(strings.TrimPrefix(s.section, "M")))
		}
		return statements
	case "CONSTANTS":
		s.declared = &typeSyntax{kind: enumType, operands: list(p, ";", p.reference)}
	case "ISA":
		s.target = p.reference()
	case "INIT", "INVAR", "TRANS", "FAIRNESS", "JUSTICE":
		s.value = p.expression()
	case "COMPASSION":
		p.expect("(")
		s.target = p.expression()
		p.expect(",")
		s.value = p.expression()
		p.expect(")")
	case "SPEC", "CTLSPEC", "LTLSPEC", "INVARSPEC", "COMPUTE":
		p.specification(&s)
	case "PSLSPEC":
		p.skipped = append(p.skipped, keyword)
		for !p.atSection() {
			p.advance()
		}
		return nil
	default:
		keyword.place.fail("%s is no part of the language of NuSMV 2.6 that is read here", keyword.text)
	}
	p.accept(";")
	return []statement{s}
}

// specification reads what follows the keyword of one: "NAME n := formula IN instance".
func (p *parser) specification(s *statement) {
	if s.section == "SPEC" {
		s.section = "CTLSPEC"
	}
	if p.accept("NAME") {
		s.target = p.reference()
		p.expect(":=")
	}
	if s.section == "COMPUTE" {
		s.value = p.computation()
	} else {
		p.logic = s.section
		s.value = p.expression()
		p.logic = ""
	}
	if p.accept("IN") {
		s.scope = p.reference()
	}
}

// computation reads MIN[a, b] or MAX[a, b], whose operands may be formulas of CTL.
func (p *parser) computation() *node {
	if p.tok.text != "MIN" && p.tok.text != "MAX" {
		p.expected("MIN or MAX")
	}
	operator := p.advance()
	p.logic = "CTLSPEC"
	p.expect("[")
	from := p.expression()
	p.expect(",")
	to := p.expression()
	p.expect("]")
	p.logic = ""
	return p.make(nCall, operator, from, to)
}

// item reads a declaration, a definition or an assignment.
func (p *parser) item(section string) statement {
	s := statement{section: section, place: p.tok.place}
	if section == "ASSIGN" && (p.tok.text == "init" || p.tok.text == "next") {
		s.section = p.advance().text
		p.expect("(")
		s.target = p.reference()
		p.expect(")")
	} else {
		s.target = p.reference()
	}
	if strings.HasSuffix(section, "VAR") {
		p.expect(":")
		s.declared = p.typeSyntax()
	} else {
		p.expect(":=")
		s.value = p.expression()
	}
	p.expect(";")
	return s
}

func (p *parser) typeSyntax() *typeSyntax {
	defer p.nest()()
	t := &typeSyntax{place: p.tok.place}
	word := p.tok.text
	next := p.peek().text
	hasSign := (word == "signed" || word == "unsigned") && (next == "word" || next == "Word")
	switch {
	case p.accept("boolean"):
		t.kind = booleanType
	case p.accept("{"):
		t.kind = enumType
		t.operands = list(p, "}", p.prefix)
		if t.operands == nil {
			t.place.fail("an enumeration needs a value")
		}
	case word == "word" || word == "Word" && next == "[" || hasSign:
		t.kind = wordType
		t.signed = word == "signed"
		if hasSign {
			p.advance()
		}
		p.advance()
		p.expect("[")
		t.operands = []*node{p.expression()}
		p.expect("]")
	case p.accept("array"):
		if p.tok.text == "word" || p.tok.text == "integer" {
			p.tok.place.fail("an array indexed by %s belongs to nuXmv, and is not read: give a range", p.tok.text)
		}
		t.kind = arrayType
		t.operands = p.bounds()
		p.expect("of")
		t.element = p.typeSyntax()
	case p.accept("process") || p.atInstance():
		t.kind = moduleType
		t.process = word == "process"
		t.module = p.name("the name of a module").text
		if p.accept("(") {
			t.operands = list(p, ")", p.expression)
		}
	default:
		t.kind = rangeType
		t.operands = p.bounds()
	}
	return t
}

// atInstance tells "m(a, b);" from "n - 1..9;", and "floor(a);" from "floor(a)..9;".
func (p *parser) atInstance() bool {
	next := p.peek()
	if p.tok.kind != tName {
		return false
	}
	if _, isFunction := functions[p.tok.text]; next.text == "(" && !isFunction {
		return true
	}
	// What follows the parentheses, if there are any, tells whether an expression goes on.
	for depth := 0; next.kind != tEnd && (depth > 0 || next.text == "("); next = next.place.file.scan(next.end()) {
		p.budget.Spend(4)
		switch next.text {
		case "(":
			depth++
		case ")":
			depth--
		}
	}
	return !slices.Contains([]string{"..", ".", "[", "+", "-", "*", "/", "mod", "<<", ">>"}, next.text)
}

// bounds reads "low..high".
func (p *parser) bounds() []*node {
	if !p.startsOperand(p.tok) {
		p.expected("a type")
	}
	low := p.infix(shiftLevel)
	p.expect("..")
	return []*node{low, p.infix(shiftLevel)}
}

// nest counts one level of nesting, until the function that it returns is called.
func (p *parser) nest() (done func()) {
	p.depth++
	if p.depth > maxNesting {
		p.tok.place.fail("this is nested deeper than the limit of 10,000")
	}
	return p.unnest
}

func (p *parser) unnest() { p.depth-- }

// notes tells what was not read.
func (p *parser) notes() (notes []string) {
	if p.skipped == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s: skipped %s", p.skipped[0].place.where(), text.Count(len(p.skipped), "PSLSPEC section"))}
}
