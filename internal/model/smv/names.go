package smv

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	values "github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// Proposition implements [system.Source]. A name is read as an expression in main, unless it only compares a
// variable with a value.
func (f *flattener) Proposition(name ast.Head) (p system.Proposition, isOwn bool, err error) {
	if p, isKnown := f.propositions[name]; isKnown {
		return p, true, nil
	}
	if name.Op != ast.Prop {
		return p, false, nil
	}
	if variable, isEquation := values.IsEquation(name.Text); isEquation {
		if _, err := f.Operand(variable); err == nil {
			return p, false, nil
		}
	}
	err = f.read(name.Text, func(n *node) { p = f.meaning(n, f.main()) })
	if err == nil {
		f.propositions[name] = p
	}
	return p, true, err
}

// main returns the outermost instance, in which the names of a formula are read.
func (f *flattener) main() *instance { return f.instances[0] }

// read parses an expression that a formula has, and evaluates it. The error speaks of that text, and not of the file.
func (f *flattener) read(written string, evaluate func(*node)) error {
	err := abort.Do(func() {
		p := newParser(&file{name: "formula", text: written}, f.pool.Budget)
		n := p.expression()
		if p.tok.kind != tEnd {
			p.expected("an operator")
		}
		f.depth = 0
		evaluate(n)
	})
	fault, isFault := errors.AsType[*source.Error](err)
	if !isFault {
		return err
	}
	message := text.Visible("in " + text.Clip(text.Quote(written), 70) + ": " + fault.Msg)
	if errors.As(err, new(undefinedError)) {
		return values.Unknown(func() string { return message })
	}
	return errors.New(message)
}

// Operand implements [system.Source]. A name is read as an expression in main. A symbol is a value, and so no operand.
func (f *flattener) Operand(name string) (*system.Operand, error) {
	if o := f.operands[name]; o != nil {
		return o, nil
	}
	if _, isSymbol := f.symbols[name]; isSymbol && !f.ambiguous[name] || name == "TRUE" || name == "FALSE" {
		return nil, fmt.Errorf("%s is a constant, and no variable", name)
	}
	var v *value
	var mentions system.Mentions
	err := f.read(name, func(n *node) {
		mentions = f.mentionedBy(func() { v = f.operand(n, f.main()) })
	})
	if err != nil {
		return nil, err
	}
	t, ok := f.typeOf(v)
	if !ok {
		return nil, fmt.Errorf("%s has symbols, and more than the limit of 1,000,000 numbers beside them", text.Visible(name))
	}
	o := f.system.NewOperand(name, v.condition(), t)
	o.Mentions = mentions
	f.operands[name] = o
	return o, nil
}

// typeOf returns a variable that can take all the values of an expression.
func (f *flattener) typeOf(v *value) (t system.Variable, ok bool) {
	t = system.Variable{Range: v.expr.Range, Word: v.Word, Boolean: v.sort == boolean}
	if v.sort == symbolic || v.sort == mixed {
		t.Values, ok = f.valuesOf(v.expr)
		return t, ok
	}
	if v.variable != nil {
		t.Values = v.variable.Values
	}
	return t, true
}

// valuesOf lists the values that an expression with symbols may have.
func (f *flattener) valuesOf(root *system.Expr) (list []int64, ok bool) {
	seen := map[*system.Expr]bool{}
	for queue := []*system.Expr{root}; len(queue) > 0; queue = queue[1:] {
		switch e := queue[0]; {
		case seen[e]:
		case e.Op == system.Ite:
			queue = append(queue, e.Args[1:]...)
		case e.Var != nil && e.Var.Values != nil:
			list = append(list, e.Var.Values...)
		case e.Span() > maxElements:
			return nil, false
		default:
			for value := e.Lo; value <= e.Hi; value++ {
				list = append(list, value)
			}
		}
		seen[queue[0]] = true
	}
	slices.Sort(list)
	return slices.Compact(list), true
}
