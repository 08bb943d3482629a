package value

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Term returns the meaning of a term.
func (r Resolver) Term(written ast.Term) (*Term, error) {
	switch h := written.Head(); h.Op {
	case ast.NameTerm:
		return r.lookup(h.Text)
	case ast.WordTerm, ast.NumberTerm:
		return &Term{Value: Read(h.Text)}, nil
	case ast.TextTerm:
		return &Term{Value: Value{Kind: Text, Text: h.Text}}, nil
	case ast.NegationTerm:
		return r.arithmetic(Subtract, ast.Number(new(big.Rat)), h.Left)
	case ast.SumTerm:
		return r.arithmetic(Add, h.Left, h.Right)
	case ast.DifferenceTerm:
		return r.arithmetic(Subtract, h.Left, h.Right)
	case ast.ProductTerm:
		return r.arithmetic(Multiply, h.Left, h.Right)
	case ast.AbsTerm:
		return r.arithmetic(Abs, h.Left, ast.Term{})
	case ast.SliceTerm:
		return r.slice(h)
	case ast.SignedTerm:
		return r.signed(h.Left)
	}
	panic("value: no such term")
}

// Numeric is Term for one that must be a number. It is an error if the source knows that it may be text.
func (r Resolver) Numeric(written ast.Term) (*Term, error) {
	t, err := r.Term(written)
	if err != nil || t.Kind != Lookup {
		return t, err
	}
	if at := slices.IndexFunc(t.Variable.Values, func(v Value) bool { return v.Kind == Text }); at >= 0 {
		taken := text.Clip(t.Variable.Values[at].String(), 40)
		return nil, errors.New(
			text.Visible(fmt.Sprintf("%v is used as a number, and takes the value %s, which is no number", written, taken)))
	}
	return t, nil
}

// bitPattern matches a name with an index, such as x[3].
var bitPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(.+)\[(\d{1,6})\]$`) })

// lookup takes x[3] for a bit of the vector x, unless the source has a variable of that very name.
func (r Resolver) lookup(name string) (*Term, error) {
	v, err := r.variable(name)
	if err == nil {
		return &Term{Kind: Lookup, Variable: v}, nil
	}
	if parts := bitPattern().FindStringSubmatch(name); parts != nil {
		bit, _ := strconv.Atoi(parts[2])
		if vector, failure := r.Source.Variable(parts[1]); failure == nil && bit < vector.Width {
			return &Term{Kind: Bits, A: &Term{Kind: Lookup, Variable: vector}, Low: bit, Width: 1}, nil
		}
	}
	return nil, err
}

// arithmetic folds an operator whose operands are constants. The right one may be none.
func (r Resolver) arithmetic(kind TermKind, left, right ast.Term) (t *Term, err error) {
	t = &Term{Kind: kind}
	if t.A, err = r.Numeric(left); err != nil {
		return nil, err
	}
	if !right.IsZero() {
		if t.B, err = r.Numeric(right); err != nil {
			return nil, err
		}
	}
	if t.A.Kind == Constant && (t.B == nil || t.B.Kind == Constant) {
		return &Term{Value: t.In(nil)}, nil
	}
	return t, nil
}

// width returns the number of bits of a vector, AnyWidth, or 0 for any other term.
func (t *Term) width() int {
	if t.Kind == Lookup {
		return t.Variable.Width
	}
	return t.Width
}

// mayBeFraction reports whether a term has a part that is known not to be whole.
func (t *Term) mayBeFraction() bool {
	if t == nil {
		return false
	}
	isFraction := func(v Value) bool { return v.Number != nil && !v.Number.IsInt() }
	return isFraction(t.Value) || t.Kind == Lookup && slices.ContainsFunc(t.Variable.Values, isFraction)
}

// slice resolves x[high:low]. The formula uses the source's numbers for the bits, and the result counts
// from 0.
func (r Resolver) slice(h ast.TermHead) (*Term, error) {
	operand, err := r.Numeric(h.Left)
	if err != nil {
		return nil, err
	}
	lowest := 0
	if v := operand.Variable; v != nil && v.IsAscending {
		return nil, fmt.Errorf("the bits of %v are numbered from the most significant, so it has no slices; name them one by one",
			text.Visible(h.Left.String()))
	}
	if operand.Variable != nil {
		lowest = operand.Variable.LowestBit
	}
	switch {
	case operand.mayBeFraction():
		return nil, fmt.Errorf("%v has no bits, as it is not always whole", text.Visible(h.Left.String()))
	case operand.width() > 0 && (h.Low < lowest || h.High >= lowest+operand.width()):
		return nil, fmt.Errorf("%v has only the bits %d down to %d", text.Visible(h.Left.String()), lowest+operand.width()-1, lowest)
	}
	return &Term{Kind: Bits, A: operand, Low: h.Low - lowest, Width: h.High - h.Low + 1}, nil
}

func (r Resolver) signed(vector ast.Term) (*Term, error) {
	operand, err := r.Numeric(vector)
	if err != nil {
		return nil, err
	}
	if operand.width() == 0 {
		return nil, fmt.Errorf("the width of %v is not known, so it has no sign bit; name its bits, as in signed(%[1]v[7:0])",
			text.Visible(vector.String()))
	}
	return &Term{Kind: Signed, A: operand, Width: operand.width()}, nil
}
