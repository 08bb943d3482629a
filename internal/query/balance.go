package query

import (
	"cmp"
	"math"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/query/replay"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// needsClamps reports whether a balance in a question is better counted near its bound than decided on the list
// of the states.
func (p *program) needsClamps(x *posed) bool {
	switch {
	case x.Backend == Explicit || x.Formula.Relations()&ast.Outward != 0:
		return false
	case x.Backend == SAT:
		return true
	}
	most := x.tuning().ListingForBalances
	return p.isTooLongToList.Get(x.Job.Start(), most, func() bool {
		lister, _ := p.explorers(x.Question)
		err := abort.Do(func() { lister.Run(x.aside().Metered(max(most, 1)).Start()) })
		return budget.Exhausted(err, budget.Capacity) || budget.Exhausted(err, budget.States)
	})
}

// measuresByClamps is needsClamps for the cone that a measure would be asked of.
func (p *program) measuresByClamps(x *posed) bool {
	part, _ := p.coneFor(x, engine.Goal{InitialOnly: true})
	return cmp.Or(part, p).needsClamps(x) && !x.Formula.Args()[1].Has(ast.HasBalance)
}

// findByClamping counts each balance only near its bound, and beyond that errs on the side of a witness. So if
// it finds none there is none, and if the shortest that it finds is a true one, none is shorter. It is not ok
// if all its witnesses are false.
func (p *program) findByClamping(x *posed, goal engine.Goal) (_ finding, ok bool) {
	for slack := x.tuning().FirstSlack; slack <= x.tuning().MostSlack; slack *= 2 {
		y := *x
		y.Formula = rewrite.Clamped(x.Formula, !goal.Complement, slack)
		y.plan = x.plan.Instead(x.aside().Start(), y.Formula).Explaining(y.Formula)
		// An equality, or a balance under <->, cannot be clamped.
		if y.plan.Spec().Formula.Has(ast.HasBalance) {
			break
		}
		f := p.findBySATOrStates(&y, goal)
		if f.Witness.Trace == nil {
			return f, true
		}
		run := replay.NewRun(x.aside().Job, x.plan, x.Formula, f.Witness)
		if holds, ok := run.Satisfies(x.Formula, math.MaxInt32); ok && holds != goal.Complement {
			return f, true
		}
	}
	return finding{}, false
}

// measureBalance finds the extreme of a sum with both signs by asking whether it reaches ever greater values,
// and then by halving. It is not ok if the extreme is far from zero, or there is none.
func (s *Subject) measureBalance(q Question, sum *ast.Node, least bool) (_ *Outcome, extreme *big.Rat, ok bool) {
	var pool ast.Pool
	search := extremeSearch{s, q, least, func(relation ast.Cmp, bound *big.Rat) *ast.Node {
		return pool.Compared(sum, relation, int(bound.Num().Int64()))
	}}
	better := int64(1)
	if least {
		better = -1
	}
	// From zero, the steps go to where the answer changes.
	reachesZero := search.probe(new(big.Rat), false).Verdict == Bounded
	if !reachesZero {
		if o := search.ask(pool.Apply(ast.True), false); o.Verdict == None {
			return o, nil, true
		}
		better = -better
	}
	for near, far := int64(0), better; max(far, -far) <= int64(q.tuning().MostSlack); near, far = far, 2*far {
		if (search.probe(big.NewRat(far, 1), false).Verdict == Bounded) != reachesZero {
			o, extreme := search.halve(value.RangeOf(big.NewRat(near, 1), big.NewRat(far, 1)))
			return o, extreme, true
		}
	}
	return nil, nil, false
}
