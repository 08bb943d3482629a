package system

import (
	"errors"
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// The terms of a formula never wrap round. Where all their parts are small, they become expressions over the integers.
// Otherwise, and on a circuit, they are worked out bit by bit, with as many bits as the largest part needs.

// compare returns the condition that two terms stand in a relation. The caller has the lock.
func (s *System) compare(a *value.Term, relation ast.Cmp, b *value.Term) *Expr {
	p := s.Pool
	isEquality := relation == ast.Eq || relation == ast.Ne
	if equal := s.equalPlainly(a, b); equal != nil && isEquality {
		return p.relate(relation, equal, nil, nil)
	}
	scale := new(big.Rat).SetInt(value.LCM(a.Range().Denominator, b.Range().Denominator))
	width, isNarrow := s.measure(scale, a, b)
	if isNarrow {
		x := integers(s).scaled(a, scale)
		y := integers(s).scaled(b, scale)
		return p.relate(relation, p.Eq(x, y), func() *Expr { return p.Lt(x, y) }, func() *Expr { return p.Lt(y, x) })
	}
	v := vectors{s, width}
	x := v.arithmetic().scaled(a, scale)
	y := v.arithmetic().scaled(b, scale)
	return p.relate(relation, v.equal(x, y), func() *Expr { return v.less(x, y) }, func() *Expr { return v.less(y, x) })
}

// relate returns the condition for a relation. Less and greater are functions, so that only what is needed
// is built.
func (p *Pool) relate(relation ast.Cmp, equal *Expr, less, greater func() *Expr) *Expr {
	switch relation {
	case ast.Eq:
		return equal
	case ast.Lt:
		return less()
	case ast.Gt:
		return greater()
	default:
		return p.Not(p.relate(relation.Negated(), equal, less, greater))
	}
}

// equalPlainly returns the equality of two terms where that needs no arithmetic, or else nil.
// So it is for all that may be a symbol, and for two words of one type.
func (s *System) equalPlainly(a, b *value.Term) *Expr {
	mayBeSymbol := func(t *value.Term) bool {
		isText := t.Value.Kind == value.Text || t.Value.Kind == value.Truth
		return isText || t.Kind == value.Lookup && !t.Variable.IsInteger
	}
	if !mayBeSymbol(a) && !mayBeSymbol(b) {
		if a.Kind != value.Lookup || b.Kind != value.Lookup {
			return nil
		}
		x := s.resolved(a.Variable)
		y := s.resolved(b.Variable)
		if x.Expr == nil || y.Expr == nil || x.Type.Word != y.Type.Word {
			return nil
		}
		return s.Pool.Eq(x.Expr, y.Expr)
	}
	// side returns the expression of a term, or nil for a constant that no variable can equal.
	side := func(t *value.Term) *Expr {
		switch {
		case t.Kind == value.Lookup && mayBeSymbol(t):
			return s.resolved(t.Variable).Expr
		case mayBeSymbol(t) && slices.Contains(s.Symbols, t.Value.Text):
			return s.Pool.Const(FirstSymbol + int64(slices.Index(s.Symbols, t.Value.Text)))
		case mayBeSymbol(t) || t.Kind == value.Constant && !t.Value.Number.IsInt():
			return nil
		}
		one := big.NewRat(1, 1)
		if _, isNarrow := s.measure(one, t); !isNarrow {
			abort.With(errors.New("a variable that may be a symbol cannot be compared with a number of more than 60 bits"))
		}
		return integers(s).scaled(t, one)
	}
	x, y := side(a), side(b)
	if x == nil || y == nil {
		return s.Pool.False
	}
	return s.Pool.Eq(x, y)
}

// narrowBits is the width up to which numbers, and the sums of two, stay below the symbols.
const narrowBits = 61

// measure returns a width in two's complement that holds each part of some terms, times a scale.
// It also reports whether they can be expressions over the integers.
func (s *System) measure(scale *big.Rat, terms ...*value.Term) (width int, isNarrow bool) {
	isNarrow = true
	// The parts of a product are scaled by no more than its constants, and those by no less than 1.
	var magnitude func(t *value.Term) *big.Rat
	magnitude = func(t *value.Term) *big.Rat {
		if t.Kind == value.Lookup && s.resolved(t.Variable).Expr == nil {
			isNarrow = false
		}
		r := t.Range()
		most := greatest(new(big.Rat).Abs(r.Least), new(big.Rat).Abs(r.Most), big.NewRat(1, 1))
		most.Mul(most, new(big.Rat).SetInt(r.Denominator))
		for _, operand := range []*value.Term{t.A, t.B} {
			if operand != nil {
				most = greatest(most, magnitude(operand))
			}
		}
		return most
	}
	for _, t := range terms {
		most := magnitude(t)
		most.Mul(most, scale)
		width = max(width, most.Num().BitLen()+1)
	}
	return width, isNarrow && width <= narrowBits
}

func greatest(numbers ...*big.Rat) *big.Rat { return slices.MaxFunc(numbers, (*big.Rat).Cmp) }

// An arithmetic makes whole numbers of some representation.
type arithmetic[N any] struct {
	constant func(*big.Int) N
	lookup   func(*value.Variable) N
	apply    func(op Op, a, b N) N // Add, Sub or Mul
	abs      func(N) N
	cut      func(t *value.Term, operand N) N // takes the bits that a term of the kind Bits or Signed names
}

// scaled returns a term times a factor that makes it whole. So 0.5 * x + 1, scaled by 2, is x + 2.
func (a arithmetic[N]) scaled(t *value.Term, factor *big.Rat) N {
	whole := func(r *big.Rat) N {
		if !r.IsInt() {
			abort.With(errors.New("a number that is not always whole has no bits"))
		}
		return a.constant(r.Num())
	}
	one := big.NewRat(1, 1)
	times := func(n N, factor *big.Rat) N {
		if factor.Cmp(one) == 0 {
			return n
		}
		return a.apply(Mul, n, whole(factor))
	}
	switch t.Kind {
	case value.Constant:
		return whole(new(big.Rat).Mul(t.Value.Number, factor))
	case value.Lookup:
		return times(a.lookup(t.Variable), factor)
	case value.Add:
		return a.apply(Add, a.scaled(t.A, factor), a.scaled(t.B, factor))
	case value.Subtract:
		return a.apply(Sub, a.scaled(t.A, factor), a.scaled(t.B, factor))
	case value.Multiply:
		if t.A.Kind == value.Constant {
			return a.scaled(t.B, new(big.Rat).Mul(factor, t.A.Value.Number))
		}
		if t.B.Kind == value.Constant {
			return a.scaled(t.A, new(big.Rat).Mul(factor, t.B.Value.Number))
		}
		// The left operand takes as much of the factor as makes it whole, and the right one the rest.
		left := new(big.Rat).SetInt(t.A.Range().Denominator)
		return a.apply(Mul, a.scaled(t.A, left), a.scaled(t.B, new(big.Rat).Quo(factor, left)))
	case value.Abs:
		inner := new(big.Rat).SetInt(t.A.Range().Denominator)
		return times(a.abs(a.scaled(t.A, inner)), new(big.Rat).Quo(factor, inner))
	case value.Bits, value.Signed:
		return times(a.cut(t, a.scaled(t.A, one)), factor)
	}
	panic("system: no such term")
}

// integers returns the arithmetic whose numbers are single expressions.
func integers(s *System) arithmetic[*Expr] {
	p := s.Pool
	return arithmetic[*Expr]{
		constant: func(n *big.Int) *Expr { return p.Const(n.Int64()) },
		lookup:   func(v *value.Variable) *Expr { return s.resolved(v).Expr },
		apply:    func(op Op, a, b *Expr) *Expr { return p.Binary(op, Word{}, a, b) },
		abs: func(e *Expr) *Expr {
			zero := p.Const(0)
			return p.Ite(p.Lt(e, zero), p.Binary(Sub, Word{}, zero, e), e)
		},
		cut: func(t *value.Term, e *Expr) *Expr {
			if t.Low > 0 {
				e = p.Binary(Shr, Word{}, e, p.Const(int64(min(t.Low, narrowBits))))
			}
			return p.Cast(Word{Width: uint8(t.Width), Signed: t.Kind == value.Signed}, e)
		},
	}
}
