package compiler

import (
	"cmp"
	"fmt"
	"math/bits"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// mostSpelt bounds the variables whose digits are written with their values, as in pc = a | pc = c.
const mostSpelt = 64

// withDigits returns a formula in which each changes(x) of a variable has the digits of x as its
// predicates. The model may be nil. It leaves alone those that have them already.
func withDigits(m *model.Model, root *ast.Node) *ast.Node {
	if !root.Has(ast.HasChanges) {
		return root
	}
	var pool ast.Pool
	return pool.Transform(root, func(n *ast.Node) *ast.Node {
		name := n.Head().Text
		if n.Op() != ast.Changes || len(n.Args()) != 1 || n.Arg().Head() != (ast.Head{Op: ast.Prop, Text: name}) {
			return n
		}
		var digits []*ast.Node
		switch {
		case m == nil:
			requireProposition(root, name)
		case m.Program() != nil:
			digits = digitsInProgram(&pool, m.Program().System(), name)
		default:
			digits = digitsInFile(&pool, m, name)
		}
		if digits == nil {
			return n
		}
		return pool.Make(n.Head(), digits...)
	})
}

// requireProposition aborts if a formula with no model uses a name as a variable.
func requireProposition(root *ast.Node, name string) {
	if _, err := value.WithNoModel(root.Names(), 0).Source.Variable(name); err == nil {
		abort.With(
			option.Sayf("changes(%s) needs a model, since no finite automaton remembers every value that a variable could have",
				ast.VariableName(name)),
		)
	}
}

// binary returns predicates that give each of some exclusive propositions another number, from the given one on.
func binary(pool *ast.Pool, props []string, first int) (digits []*ast.Node) {
	for bit := range max(1, bits.Len(uint(first+len(props)-1))) {
		var set []*ast.Node
		for i, prop := range props {
			if (first+i)>>bit&1 == 1 {
				set = append(set, pool.Make(ast.Head{Op: ast.Prop, Text: prop}))
			}
		}
		if set == nil {
			set = append(set, pool.Apply(ast.False))
		}
		digits = append(digits, pool.Apply(ast.Or, set...))
	}
	return digits
}

// digitsInFile gives the number 0 to a state with no value. If some state has two values, each value is a digit of its own.
func digitsInFile(pool *ast.Pool, m *model.Model, name string) (digits []*ast.Node) {
	if _, isProp := m.LookupProp(name); isProp || m.Values(name) == nil {
		return nil
	}
	var props []string
	valued := bitset.New[model.State](m.Len())
	areExclusive := true
	for _, v := range m.Values(name) {
		prop := m.Props()[v.Prop]
		props = append(props, prop)
		digits = append(digits, pool.Make(ast.Head{Op: ast.Prop, Text: prop}))
		for _, s := range m.Holders(budget.Unlimited(), v.Prop) {
			areExclusive = valued.Insert(s) && areExclusive
		}
	}
	if areExclusive {
		return binary(pool, props, 1)
	}
	return digits
}

// digitsInProgram writes the digits of a variable as expressions of the program's language. It returns
// none for a Boolean, which is its own digit, or for an unknown name, which is reported later.
func digitsInProgram(pool *ast.Pool, s *system.System, name string) (digits []*ast.Node) {
	if n := s.Netlist(); n != nil {
		s.Lock()
		defer s.Unlock()
		for _, bit := range n.BitsOf(name) {
			digits = append(digits, pool.Make(ast.Head{Op: ast.Prop, Text: bit}))
		}
		return digits
	}
	operand, err := s.Operand(name)
	if err != nil || operand.Type.Boolean {
		return nil
	}
	v := operand.Type
	if ast.VariableName(name) != name {
		name = "(" + name + ")"
	}
	if v.Word.Width == 0 && (v.Values != nil || v.Last() < mostSpelt || v.Lo >= system.FirstSymbol) {
		var props []string
		for i := range v.Last() + 1 {
			props = append(props, name+"="+s.Format(&v, v.At(i)))
		}
		return binary(pool, props, 0)
	}
	for bit := range cmp.Or(int(v.Word.Width), v.Bits()) {
		written := fmt.Sprintf("(%s - (%d)) / %d mod 2 = 1", name, v.Lo, 1<<bit)
		if v.Word.Width > 0 {
			written = fmt.Sprintf("bool(%s[%d:%[2]d])", name, bit)
		}
		digits = append(digits, pool.Make(ast.Head{Op: ast.Prop, Text: written}))
	}
	return digits
}
