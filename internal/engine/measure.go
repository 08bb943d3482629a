package engine

import (
	"errors"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A Summand is a measure times a whole number. The measure counts the positions of an interval
// at which any of its events happens.
type Summand struct {
	Factor int
	Events []Event
}

// An Event happens at a position if Now accepts its state, taken alone. Unless Before is nil,
// the position must also have one before it in the interval, whose state Before accepts.
type Event struct{ Before, Now *Plan }

// A Gauge is a summand with its plans built.
type Gauge struct {
	Factor int
	Events []Trigger
}

// A Trigger is an event as two terms whose step is True or False, as that of first(p) is.
type Trigger struct {
	Before, Now term.Term
	IsStep      bool // if not, Before means nothing
}

// Gauges builds the plans of some summands.
// Stepping a gauge aborts if its predicate depends on the path that follows the state.
func (b *Builder) Gauges(sum []Summand) (gauges []Gauge) {
	for _, s := range sum {
		g := Gauge{Factor: s.Factor}
		for _, e := range s.Events {
			t := Trigger{Now: b.onOneState(e.Now), IsStep: e.Before != nil}
			if t.IsStep {
				t.Before = b.onOneState(e.Before)
			}
			g.Events = append(g.Events, t)
		}
		gauges = append(gauges, g)
	}
	return gauges
}

// onOneState returns a term whose step says whether a plan accepts that one state. Those of
// a plan and of its complement are complements.
func (b *Builder) onOneState(p *Plan) term.Term {
	t := b.Term(p)
	return b.Make(term.State{Rule: b.Register(oneState{}, 0), Operand: t.Regular()}) ^ t.Sign()
}

// oneState is the rule of onOneState. It steps its operand once, and then becomes the answer of that.
type oneState struct{}

func (oneState) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	return s.Map(q.Rule, s.Step(q.Operand, l), func(next term.Term) term.Term {
		if !s.Condition(next).IsConstant() {
			abort.With(errors.New("a measure counts states, and cannot depend on the path that follows them"))
		}
		return s.Condition(next)
	})
}

func (oneState) Condition(*term.Store, term.State) term.Term { return term.False }

// An Objective is a sum of measures, over the intervals that a plan accepts.
type Objective struct {
	Intervals *Plan
	Sum       []Summand
	// Least asks for the least value and not the greatest, and PerState for that of the sum divided by the length.
	Least, PerState bool
	// AtLeast returns the plan of the traces on which the sum is at least a bound.
	AtLeast func(bound int) *Plan
}

// An Extreme is the greatest or least value of an objective. Its witness has no trace if there is
// no interval. Otherwise the trace is an interval, and the history leads there from an initial state.
type Extreme struct {
	Result
	// Value is nil if there is no bound.
	Value *big.Rat
	// Repeat, unless nil, has the first and the last position of a part of the trace that can be
	// repeated. That takes the value beyond any bound, or ever closer to one that no interval attains.
	Repeat *[2]int
}

// A Threshold asks for a shortest trace on which a sum reaches a bound.
type Threshold struct {
	Objective Objective
	Bound     int
	// Inside asks for an initial trace that ends with such an interval. Otherwise the trace
	// itself is the interval, and starts as the goal says.
	Inside bool
	Goal   Goal
}
