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
	}
	if disjuncts, ok := s.disjuncts(); ok {
		result := noLength
		for _, d := range disjuncts {
			result = result.hull(r.lengthsOf(d))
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
		both := r.lengthsOf(left).intersect(r.lengthsOf(right))
		neither := r.lengthsOf(left.not()).intersect(r.lengthsOf(right.not()))
		return both.hull(neither)
	case h.Op == ast.Len:
		result := noLength
		// These are the lengths below, at and above the bound, whose differences from it have the signs
		// -1, 0 and 1.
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
		// [X]f says that no related interval satisfies !f.
		isBox := h.Op == ast.Box
		return r.lengthsOfModality(h, signed{args[0], isBox}, s.negated == isBox)
	}
	return anyLength
}

// lengthsOfModality gives the lengths at which some related interval satisfies
// the operand, or else those at which none does.
func (r *Rewriter) lengthsOfModality(h ast.Head, operand signed, some bool) lengths {
	var shortened int // A related interval is shorter by at least so much.
	switch h.Rel {
	case ast.G:
		shortened = 0
	case ast.B, ast.E, ast.Dp:
		shortened = h.Times
	case ast.D:
		shortened = 2 * h.Times
	default:
		return anyLength
	}
	if some {
		return r.lengthsOf(operand).plus(lengths{shortened, unbounded})
	}
	// Every interval that is longer than all which fail the operand satisfies it.
	return lengths{1, min(r.lengthsOf(operand.not()).most+shortened, unbounded)}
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
		times := func(a, b int) int { return int(min(int64(a)*int64(b), unbounded)) }
		result = lengths{times(body.least, h.Min), times(body.most, h.Max)}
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
