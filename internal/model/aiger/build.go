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
	// The expression of each variable is in dense for a binary file. For a text file it is in sparse, as its
	// numbers may have gaps. There a gate is nil while its operands are being built, which shows up a cycle.
	dense    []*system.Expr
	sparse   map[literal]*system.Expr
	formulas ast.Pool
}

// build hands the reader a program that has the system of the file.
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
		b.dense = budget.Make[*system.Expr](f.reader.Builder.Budget, f.greatest+1)[:1]
		b.dense[0] = pool.False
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
	// A gate that nothing reads must be well formed too.
	for _, l := range slices.Sorted(maps.Keys(f.gates)) {
		b.value(item{l, f.gates[l].line}, 0)
	}
	b.constrain()
	b.addProperties()
	f.reader.Builder.Program = model.NewFragment(b.system, system.StatePart)
	f.reader.Builder.Style = model.Anonymous
}

// declare makes the variable of an input or a latch.
func (b *builder) declare(leaf item, place string) *system.Variable {
	b.file.reader.Line = leaf.line
	if _, isGate := b.file.gates[leaf.literal]; isGate || leaf.literal.isNegated() || b.sparse[leaf.literal] != nil {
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

// conjunction returns the expression of a gate, which is read through depth others.
func (b *builder) conjunction(g gate, depth int) *system.Expr {
	left := b.value(item{g.left, g.line}, depth+1)
	right := b.value(item{g.right, g.line}, depth+1)
	e := b.netlist.pool.And(left, right)
	// A gate adds up to two levels to an expression: a conjunction and a negation.
	if e.Height() > 2*deepest || depth > deepest {
		b.file.reader.Line = g.line
		b.file.reader.Fail("the gates nest deeper than the limit of 200,000")
	}
	return e
}

// value returns the expression of a literal, which is read through depth gates.
func (b *builder) value(l item, depth int) *system.Expr {
	if l.literal.isNegated() {
		return b.netlist.pool.Not(b.value(item{l.literal - 1, l.line}, depth))
	}
	if b.file.isBinary {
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

// constrain gives the system its steps, its initial states, its invariants and its fairness.
func (b *builder) constrain() {
	s := b.system
	p := b.netlist.pool
	condition := b.netlist.condition
	for i, l := range b.file.latches {
		v := b.netlist.latchVariables[i]
		step := p.Eq(p.Next(v), b.value(item{l.next, l.line}, 0))
		s.Trans = append(s.Trans, condition(step))
		if l.init <= 1 {
			start := p.Eq(p.Now(v), p.Const(int64(l.init)))
			s.Init = append(s.Init, condition(start))
		}
	}
	shift := p.Shift()
	for _, c := range b.file.constraints {
		s.Always(condition(b.value(c, 0)), shift)
	}
	for _, c := range b.file.fairness {
		s.Fairness = append(s.Fairness, system.Fairness{If: condition(p.True), Then: condition(b.value(c, 0))})
	}
}

// proposition returns one that stands for a literal, whatever other signals have its name.
func (b *builder) proposition(name string, l item) *ast.Node {
	head := ast.Head{Op: ast.Prop, Text: name, Index: 1 + len(b.netlist.own)}
	b.netlist.own[head] = b.netlist.proposed(name, b.value(l, 0))
	return b.formulas.Make(head)
}

// addProperties names the remaining signals, and makes a specification of each property.
func (b *builder) addProperties() {
	names := map[string]string{} // by place
	for _, section := range []struct {
		kind  string
		items []item
	}{{"o", b.file.outputs}, {"b", b.file.bad}, {"c", b.file.constraints}, {"f", b.file.fairness}} {
		for i, l := range section.items {
			place := fmt.Sprint(section.kind, i)
			names[place] = b.netlist.define(place, b.file.symbols[place], b.value(l, 0))
		}
	}
	kind := "b"
	bad := b.file.bad
	if len(b.file.bad)+len(b.file.justice) == 0 {
		// Before version 1.9 of the format, the outputs were the bad states.
		kind = "o"
		bad = b.file.outputs
	}
	for i, l := range bad {
		place := fmt.Sprint(kind, i)
		name := names[place]
		if words := b.file.symbols[place]; len(words) > 1 {
			// A property keeps its whole symbol as its name.
			name = b.netlist.define(place, []string{strings.Join(words, " ")}, b.value(l, 0))
		}
		b.addSafety(fmt.Sprint("b", i), name, l)
	}
	for i, literals := range b.file.justice {
		b.addJustice(fmt.Sprint("j", i), literals)
	}
}

// addSafety adds the specification all(!bad).
func (b *builder) addSafety(label, name string, bad item) {
	f := &b.formulas
	good := f.Apply(ast.Not, b.proposition(name, bad))
	formula := f.Make(ast.Head{Op: ast.All, Spec: ast.InvarSpec}, good)
	b.addSpec(label, system.Spec{Name: name, Text: formula.String(), Line: bad.line, Formula: formula})
}

// addJustice adds the specification !(G F a & G F b ...), since a run on which all
// literals of a justice property recur is its counterexample.
func (b *builder) addJustice(label string, literals []item) {
	f := &b.formulas
	line := 1
	always := f.Apply(ast.True)
	var recurring []*ast.Node
	for k, l := range literals {
		line = l.line
		p := b.proposition(fmt.Sprintf("%s[%d]", label, k), l)
		recurring = append(recurring, f.Make(ast.Globally.Head(), f.Make(ast.Finally.Head(), p)))
	}
	if len(recurring) == 0 {
		recurring = append(recurring, always)
	}
	never := f.Apply(ast.Not, f.Apply(ast.And, recurring...))
	b.addSpec(label, system.Spec{
		Name:    cmp.Or(strings.Join(b.file.symbols[label], " "), label),
		Text:    never.String(),
		Line:    line,
		Formula: f.Make(ast.Head{Op: ast.Implies, LTL: true, Spec: ast.LTLSpec}, f.LTL(never).Args()...),
	})
}

func (b *builder) addSpec(label string, spec system.Spec) {
	b.system.Specs = append(b.system.Specs, spec)
	b.netlist.labels[spec.Formula] = label
}
