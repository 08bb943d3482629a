package symbolic

import (
	"iter"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// An encoder turns expressions into sets. All results live as long as the scope in which it was made.
type encoder struct {
	*blast.Encoder[Set]
	walker system.Walker
}

// logic is the diagrams of a model, as package blast needs them.
type logic struct {
	m       *Model
	results []Set
}

func (m *Model) newEncoder() *encoder {
	l := &logic{m: m}
	m.carryAll(func(yield func(Set) bool) { slices.Values(l.results)(yield) })
	return &encoder{Encoder: blast.NewEncoder[Set](l)}
}

// encode returns the set of one Boolean expression.
func (m *Model) encode(e *system.Expr) Set {
	return m.local(func() Set { return m.newEncoder().Truth(e) })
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

// index returns the bits of a variable, the lowest first.
func (m *Model) index(v *system.Variable, t tense) (index []Set) {
	for _, b := range slices.Backward(m.bitsOf[v.ID]) {
		index = append(index, m.variables([]bit{b}, t))
	}
	return index
}

// domain returns the set in which the bits of a variable stand for a value.
func (m *Model) domain(v *system.Variable, t tense) Set {
	// If the number of values is a power of two, each pattern of bits is one.
	if v.Last()&(v.Last()+1) == 0 {
		return everything
	}
	return m.local(func() Set { return m.newEncoder().IsAtMost(m.index(v, t), v.Last()) })
}

// And implements [blast.Logic], as do the other exported methods.
func (l *logic) And(a, b Set) Set               { return l.m.and(a, b) }
func (l *logic) Xor(a, b Set) Set               { return l.m.xor(a, b) }
func (l *logic) Choose(condition, a, b Set) Set { return l.m.choose(condition, a, b) }
func (l *logic) All(sets []Set) Set             { return l.m.all(sets) }
func (l *logic) Any(sets []Set) Set             { return l.m.any(sets) }
func (l *logic) Index(leaf *system.Expr) []Set  { return l.m.index(leaf.Var, tenseOf(leaf)) }

func (l *logic) HasIndex(leaf *system.Expr, index uint64) Set {
	return l.m.number(l.m.bitsOf[leaf.Var.ID], tenseOf(leaf), index)
}

func (l *logic) Remember(compute func() Set) Set {
	set := l.m.local(compute)
	l.results = append(l.results, set)
	return set
}

func (l *logic) RememberAll(compute func() []Set) []Set {
	sets := l.m.locals(compute)
	l.results = append(l.results, sets...)
	return sets
}

func (l *logic) Turns(n int, carried ...[]Set) iter.Seq[int] {
	for _, list := range carried {
		l.m.carryList(list)
	}
	return func(yield func(int) bool) {
		for turn := range inTurns(l.m.space, make([]struct{}, n)) {
			if !yield(turn) {
				return
			}
		}
	}
}
