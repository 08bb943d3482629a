package symbolic

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// An encoder turns expressions into sets. A variable is the index of its value, in
// binary. What an expression gives on an index that has no value does not matter.
// All results live as long as the scope in which the encoder was made.
type encoder struct {
	*Model
	truths     system.Memo[Set]
	vectors    system.Memo[vector]
	equalities map[[2]*system.Expr]Set
	walker     system.Walker
	results    []Set
}

func (m *Model) newEncoder() *encoder {
	x := &encoder{Model: m, equalities: map[[2]*system.Expr]Set{}}
	m.carryAll(func(yield func(Set) bool) { slices.Values(x.results)(yield) })
	return x
}

// encode returns the set of one Boolean expression.
func (m *Model) encode(e *system.Expr) Set {
	return m.local(func() Set { return m.newEncoder().truth(e) })
}

func tenseOf(leaf *system.Expr) tense {
	if leaf.Op == system.Next {
		return following
	}
	return present
}

// is returns the set in which a variable has a value.
func (m *Model) is(v *system.Variable, t tense, value int64) Set {
	if index, possible := v.Index(value); possible {
		return m.number(m.bitsOf[v.ID], t, index)
	}
	return none
}

// index returns the bits of a variable, as a natural number.
func (m *Model) index(v *system.Variable, t tense) (index vector) {
	for _, b := range slices.Backward(m.bitsOf[v.ID]) {
		index = append(index, m.variables([]bit{b}, t))
	}
	return append(index, none)
}

// domain returns the set in which the bits of a variable stand for a value.
func (m *Model) domain(v *system.Variable, t tense) Set {
	if v.Last()&(v.Last()+1) == 0 {
		return everything
	}
	return m.local(func() Set { return m.less(append(constant(int64(v.Last()), v.Bits()), none), m.index(v, t)).Not() })
}

// remember computes a set, and adds it to the results.
func (x *encoder) remember(compute func() Set) Set {
	set := x.local(compute)
	x.results = append(x.results, set)
	return set
}

func (x *encoder) truth(e *system.Expr) Set {
	set, known := x.truths.Get(e)
	if !known {
		set = x.remember(func() Set { return x.decide(e) })
		x.truths.Put(e, set)
	}
	return set
}

func (x *encoder) decide(e *system.Expr) Set {
	switch e.Op {
	case system.Site:
		return everything
	case system.Not:
		return x.truth(e.Args[0]).Not()
	case system.And, system.Or:
		operands := make([]Set, len(e.Args))
		for i, arg := range e.Args {
			operands[i] = x.truth(arg)
		}
		if e.Op == system.Or {
			return x.any(operands)
		}
		return x.all(operands)
	case system.Ite:
		return x.choose(x.truth(e.Args[0]), x.truth(e.Args[1]), x.truth(e.Args[2]))
	case system.Eq:
		return x.equal(e.Args[0], e.Args[1])
	case system.Lt:
		return x.less(x.vector(e.Args[0]), x.vector(e.Args[1]))
	}
	return x.vector(e)[0]
}

// equal compares a variable or a constant with each result of a case, so that no
// vector is built for the case.
func (x *encoder) equal(a, b *system.Expr) Set {
	if a.Op == system.Const && b.Args == nil || b.Args == nil && a.Args != nil {
		a, b = b, a
	}
	set, known := x.equalities[[2]*system.Expr{a, b}]
	if !known {
		set = x.remember(func() Set { return x.compare(a, b) })
		x.equalities[[2]*system.Expr{a, b}] = set
	}
	return set
}

func (x *encoder) compare(a, b *system.Expr) (set Set) {
	switch {
	case a.Hi < b.Lo || b.Hi < a.Lo:
	case a.Var != nil && b.Op == system.Const:
		set = x.is(a.Var, tenseOf(a), b.Lo)
	case a.Var != nil && b.Var != nil && a.Range == b.Range && slices.Equal(a.Var.Values, b.Var.Values):
		set = x.same(x.index(a.Var, tenseOf(a)), x.index(b.Var, tenseOf(b)))
	case a.Args == nil && b.Op == system.Ite:
		set = x.choose(x.truth(b.Args[0]), x.equal(a, b.Args[1]), x.equal(a, b.Args[2]))
	default:
		set = x.same(x.vector(a), x.vector(b))
	}
	return set
}

// vector returns the value of an expression, in as many bits as its range needs.
func (x *encoder) vector(e *system.Expr) vector {
	v, known := x.vectors.Get(e)
	if !known {
		v = x.locals(func() []Set { return x.compute(e).fit(e.Range.Bits()) })
		x.results = append(x.results, v...)
		x.vectors.Put(e, v)
	}
	return v
}

func (x *encoder) compute(e *system.Expr) vector {
	width := e.Range.Bits()
	switch {
	case e.Op == system.Const:
		return constant(e.Lo, width)
	case e.Var != nil && e.Var.Values == nil:
		return x.add(x.index(e.Var, tenseOf(e)), constant(e.Lo, width), none, width)
	case e.Var != nil:
		v := make(vector, width)
		for _, value := range e.Var.Values {
			v = x.chooseVector(x.is(e.Var, tenseOf(e), value), constant(value, width), v)
		}
		return v
	case e.Op == system.Ite:
		return x.chooseVector(x.truth(e.Args[0]), x.vector(e.Args[1]), x.vector(e.Args[2]))
	case e.Op <= system.Lt:
		return vector{x.truth(e), none}
	}
	if e.Word.Width > 0 {
		width = min(width, int(e.Word.Width))
	}
	a, b := x.vector(e.Args[0]), x.vector(e.Args[len(e.Args)-1])
	if e.Word.IsPattern() {
		a, b = append(a.fit(64), none), append(b.fit(64), none)
	}
	v := x.apply(e.Op, a, b, width).fit(width)
	if width == int(e.Word.Width) && !e.Word.Signed {
		v = append(v, none)
	}
	return v
}
