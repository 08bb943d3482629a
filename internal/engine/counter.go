package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// AtLeast returns the counter that knfa.AtLeast describes.
func AtLeast(bound, longest int, sum []Summand) *Plan {
	return counter(bound, longest, math.MaxInt, sum)
}

// MayReach accepts the traces on which a sum is at least a bound, and some others. It is finite even for a balance.
//
// It is AtLeast while the sum is no further from the bound than zero is, and some slack more. A sum that
// falls lower stays at that edge, and one that rises higher is accepted for good.
func MayReach(bound, slack int, sum []Summand) *Plan {
	return counter(bound, 0, max(bound, -bound)+min(slack, 1<<30), sum)
}

func counter(bound, longest, radius int, sum []Summand) *Plan {
	spec := Spec{Construction: "counter", Sum: sum}
	for _, summand := range sum {
		for _, e := range summand.Events {
			spec.Operands = append(spec.Operands, e.Now)
		}
	}
	if spec.Operands == nil || longest < 0 || int64(max(bound, -bound)) > 1<<40 || bound == math.MinInt {
		spec.Err = errors.New("a sum needs a measure, a bound of at most 2^40, and a length that is not negative")
	}
	spec.Build = func(b *Builder, _ []term.Term) term.Term {
		t := newTally(b.Store, b.Gauges(sum), radius)
		return b.Minimize(t.state(tallyState{missing: bound, left: cmp.Or(longest, endless)}))
	}
	return NewPlan(spec)
}

// endless is the number of letters left where the length has no bound.
const endless = -1

// A tallyState is a state of a counter.
type tallyState struct {
	missing int // what the sum must still grow by
	left    int // the letters that may still come, or endless

	// memory has, for each gauge that is about steps, a byte for each event: whether the state
	// just read satisfies its Before. It is empty at the start.
	memory string
}

// A tally is the rule of a counter. The Count of a term numbers its tallyState.
type tally struct {
	store      *term.Store
	rule       term.RuleID
	gauges     []Gauge
	gain, loss int // the most that one letter can add and take away
	radius     int // bounds how much is missing, either way
	states     []tallyState
	numbers    map[tallyState]int32
}

func newTally(s *term.Store, gauges []Gauge, radius int) *tally {
	t := &tally{store: s, gauges: gauges, radius: radius, numbers: map[tallyState]int32{}}
	traits := term.Traits(0)
	for _, g := range gauges {
		t.gain += max(g.Factor, 0)
		t.loss += max(-g.Factor, 0)
		for _, e := range g.Events {
			traits |= s.TraitsOf(e.Now) & term.NeedsLetter
		}
	}
	t.rule = s.Register(t, traits)
	return t
}

// state returns the term of a state, which is a constant once the answer can no longer change.
func (t *tally) state(q tallyState) term.Term {
	// The letters that are left cannot move the sum by more than a distance.
	isOutOfReach := func(distance, perLetter int) bool {
		return perLetter == 0 || q.left != endless && distance/perLetter >= q.left
	}
	q.missing = min(q.missing, t.radius)
	switch {
	case q.missing < -t.radius, q.missing <= 0 && isOutOfReach(-q.missing, t.loss):
		return term.True
	case q.missing > 0 && isOutOfReach(q.missing-1, t.gain):
		return term.False
	}
	number, known := t.numbers[q]
	if !known {
		number = int32(len(t.states))
		t.numbers[q] = number
		t.states = append(t.states, q)
		t.store.Budget.Spend(8)
	}
	return t.store.Make(term.State{Rule: t.rule, Count: number})
}

func (t *tally) Step(_ *term.Store, q term.State, l term.Letter) term.Term {
	from := t.states[q.Count]
	x := tallyStep{tally: t, letter: l, memory: from.memory, done: map[tallyPoint]term.Term{}}
	return x.from(tallyPoint{next: tallyState{missing: from.missing, left: max(from.left-1, endless)}})
}

func (t *tally) Condition(_ *term.Store, q term.State) term.Term {
	return term.Constant(t.states[q.Count].missing <= 0)
}

// Included holds if p misses more than q and is otherwise the same. So of many runs that count, a
// union keeps only the one that is furthest ahead.
func (t *tally) Included(p, q term.State) bool {
	a, b := t.states[p.Count], t.states[q.Count]
	return a.missing >= b.missing && a.left == b.left && a.memory == b.memory
}

func (t *tally) Describe(q term.State, formula string, _ func(term.Term) string) string {
	return fmt.Sprintf("the sum in %s must grow by %d", formula, t.states[q.Count].missing)
}

// A tallyStep finds the successors of one state. It goes through the events one by one, and
// branches where the letter does not decide a predicate.
type tallyStep struct {
	tally  *tally
	letter term.Letter
	memory string
	done   map[tallyPoint]term.Term
}

// A tallyPoint says how far a step has come, and what it knows of the next state so far.
type tallyPoint struct {
	gauge, event int
	gains        bool // some earlier event of this gauge has happened
	next         tallyState
}

func (x *tallyStep) from(p tallyPoint) term.Term {
	if p.gauge == len(x.tally.gauges) {
		return x.tally.state(p.next)
	}
	g := x.tally.gauges[p.gauge]
	if p.event == len(g.Events) {
		if p.gains {
			p.next.missing -= g.Factor
		}
		return x.from(tallyPoint{gauge: p.gauge + 1, next: p.next})
	}
	result, known := x.done[p]
	if !known {
		x.tally.store.Spend(1)
		result = x.branch(p, g.Events)
		x.done[p] = result
	}
	return result
}

// branch decides the event at a point, together with those after it that read the same predicate.
func (x *tallyStep) branch(p tallyPoint, events []Trigger) term.Term {
	s := x.tally.store
	predicate := events[p.event].Now.Regular()
	given := func(value bool) term.Term {
		holds := func(t term.Term) bool { return value == (t == predicate) }
		q := p
		for ; q.event < len(events) && events[q.event].Now.Regular() == predicate; q.event++ {
			e, place := events[q.event], len(q.next.memory)
			q.gains = q.gains || holds(e.Now) && (!e.IsStep || x.memory != "" && x.memory[place] == '1')
			if e.IsStep { // Each measure has the same predicate for Before as for Now, or its complement.
				if holds(e.Before) {
					q.next.memory += "1"
				} else {
					q.next.memory += "0"
				}
			}
		}
		return x.from(q)
	}
	guard := s.Step(predicate, x.letter)
	if guard.IsConstant() {
		return given(guard == term.True)
	}
	return s.Or(s.And(guard, given(true)), s.And(guard.Not(), given(false)))
}
