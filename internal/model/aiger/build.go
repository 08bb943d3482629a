package aiger

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A builder makes the system of a file. Its inputs are variables of the state that nothing assigns.
type builder struct {
	file    *file
	netlist *netlist
	system  *system.System
	// values has the expression of each variable. That of a text file is a map, as its numbers may have gaps.
	dense    []*system.Expr
	sparse   map[literal]*system.Expr
	formulas ast.Pool
}

func (f *file) build() {
	if len(f.reader.Options.Init) > 0 {
		f.reader.Fail("%v names states, and those of a circuit have no names", option.Init)
	}
	pool := system.NewPool(f.reader.Builder.Budget)
	defer pool.Use(f.reader.Builder.Budget)()
	b := &builder{file: f, netlist: newNetlist(pool), sparse: map[literal]*system.Expr{0: pool.False}}
	b.system = &system.System{
		Name:         f.reader.Path,
		LoopDeadEnds: f.reader.Options.Deadlocks == source.LoopDeadlocks,
		Shared:       &system.Shared{Pool: pool, Source: b.netlist},
	}
	if f.isBinary {
		b.dense = append(budget.Make[*system.Expr](f.reader.Builder.Budget, f.greatest+1)[:0], pool.False)
	}
	for i, input := range f.inputs {
		b.netlist.inputVariables = append(b.netlist.inputVariables, b.declare(input, fmt.Sprint("i", i)))
	}
	for i, l := range f.latches {
		b.netlist.latchVariables = append(b.netlist.latchVariables, b.declare(l.item, fmt.Sprint("l", i)))
	}
	for _, g := range f.ordered {
		b.dense = append(b.dense, b.conjunction(g, 0))
	}
	for _, l := range slices.Sorted(maps.Keys(f.gates)) {
		b.value(item{l, f.gates[l].line}, 0)
	}
	b.constrain()
	b.addProperties()
	f.reader.Builder.Program = model.NewFragment(b.system, system.StatePart)
	f.reader.Builder.Style = model.Anonymous
}

func (b *builder) declare(leaf item, place string) *system.Variable {
	b.file.reader.Line = leaf.line
	if _, isGate := b.file.gates[leaf.literal]; isGate || leaf.literal%2 == 1 || b.sparse[leaf.literal] != nil {
		b.file.reader.Fail("the literal %d cannot be defined here: it is odd, constant, or defined elsewhere", leaf.literal)
	}
	v := &system.Variable{ID: system.VarID(len(b.system.Variables)), Range: system.Range{Hi: 1}, Boolean: true}
	b.system.Variables = append(b.system.Variables, v)
	value := b.netlist.pool.Now(v)
	v.Name = b.netlist.define(place, b.file.symbols[place], value)
	if b.file.isBinary {
		b.dense = append(b.dense, value)
	} else {
		b.sparse[leaf.literal] = value
	}
	return v
}

func (b *builder) conjunction(g gate, depth int) *system.Expr {
	e := b.netlist.pool.And(b.value(item{g.left, g.line}, depth+1), b.value(item{g.right, g.line}, depth+1))
	if e.Height() > 2*deepest || depth > deepest {
		b.file.reader.Line = g.line
		b.file.reader.Fail("the gates nest deeper than the limit of 200,000")
	}
	return e
}

func (b *builder) value(l item, depth int) *system.Expr {
	if l.literal%2 == 1 {
		return b.netlist.pool.Not(b.value(item{l.literal - 1, l.line}, depth))
	} else if b.file.isBinary {
		return b.dense[l.literal/2]
	}
	e, isVisited := b.sparse[l.literal]
	if e != nil {
		return e
	}
	g, isGate := b.file.gates[l.literal]
	b.file.reader.Line = l.line
	switch {
	case isVisited:
		b.file.reader.Fail("the gate %d depends on itself", l.literal)
	case !isGate:
		b.file.reader.Fail("the literal %d is not defined", l.literal)
	case depth > deepest:
		b.file.reader.Fail("the gates nest deeper than the limit of 200,000")
	}
	b.sparse[l.literal] = nil
	e = b.conjunction(g, depth)
	b.sparse[l.literal] = e
	return e
}

func (b *builder) constrain() {
	s, p := b.system, b.netlist.pool
	for i, l := range b.file.latches {
		v := b.netlist.latchVariables[i]
		s.Trans = append(s.Trans, b.netlist.condition(p.Eq(p.Next(v), b.value(item{l.next, l.line}, 0))))
		if l.init <= 1 {
			s.Init = append(s.Init, b.netlist.condition(p.Eq(p.Now(v), p.Const(int64(l.init)))))
		}
	}
	shift := p.Shift()
	for _, c := range b.file.constraints {
		s.Always(b.netlist.condition(b.value(c, 0)), shift)
	}
	for _, c := range b.file.fairness {
		s.Fairness = append(s.Fairness, system.Fairness{If: b.netlist.condition(p.True), Then: b.netlist.condition(b.value(c, 0))})
	}
}

// proposition returns one that stands for a literal, whatever other signals have its name.
func (b *builder) proposition(name string, l item) *ast.Node {
	head := ast.Head{Op: ast.Prop, Text: name, Index: 1 + len(b.netlist.own)}
	b.netlist.own[head] = b.netlist.proposed(name, b.value(l, 0))
	return b.formulas.Make(head)
}

func (b *builder) addProperties() {
	names := map[string]string{}
	for _, section := range []struct {
		kind  string
		items []item
	}{{"o", b.file.outputs}, {"b", b.file.bad}, {"c", b.file.constraints}, {"f", b.file.fairness}} {
		for i, l := range section.items {
			place := fmt.Sprint(section.kind, i)
			names[place] = b.netlist.define(place, b.file.symbols[place], b.value(l, 0))
		}
	}
	add := func(label, name string, line int, text string, formula *ast.Node) {
		b.system.Specs = append(b.system.Specs, system.Spec{Name: name, Text: text, Line: line, Formula: formula})
		b.netlist.labels[formula] = label
	}
	f := &b.formulas
	kind := "b"
	bad := b.file.bad
	if len(b.file.bad)+len(b.file.justice) == 0 {
		kind, bad = "o", b.file.outputs
	}
	for i, l := range bad {
		place := fmt.Sprint(kind, i)
		name := names[place]
		if words := b.file.symbols[place]; len(words) > 1 {
			name = b.netlist.define(place, []string{strings.Join(words, " ")}, b.value(l, 0))
		}
		formula := f.Make(ast.Head{Op: ast.All, Spec: ast.InvarSpec}, f.Apply(ast.Not, b.proposition(name, l)))
		add(fmt.Sprint("b", i), name, l.line, formula.String(), formula)
	}
	for i, literals := range b.file.justice {
		label := fmt.Sprint("j", i)
		line := 1
		often := []*ast.Node{f.Apply(ast.True)}
		for k, l := range literals {
			line, often = l.line, append(often[:k],
				f.Make(ast.Globally.Head(), f.Make(ast.Finally.Head(), b.proposition(fmt.Sprintf("%s[%d]", label, k), l))))
		}
		never := f.Apply(ast.Not, f.Apply(ast.And, often...))
		add(label, cmp.Or(strings.Join(b.file.symbols[label], " "), label), line, never.String(),
			f.Make(ast.Head{Op: ast.Implies, LTL: true, Spec: ast.LTLSpec}, f.LTL(never).Args()...))
	}
}
