package blast

import (
	"iter"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// gates is the logic of a circuit, in which nothing is collected.
type gates struct {
	*aig.Circuit
	index func(leaf *system.Expr) []aig.Lit
}

func (g gates) Index(leaf *system.Expr) []aig.Lit            { return g.index(leaf) }
func (gates) Remember(compute func() aig.Lit) aig.Lit        { return compute() }
func (gates) RememberAll(compute func() []aig.Lit) []aig.Lit { return compute() }

func (g gates) HasIndex(leaf *system.Expr, index uint64) aig.Lit {
	lits := slices.Clone(g.index(leaf))
	for i := range lits {
		lits[i] = agreeing(lits[i], index, i)
	}
	return g.All(lits)
}

func (gates) Turns(n int, _ ...[]aig.Lit) iter.Seq[int] {
	return func(yield func(int) bool) {
		for turn := range n {
			if !yield(turn) {
				return
			}
		}
	}
}

// agreeing returns the literal that holds if a bit has the value of a binary digit of a number.
func agreeing(bit aig.Lit, number uint64, digit int) aig.Lit {
	if number>>digit&1 == 0 {
		return bit.Not()
	}
	return bit
}

// An assigner turns a law into a function, whose new inputs choose among the values that the law allows.
type assigner struct {
	*aig.Circuit
	encoder *Encoder[aig.Lit]
	indices map[indexing]choice // caches indexOf
}

type indexing struct {
	value *system.Expr
	of    *system.Variable
}

// A choice is the index of a value. It means nothing unless the law allows some value at all.
type choice struct {
	bits       []aig.Lit
	isPossible aig.Lit
}

func newAssigner(c *aig.Circuit, index func(leaf *system.Expr) []aig.Lit) assigner {
	return assigner{c, NewEncoder[aig.Lit](gates{c, index}), map[indexing]choice{}}
}

// fixed returns the bits of one index of a variable.
func fixed(v *system.Variable, index uint64) []aig.Lit {
	return constant[aig.Lit](int64(index), v.Bits())
}

// either returns c where a condition holds, and else d. The bits of an impossible choice mean nothing, so they
// cost no gates.
func (a assigner) either(condition aig.Lit, c, d choice) choice {
	switch {
	case c.isPossible == aig.False:
		c.bits = d.bits
	case d.isPossible == aig.False:
		d.bits = c.bits
	}
	return choice{a.encoder.chooseVector(condition, c.bits, d.bits), a.Choose(condition, c.isPossible, d.isPossible)}
}

// free returns any index from lo to hi.
func (a assigner) free(v *system.Variable, lo, hi uint64) []aig.Lit {
	if lo == hi {
		return fixed(v, lo)
	}
	bits := mapBits(v.Bits(), func(int) aig.Lit { return a.Input() })
	isInside := a.encoder.IsAtMost(bits, hi)
	if lo > 0 {
		isInside = a.And(isInside, a.encoder.IsAtMost(bits, lo-1).Not())
	}
	return a.encoder.chooseVector(isInside, bits, fixed(v, lo))
}

// assign returns a value of the target for which a law holds. Every value that the law allows comes of some
// inputs, so the function has the same steps as the relation. The law is a tree of cases and unions, whose
// leaves say that the target equals an expression, or lies in a range.
func (a assigner) assign(e, target *system.Expr) choice {
	v := target.Var
	switch {
	case e.Op == system.Ite:
		return a.either(a.encoder.Truth(e.Args[0]), a.assign(e.Args[1], target), a.assign(e.Args[2], target))
	case e.IsFalse():
		return choice{bits: fixed(v, 0)}
	case e.Uses&target.Uses == 0:
		return choice{a.free(v, 0, v.Last()), a.encoder.Truth(e)}
	case e.Op == system.Or:
		c := a.assign(e.Args[0], target)
		for _, arg := range e.Args[1:] {
			// An input chooses between the two, unless only one is possible.
			d := a.assign(arg, target)
			isPossible := a.Or(c.isPossible, d.isPossible)
			takesLater := a.And(d.isPossible, a.Or(a.Input(), c.isPossible.Not()))
			c = a.either(takesLater, d, c)
			c.isPossible = isPossible
		}
		return c
	}
	_, value, r := system.CaseOf(e)
	if value != nil {
		return a.indexOf(value, v)
	}
	lo, _ := v.Index(max(r.Lo, v.Lo))
	hi, isValue := v.Index(min(r.Hi, v.Hi))
	if r.Lo > min(r.Hi, v.Hi) || r.Hi < v.Lo || !isValue && lo == hi {
		return choice{bits: fixed(v, 0)}
	}
	if !isValue { // The range ends between two values, and the index is that of the greater.
		hi--
	}
	return choice{a.free(v, lo, hi), aig.True}
}

// indexOf returns the index that the value of an expression has among those of a variable.
func (a assigner) indexOf(e *system.Expr, v *system.Variable) choice {
	c, isKnown := a.indices[indexing{e, v}]
	if isKnown {
		return c
	}
	switch x := a.encoder; {
	case e.Op == system.Const:
		index, isValue := v.Index(e.Lo)
		c = choice{fixed(v, index), aig.Constant(isValue)}
	case v.Boolean:
		c = choice{[]aig.Lit{x.Truth(e)}, aig.True}
	case e.Var != nil && e.Range == v.Range && slices.Equal(e.Var.Values, v.Values):
		c = choice{x.Index(e), aig.True}
	case e.Op == system.Ite:
		c = a.either(x.Truth(e.Args[0]), a.indexOf(e.Args[1], v), a.indexOf(e.Args[2], v))
	case v.Values == nil:
		value := x.vector(e)
		lo := constant[aig.Lit](v.Lo, v.Range.Bits())
		hi := constant[aig.Lit](v.Hi, v.Range.Bits())
		// The index is the value less the least one.
		c = choice{x.add(value, lo.inverted(), aig.True, v.Bits()), aig.True}
		if !e.Within(v.Range) {
			c.isPossible = a.Or(x.less(value, lo), x.less(hi, value)).Not()
		}
	default:
		c.bits = fixed(v, 0)
		for index, value := range v.Values {
			isSo := aig.False
			if e.Var != nil {
				isSo = x.is(e, value)
			} else if value >= e.Lo && value <= e.Hi {
				isSo = x.same(x.vector(e), constant[aig.Lit](value, 64))
			}
			c = a.either(isSo, choice{fixed(v, uint64(index)), aig.True}, c)
		}
	}
	a.indices[indexing{e, v}] = c
	return c
}
