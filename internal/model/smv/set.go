package smv

import (
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A set has one member, or a range of them, or else parts. With a condition it is
// the first part if that holds and else the second; with none it is their union.
type set struct {
	member    *system.Expr
	between   system.Range
	condition *system.Expr
	parts     []*set
	height    int
}

// asSet returns the set of a value, which for a single value has one member.
func (v *value) asSet() *set {
	if v.set != nil {
		return v.set
	}
	return &set{member: v.expr}
}

// combine returns the union of some sets, or with a condition, the choice between two.
func (f *flattener) combine(at place, condition *system.Expr, parts ...*set) *set {
	s := &set{condition: condition, parts: parts}
	for _, part := range parts {
		s.height = max(s.height, part.height+1)
	}
	f.requireHeight(at, s.height)
	return s
}

// A fold turns a set into a Boolean expression, by what it makes of each kind of part.
type fold struct {
	member  func(*system.Expr) *system.Expr
	between func(system.Range) *system.Expr
	union   func(...*system.Expr) *system.Expr
}

// fold applies a fold to a set. A choice between sets becomes a choice between the results.
func (f *flattener) fold(root *set, how fold) *system.Expr {
	done := map[*set]*system.Expr{}
	var visit func(*set) *system.Expr
	visit = func(s *set) *system.Expr {
		if s.member != nil {
			return how.member(s.member)
		}
		if s.parts == nil {
			return how.between(s.between)
		}
		if done[s] == nil {
			parts := make([]*system.Expr, len(s.parts))
			for i, part := range s.parts {
				parts[i] = visit(part)
			}
			if s.condition != nil {
				done[s] = f.pool.Ite(s.condition, parts[0], parts[1])
			} else {
				done[s] = how.union(parts...)
			}
		}
		return done[s]
	}
	return visit(root)
}

// contains returns whether a set has a value.
func (f *flattener) contains(s *set, e *system.Expr) *system.Expr {
	return f.fold(s, fold{
		member:  func(member *system.Expr) *system.Expr { return f.pool.Eq(e, member) },
		between: func(r system.Range) *system.Expr { return f.pool.Between(e, r) },
		union:   f.pool.Or,
	})
}

// includes returns whether the large set has all members of the small one.
func (f *flattener) includes(at place, large, small *set) *system.Expr {
	member := func(e *system.Expr) *system.Expr { return f.contains(large, e) }
	between := func(r system.Range) *system.Expr {
		if large.member == nil && large.parts == nil {
			return f.truth(r.Within(large.between))
		}
		if r.Span() >= maxElements {
			at.fail("a range on the left of 'in' may have at most 1,000,000 values")
		}
		var all []*system.Expr
		for n := r.Lo; n <= r.Hi; n++ {
			all = append(all, member(f.pool.Const(n)))
		}
		return f.pool.And(all...)
	}
	return f.fold(small, fold{member: member, between: between, union: f.pool.And})
}
