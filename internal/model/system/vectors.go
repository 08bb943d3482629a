package system

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// vectors makes numbers in two's complement, as Boolean expressions for their bits, the lowest first. All have one width.
type vectors struct {
	system *System
	width  int
}

func (v vectors) arithmetic() arithmetic[[]*Expr] {
	return arithmetic[[]*Expr]{constant: v.constant, lookup: v.lookup, apply: v.apply, abs: v.abs, cut: v.cut}
}

// each returns the number with the given bits. It asks for them in order, from the lowest.
func (v vectors) each(bit func(i int) *Expr) []*Expr {
	bits := make([]*Expr, v.width)
	for i := range bits {
		bits[i] = bit(i)
	}
	return bits
}

// extended fills a number up with zeros, or with its sign.
func (v vectors) extended(bits []*Expr, isSigned bool) []*Expr {
	return v.each(func(i int) *Expr {
		if i >= len(bits) && !isSigned {
			return v.system.Pool.False
		}
		return bits[min(i, len(bits)-1)]
	})
}

func (v vectors) constant(n *big.Int) []*Expr {
	return v.each(func(i int) *Expr { return v.system.Pool.Const(int64(n.Bit(i))) })
}

func (v vectors) lookup(variable *value.Variable) []*Expr {
	p := v.system.Pool
	o := v.system.resolved(variable)
	if o.Expr == nil {
		return v.extended(o.Bits, variable.Least.Sign() < 0)
	}
	bits := make([]*Expr, o.Expr.Range.Bits())
	for i := range bits {
		shifted := p.Binary(Shr, o.Type.Word, o.Expr, p.Const(int64(i)))
		bits[i] = p.Cast(Word{Width: 1}, shifted)
	}
	if o.Type.Word.IsPattern() {
		// The pattern is a signed number of 64 bits, which stands for the unsigned one.
		pattern := vectors{v.system, 64}.extended(bits, true)
		return v.extended(pattern, false)
	}
	return v.extended(bits, true)
}

func (v vectors) cut(t *value.Term, operand []*Expr) []*Expr {
	bits := make([]*Expr, t.Width)
	for i := range bits {
		bits[i] = operand[min(t.Low+i, len(operand)-1)]
	}
	return v.extended(bits, t.Kind == value.Signed)
}

func (v vectors) xor(a, b *Expr) *Expr {
	p := v.system.Pool
	if a == b {
		return p.False
	}
	return p.Or(p.And(a, p.Not(b)), p.And(p.Not(a), b))
}

// add is a ripple-carry adder.
func (v vectors) add(a, b []*Expr, carry *Expr) []*Expr {
	p := v.system.Pool
	return v.each(func(i int) *Expr {
		differ := v.xor(a[i], b[i])
		sum := v.xor(differ, carry)
		carry = p.Or(p.And(a[i], b[i]), p.And(differ, carry))
		return sum
	})
}

func (v vectors) apply(op Op, a, b []*Expr) []*Expr {
	p := v.system.Pool
	switch op {
	case Add:
		return v.add(a, b, p.False)
	case Sub:
		complement := v.each(func(i int) *Expr { return p.Not(b[i]) })
		return v.add(a, complement, p.True)
	}
	// A product is the sum of a, shifted, for each bit of b.
	product := v.constant(new(big.Int))
	for shift, digit := range b {
		if digit != p.False {
			shifted := append(slices.Repeat([]*Expr{p.False}, shift), a...)
			row := v.each(func(i int) *Expr { return p.And(digit, shifted[i]) })
			product = v.add(product, row, p.False)
		}
	}
	return product
}

// abs flips the bits of a negative number, and adds one.
func (v vectors) abs(a []*Expr) []*Expr {
	sign := a[v.width-1]
	flipped := v.each(func(i int) *Expr { return v.xor(a[i], sign) })
	return v.add(flipped, v.constant(new(big.Int)), sign)
}

func (v vectors) equal(a, b []*Expr) *Expr {
	p := v.system.Pool
	return p.And(v.each(func(i int) *Expr { return p.Not(v.xor(a[i], b[i])) })...)
}

// less decides by the highest bit in which the numbers differ. That of the sign counts the other way round.
func (v vectors) less(a, b []*Expr) *Expr {
	p := v.system.Pool
	less := p.False
	for i := range v.width {
		low, high := a[i], b[i]
		if i == v.width-1 {
			low, high = high, low
		}
		less = p.Or(p.And(p.Not(low), high), p.And(p.Or(p.Not(low), high), less))
	}
	return less
}
