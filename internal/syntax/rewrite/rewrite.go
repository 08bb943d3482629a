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
	Budget *budget.Budget

	maxCases int
	pool     ast.Pool

	// Each of these has the results of the method that it names.
	done    map[*ast.Node]*ast.Node   // normal
	ranges  map[signed]lengths        // lengthsOf
	aligned map[withLengths]*ast.Node // align
	points  map[signed]point          // point
	ends    map[end]*ast.Node         // atEnd
	bounded map[withLengths]*ast.Node // bound
}

// New returns a rewriter that works within the budget, and that splits a formula
// into at most the given number of cases by length.
func New(b *budget.Budget, maxCases int) *Rewriter {
	return &Rewriter{
		Budget:   b,
		maxCases: maxCases,
		done:     map[*ast.Node]*ast.Node{},
		ranges:   map[signed]lengths{},
		aligned:  map[withLengths]*ast.Node{},
		points:   map[signed]point{},
		ends:     map[end]*ast.Node{},
		bounded:  map[withLengths]*ast.Node{},
	}
}

// Formula returns the rewritten n. In it a proposition stands only inside an
// atom.
func (r *Rewriter) Formula(n *ast.Node) *ast.Node { return r.bound(r.normal(n), unbounded) }

// normal returns the normal form of a formula, in which balances are not yet marked with their horizons.
func (r *Rewriter) normal(n *ast.Node) *ast.Node {
	result := r.done[n]
	if result == nil {
		r.Budget.Spend(32)
		result = r.rewrite(n)
		r.done[n] = result
	}
	return result
}

// rewrite spells out the abbreviations, and applies the rules of an operator to its normal operands.
func (r *Rewriter) rewrite(n *ast.Node) *ast.Node {
	switch n.Op() {
	case ast.Prop, ast.Pattern, ast.Compare, ast.Test, ast.State:
		return r.pool.Apply(ast.All, n)
	case ast.Member:
		return r.pool.Apply(ast.All, n.Arg())
	case ast.Spelt:
		return r.normal(n.Arg())
	case ast.Phase:
		return r.normal(r.pool.PhaseOf(n.Arg()))
	case ast.Share:
		return r.sum(r.pool.AsSum(n))
	case ast.Sum:
		return r.sum(n)
	case ast.Within:
		return r.normal(r.pool.Apply(ast.And, n.Args()...))
	case ast.First, ast.Last, ast.All, ast.Some, ast.Match, ast.Duration:
		return r.pool.Make(n.Head(), n.Args()...)
	case ast.Temporal:
		return r.normal(r.pool.Translate(n.Head(), n.Args()...))
	}
	n = r.pool.Map(n, r.normal)
	// The root of LTL keeps its form, by which later stages know it.
	if n.Head().LTL {
		return n
	}
	switch args := n.Args(); n.Op() {
	case ast.Not:
		return r.negate(args[0])
	case ast.Diamond, ast.Box:
		return r.modality(n)
	case ast.And, ast.Or:
		return r.align(r.connect(n.Op(), args...), anyLength)
	case ast.Implies, ast.Iff:
		return r.align(r.relate(n.Op(), args[0], args[1]), anyLength)
	}
	return n
}

// modality simplifies a Diamond or a Box whose operand is normal.
func (r *Rewriter) modality(n *ast.Node) *ast.Node {
	h := n.Head()
	operand := signed{n.Arg(), n.Op() == ast.Box}
	if r.lengthsOf(operand).isEmpty() {
		return r.constant(operand.negated)
	}
	if h.Rel == ast.G {
		if p := r.point(operand); p.predicate != nil {
			if operand.negated {
				return r.pool.Apply(ast.All, r.negate(p.predicate))
			}
			return r.pool.Apply(ast.Some, p.predicate)
		}
	}
	if (h.Rel == ast.A || h.Rel == ast.Abar) && r.lengthsOf(operand).most == 1 {
		if same := r.atEnd(operand.n, h.Rel); same != nil {
			return r.pool.Modal(h.Op, h.Rel, h.Times-1, same)
		}
	}
	// <B><B>f is <B>^2 f. The bound keeps a tower of such sums far from overflow.
	const mostTimes = 1 << 24
	if inner := operand.n.Head(); h.Op == inner.Op && h.Rel == inner.Rel && h.Times+inner.Times <= mostTimes {
		return r.pool.Modal(h.Op, h.Rel, h.Times+inner.Times, operand.n.Arg())
	}
	return n
}

func (r *Rewriter) constant(value bool) *ast.Node {
	if value {
		return r.pool.Apply(ast.True)
	}
	return r.pool.Apply(ast.False)
}

// relate returns an implication or an equivalence.
func (r *Rewriter) relate(op ast.Op, left, right *ast.Node) *ast.Node {
	isConstant := func(n *ast.Node) bool { return n.Op() <= ast.False }
	switch {
	case op == ast.Implies && (isConstant(left) || isConstant(right)):
		return r.connect(ast.Or, r.negate(left), right)
	case left.Op() == right.Op() && (left.Op() == ast.First || left.Op() == ast.Last):
		return r.pool.Apply(left.Op(), r.pool.Apply(op, left.Arg(), right.Arg()))
	}
	return r.pool.Apply(op, left, right)
}

// duals has, for each atom, the one that is its negation once the predicate is negated: !all(b) is
// some(!b).
var duals = map[ast.Op]ast.Op{ast.First: ast.First, ast.Last: ast.Last, ast.All: ast.Some, ast.Some: ast.All}

// negate moves a negation into an atom, where it can be merged.
func (r *Rewriter) negate(n *ast.Node) *ast.Node {
	if dual, ok := duals[n.Op()]; ok {
		return r.pool.Apply(dual, r.negate(n.Arg()))
	}
	switch n.Op() {
	case ast.Not:
		return n.Arg()
	case ast.True, ast.False:
		return r.constant(n.Op() == ast.False)
	}
	return r.pool.Apply(ast.Not, n)
}

// connect returns a conjunction or a disjunction without constants. It joins the
// atoms that distribute over the connective, as in first(a) & first(b) =
// first(a & b): fewer predicates make fewer letters.
func (r *Rewriter) connect(connective ast.Op, args ...*ast.Node) *ast.Node {
	neutral := r.constant(true)
	decisive := r.constant(false)
	quantifier := ast.All
	if connective == ast.Or {
		neutral, decisive, quantifier = decisive, neutral, ast.Some
	}
	args = slices.DeleteFunc(slices.Clone(args), func(arg *ast.Node) bool { return arg == neutral })
	if len(args) == 0 {
		return neutral
	}
	if slices.Contains(args, decisive) {
		return decisive
	}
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
			joined := r.pool.Apply(op, r.pool.Apply(connective, predicates...))
			args = slices.Insert(slices.DeleteFunc(args, is), at, joined)
		}
	}
	return r.pool.Apply(connective, args...)
}
