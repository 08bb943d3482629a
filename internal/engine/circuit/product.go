package circuit

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A product is a machine with a monitor.
type product struct {
	machine *blast.Machine
	circuit *aig.Circuit
	delay   int
	// The monitor starts to read an interval in each frame with start, or if that is False, in the first.
	start, accepts aig.Lit
}

// newProduct wires the monitor of a question to a machine. Its bad state comes some frames after the end of a
// trace that is asked for.
func newProduct(m *blast.Machine, plan *engine.Plan, q question) product {
	p := withMonitor(m, plan, q, false)
	p.circuit = m.Reaching(p.accepts, plan.Spec().World.HasInputs())
	return p
}

func truthIn(m *blast.Machine, predicate *ast.Node) aig.Lit {
	return m.Truth(abort.Must(m.System.Predicate(predicate, true)).Holds)
}

func withMonitor(m *blast.Machine, plan *engine.Plan, q question, guesses bool) product {
	p := product{machine: m}
	if !q.goal.InitialOnly {
		p.start = p.machine.Input()
	}
	tuning := plan.Spec().World.Tuning
	atom := func(n *ast.Node) aig.Lit { return truthIn(m, n) }
	monitor := Monitor{
		Wiring:  words.Wiring{Circuit: m.Circuit, Atom: atom, Start: p.start, OneHot: tuning.OneHot},
		Tuning:  tuning,
		Guesses: guesses,
	}
	// A measure that is spelt out by its values has many comparisons. Taken for independent, they would have
	// exponentially many cases.
	comparisons := slices.DeleteFunc(slices.Clone(q.formula.Names()), func(n *ast.Node) bool { return n.Op() != ast.Test })
	monitor.Wiring.Variables = guard.Simulated(m.Graph, comparisons, atom, tuning.SimulatedBits)
	p.accepts, p.delay = monitor.Add(q.formula, q.goal)
	return p
}

// Product returns a circuit for other tools. Its bad state ends a counterexample to the formula
// of a plan. Those tools know no faults, so a fault of the program or of a predicate is bad too.
// It is an error if the circuit cannot have the paths that the question is about. It aborts as the compiler does.
func Product(b *budget.Budget, plan *engine.Plan) (*blast.Machine, *aig.Circuit, error) {
	spec := plan.Spec()
	formula, err := Monitored(spec.Source)
	if err != nil {
		return nil, nil, err
	}
	s := spec.World.Model.Program().System()
	if s.LoopDeadEnds || spec.World.LinearFuture() {
		switch state := NewFacts(s, source.KeepDeadlocks).deadEnd(b, spec.World.Tuning); {
		case state != nil && s.LoopDeadEnds:
			const reason = "this model reaches a dead end, and a circuit cannot give that a loop: add the loop to the model"
			return nil, nil, &engine.CannotError{Reason: reason}
		case state != nil:
			return nil, nil, deadEndError(s, state)
		}
	}
	m := blast.NewMachine(b, s, true)
	p := newProduct(m, plan, question{formula: formula, goal: engine.Goal{Complement: true, InitialOnly: true}})
	bad := m.Or(p.circuit.Bad, m.Fault)
	for _, c := range plan.Conditions() {
		if !c.Fault.IsFalse() {
			bad = m.Or(bad, m.Reaching(m.Truth(c.Fault), c.Moment() == system.OnStep).Bad)
		}
	}
	return m, m.Reaching(bad, false), nil
}

// steps reads the path of a run, and the first trace on it that the monitor accepts.
func (p product) steps(run aig.Stimulus) engine.Steps {
	accepting := p.circuit
	if accepting.Bad == aig.False { // It is one for lassos.
		accepting = p.circuit.WithBad(p.accepts)
	}
	frames := accepting.Fails(run)
	steps := engine.Steps{To: frames - p.delay, Loop: -1}
	var starts []int
	for frame, values := range p.circuit.Simulate(run) {
		steps.Path = append(steps.Path, p.machine.Valuation(values))
		if values.Of(p.start) && frame < frames {
			starts = append(starts, frame)
		}
	}
	// Of the frames at which the monitor was started, the last is taken that is enough alone.
	for _, from := range slices.Backward(starts) {
		only := make(aig.Stimulus, frames)
		for frame, set := range run[:frames] {
			only[frame] = slices.DeleteFunc(slices.Clone(set), func(n aig.Node) bool { return n == p.start.Node() && frame != from })
		}
		if accepting.Fails(only) == frames {
			steps.From = from
			break
		}
	}
	return steps
}
