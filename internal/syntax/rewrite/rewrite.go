// Package rewrite turns a formula into an equivalent one that is cheaper to
// compile. Every rule holds under every semantics.
package rewrite

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Rewriter remembers its results, so that formulas which share parts are
// rewritten into formulas that share them too.
type Rewriter struct {
	budget  *budget.Budget
	pool    ast.Pool
	done    map[*ast.Node]*ast.Node
	lengths map[*ast.Node]int
	aligned map[alignment]*ast.Node
	points  map[signed]point
}

// New returns a rewriter that works within the budget.
func New(b *budget.Budget) *Rewriter {
	return &Rewriter{budget: b, done: map[*ast.Node]*ast.Node{}, lengths: map[*ast.Node]int{}, aligned: map[alignment]*ast.Node{}, points: map[signed]point{}}
}

// Formula returns the rewritten n. In it a proposition stands only inside an
// atom.
func (r *Rewriter) Formula(n *ast.Node) *ast.Node {
	result := r.done[n]
	if result == nil {
		r.budget.Spend(32)
		result = r.rewrite(n)
		r.done[n] = result
	}
	return result
}

func (r *Rewriter) rewrite(n *ast.Node) *ast.Node {
	switch n.Op() {
	case ast.Prop, ast.Pattern, ast.Compare, ast.State:
		return r.pool.Apply(ast.All, n)
	case ast.First, ast.Last, ast.All, ast.Some, ast.Match:
		return r.pool.Make(n.Head(), n.Arg())
	}
	if n.Head().LTL {
		// "len = 1 -> f" is true of every longer trace, which is right only for
		// asking about all traces. Judging each by its first state suits any question.
		start := r.pool.Apply(ast.And, n.Args()...)
		return r.Formula(r.pool.Apply(ast.Or, start, r.pool.Modal(ast.Diamond, ast.B, 1, start)))
	}
	n = r.pool.Map(n, r.Formula)
	switch args := n.Args(); n.Op() {
	case ast.Not:
		return r.negate(args[0])
	case ast.Diamond, ast.Box:
		if n.Head().Rel == ast.G {
			if p := r.point(args[0], n.Op() == ast.Box); p.predicate != nil && n.Op() == ast.Box {
				return r.pool.Apply(ast.All, r.negate(p.predicate))
			} else if p.predicate != nil {
				return r.pool.Apply(ast.Some, p.predicate)
			}
		}
		const mostTimes = 1 << 24
		if outer, inner := n.Head(), args[0].Head(); outer.Op == inner.Op && outer.Rel == inner.Rel && outer.Min+inner.Min <= mostTimes {
			return r.pool.Modal(outer.Op, outer.Rel, outer.Min+inner.Min, args[0].Arg())
		}
	case ast.And:
		return r.align(r.merge(ast.And, args, ast.All), r.length(n))
	case ast.Or:
		return r.merge(ast.Or, args, ast.Some)
	case ast.Implies, ast.Iff:
		if op := args[0].Op(); op == args[1].Op() && (op == ast.First || op == ast.Last) {
			return r.pool.Apply(op, r.pool.Apply(n.Op(), args[0].Arg(), args[1].Arg()))
		}
		if n.Op() == ast.Implies {
			return r.pool.Apply(ast.Implies, args[0], r.align(args[1], r.length(args[0])))
		}
	}
	return n
}

var duals = map[ast.Op]ast.Op{ast.First: ast.First, ast.Last: ast.Last, ast.All: ast.Some, ast.Some: ast.All}

// negate moves a negation into an atom, where it can be merged.
func (r *Rewriter) negate(n *ast.Node) *ast.Node {
	if dual, ok := duals[n.Op()]; ok {
		return r.pool.Apply(dual, r.negate(n.Arg()))
	}
	if n.Op() == ast.Not {
		return n.Arg()
	}
	return r.pool.Apply(ast.Not, n)
}

// merge joins the atoms that distribute over a connective, as in first(a) &
// first(b) = first(a & b). Fewer predicates make fewer letters.
func (r *Rewriter) merge(connective ast.Op, args []*ast.Node, quantifier ast.Op) *ast.Node {
	args = slices.Clone(args)
	for _, op := range []ast.Op{ast.First, ast.Last, quantifier} {
		var predicates []*ast.Node
		is := func(arg *ast.Node) bool { return arg.Op() == op }
		for _, arg := range args {
			if is(arg) {
				predicates = append(predicates, arg.Arg())
			}
		}
		if len(predicates) > 1 {
			at := slices.IndexFunc(args, is)
			args = slices.Insert(slices.DeleteFunc(args, is), at, r.pool.Apply(op, r.pool.Apply(connective, predicates...)))
		}
	}
	return r.pool.Apply(connective, args...)
}

// length returns the one length that n can hold of, or 0 if that is not plain.
func (r *Rewriter) length(n *ast.Node) int {
	if h := n.Head(); h.Op == ast.Len && h.Cmp == ast.Eq {
		return h.Min
	} else if h.Op != ast.And {
		return 0
	}
	length, ok := r.lengths[n]
	if !ok {
		for _, arg := range n.Args() {
			length = max(length, r.length(arg))
		}
		r.lengths[n] = length
	}
	return length
}

type alignment struct {
	n      *ast.Node
	length int
}

// align returns a formula that agrees with n on intervals of the given length.
// There, a suffix of known length starts at a known place: it need not be
// guessed, which would cost a subset of all the places.
func (r *Rewriter) align(n *ast.Node, length int) *ast.Node {
	switch h := n.Head(); {
	case length == 0:
	case h.Op == ast.Diamond && h.Rel == ast.E:
		if inner := r.length(n.Arg()); inner > 0 && length-inner >= h.Min {
			return r.pool.Make(ast.Head{Op: ast.Drop, Min: length - inner}, n.Arg())
		}
	case h.Op >= ast.Not && h.Op <= ast.Iff && n.Relations()&ast.SetOf(ast.E) != 0:
		key := alignment{n, length}
		if r.aligned[key] == nil {
			r.budget.Spend(32)
			r.aligned[key] = r.pool.Map(n, func(arg *ast.Node) *ast.Node { return r.align(arg, length) })
		}
		return r.aligned[key]
	}
	return n
}
