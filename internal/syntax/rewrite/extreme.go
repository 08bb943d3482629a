package rewrite

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// Compared builds any comparison of a measure with a number from the two that it reaches the number, by >= or by >.
func Compared(pool *ast.Pool, relation ast.Cmp, reaches func(ast.Cmp) *ast.Node) *ast.Node {
	switch relation {
	case ast.Ge, ast.Gt:
		return reaches(relation)
	case ast.Eq:
		return pool.Apply(ast.And, reaches(ast.Ge), pool.Apply(ast.Not, reaches(ast.Gt)))
	default:
		return pool.Apply(ast.Not, Compared(pool, relation.Negated(), reaches))
	}
}

// Extreme writes a comparison of min(e) or max(e) with state predicates: max(e) > 3 is some(e > 3).
func Extreme(pool *ast.Pool, valued *ast.Node) *ast.Node {
	h := valued.Arg().Head()
	relation := valued.Head().Cmp
	bound := ast.Number(valued.Bound())
	// A minimum is treated as a maximum with the order turned round: min(e) < 3 is some(e < 3).
	asWritten := func(relation ast.Cmp) ast.Cmp { return relation }
	if h.Aggregate == ast.Minimum {
		asWritten = ast.Cmp.Mirrored
	}
	formula := Compared(pool, asWritten(relation), func(reaches ast.Cmp) *ast.Node {
		return pool.Apply(ast.Some, pool.Test(h.Term, asWritten(reaches), bound))
	})
	if asWritten(relation).Holds(-1) { // It would hold of an interval with no value.
		return pool.Apply(ast.And, pool.Apply(ast.Some, pool.HasValue(h.Term)), formula)
	}
	return formula
}
