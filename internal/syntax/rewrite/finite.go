package rewrite

import (
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Finite translates LTL on finite words (De Giacomo and Vardi, 2013) into HS. The zero value is ready to use.
//
// A position of a word stands for the suffix that starts there. So the operators of the future stay inside
// their interval, and each subformula has a minimal automaton of its own. For example, G(a -> X b) becomes
// "no suffix fails first(a) -> first(b) once one state is dropped". Only the operators of the past look outside.
type Finite struct {
	pool ast.Pool
	done map[*ast.Node]*ast.Node
}

// Word returns the formula that holds on just the whole words which satisfy a formula of LTL.
func (f *Finite) Word(root *ast.Node) *ast.Node {
	body := f.Suffix(root.Args()[1])
	if body.Relations()&ast.Outward == 0 {
		return body
	}
	// Nothing may lie before the interval or after it, or the formula would see that too.
	oneState := f.pool.Length(ast.Eq, 1)
	isFirst := f.pool.Modal(ast.Box, ast.Abar, 1, oneState)
	isLast := f.pool.Modal(ast.Box, ast.A, 1, oneState)
	return f.pool.Apply(ast.And, isFirst, isLast, body)
}

// Suffix returns the formula that holds on a suffix of a word just if a subformula of LTL holds where that starts.
func (f *Finite) Suffix(n *ast.Node) *ast.Node {
	if f.done == nil {
		f.done = map[*ast.Node]*ast.Node{}
	}
	if f.done[n] == nil {
		f.done[n] = f.translate(n)
	}
	return f.done[n]
}

func (f *Finite) translate(n *ast.Node) *ast.Node {
	switch {
	case n.IsPredicate():
		return f.pool.Apply(ast.First, n)
	case n.Op() != ast.Temporal:
		return f.pool.Map(n, f.Suffix)
	case n.Head().Tense.IsPast():
		return atFirstState(&f.pool, n)
	}
	h := n.Head()
	args := f.pool.Map(n, f.Suffix).Args()
	left := args[0]
	right := args[len(args)-1]
	switch h.Tense {
	case ast.Next, ast.Finally:
		return f.sometime(right, h.Min, h.Max)
	case ast.WeakNext, ast.Globally:
		return f.not(f.sometime(f.not(right), h.Min, h.Max))
	case ast.Until:
		return until(&f.pool, left, right)
	case ast.Release:
		return f.not(until(&f.pool, f.not(left), f.not(right)))
	case ast.WeakUntil:
		return f.not(until(&f.pool, f.not(right), f.not(f.pool.Apply(ast.Or, left, right))))
	case ast.StrongRelease:
		return until(&f.pool, right, f.pool.Apply(ast.And, left, right))
	}
	panic("rewrite: no such tense")
}

// not keeps a negation inside first, where sometime can turn it into some.
func (f *Finite) not(n *ast.Node) *ast.Node {
	if n.Op() == ast.First {
		return f.pool.Apply(ast.First, f.pool.Apply(ast.Not, n.Arg()))
	}
	return f.pool.Apply(ast.Not, n)
}

// sometime returns the formula for a suffix that satisfies n, and starts after least to most steps.
func (f *Finite) sometime(n *ast.Node, least, most int) *ast.Node {
	switch {
	case most == ast.Unbounded && n.Op() == ast.First:
		n = f.pool.Apply(ast.Some, n.Arg())
	case most == ast.Unbounded:
		n = until(&f.pool, f.pool.Apply(ast.True), n)
	case most > least:
		n = f.pool.Make(ast.Head{Op: ast.Reaches, Max: most - least}, f.pool.Apply(ast.True), n)
	}
	if least == 0 {
		return n
	}
	return f.pool.Make(ast.Head{Op: ast.Drop, Times: least}, n)
}

// until returns the formula for a suffix that satisfies goal, where all longer ones satisfy through.
func until(pool *ast.Pool, through, goal *ast.Node) *ast.Node {
	return pool.Make(ast.Head{Op: ast.Reaches, Max: ast.Unbounded}, through, goal)
}

// atFirstState returns the formula that holds on an interval just if a formula of LTL holds at its first state.
func atFirstState(pool *ast.Pool, n *ast.Node) *ast.Node {
	return pool.Modal(ast.Diamond, ast.Abar, 1, pool.Apply(ast.And, pool.Length(ast.Eq, 1), n))
}
