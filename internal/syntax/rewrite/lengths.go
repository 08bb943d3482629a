package rewrite

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// lengths is a range of lengths of intervals, with both ends included.
type lengths struct{ least, most int }

// unbounded is beyond any length that a search could reach, and small enough
// that sums and products of two such numbers do not overflow.
const unbounded = 1 << 30

var (
	anyLength = lengths{1, unbounded}
	noLength  = lengths{unbounded, 0}
)

func exactly(n int) lengths { return lengths{n, n} }

func (l lengths) isEmpty() bool { return l.least > l.most }

func (l lengths) intersect(m lengths) lengths {
	if both := (lengths{max(l.least, m.least), min(l.most, m.most)}); !both.isEmpty() {
		return both
	}
	return noLength
}

// hull returns the least range around both.
func (l lengths) hull(m lengths) lengths { return lengths{min(l.least, m.least), max(l.most, m.most)} }

// plus returns the range of the sums.
func (l lengths) plus(m lengths) lengths {
	if l.isEmpty() || m.isEmpty() {
		return noLength
	}
	return lengths{min(l.least+m.least, unbounded), min(l.most+m.most, unbounded)}
}

// conjuncts reads a formula as a conjunction, if it is one up to De Morgan's laws.
func (s signed) conjuncts() (conjuncts []signed, ok bool) {
	op := s.n.Op()
	if op != ast.And && op != ast.Or && op != ast.Implies || (op == ast.And) == s.negated {
		return nil, false
	}
	for i, arg := range s.n.Args() {
		conjuncts = append(conjuncts, signed{arg, s.negated != (op == ast.Implies && i == 0)})
	}
	return conjuncts, true
}

func (s signed) not() signed { return signed{s.n, !s.negated} }

// lengthsOf returns a range around the lengths of all intervals that satisfy a
// rewritten formula. So "len >= 60 & len <= 60", "!(len != 60)" and "{true^60}"
// all come to the same.
func (r *Rewriter) lengthsOf(s signed) lengths {
	result, known := r.ranges[s]
	if !known {
		r.Budget.Spend(8)
		result = r.findLengths(s).intersect(anyLength)
		r.ranges[s] = result
	}
	return result
}

func (r *Rewriter) findLengths(s signed) lengths {
	if conjuncts, ok := s.conjuncts(); ok {
		result := anyLength
		for _, c := range conjuncts {
			result = result.intersect(r.lengthsOf(c))
		}
		return result
	} else if complements, ok := s.not().conjuncts(); ok {
		result := noLength
		for _, c := range complements {
			result = result.hull(r.lengthsOf(c.not()))
		}
		return result
	}
	switch h, args := s.n.Head(), s.n.Args(); {
	case h.Op == ast.True && s.negated, h.Op == ast.False && !s.negated:
		return noLength
	case h.Op == ast.Not:
		return r.lengthsOf(signed{args[0], !s.negated})
	case h.Op == ast.Iff:
		left := signed{args[0], false}
		right := signed{args[1], s.negated}
		return r.lengthsOf(left).intersect(r.lengthsOf(right)).hull(r.lengthsOf(left.not()).intersect(r.lengthsOf(right.not())))
	case h.Op == ast.Len:
		result := noLength
		for i, part := range []lengths{{0, h.Bound - 1}, exactly(h.Bound), {h.Bound + 1, unbounded}} {
			if h.Cmp.Holds(i-1) != s.negated {
				result = result.hull(part.intersect(anyLength))
			}
		}
		return result
	case h.Op == ast.Match && !s.negated:
		return r.lengthsOfRegexp(args[0], map[*ast.Node]lengths{})
	case h.Op == ast.Drop && !s.negated:
		return r.lengthsOf(signed{args[0], false}).plus(exactly(h.Times))
	case h.Op == ast.Diamond || h.Op == ast.Box:
		return r.lengthsOfModality(h, signed{args[0], h.Op == ast.Box}, s.negated == (h.Op == ast.Box))
	}
	return anyLength
}

// lengthsOfModality gives the lengths at which some related interval satisfies
// the operand, or else those at which none does.
func (r *Rewriter) lengthsOfModality(h ast.Head, operand signed, some bool) lengths {
	shortened := map[ast.Relation]int{ast.B: h.Times, ast.E: h.Times, ast.Dp: h.Times, ast.D: 2 * h.Times, ast.G: 0}
	by, inward := shortened[h.Rel]
	switch {
	case inward && some:
		return r.lengthsOf(operand).plus(lengths{by, unbounded})
	case inward: // every interval longer than all that fail the operand satisfies it
		return lengths{1, min(r.lengthsOf(operand.not()).most+by, unbounded)}
	}
	return anyLength
}

// lengthsOfRegexp counts the empty word too.
func (r *Rewriter) lengthsOfRegexp(n *ast.Node, known map[*ast.Node]lengths) lengths {
	result, ok := known[n]
	if ok {
		return result
	}
	switch h := n.Head(); {
	case n.IsPredicate():
		return exactly(1)
	case h.Op == ast.Repeat:
		body := r.lengthsOfRegexp(n.Arg(), known)
		if h.Max == ast.Unbounded {
			h.Max = unbounded
		}
		result = lengths{int(min(int64(body.least)*int64(h.Min), unbounded)), int(min(int64(body.most)*int64(h.Max), unbounded))}
	case h.Op == ast.Or:
		result = noLength
		for _, arg := range n.Args() {
			result = result.hull(r.lengthsOfRegexp(arg, known))
		}
	default: // Concat, or Eps, which has no parts
		for _, arg := range n.Args() {
			result = result.plus(r.lengthsOfRegexp(arg, known))
		}
	}
	known[n] = result
	return result
}
