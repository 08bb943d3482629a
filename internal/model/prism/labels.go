package prism

import (
	"bytes"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
)

// mark notes that a proposition holds in a state.
func (p *prismReader) mark(state int32, prop model.Prop) {
	p.marks = budget.Append(p.Builder.Budget, p.marks, mark{state, prop})
}

// labels reads a .lab file of PRISM or of Storm. A row names a label by its
// index in the first and by its name in the second.
func (p *prismReader) labels() section {
	p.hasLab = true
	var declared map[string]model.Prop
	declaring := false
	return func(line []byte) {
		if rest, ok := bytes.CutPrefix(line, []byte("#DECLARATION")); ok && declared == nil {
			declared = map[string]model.Prop{}
			declaring = true
			line = rest
		}
		switch {
		case declared == nil:
			declared = p.labelIndexes(line)
		case declaring:
			declaring = !p.labelNames(line, declared)
		default:
			p.labelRow(line, declared)
		}
	}
}

// labelNames reads a line of what Storm has between #DECLARATION and #END. Storm reads that part
// by tokens, whatever the lines.
func (p *prismReader) labelNames(line []byte, declared map[string]model.Prop) (hasEnded bool) {
	names, after, hasEnded := bytes.Cut(line, []byte("#END"))
	if len(source.Trim(after)) > 0 {
		p.Fail("expected the end of the line after #END, found %s", source.Excerpt(source.Trim(after)))
	}
	for _, name := range source.Fields(names) {
		if _, isRow := source.Natural(name, 1<<62); isRow {
			p.Fail("expected #END after the names of the labels")
		}
		declared[string(name)] = p.Builder.PropBytes(name)
	}
	return hasEnded
}

// labelRow reads the labels of a state: PRISM's "3: 0 2", or Storm's "3 init goal".
func (p *prismReader) labelRow(line []byte, declared map[string]model.Prop) {
	head, rest, hasColon := bytes.Cut(line, []byte(":"))
	cells := source.Fields(rest)
	if _, isNumber := source.Natural(source.Trim(head), 1<<62); !hasColon || !isNumber {
		cells = source.Fields(line)
		head = cells[0]
		cells = cells[1:]
	}
	state := p.state(source.Trim(head))
	for _, cell := range cells {
		prop, ok := declared[string(cell)]
		if !ok {
			p.Fail("the label %s is not declared", source.Excerpt(cell))
		}
		p.mark(state, prop)
	}
}

// labelIndexes reads `0="init" 1="deadlock"`.
func (p *prismReader) labelIndexes(line []byte) map[string]model.Prop {
	declared := map[string]model.Prop{}
	for ; len(line) > 0; line = source.Trim(line) {
		index, rest, _ := bytes.Cut(line, []byte("="))
		rest, opened := bytes.CutPrefix(source.Trim(rest), []byte(`"`))
		name, rest, closed := bytes.Cut(rest, []byte(`"`))
		index = source.Trim(index)
		if _, ok := source.Natural(index, 1<<62); !ok || !opened || !closed {
			p.Fail(`expected labels such as 0="init", or #DECLARATION, found %s`, source.Excerpt(line))
		}
		if _, twice := declared[string(index)]; twice {
			p.Fail("the label index %s is declared twice", index)
		}
		declared[string(index)] = p.Builder.PropBytes(name)
		line = rest
	}
	return declared
}

// variables reads a .sta file: "(x,y)", then rows such as "0:(1,true)".
func (p *prismReader) variables() section {
	p.hasSta = true
	p.Builder.Style = model.Variables
	var names [][]byte
	var prop []byte
	seen := map[int32]bool{}
	return func(line []byte) {
		if names == nil {
			names = p.tuple(line, "the variables, such as (x,y)")
			return
		}
		head, rest, _ := bytes.Cut(line, []byte(":"))
		state := p.state(source.Trim(head))
		values := p.tuple(source.Trim(rest), "values such as (1,true)")
		if len(values) != len(names) {
			p.Fail("expected %s, found %d", text.Count(len(names), "value"), len(values))
		}
		if seen[state] {
			p.Fail("state %s is defined twice", source.Trim(head))
		}
		seen[state] = true
		for i, value := range values {
			prop = append(prop[:0], names[i]...)
			prop = append(prop, '=')
			prop = append(prop, value...)
			p.mark(state, p.Builder.PropBytes(prop))
		}
	}
}

// tuple returns the items of "(a,b)". It never returns nil.
func (p *prismReader) tuple(b []byte, wanted string) [][]byte {
	if len(b) < 2 || b[0] != '(' || b[len(b)-1] != ')' {
		p.Fail("expected %s, found %s", wanted, source.Excerpt(b))
	}
	if len(b) == 2 {
		return [][]byte{}
	}
	items := bytes.Split(b[1:len(b)-1], []byte(","))
	for i := range items {
		items[i] = source.Trim(items[i])
	}
	return items
}
