package spec

import (
	"io"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// ReadDomain reads a .tl file, called name in messages.
func ReadDomain(r io.Reader, name string) (_ *Domain, err error) {
	source, err := text.ReadAll(r, name)
	if err != nil {
		return nil, err
	}
	defer abort.Catch(&err)
	p := domainParser{
		lexer: lexer{file: name, firstLine: 1, source: source, domain: new(Domain), vars: map[string]VarID{}},
		rules: map[string]bool{},
	}
	p.advance()
	if p.accept("semantics") {
		p.domain.Future = p.accept("future")
		if !p.domain.Future {
			p.expect("standard", "future")
		}
		p.expect(";")
	}
	if p.accept("horizon") {
		p.domain.Horizon = new(p.number())
		p.expect(";")
	}
	for p.tok.text != "" {
		if p.tok.text == "horizon" {
			p.fail(p.tok.start, "the horizon stands once, after the semantics and before the variables")
		}
		if p.accept("var") {
			p.variable()
		} else {
			p.expect("rule", "var")
			p.rule()
		}
	}
	if len(p.domain.Vars) == 0 {
		p.fail(p.lastEnd, "the domain has no variable: expected 'var'")
	}
	return p.domain, nil
}

// A domainParser reads a domain by recursive descent.
type domainParser struct {
	lexer
	rules map[string]bool
	names map[string]NameID // of the statement being read
}

func (p *domainParser) variable() {
	name := p.name("the name of a variable")
	id := VarID(len(p.domain.Vars))
	if _, twice := p.vars[name.text]; twice {
		p.fail(name.start, "duplicate variable %s", name.text)
	}
	v := Variable{Name: name.text}
	ids := map[string]ValueID{}
	var successors [][]token
	p.expect("{")
	wanted := "a value"
	for len(v.Values) == 0 || !p.accept("}") {
		value := p.name(wanted)
		wanted = "a value or '}'"
		if _, twice := ids[value.text]; twice {
			p.fail(value.start, "duplicate value %s", value.text)
		}
		ids[value.text] = ValueID(len(v.Values))
		v.Values = append(v.Values, Value{Name: value.text, Duration: p.duration()})
		var next []token
		other := "->"
		for more := p.accept("->"); more; more = p.accept(",") {
			next = append(next, p.name("a successor"))
			other = ","
		}
		p.expect(";", other)
		successors = append(successors, next)
	}
	p.vars[name.text] = id
	p.values = append(p.values, ids)
	p.domain.Vars = append(p.domain.Vars, v)
	// A successor may be declared further down, so the names are looked up only now.
	for i, next := range successors {
		seen := map[string]bool{}
		for _, successor := range next {
			if seen[successor.text] {
				p.fail(successor.start, "duplicate successor %s", successor.text)
			}
			seen[successor.text] = true
			v.Values[i].Next = append(v.Values[i].Next, p.value(id, successor))
		}
	}
}

func (p *domainParser) rule() {
	name := p.name("the name of a rule")
	if p.rules[name.text] {
		p.fail(name.start, "duplicate rule %s", name.text)
	}
	p.rules[name.text] = true
	rule := Rule{Name: name.text}
	trigger := ""
	p.expect(":")
	if p.accept("forall") {
		trigger = p.name("a token name").text
		rule.Trigger = new(p.kind())
		p.expect("=>")
	}
	var others []string
	for more := true; more; more = p.accept("or") {
		var s Statement
		p.names = map[string]NameID{}
		if rule.Trigger != nil {
			p.names[trigger] = 0
			s.Names = []Kind{*rule.Trigger}
		}
		others = p.statement(&s)
		rule.Statements = append(rule.Statements, s)
	}
	p.expect(";", slices.Concat(others, []string{"or"})...)
	p.domain.Rules = append(p.domain.Rules, rule)
}

// statement reads one into s, and returns the words that could have continued it.
func (p *domainParser) statement(s *Statement) []string {
	if p.accept("exists") {
		for more := true; more; more = p.accept(",") {
			name := p.name("a token name")
			if _, bound := p.names[name.text]; bound {
				p.fail(name.start, "the token name %s is already bound", name.text)
			}
			p.names[name.text] = NameID(len(s.Names))
			s.Names = append(s.Names, p.kind())
		}
		if !p.accept("where") {
			return []string{",", "where"}
		}
	}
	for more := true; more; more = p.accept("and") {
		if !p.tok.isNumber() && p.scan(p.tok.end).text != "." {
			s.Atoms = append(s.Atoms, p.relation()...)
			continue
		}
		at := p.tok.start
		atom := Atom{Left: p.term()}
		if p.accept("-") {
			atom.Right = p.term()
			p.expect("in")
		} else {
			p.expect("in", "-")
		}
		atom.In = p.interval()
		if atom.Left.Side == Constant && atom.Right.Side == Constant {
			p.fail(at, "this atom mentions no token")
		}
		s.Atoms = append(s.Atoms, atom)
	}
	return []string{"and"}
}

func (p *domainParser) term() Term {
	if p.tok.isNumber() {
		return Term{Time: p.number()}
	}
	id := p.boundName("a term such as a.start, a.end or 0")
	p.expect(".")
	if p.accept("start") {
		return Term{Side: Start, Name: id}
	}
	p.expect("end", "start")
	return Term{Side: End, Name: id}
}

func (p *domainParser) boundName(wanted string) NameID {
	name := p.name(wanted)
	id, bound := p.names[name.text]
	if !bound {
		p.fail(name.start, "unbound token name %s: it needs a forall or an exists", name.text)
	}
	return id
}
