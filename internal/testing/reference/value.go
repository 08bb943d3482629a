package reference

import (
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A datum is a number, or else a text. The zero datum is no value.
type datum struct {
	number *big.Rat
	text   string
}

func datumOf(written string) datum {
	if number, isNumber := new(big.Rat).SetString(written); isNumber {
		return datum{number: number}
	}
	return datum{text: written}
}

func (d datum) isNone() bool { return d == datum{} }

func (d datum) equals(other datum) bool {
	if d.number != nil && other.number != nil {
		return d.number.Cmp(other.number) == 0
	}
	return d == other
}

// stands reports whether two data stand in a relation.
func stands(a datum, relation ast.Cmp, b datum) bool {
	switch {
	case a.isNone() || b.isNone():
		return false
	case relation == ast.Eq:
		return a.equals(b)
	case relation == ast.Ne:
		return !a.equals(b)
	}
	sign := a.number.Cmp(b.number)
	return map[ast.Cmp]bool{ast.Lt: sign < 0, ast.Le: sign <= 0, ast.Gt: sign > 0, ast.Ge: sign >= 0}[relation]
}

// valueOf returns that of a term in a state, whose labels such as "x=3" give the variables theirs.
func valueOf(m *model.Model, t ast.Term, s model.State) datum {
	h := t.Head()
	var operands []*big.Rat
	for _, operand := range []ast.Term{h.Left, h.Right} {
		if !operand.IsZero() {
			operands = append(operands, valueOf(m, operand, s).number)
		}
	}
	if slices.Contains(operands, nil) {
		return datum{}
	}
	result := new(big.Rat)
	switch h.Op {
	case ast.NameTerm:
		for _, label := range m.LabelNames(s) {
			if written, isOfVariable := strings.CutPrefix(label, h.Text+"="); isOfVariable {
				return datumOf(written)
			}
		}
		return datum{}
	case ast.WordTerm, ast.NumberTerm, ast.TextTerm:
		return datumOf(h.Text)
	case ast.NegationTerm:
		result.Neg(operands[0])
	case ast.SumTerm:
		result.Add(operands[0], operands[1])
	case ast.DifferenceTerm:
		result.Sub(operands[0], operands[1])
	case ast.ProductTerm:
		result.Mul(operands[0], operands[1])
	case ast.AbsTerm:
		result.Abs(operands[0])
	case ast.SliceTerm:
		result.SetInt64(operands[0].Num().Int64() >> h.Low & (1<<(h.High-h.Low+1) - 1))
	case ast.SignedTerm: // Only a slice has a width here.
		slice := h.Left.Head()
		unused := 63 - (slice.High - slice.Low)
		result.SetInt64(operands[0].Num().Int64() << unused >> unused)
	}
	return datum{number: result}
}

// passes decides a comparison of two terms. A bare name on the right is a value, or the variable of that name.
func passes(m *model.Model, h ast.Head, s model.State) bool {
	left := valueOf(m, h.Term, s)
	right := valueOf(m, h.Other, s)
	if word := h.Other.Head(); word.Op == ast.WordTerm && left.equals(valueOf(m, ast.Variable(word.Text), s)) {
		right = left
	}
	return stands(left, h.Cmp, right)
}

// aggregate returns the value of a summand such as mean(x) on some states, without its factor.
func (e *Evaluator) aggregate(h ast.Head, states Path) datum {
	var different []datum
	var numbers []*big.Rat
	total := new(big.Rat)
	for _, s := range states {
		d := valueOf(e.Model, h.Term, s)
		if !d.isNone() && !slices.ContainsFunc(different, d.equals) {
			different = append(different, d)
		}
		if d.number != nil {
			numbers = append(numbers, d.number)
			total.Add(total, d.number)
		}
	}
	slices.SortFunc(numbers, (*big.Rat).Cmp)
	var result *big.Rat
	switch h.Aggregate {
	case ast.FirstValue:
		return valueOf(e.Model, h.Term, states[0])
	case ast.LastValue:
		return valueOf(e.Model, h.Term, states[len(states)-1])
	case ast.Total:
		result = total
	case ast.Distinct:
		result = big.NewRat(int64(len(different)), 1)
	case ast.Mean:
		if numbers != nil {
			result = total.Quo(total, big.NewRat(int64(len(numbers)), 1))
		}
	case ast.Minimum:
		if numbers != nil {
			result = numbers[0]
		}
	case ast.Maximum:
		if numbers != nil {
			result = numbers[len(numbers)-1]
		}
	case ast.Spread:
		if numbers != nil {
			result = new(big.Rat).Sub(numbers[len(numbers)-1], numbers[0])
		}
	}
	return datum{number: result}
}

// sumOfValues returns the left side of a Valued, or nil if some summand has no value.
func (e *Evaluator) sumOfValues(n *ast.Node, states Path) *big.Rat {
	total := new(big.Rat)
	for _, summand := range n.Args() {
		var part *big.Rat
		if summand.Op() == ast.OfTerm {
			part = e.aggregate(summand.Head(), states).number
		} else {
			part = big.NewRat(int64(e.summand(summand, states)), 1)
		}
		if part == nil {
			return nil
		}
		total.Add(total, new(big.Rat).Mul(part, big.NewRat(int64(summand.Head().Factor), 1)))
	}
	return total
}

// comparesValues decides a Valued.
func (e *Evaluator) comparesValues(n *ast.Node, states Path) bool {
	if left, right, isPair := n.Pair(); isPair {
		return stands(e.aggregate(left, states), n.Head().Cmp, e.aggregate(right, states))
	}
	return stands(datum{number: e.sumOfValues(n, states)}, n.Head().Cmp, datum{number: n.Bound()})
}
