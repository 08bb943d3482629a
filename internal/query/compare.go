package query

import (
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Comparison tells how the traces of two formulas are related.
type Comparison struct {
	Verdict Verdict
	// OnlyFirst is the outcome of the search for a trace that satisfies the first formula and fails the
	// second, and OnlySecond that of the search the other way round.
	OnlyFirst, OnlySecond *Outcome
}

// Compare tells whether two formulas hold on the same traces.
func (s *Subject) Compare(first, second Question) (c Comparison, err error) {
	if err := s.requireComparable(first, second); err != nil {
		return c, err
	}
	// A phase in either formula chooses the linear semantics, and so the initial traces, for both.
	first.InitialOnly = first.InitialOnly || second.InitialOnly
	second.InitialOnly = first.InitialOnly
	if c.OnlyFirst, err = s.Search(first.without(second.Formula)); err != nil {
		return c, err
	}
	if c.OnlySecond, err = s.Search(second.without(first.Formula)); err != nil {
		return c, err
	}
	firstImpliesSecond := c.OnlyFirst.Witness.Trace == nil
	secondImpliesFirst := c.OnlySecond.Witness.Trace == nil
	switch {
	case firstImpliesSecond && secondImpliesFirst:
		c.Verdict = Equivalent
	case firstImpliesSecond:
		c.Verdict = Stronger
	case secondImpliesFirst:
		c.Verdict = Weaker
	default:
		c.Verdict = Incomparable
	}
	return c, nil
}

func (s *Subject) requireComparable(first, second Question) error {
	f := first.Formula.Head()
	g := second.Formula.Head()
	switch {
	case f.Spec != ast.NoSpec || g.Spec != ast.NoSpec:
		return errors.New("the specifications of a model cannot be compared, as each kind has its own rules for fairness and dead ends")
	case f.LTL != g.LTL:
		return errors.New("one formula is of LTL and speaks of a position, and the other speaks of an interval")
	case s.kind.names() == nil:
		return nil // Words have one semantics, and no fairness.
	case first.Options.Semantics != second.Options.Semantics && !f.LTL:
		return errors.New("the two formulas have different semantics, and so speak of different traces")
	case !slices.Equal(first.Options.Fairness.List(), second.Options.Fairness.List()):
		return errors.New("the two formulas have different fairness, and so speak of different traces")
	}
	return nil
}

// without returns the question for the traces that satisfy this formula, and fail another of the same logic.
func (q Question) without(other *ast.Node) Question {
	var pool ast.Pool
	if q.Formula.Head().LTL {
		q.Formula = pool.LTL(pool.Apply(ast.And, q.Formula.Args()[1], pool.Apply(ast.Not, other.Args()[1])))
	} else {
		q.Formula = pool.Apply(ast.And, q.Formula, pool.Apply(ast.Not, other))
	}
	return q
}
