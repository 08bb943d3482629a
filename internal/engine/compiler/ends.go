package compiler

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// An end is the part of a sum that the first state of an interval decides, or the last.
type end struct {
	op   ast.Op
	term ast.Term // the zero Term if there is no such part
}

// endsOf divides a sum into the parts for its ends, and the summands that run along the interval.
func endsOf(summands []*ast.Node) (first, last end, running []*ast.Node) {
	first.op = ast.First
	last.op = ast.Last
	for _, summand := range summands {
		switch h := summand.Head(); {
		case h.Op == ast.OfTerm && h.Aggregate == ast.FirstValue:
			first.term = first.term.Plus(big.NewRat(int64(h.Factor), 1), h.Term)
		case h.Op == ast.OfTerm && h.Aggregate == ast.LastValue:
			last.term = last.term.Plus(big.NewRat(int64(h.Factor), 1), h.Term)
		default:
			running = append(running, summand)
		}
	}
	return first, last, running
}

// linear lowers a sum of first(e), last(e), sum(e) and counts.
func (l *lowering) linear(at place) *ast.Node {
	relation := at.node.Head().Cmp
	bound := at.node.Bound()
	if a, b, isPair := at.node.Pair(); isPair {
		return l.pair(at, end{a.Aggregate.End(), a.Term}, relation, end{b.Aggregate.End(), b.Term})
	}
	first, last, running := endsOf(at.node.Args())
	minus := big.NewRat(-1, 1)
	switch {
	case running != nil:
		count := l.counter(running)
		return l.byNumbers(at, first, func(v *big.Rat) *ast.Node {
			return l.byNumbers(at, last, func(w *big.Rat) *ast.Node {
				rest := new(big.Rat).Sub(bound, v)
				return l.compared(count, relation, rest.Sub(rest, w))
			})
		})
	case first.term.IsZero():
		return l.pool.Apply(ast.Last, l.pool.Test(last.term, relation, ast.Number(bound)))
	case last.term.IsZero():
		return l.pool.Apply(ast.First, l.pool.Test(first.term, relation, ast.Number(bound)))
	}
	// Both sides must be numbers, though a pair alone may be text.
	l.domainOf(first.term, true)
	return l.pair(at, first, relation, end{ast.Last, ast.Term{}.Plus(minus, last.term).Shifted(bound)})
}

// pair lowers a comparison of a term at one end with one at either.
//
// Where a witness needs it on one interval, a frozen variable v can guess the first value: first(a) < last(b) then becomes
// first(a = v) & last(v < b), and the automaton is as small for 64 bits as for one. Elsewhere it has to go by the values.
func (l *lowering) pair(at place, a end, relation ast.Cmp, b end) *ast.Node {
	if a.op == b.op {
		return l.pool.Apply(a.op, l.pool.Test(a.term, relation, b.term))
	}
	isOrder := relation != ast.Eq && relation != ast.Ne
	ofA := l.domainOf(a.term, isOrder)
	ofB := l.domainOf(b.term, isOrder)
	// The cases go by the values of a. That had better be a side that is listed, and the first state.
	if ofB.isListed && (!ofA.isListed || a.op == ast.Last && len(ofB.values) <= l.tuning.MostValues) {
		a, b = b, a
		ofA, ofB = ofB, ofA
		relation = relation.Mirrored()
	}
	if l.mayFreeze(at, ofA, 1) {
		v := l.freezer.Freeze(ofA.term)
		guess := l.pool.Apply(a.op, l.pool.Test(a.term, ast.Eq, v))
		test := l.pool.Apply(b.op, l.pool.Test(v, relation, b.term))
		if at.sought == Failing {
			return l.pool.Apply(ast.Implies, guess, test)
		}
		return l.pool.Apply(ast.And, guess, test)
	}
	return l.byValues(at, a, ofA, func(v value.Value) *ast.Node {
		isTaken := v.Kind == value.Number || slices.ContainsFunc(ofB.values, func(w value.Value) bool { return value.Equal(v, w) })
		switch {
		case isOrder:
			return l.pool.Apply(b.op, l.pool.Test(b.term, relation.Mirrored(), ast.Number(v.Number)))
		case isTaken:
			return l.pool.Apply(b.op, l.pool.Test(b.term, relation, v.AsTerm()))
		case relation == ast.Ne:
			return l.pool.Apply(b.op, l.pool.HasValue(b.term))
		}
		return l.pool.Apply(ast.False)
	})
}

// byNumbers is byValues for a part of a sum. If there is no such part, it is 0.
func (l *lowering) byNumbers(at place, e end, then func(*big.Rat) *ast.Node) *ast.Node {
	if e.term.IsZero() {
		return then(new(big.Rat))
	}
	return l.byValues(at, e, l.domainOf(e.term, true), func(v value.Value) *ast.Node { return then(v.Number) })
}

// byValues returns a decision tree on the value of a term at one end, with a formula at each leaf.
// A back end may take predicates for independent, and in a tree it then still sees only one case for each value.
func (l *lowering) byValues(at place, e end, d domain, then func(value.Value) *ast.Node) *ast.Node {
	values := l.listed(d)
	if len(values) == 0 {
		return l.pool.Apply(ast.False)
	}
	areNumbers := !slices.ContainsFunc(values, func(v value.Value) bool { return v.Kind != value.Number })
	var tree func(values []value.Value) *ast.Node
	tree = func(values []value.Value) *ast.Node {
		l.budget.Spend(256)
		if len(values) == 1 {
			return then(values[0])
		}
		// Numbers are halved, and anything else is taken one by one.
		split, relation := 1, ast.Eq
		if areNumbers {
			split = len(values) / 2
			relation = ast.Le
		}
		condition := l.pool.Apply(e.op, l.pool.Test(e.term, relation, values[split-1].AsTerm()))
		// The form is the one in which a witness chooses one branch, since a balance can stand only in such a place.
		outer, inner := ast.Or, ast.And
		if at.sought == Failing {
			outer, inner = ast.And, ast.Implies
		}
		low := l.pool.Apply(inner, condition, tree(values[:split]))
		high := l.pool.Apply(inner, l.pool.Apply(ast.Not, condition), tree(values[split:]))
		return l.pool.Apply(outer, low, high)
	}
	return l.given(e.op, e.term, d, tree(values))
}
