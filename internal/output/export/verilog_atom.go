package export

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// operand returns the signal, or the bit of one, that a name stands for.
func (m *module) operand(name string, width int) (*port, string) {
	if parts := indexedName().FindStringSubmatch(name); parts != nil && width == 0 {
		index, _ := strconv.Atoi(parts[2])
		p := m.port(parts[1], max(usualWidth, index+1))
		return p, fmt.Sprintf("%s[%d]", p.name, index)
	}
	p := m.port(name, width)
	return p, p.name
}

// expression returns an atom in Verilog. It is called once to find the ports, and once more when their widths are known.
// It aborts at a constant that no signal can have.
func (m *module) expression(h ast.Head) string {
	switch t := abort.Must(m.resolver.Test(h)); t.Kind {
	case value.Proposition:
		return m.bit(t.Name)
	case value.IsTrue:
		return m.bit(t.A.Variable.Name)
	case value.Comparison:
		if v, constant, ok := t.AgainstConstant(); ok {
			return m.againstConstant(v.Name, t.Cmp, constant)
		}
		return m.comparison(t.A, t.Cmp, t.B)
	case value.Among:
		return m.comparison(t.A, t.Cmp, t.Options[0])
	case value.Never, value.IsState, value.Match:
	}
	panic("export: this test needs a model")
}

func (m *module) bit(name string) string {
	p, operand := m.operand(name, 0)
	if operand == p.name && p.width > 0 {
		return operand + " == 1"
	}
	return operand
}

func requireWhole(constant value.Value) *big.Int {
	if !constant.Number.IsInt() {
		abort.With(fmt.Errorf("a signal is a whole number, so a monitor cannot use %s", text.Clip(constant.Text, 40)))
	}
	return constant.Number.Num()
}

func (m *module) againstConstant(name string, relation ast.Cmp, constant value.Value) string {
	if constant.Kind == value.Text {
		p, operand := m.operand(name, usualWidth)
		symbol := m.identifier("symbol", p.name+"_"+constant.Text)
		if !slices.Contains(p.symbols, symbol) {
			p.symbols = append(p.symbols, symbol)
			const note = "%s is taken for a value of %s, and becomes the parameter %s; if it is a signal, write (%[1]s)"
			m.notes = append(m.notes, option.Sayf(note, text.Visible(constant.String()), text.Visible(name), symbol))
		}
		return fmt.Sprintf("%s %s %s", operand, operatorInC(relation), symbol)
	}
	number := requireWhole(constant)
	isBit := number.Sign() >= 0 && number.BitLen() <= 1
	if isBit && strings.HasSuffix(name, "]") && (relation == ast.Eq || relation == ast.Ne) {
		if (number.Sign() > 0) == (relation == ast.Eq) {
			return m.bit(name)
		}
		return "!" + m.bit(name)
	}
	p, operand := m.operand(name, max(usualWidth, number.BitLen()+1))
	p.isSigned = p.isSigned || number.Sign() < 0
	written := number.String()
	if number.BitLen() >= usualWidth {
		written = literal(number, number.BitLen()+1)
	}
	return fmt.Sprintf("%s %s %s", operand, operatorInC(relation), written)
}

// literal writes a signed number of some width.
func literal(number *big.Int, width int) string {
	if number.Sign() < 0 {
		return "-" + literal(new(big.Int).Neg(number), width)
	}
	return fmt.Sprintf("%d'sd%v", width, number)
}

// A signal is a wire in two's complement. Its width is the name of a parameter.
type signal struct{ name, width string }

// extended writes a signal with its sign repeated up to a greater width.
func (s signal) extended(width string) string {
	return fmt.Sprintf("$signed({{(%s-%s){%s[%[2]s-1]}}, %[3]s})", width, s.width, s.name)
}

// declare adds a wire of a width. The expression gets the name of that.
func (m *module) declare(width string, expression func(width string) string) signal {
	s := signal{fmt.Sprint("hs_term_", m.terms), fmt.Sprint("hs_width_", m.terms)}
	m.terms++
	m.lines = append(m.lines, fmt.Sprintf("localparam %s = %s;", s.width, width),
		fmt.Sprintf("wire signed [%s-1:0] %s = %s;", s.width, s.name, expression(s.width)))
	return s
}

func (m *module) comparison(left *value.Term, relation ast.Cmp, right *value.Term) string {
	difference := m.term(&value.Term{Kind: value.Subtract, A: left, B: right})
	return fmt.Sprintf("%s %s 0", difference.name, operatorInC(relation))
}

// term declares a wire for each part of a term. Each is wide enough for all its values, so nothing wraps round.
func (m *module) term(t *value.Term) signal {
	infix := func(operator string) signal {
		a, b := m.term(t.A), m.term(t.B)
		width := fmt.Sprintf("(%s > %s ? %[1]s : %[2]s) + 1", a.width, b.width)
		if operator == "*" {
			width = a.width + " + " + b.width
		}
		return m.declare(width, func(w string) string { return a.extended(w) + " " + operator + " " + b.extended(w) })
	}
	switch t.Kind {
	case value.Constant:
		if t.Value.Kind == value.Text {
			abort.With(fmt.Errorf("a signal is a whole number, so a monitor cannot calculate with %s", text.Visible(t.Value.String())))
		}
		number := requireWhole(t.Value)
		return m.declare(strconv.Itoa(number.BitLen()+1), func(string) string { return literal(number, number.BitLen()+1) })
	case value.Lookup:
		p := m.port(t.Variable.Name, usualWidth)
		sign := "1'b0"
		if p.isSigned {
			sign = fmt.Sprintf("%s[%s-1]", p.name, m.widthOf(p))
		}
		return m.declare(m.widthOf(p)+" + 1", func(string) string { return "{" + sign + ", " + p.name + "}" })
	case value.Add:
		return infix("+")
	case value.Subtract:
		return infix("-")
	case value.Multiply:
		return infix("*")
	case value.Abs:
		a := m.term(t.A)
		return m.declare(a.width+" + 1", func(w string) string { return fmt.Sprintf("%s < 0 ? -%s : %[2]s", a.name, a.extended(w)) })
	case value.Bits:
		high := t.Low + t.Width - 1
		if t.A.Kind == value.Lookup {
			m.port(t.A.Variable.Name, high+1)
		}
		a := m.term(t.A)
		wide := m.declare(fmt.Sprint(a.width, " + ", high+1), a.extended)
		return m.declare(strconv.Itoa(t.Width+1), func(string) string { return fmt.Sprintf("{1'b0, %s[%d:%d]}", wide.name, high, t.Low) })
	case value.Signed:
		a := m.term(t.A) // It has one bit more than the vector.
		width := a.width + " - 1"
		if t.A.Kind == value.Signed {
			width = a.width
		}
		return m.declare(width, func(w string) string { return fmt.Sprintf("%s[%s-1:0]", a.name, w) })
	}
	panic("export: no such term")
}
