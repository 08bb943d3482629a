package query

import (
	"errors"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Compare tells whether two formulas hold on the same traces. The outcomes are those of the searches
// for a trace that satisfies only the first, and for one that satisfies only the second. It aborts at an error.
func (s *Subject) Compare(first, second Question) (v Verdict, onlyFirst, onlySecond *Outcome) {
	abort.On(s.requireComparable(first, second))
	// A phase in either formula chooses the linear semantics, and so the initial traces, for both.
	first.InitialOnly = first.InitialOnly || second.InitialOnly
	second.InitialOnly = first.InitialOnly
	onlyFirst = s.Search(first.without(second.Formula))
	onlySecond = s.Search(second.without(first.Formula))
	switch {
	case onlyFirst.Witness.Trace == nil && onlySecond.Witness.Trace == nil:
		v = Equivalent
	case onlyFirst.Witness.Trace == nil:
		v = Stronger
	case onlySecond.Witness.Trace == nil:
		v = Weaker
	default:
		v = Incomparable
	}
	return v, onlyFirst, onlySecond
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
