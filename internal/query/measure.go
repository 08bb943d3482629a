package query

import (
	"errors"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/query/replay"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Measurement is what goes with the verdict on an extreme. The trace of the witness is the interval.
type Measurement struct {
	// Name is that of the measure.
	Name  string
	Value *big.Rat // nil unless the verdict is Bounded
	// IsShare is set for a share or a mean. The value is then a fraction, which no interval need attain.
	IsShare bool
	// Repeat is as in engine.Extreme, with positions on the whole path.
	Repeat *[2]int
	// IsLeast is set if the least value was asked for.
	IsLeast bool
	// Measure is the one that was asked for.
	Measure *ast.Node
	// SoFar, unless nil, has the value of the measure from the start of the interval up to each of its positions.
	SoFar []*big.Rat
	// ofValues is the measure if that is one of terms.
	ofValues *ast.Node
}

// Measure finds the greatest or the least value of a measure on the intervals that satisfy the formula.
func (s *Subject) Measure(q Question, measure *ast.Node, least bool) (_ *Outcome, err error) {
	defer abort.Catch(&err)
	if q.Formula.Head().LTL || q.Formula.Op() == ast.Statement {
		return nil, errors.New("a measure ranges over intervals, so the formula cannot be one of LTL or CTL")
	}
	m := &Measurement{Name: measure.MeasureName(), IsLeast: least, Measure: measure}
	one := big.NewRat(1, 1)
	switch measure.Op() {
	case ast.Valued:
		return s.measureValues(q, measure, least), nil
	case ast.Share:
		var pool ast.Pool
		m.IsShare = true
		count := pool.Make(ast.Head{Op: ast.Count, Factor: 1}, measure.Arg())
		return s.measureSum(q, m, pool.Apply(ast.Sum, count), one, least), nil
	default:
		return s.measureSum(q, m, measure, one, least), nil
	}
}

// measureSum completes a measurement of a sum of counts, which is so many times the measure that was asked for.
func (s *Subject) measureSum(q Question, m *Measurement, sum *ast.Node, scale *big.Rat, least bool) *Outcome {
	// The two are compiled as one formula, so that they agree on what a state is.
	intervals, asked := q.Formula, q
	q.Formula = new(ast.Pool).Make(ast.Head{Op: ast.And, Spec: intervals.Head().Spec}, sum, intervals)
	q.Options.Balances = true
	q.Options.Sought = compiler.Satisfying
	x := s.kind.pose(q)
	if p, isProgram := x.model.(*program); isProgram && sum.Has(ast.HasBalance) && !m.IsShare && p.measuresByClamps(x) {
		if o, extreme, ok := s.measureBalance(asked, sum, least); ok {
			o.Measurement = m
			if extreme != nil {
				m.Value = extreme.Quo(extreme, scale)
			}
			return o
		}
	}
	solved, extreme := x.model.extreme(x, least, m.IsShare)
	m.Value = extreme.Value
	m.Repeat = extreme.Repeat
	o := &Outcome{
		Verdict:     None,
		Witness:     extreme.Witness,
		Plan:        x.plan,
		Source:      intervals,
		Backend:     solved.solver.String(),
		Measurement: m,
	}
	x.addRemarks(o)
	if o.Witness.Trace == nil {
		return o
	}
	o.Verdict = Bounded
	if m.Value == nil {
		o.Verdict = Unbounded
	}
	x.InitialOnly = true
	claim := x.measuredClaim(m)
	x.confirm(solved, o.Witness, claim, true)
	if m.Value != nil {
		m.Value.Quo(m.Value, scale)
	}
	x.model.annotate(x, o)
	x.addValuesSoFar(o, scale)
	x.explainMeasurement(o, claim)
	return o
}

// addValuesSoFar follows the sum of a measurement along its interval. The sum is so many times the measure.
func (x *posed) addValuesSoFar(o *Outcome, scale *big.Rat) {
	m, sum := o.Measurement, x.Formula.Arg()
	for i, total := range replay.NewRun(x.aside().Job, x.plan, sum, o.Witness).Totals(sum) {
		value := big.NewRat(total, 1)
		if m.IsShare {
			value = big.NewRat(total, int64(i+1))
		}
		m.SoFar = append(m.SoFar, value.Quo(value, scale))
	}
}

// extremeBySolving takes a formula whose two operands are the measure and the intervals.
func (x *posed) extremeBySolving(least, perState bool) (extreme engine.Extreme) {
	o := x.objective(x.Formula.Args()[1], x.Formula.Arg())
	o.Least = least
	o.PerState = perState
	x.model.solve(x, func(solver engine.Solver) {
		x.solver = solver
		extreme = solver.Extreme(x.Job, x.plan, o)
	})
	return extreme
}

// measuredClaim returns what the interval of a measurement satisfies: the formula, and that it has the value if
// it attains one.
func (x *posed) measuredClaim(m *Measurement) *ast.Node {
	var pool ast.Pool
	sum := x.Formula.Arg()
	intervals := x.Formula.Args()[1]
	if m.Value == nil || m.Repeat != nil {
		return intervals
	}
	above := int(m.Value.Num().Int64())
	below := int(m.Value.Denom().Int64())
	if m.IsShare {
		summands := []*ast.Node{pool.Make(ast.Head{Op: ast.Length, Factor: -above})}
		for _, summand := range sum.Args() {
			summands = append(summands, pool.Times(summand, below))
		}
		return pool.Apply(ast.And, intervals, pool.Apply(ast.Sum, summands...))
	}
	return pool.Apply(ast.And, intervals, pool.Compared(sum, ast.Eq, above))
}

// explainMeasurement explains that the interval satisfies the formula, and has the value that it has.
func (x *posed) explainMeasurement(o *Outcome, claim *ast.Node) {
	y := *x
	y.Formula = x.Formula.Args()[1]
	switch m := o.Measurement; {
	case m.Value == nil || m.IsShare || x.Formula.Head().Spec.IsCompute():
		// No comparison states the value, so the formula alone is explained.
	case m.ofValues != nil:
		var pool ast.Pool
		written := pool.Valued(ast.Eq, m.Value, m.ofValues.Args()...).String()
		y.Formula = pool.Apply(ast.And, y.Formula, pool.Spelt(written, claim.Args()[1], m.ofValues.Args()...))
	default:
		y.Formula = claim
	}
	y.plan = x.plan.Explaining(y.Formula)
	y.addExplanation(o)
}

// objective compiles a formula with no balance, and the left side of a Sum.
func (x *posed) objective(intervals, sum *ast.Node) engine.Objective {
	b, spec := x.aside().Start(), x.plan.Spec()
	o := engine.Objective{Intervals: spec.Subplan(b, intervals)}
	if sum.Op() != ast.Sum {
		spec.Subplan(b, sum) // It reports that a model has no time.
	}
	if o.Intervals.Spec().Formula.Has(ast.HasBalance) {
		abort.With(compiler.ErrBalance)
	}
	o.Sum = spec.Summands(b, sum)
	o.AtLeast = func(bound int) *engine.Plan { return spec.Subplan(b, new(ast.Pool).Compared(sum, ast.Ge, bound)) }
	return o
}

// Compute answers a COMPUTE statement of a program, in steps. An interval of n states has n-1.
func (s *Subject) Compute(q Question) (*Outcome, error) {
	kind := q.Formula.Head().Spec
	if !kind.IsCompute() {
		return nil, errors.New("this is no COMPUTE statement of an SMV model")
	}
	from, to := q.Formula.Args()[0], q.Formula.Args()[1]
	if !from.IsPredicate() || !to.IsPredicate() {
		return nil, errors.New("a temporal operator cannot stand in a COMPUTE statement here: give its states a name of their own")
	}
	var pool ast.Pool
	end := pool.Apply(ast.Last, to)
	if kind == ast.ComputeMax {
		// A longest way that has not met the goal before its last state ends there.
		notYet := pool.Make(ast.Head{Op: ast.Repeat, Max: ast.Unbounded}, pool.Apply(ast.Not, to))
		end = pool.Apply(ast.Match, pool.Apply(ast.Concat, notYet, pool.Apply(ast.True)))
	}
	q.Formula = pool.Make(ast.Head{Op: ast.And, Spec: kind}, pool.Apply(ast.First, from), end)
	length := pool.Apply(ast.Sum, pool.Make(ast.Head{Op: ast.Length, Factor: 1}))
	o, err := s.Measure(q, length, kind == ast.ComputeMin)
	if err != nil {
		return nil, err
	}
	m := o.Measurement
	m.Name = "steps"
	for _, states := range m.SoFar {
		states.Sub(states, big.NewRat(1, 1))
	}
	if m.Value != nil {
		m.Value.Sub(m.Value, big.NewRat(1, 1))
	}
	return o, nil
}
