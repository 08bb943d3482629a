// Package blast turns the expressions of a system into Boolean functions of the bits of its variables.
// It does so for decision diagrams and for circuits alike, and makes the circuit of a whole system.
package blast

import (
	"iter"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Bit is a Boolean function. Zero is false, and the lowest bit negates.
type Bit interface {
	~int32
}

// none is the function that is always false, and all the one that is always true.
const none, all = 0, 1

func not[B Bit](b B) B { return b ^ 1 }

// A Logic makes Boolean functions. It may collect those that are not remembered or carried.
type Logic[B Bit] interface {
	And(a, b B) B
	Xor(a, b B) B
	Choose(condition, a, b B) B
	All([]B) B
	Any([]B) B
	// Index returns the bits of the index of a variable's value, the lowest first. The leaf is its present or
	// its next value.
	Index(leaf *system.Expr) []B
	// HasIndex returns whether they spell a number.
	HasIndex(leaf *system.Expr, index uint64) B
	// Remember and RememberAll compute functions that live as long as the encoder.
	Remember(func() B) B
	RememberAll(func() []B) []B
	// Turns counts to n. Of what is made in one turn, only that in the carried lists lives on.
	Turns(n int, carried ...[]B) iter.Seq[int]
}

// An Encoder remembers its results. What an expression gives on an index that has no value does not matter.
type Encoder[B Bit] struct {
	Logic[B]
	truths     system.Memo[B]
	vectors    system.Memo[vector[B]]
	equalities map[[2]*system.Expr]B
}

// NewEncoder returns an encoder into a logic.
func NewEncoder[B Bit](logic Logic[B]) *Encoder[B] {
	return &Encoder[B]{Logic: logic, equalities: map[[2]*system.Expr]B{}}
}

// IsAtMost returns whether some bits, the lowest first, spell a number up to a given one.
func (x *Encoder[B]) IsAtMost(bits []B, most uint64) B {
	bound := constant[B](int64(most), len(bits))
	return not(x.less(unsigned(bound), unsigned(bits)))
}

// is returns whether a variable has a value.
func (x *Encoder[B]) is(leaf *system.Expr, value int64) B {
	if index, isPossible := leaf.Var.Index(value); isPossible {
		return x.HasIndex(leaf, index)
	}
	return none
}

func (x *Encoder[B]) index(leaf *system.Expr) vector[B] {
	return unsigned(x.Index(leaf))
}

// Truth returns the function of a Boolean expression.
func (x *Encoder[B]) Truth(e *system.Expr) B {
	bit, known := x.truths.Get(e)
	if !known {
		bit = x.Remember(func() B { return x.decide(e) })
		x.truths.Put(e, bit)
	}
	return bit
}

func (x *Encoder[B]) decide(e *system.Expr) B {
	switch e.Op {
	case system.Site:
		return all
	case system.Not:
		return not(x.Truth(e.Args[0]))
	case system.And, system.Or:
		operands := make([]B, len(e.Args))
		for i, arg := range e.Args {
			operands[i] = x.Truth(arg)
		}
		if e.Op == system.Or {
			return x.Any(operands)
		}
		return x.All(operands)
	case system.Ite:
		return x.Choose(x.Truth(e.Args[0]), x.Truth(e.Args[1]), x.Truth(e.Args[2]))
	case system.Eq:
		return x.equal(e.Args[0], e.Args[1])
	case system.Lt:
		return x.less(x.vector(e.Args[0]), x.vector(e.Args[1]))
	}
	return x.vector(e)[0]
}

// equal compares a variable or a constant with each result of a case, so that no
// vector is built for the case.
func (x *Encoder[B]) equal(a, b *system.Expr) B {
	// A variable comes before a constant, and a leaf before all else.
	if a.Op == system.Const && b.Args == nil || b.Args == nil && a.Args != nil {
		a, b = b, a
	}
	bit, known := x.equalities[[2]*system.Expr{a, b}]
	if !known {
		bit = x.Remember(func() B { return x.compare(a, b) })
		x.equalities[[2]*system.Expr{a, b}] = bit
	}
	return bit
}

func (x *Encoder[B]) compare(a, b *system.Expr) (bit B) {
	switch {
	case a.Hi < b.Lo || b.Hi < a.Lo:
		bit = none
	case a.Var != nil && b.Op == system.Const:
		bit = x.is(a, b.Lo)
	case a.Var != nil && b.Var != nil && a.Range == b.Range && slices.Equal(a.Var.Values, b.Var.Values):
		bit = x.same(x.index(a), x.index(b))
	case a.Args == nil && b.Op == system.Ite:
		bit = x.Choose(x.Truth(b.Args[0]), x.equal(a, b.Args[1]), x.equal(a, b.Args[2]))
	default:
		bit = x.same(x.vector(a), x.vector(b))
	}
	return bit
}

// vector returns the value of an expression, in as many bits as its range needs.
func (x *Encoder[B]) vector(e *system.Expr) vector[B] {
	v, known := x.vectors.Get(e)
	if !known {
		v = x.RememberAll(func() []B { return x.compute(e).fit(e.Range.Bits()) })
		x.vectors.Put(e, v)
	}
	return v
}

func (x *Encoder[B]) compute(e *system.Expr) vector[B] {
	width := e.Range.Bits()
	switch {
	case e.Op == system.Const:
		return constant[B](e.Lo, width)
	case e.Var != nil && e.Var.Values == nil:
		return x.add(x.index(e), constant[B](e.Lo, width), none, width)
	case e.Var != nil:
		v := make(vector[B], width)
		for _, value := range e.Var.Values {
			v = x.chooseVector(x.is(e, value), constant[B](value, width), v)
		}
		return v
	case e.Op == system.Ite:
		return x.chooseVector(x.Truth(e.Args[0]), x.vector(e.Args[1]), x.vector(e.Args[2]))
	case e.Op <= system.Lt: // It is a Boolean.
		return vector[B]{x.Truth(e), none}
	}
	if e.Word.Width > 0 {
		width = min(width, int(e.Word.Width))
	}
	a := x.vector(e.Args[0])
	b := x.vector(e.Args[len(e.Args)-1])
	if e.Word.IsPattern() {
		a = unsigned(a.fit(64))
		b = unsigned(b.fit(64))
	}
	v := x.apply(e.Op, a, b, width).fit(width)
	if width == int(e.Word.Width) && !e.Word.Signed {
		v = unsigned(v)
	}
	return v
}
