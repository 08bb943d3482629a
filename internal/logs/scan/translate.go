package scan

import (
	"cmp"
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// leaf adds the tests for a name in a formula, and returns the bit of the last.
func (c *columns) leaf(n *ast.Node) sweep.Bit {
	t := abort.Must(c.resolver().Test(n.Head()))
	if t.Remark != "" && !slices.Contains(c.remarks, t.Remark) {
		c.remarks = append(c.remarks, t.Remark)
	}
	switch t.Kind {
	case value.Never, value.Proposition:
		return c.share(test{kind: isFalse})
	case value.IsState:
		// On a log, @s0 is state = s0.
		name := value.Value{Kind: value.Text, Text: t.Name}
		return c.leaf(new(ast.Pool).Test(ast.Variable("state"), ast.Eq, name.AsTerm()))
	case value.Match:
		return c.pattern(n, t)
	case value.IsTrue:
		name := t.A.Variable.Name
		return c.share(test{kind: isTrue, name: name, column: c.field(field{name: name, isBit: true})})
	case value.Comparison:
		bit := c.comparison(n, t.A, t.Cmp, t.B)
		if _, _, isPlain := t.AgainstConstant(); isPlain && t.Cmp == ast.Eq && t.Remark == "" {
			c.tests[bit].sought = n
		}
		return bit
	case value.Among:
		return c.among(n, t)
	}
	panic("scan: no such test")
}

func (c *columns) pattern(n *ast.Node, t *value.Test) sweep.Bit {
	name := cmp.Or(t.Name, table.LineColumn)
	if t.Name == "" && c.table.Format != table.Text {
		const advice = "a pattern on its own matches the lines of a text log; here say which column it is for, as in column = "
		abort.With(errors.New(advice + n.Label(40)))
	}
	_, err := c.resolver().Term(ast.Variable(name))
	if c.allowUnknown && value.IsUnknown(err) {
		return c.share(test{kind: isFalse})
	}
	abort.On(err)
	return c.share(test{
		kind:    matches,
		atom:    n,
		name:    name,
		column:  c.field(field{name: name}),
		text:    t.Pattern,
		pattern: abort.Must(ast.CompilePattern(t.Pattern)),
	})
}

// among serves "x in {a, b}" and its negation, which like != is false of a cell with no value.
func (c *columns) among(n *ast.Node, t *value.Test) sweep.Bit {
	var equalities []sweep.Bit
	for _, option := range t.Options {
		if option.Kind == value.Lookup && t.A.Kind == value.Lookup {
			left := c.field(field{name: t.A.Variable.Name})
			right := c.field(field{name: option.Variable.Name, isOptional: len(t.Options) > 1})
			equalities = append(equalities, c.share(test{kind: sameCells, column: left, other: right}))
		} else {
			equalities = append(equalities, c.comparison(n, t.A, ast.Eq, option))
		}
	}
	isAmong := c.share(test{kind: disjunction, operands: equalities})
	if t.Cmp == ast.Eq {
		c.tests[isAmong].sought = n
		return isAmong
	}
	hasValue := c.comparison(n, t.A, ast.Eq, t.A)
	return c.add(test{kind: conjunction, operands: []sweep.Bit{hasValue, c.not(isAmong)}})
}

// comparison has tests that work on the cells as they are, for the commonest cases. All others compare the values of terms.
func (c *columns) comparison(n *ast.Node, a *value.Term, relation ast.Cmp, b *value.Term) sweep.Bit {
	isEquality := relation == ast.Eq || relation == ast.Ne
	if a.Kind != value.Lookup || !b.IsPlain() || b.Kind == value.Lookup && !isEquality {
		kind := ordered
		if isEquality {
			kind = identical
		}
		return c.share(test{kind: kind, cmp: relation, operands: []sweep.Bit{c.term(a, !isEquality), c.term(b, !isEquality)}})
	}
	t := test{atom: n, name: a.Variable.Name, column: c.field(field{name: a.Variable.Name}), cmp: relation, text: b.Value.Text}
	switch b.Value.Kind {
	case value.None:
		t.kind = sameCells
		t.other = c.field(field{name: b.Variable.Name})
	case value.Number:
		var isDecimal bool
		t.kind = isNumber
		t.number, isDecimal = cell.ParseNumber([]byte(b.Value.Key()), cell.Point)
		if !isDecimal {
			t.kind = isText
		}
	case value.Truth:
		t.kind = isWord
	case value.Text:
		t.kind = isText
	}
	return c.share(t)
}

// term adds the tests that compute a term. The bit says whether it has a value.
// Unless that must be a number, it is one that is equal under == to all others for the same number or text.
func (c *columns) term(t *value.Term, isNumeric bool) sweep.Bit {
	if !isNumeric && t.Kind == value.Lookup {
		return c.share(test{kind: cellIdentity, column: c.field(field{name: t.Variable.Name})})
	}
	if !isNumeric {
		return c.share(test{kind: identity, operands: []sweep.Bit{c.term(t, true)}})
	}
	step := test{low: t.Low, width: t.Width}
	for _, operand := range []*value.Term{t.A, t.B} {
		if operand != nil {
			step.operands = append(step.operands, c.term(operand, true))
		}
	}
	switch t.Kind {
	case value.Constant:
		step.kind = constant
		step.text = t.Value.Key()
		step.constant = cell.DecimalOf(t.Value.Number)
	case value.Lookup:
		step.kind = cellNumber
		step.name = t.Variable.Name
		step.column = c.field(field{name: t.Variable.Name})
	case value.Add:
		step.kind = sum
	case value.Subtract:
		step.kind = difference
	case value.Multiply:
		step.kind = product
	case value.Abs:
		step.kind = absolute
	case value.Bits:
		step.kind = unsignedBits
		step.term = t
	case value.Signed:
		step.kind = signedBits
		step.term = t
	}
	return c.share(step)
}
