package query

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// measureValues finds the extreme of a measure of terms.
//
// What runs along the interval is a sum of counts, and has an extreme as any other does. The rest has a bounded range,
// in which the extreme of the whole is found by halving: is there an interval on which the measure reaches the middle?
func (s *Subject) measureValues(q Question, measure *ast.Node, least bool) *Outcome {
	var pool ast.Pool
	objective := compiler.ObjectiveOf(q.aside().Start(), s.kind.names(), measure, q.Options)
	intervals := q.Formula
	m := &Measurement{Name: measure.MeasureName(), IsShare: objective.IsMean, IsLeast: least, Measure: measure, ofValues: measure}
	candidates := value.RangeOf()
	if running := objective.Running; running.Summands != nil {
		defined := q
		defined.Explain = q.Explain && objective.Rest == nil
		if objective.Defined.Op() != ast.True {
			defined.Formula = pool.Apply(ast.And, intervals, objective.Defined)
		}
		o := s.measureSum(defined, m, pool.Apply(ast.Sum, running.Summands...), running.Scale, least)
		if objective.Rest == nil || o.Verdict != Bounded {
			return o
		}
		candidates = value.Range{Least: m.Value, Most: m.Value, Denominator: running.Scale.Num()}
	}
	candidates = candidates.Plus(*objective.Rest)

	search := extremeSearch{s, q, least, func(relation ast.Cmp, bound *big.Rat) *ast.Node {
		return pool.Valued(relation, bound, measure.Args()...)
	}}
	o, extreme := search.halve(candidates)
	o.Measurement = m
	m.Value = extreme
	m.SoFar = nil // Any such values are those of a part, on another interval.
	return o
}

// An extremeSearch finds the extreme of a measure on the intervals that satisfy a formula, by questions about
// single values.
type extremeSearch struct {
	subject  *Subject
	question Question
	least    bool
	// compared returns the atom that compares the measure with a number.
	compared func(ast.Cmp, *big.Rat) *ast.Node
}

// ask looks for an interval on which a further formula holds too.
func (e extremeSearch) ask(further *ast.Node, explain bool) *Outcome {
	var pool ast.Pool
	q := e.question
	q.Formula = pool.Modal(ast.Diamond, ast.G, 1, pool.Apply(ast.And, q.Formula, further))
	q.InitialOnly = true
	q.Explain = explain
	o := e.subject.decide(q, false, None, Bounded)
	o.Source = e.question.Formula
	o.MayNotBeShortest = false
	return o
}

// probe looks for an interval with a value, or a better one.
func (e extremeSearch) probe(bound *big.Rat, explain bool) *Outcome {
	if e.least {
		return e.ask(e.compared(ast.Le, bound), explain)
	}
	return e.ask(e.compared(ast.Ge, bound), explain)
}

// halve takes a range that has the extreme, if there is any interval. The value is nil if there is none.
func (e extremeSearch) halve(candidates value.Range) (*Outcome, *big.Rat) {
	// The candidates are numbered from the worst to the best.
	at := candidates.At
	if e.least {
		at = func(i *big.Int) *big.Rat { return candidates.At(new(big.Int).Sub(candidates.Steps(), i)) }
	}
	low := new(big.Int)
	high := candidates.Steps()
	one := big.NewInt(1)
	for low.Cmp(high) < 0 {
		middle := new(big.Int).Add(low, high)
		middle.Rsh(middle.Add(middle, one), 1)
		if e.probe(at(middle), false).Verdict == Bounded {
			low = middle
		} else {
			high = middle.Sub(middle, one)
		}
	}
	o := e.probe(at(low), true)
	if o.Verdict != Bounded {
		return o, nil
	}
	o.narrowToInterval(e.question)
	return o, at(low)
}

// narrowToInterval takes an explained witness of <G>f, and makes the interval that satisfies f its trace.
func (o *Outcome) narrowToInterval(q Question) {
	if o.Explanation == nil {
		q.Job.Start().CheckTime()
		q.Job.Start().Exceed("limit on the work to find the interval")
	}
	inner := o.Explanation.Root.Because[0]
	whole := o.Witness.Trace
	o.Witness.History = whole[:inner.Interval.From]
	o.Witness.Trace = whole[inner.Interval.From : inner.Interval.To+1]
	if rest := whole[inner.Interval.To+1:]; len(rest) > 0 {
		o.Witness.Stem = slices.Concat(rest, o.Witness.Stem)
	}
	o.Explanation.Root = inner
	if !q.Explain {
		o.Explanation = nil
	}
}
