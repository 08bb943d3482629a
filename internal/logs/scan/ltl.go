package scan

import "github.com/hs2nfa/hs2nfa/internal/syntax/ast"

// overIntervals returns the formula about intervals that stands for one of LTL, which is true or false of a row.
// Find asks for the stretches throughout which it holds. All else asks it of the first row.
func overIntervals(kind Kind, formula *ast.Node) *ast.Node {
	var pool ast.Pool
	oneRow := pool.Length(ast.Eq, 1)
	switch kind {
	case Find:
		return pool.Modal(ast.Box, ast.G, 1, pool.Apply(ast.Implies, oneRow, formula))
	case Check:
		return failingAtCulprit(&pool, formula)
	default:
		// The first row is the interval itself, or one of its prefixes.
		ifOneRow := pool.Apply(ast.Implies, oneRow, formula)
		return pool.Apply(ast.And, ifOneRow, pool.Modal(ast.Box, ast.B, 1, ifOneRow))
	}
}

// failingAtCulprit returns a formula that some interval from the first row fails, just if the given one fails at that row.
// For a conjunct G f, the shortest such interval ends at the first row where f fails. That row is the one to
// blame, and if f does not look ahead, no later one has to be read.
func failingAtCulprit(pool *ast.Pool, formula *ast.Node) *ast.Node {
	oneRow := pool.Length(ast.Eq, 1)
	var parts []*ast.Node
	for _, n := range formula.Conjuncts() {
		switch h := n.Head(); {
		case h.Op == ast.Temporal && h.Tense == ast.Globally:
			premises := []*ast.Node{oneRow}
			if h.Min > 0 {
				premises = append(premises, pool.Modal(ast.Diamond, ast.Abar, 1, pool.Length(ast.Gt, h.Min)))
			}
			if h.Max != ast.Unbounded {
				premises = append(premises, pool.Modal(ast.Box, ast.Abar, 1, pool.Length(ast.Le, h.Max+1)))
			}
			atEachRow := pool.Apply(ast.Implies, pool.Apply(ast.And, premises...), n.Arg())
			parts = append(parts, pool.Modal(ast.Box, ast.G, 1, atEachRow))
		default:
			parts = append(parts, pool.Apply(ast.Implies, oneRow, n))
		}
	}
	return pool.Apply(ast.And, parts...)
}
