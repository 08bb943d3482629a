package compiler

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// meaning returns a formula with no measure of values for the comparison at a place.
func (l *lowering) meaning(at place) *ast.Node {
	summand, isAlone := at.node.Alone()
	if !isAlone {
		return l.linear(at)
	}
	t := summand.Term
	relation := at.node.Head().Cmp
	bound := at.node.Bound()
	switch summand.Aggregate {
	case ast.Mean:
		// mean(e) > k is sum(e - k) > 0.
		d := l.domainOf(t, true)
		excess := l.pool.Make(ast.Head{Op: ast.OfTerm, Factor: 1, Aggregate: ast.Total, Term: t.Shifted(new(big.Rat).Neg(bound))})
		return l.given(ast.Some, t, d, l.compared(l.counter([]*ast.Node{excess}), relation, new(big.Rat)))
	case ast.Minimum, ast.Maximum:
		return rewrite.Extreme(&l.pool, at.node)
	case ast.Spread:
		return l.spread(at, t)
	case ast.Distinct:
		return l.distinct(at, t)
	case ast.FirstValue, ast.LastValue, ast.Total:
	}
	panic("compiler: a linear measure is not alone")
}

// given adds to a formula that a term has a value in the first, the last or some state, unless it has one in all.
func (l *lowering) given(where ast.Op, t ast.Term, d domain, formula *ast.Node) *ast.Node {
	if d.isTotal {
		return formula
	}
	return l.pool.Apply(ast.And, l.pool.Apply(where, l.pool.HasValue(t)), formula)
}

func (l *lowering) some(t ast.Term, relation ast.Cmp, other ast.Term) *ast.Node {
	return l.pool.Apply(ast.Some, l.pool.Test(t, relation, other))
}

// mayFreeze reports whether so many frozen variables may guess values of a domain, and if so counts them.
func (l *lowering) mayFreeze(at place, d domain, count int) bool {
	isFew := d.isListed && len(d.values) <= l.tuning.FewValues
	if isFew || !at.isOnce || l.freezer == nil || l.frozen+count > l.tuning.MostFrozen {
		return false
	}
	l.frozen += count
	return true
}

// needsLarge reports whether a witness needs the measure of an atom to be large. Some of the values that occur
// then show that.
func (at place) needsLarge() bool {
	relation := at.node.Head().Cmp
	if at.sought == Failing {
		return relation == ast.Lt || relation == ast.Le
	}
	return relation == ast.Gt || relation == ast.Ge
}

// spread uses that the values are at least k apart just if some v is among them, and so is one of at least v + k.
func (l *lowering) spread(at place, t ast.Term) *ast.Node {
	d := l.domainOf(t, true)
	bound := at.node.Bound()
	return l.given(ast.Some, t, d, rewrite.Compared(&l.pool, at.node.Head().Cmp, func(reaches ast.Cmp) *ast.Node {
		if at.needsLarge() && l.mayFreeze(at, d, 1) {
			v := l.freezer.Freeze(d.term)
			return l.pool.Apply(ast.And, l.some(t, ast.Eq, v), l.some(t, reaches, v.Shifted(bound)))
		}
		cases := []*ast.Node{l.pool.Apply(ast.False)}
		for _, v := range l.listed(d) {
			if above := value.Of(new(big.Rat).Add(v.Number, bound)); value.Compare(d.values[len(d.values)-1], reaches, above) {
				cases = append(cases, l.pool.Apply(ast.And, l.some(t, ast.Le, v.AsTerm()), l.some(t, reaches, above.AsTerm())))
			}
		}
		return l.pool.Apply(ast.Or, cases...)
	}))
}

// distinct guesses the different values where it may, and else counts those of the domain that occur.
func (l *lowering) distinct(at place, t ast.Term) *ast.Node {
	d := l.domainOf(t, false)
	areNumbers := !slices.ContainsFunc(d.values, func(v value.Value) bool { return v.Kind != value.Number })
	return rewrite.Compared(&l.pool, at.node.Head().Cmp, func(reaches ast.Cmp) *ast.Node {
		// No term is listed with more than MostValues, so any greater number will do for a greater bound.
		least := 0
		for least <= l.tuning.MostValues+l.tuning.MostFrozen && !reaches.Holds(big.NewRat(int64(least), 1).Cmp(at.node.Bound())) {
			least++
		}
		if areNumbers && at.needsLarge() && l.mayFreeze(at, d, least) {
			return l.guessDistinct(t, d, least)
		}
		return l.countDistinct(t, l.listed(d), least)
	})
}

// guessDistinct says that a term takes the values of so many frozen variables, each greater than the one before.
func (l *lowering) guessDistinct(t ast.Term, d domain, count int) *ast.Node {
	conditions := []*ast.Node{l.pool.Apply(ast.True)}
	var before ast.Term
	for range count {
		v := l.freezer.Freeze(d.term)
		conditions = append(conditions, l.some(t, ast.Eq, v))
		if !before.IsZero() {
			conditions = append(conditions, l.pool.Apply(ast.First, l.pool.Test(before, ast.Lt, v)))
		}
		before = v
	}
	return l.pool.Apply(ast.And, conditions...)
}

// countDistinct says that a term takes at least so many of some values.
func (l *lowering) countDistinct(t ast.Term, values []value.Value, least int) *ast.Node {
	// atLeast[n] says that n of the values so far occur.
	atLeast := append([]*ast.Node{l.pool.Apply(ast.True)}, slices.Repeat([]*ast.Node{l.pool.Apply(ast.False)}, least)...)
	for i, v := range values {
		// Only the counts are updated that can have been reached, and from which the goal still can be.
		for n := min(least, i+1); n >= max(1, least-(len(values)-1-i)); n-- {
			l.budget.Spend(64)
			atLeast[n] = l.pool.Apply(ast.Or, atLeast[n], l.pool.Apply(ast.And, atLeast[n-1], l.some(t, ast.Eq, v.AsTerm())))
		}
	}
	return atLeast[least]
}

// An Objective is a measure of values, as far as a model tells without a search.
type Objective struct {
	// Running is the part that grows along an interval. It has no summands if there is none.
	Running Counter
	// Rest holds the values of what is left: the parts for the two ends, or an aggregate that stands alone. It
	// is nil if nothing is.
	Rest *value.Range
	// IsMean is set if the running part is to be divided by the length.
	IsMean bool
	// Defined holds on the intervals on which the measure has a value.
	Defined *ast.Node
}

// ObjectiveOf takes the measure in a Valued.
// It aborts if the model cannot give the measure an extreme.
func ObjectiveOf(b *budget.Budget, m *model.Model, measure *ast.Node, opts Options) Objective {
	l := newLowering(b, m, opts)
	l.atom = measure
	o := Objective{Defined: l.pool.Apply(ast.True)}
	h, isAlone := measure.Alone()
	if !isAlone {
		first, last, running := endsOf(measure.Args())
		if running != nil {
			o.Running = l.counter(running)
		}
		for _, e := range []end{first, last} {
			if !e.term.IsZero() {
				d := l.domainOf(e.term, true)
				rest := d.bounds()
				if o.Rest != nil {
					rest = o.Rest.Plus(rest)
				}
				o.Rest = &rest
				o.Defined = l.given(e.op, e.term, d, o.Defined)
			}
		}
		return o
	}
	d := l.domainOf(h.Term, h.Aggregate != ast.Distinct)
	switch h.Aggregate {
	case ast.Mean:
		if !d.isTotal {
			abort.With(option.Sayf("the extreme of %s needs a value in every state of the model", measure.MeasureName()))
		}
		h.Aggregate = ast.Total
		o.Running = l.counter([]*ast.Node{l.pool.Make(h)})
		o.IsMean = true
	case ast.Minimum, ast.Maximum:
		o.Rest = new(d.bounds())
		o.Defined = l.given(ast.Some, h.Term, d, o.Defined)
	case ast.Spread:
		r := d.bounds()
		o.Rest = &value.Range{Least: new(big.Rat), Most: new(big.Rat).Sub(r.Most, r.Least), Denominator: r.Denominator}
		o.Defined = l.given(ast.Some, h.Term, d, o.Defined)
	case ast.Distinct:
		o.Rest = new(value.RangeOf(new(big.Rat), big.NewRat(int64(len(l.listed(d))), 1)))
	case ast.FirstValue, ast.LastValue, ast.Total:
	}
	return o
}
