package explicit

import (
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/engine/weighted"
)

// A weightedProduct is the product of the graph with an automaton, weighted by a sum of measures.
// Its vertex 0 has read nothing. Vertex i+1 is pair i: a state just read, and what is left to check.
// The term False, which no run keeps, marks the states that come before the interval.
type weightedProduct struct {
	weighted.Graph
	backend *Backend
	pairs   *search.Product[term.Term]
}

const beforeInterval = term.False

// newWeightedProduct lets the interval start at any of some states, or with waits set, at any that they lead to.
func (e *Backend) newWeightedProduct(o engine.Objective, sign int, starts func() []State, waits bool) *weightedProduct {
	t := e.Term(o.Intervals)
	gauges := e.builder.Gauges(o.Sum)
	b := e.Store.Budget
	g := e.graph
	accepts := e.acceptance()
	p := &weightedProduct{backend: e, pairs: search.NewProduct[term.Term](e.builder.Memory, g.Len())}
	addEdge := func(to term.Term, state State, gain int64, length uint8) {
		p.Edges.Add(b, 1+weighted.Vertex(p.pairs.Number(to, state)))
		p.Gains = budget.Append(b, p.Gains, gain)
		p.Lengths = budget.Append(b, p.Lengths, length)
	}
	var choices []term.Term
	addVertex := func(from term.Term, before State, successors []State, isGoal bool) {
		for _, state := range successors {
			b.Spend(1 + len(gauges))
			if before == noState && waits {
				addEdge(beforeInterval, state, 0, 0)
			}
			choices = e.Store.AppendAlternatives(choices[:0], e.Store.Step(from, g.letters[state]))
			for _, next := range choices {
				addEdge(next, state, int64(sign*e.gain(gauges, before, state)), 1)
			}
		}
		p.Edges.EndRow(b)
		p.Goals = budget.Append(b, p.Goals, isGoal)
	}
	addVertex(t, noState, starts(), false)
	for i := 0; i < len(p.pairs.Keys); i++ {
		if left, state := p.pairs.Keys[i], p.pairs.States[i]; left == beforeInterval {
			addVertex(t, noState, g.Edges.Row(state), false)
		} else {
			addVertex(left, state, g.Edges.Row(state), accepts(left, state))
		}
	}
	return p
}

// gain returns what a state adds to a sum, after another of the interval or after none.
func (e *Backend) gain(gauges []engine.Gauge, before, now State) (total int) {
	holds := func(t term.Term, state State) bool { return e.Store.Step(t, e.graph.letters[state]) == term.True }
	for _, g := range gauges {
		for _, event := range g.Events {
			if !holds(event.Now, now) {
				continue
			}
			if !event.IsStep || before != noState && holds(event.Before, before) {
				total += g.Factor
				break
			}
		}
	}
	return total
}

// witness returns the states along a path, with the interval as the trace.
func (p *weightedProduct) witness(path []weighted.Edge) (w engine.Witness) {
	e := p.backend
	last := 0 // the pair that the path has come to
	for _, edge := range path {
		last = int(p.Edges.Items[edge] - 1)
		if state := e.graph.Origin(p.pairs.States[last]); p.pairs.Keys[last] == beforeInterval {
			w.History = append(w.History, state)
		} else {
			w.Trace = append(w.Trace, state)
		}
	}
	if e.World().LinearFuture() {
		stem, cycle := e.newLassos().find(e.Store.Condition(p.pairs.Keys[last]), p.pairs.States[last])
		w.Stem = e.graph.Origins(stem)
		w.Cycle = e.graph.Origins(cycle)
		w = w.Tightened()
	}
	return w
}

func (e *Backend) result(w engine.Witness) engine.Result {
	w.Model = e.Model()
	return engine.Result{Witness: w, HasStart: len(e.StartStates(true)) > 0}
}

// Extreme implements [engine.Solver].
func (Solver) Extreme(job engine.Job, plan *engine.Plan, o engine.Objective) (x engine.Extreme) {
	// The least value is the greatest of the negative.
	sign := 1
	if o.Least {
		sign = -1
	}
	Run(job, plan, func(e *Backend) {
		p := e.newWeightedProduct(o, sign, func() []State { return e.StartStates(true) }, true)
		x = engine.Extreme{Result: e.result(engine.Witness{})}
		if !p.Trim(e.Store.Budget) {
			return
		}
		var path weighted.Path
		if o.PerState {
			x.Value, path = p.HeaviestPerLength()
		} else {
			var most int64
			most, path = p.Heaviest()
			if path.Repeat == nil {
				x.Value = big.NewRat(most, 1)
			}
		}
		if x.Value != nil && o.Least {
			x.Value.Neg(x.Value)
		}
		x.Result = e.result(p.witness(path.Edges))
		x.Repeat = path.Repeat
	})
	return x
}

// Reach implements [engine.Solver].
func (Solver) Reach(job engine.Job, plan *engine.Plan, t engine.Threshold) (r engine.Result) {
	Run(job, plan, func(e *Backend) {
		p := e.newWeightedProduct(t.Objective, 1, func() []State { return e.StartStates(t.Goal.InitialOnly) }, t.Inside)
		r = e.result(engine.Witness{})
		if !p.Trim(e.Store.Budget) {
			return
		}
		if path := p.ShortestReaching(int64(t.Bound)); path != nil {
			w := p.witness(path)
			// What is asked for is the whole trace that ends with the interval.
			w.Trace = append(w.History, w.Trace...)
			w.History = nil
			if e.World().LinearPast() && !t.Goal.InitialOnly {
				w.History = e.historyOf(p.pairs.States[p.Edges.Items[path[0]]-1])
			}
			r = e.result(w)
		}
	})
	return r
}
