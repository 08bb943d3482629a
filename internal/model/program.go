package model

import (
	"encoding/binary"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Program stands behind a model whose states are valuations of a system. The
// model's names and labels are then made from it when they are needed.
type Program interface {
	System() *system.System
	// Part tells whether the inputs belong to the states.
	Part() system.Part
	// Value returns the value of a variable in a state.
	Value(s State, v *system.Variable) int64
	// Find returns the state of a valuation, if the model has it.
	Find(system.Valuation) (State, bool)
}

// Program returns the program behind the model, or nil.
func (m *Model) Program() Program { return m.parts.Program }

// Valuation returns the values of a state of a program.
func (m *Model) Valuation(s State) system.Valuation {
	variables := m.Program().System().Variables
	values := make(system.Valuation, len(variables))
	for i, v := range variables {
		values[i] = m.Program().Value(s, v)
	}
	return values
}

// Satisfying returns the states of a program where a condition holds. It aborts if the condition has a
// fault in some state. The caller must not change the set.
func (m *Model) Satisfying(b *budget.Budget, c system.Condition) Set {
	if set, known := m.satisfying.Load(c); known {
		return set.(Set)
	}
	p := m.Program()
	set := bitset.New[State](m.Len())
	x := system.Evaluator{System: p.System()}
	values := make(system.Valuation, len(p.System().Variables))
	var walker system.Walker
	size := len(walker.Parts(system.UsesState|system.UsesInput, c.Holds, c.Fault))
	leaves := walker.Leaves(system.UsesState|system.UsesInput, c.Holds, c.Fault)
	for s := range State(m.Len()) {
		b.Spend(1 + size)
		for _, leaf := range leaves {
			values[leaf.Var.ID] = p.Value(s, leaf.Var)
		}
		x.At(values, nil)
		if x.Holds(c.Fault) {
			// The message shows the whole state, and not only the variables that the condition reads.
			x.At(m.Valuation(s), nil)
			abort.With(x.Blame(c.Fault, c.Moment()))
		}
		if x.Holds(c.Holds) {
			set.Add(s)
		}
	}
	m.satisfying.Store(c, set)
	return set
}

// label gives the states of a program their propositions: "variable=value", and
// the Boolean definitions that are true.
func (m *Model) label() {
	p := m.Program()
	if p == nil {
		return
	}
	m.labelled.Do(func() {
		b := NewBuilder(budget.Unlimited())
		x := system.Evaluator{System: p.System()}
		definitions := slices.DeleteFunc(p.System().Definitions(), func(d *system.Definition) bool {
			return !d.Type.Boolean || d.Condition.Uses()&system.UsesStep != 0
		})
		for _, d := range definitions {
			b.Prop(d.Name)
		}
		for s := range State(m.Len()) {
			values := m.Valuation(s)
			labels := p.System().Assignments(values, p.Part())
			x.At(values, nil)
			for _, d := range definitions {
				if x.Holds(d.Condition.Holds) && !x.Holds(d.Condition.Fault) {
					labels = append(labels, d.Name)
				}
			}
			b.AddState("", labels...)
		}
		m.parts.Labels = b.Labels
		m.parts.Props = b.Props
	})
}

// Shown returns what a trace shows of a state: its labels, or for a program, its variables.
func (m *Model) Shown(s State) []string {
	if p := m.Program(); p != nil {
		return p.System().Assignments(m.Valuation(s), p.Part())
	}
	return m.LabelNames(s)
}

// A Fragment is a program with only some of its states, such as those of a witness.
// With none it stands for a program whose states are not listed.
type Fragment struct {
	system *system.System
	part   system.Part
	states []system.Valuation
	byKey  map[string]State
	edges  [][]State
	init   []State
}

// NewFragment returns a fragment with no states.
func NewFragment(s *system.System, part system.Part) *Fragment {
	return &Fragment{system: s, part: part, byKey: map[string]State{}}
}

func (f *Fragment) System() *system.System                  { return f.system }
func (f *Fragment) Part() system.Part                       { return f.part }
func (f *Fragment) Value(s State, v *system.Variable) int64 { return f.states[s][v.ID] }

// Valuation returns the values of a state.
func (f *Fragment) Valuation(s State) system.Valuation { return f.states[s] }

// key returns a text that is equal for two valuations just if they are the same state. Unlike the name
// of a state, it includes the hidden inputs.
func (f *Fragment) key(values system.Valuation) string {
	var key []byte
	for _, v := range f.system.Variables {
		if !v.Input || f.part&system.InputPart != 0 {
			key = binary.AppendVarint(key, values[v.ID])
		}
	}
	return string(key)
}

func (f *Fragment) Find(values system.Valuation) (State, bool) {
	s, found := f.byKey[f.key(values)]
	return s, found
}

// AddPath adds states with edges between them, and returns their numbers.
func (f *Fragment) AddPath(path []system.Valuation, isInitial bool) []State {
	states := make([]State, len(path))
	for i, values := range path {
		s, known := f.Find(values)
		if !known {
			s = State(len(f.states))
			f.byKey[f.key(values)] = s
			f.states = append(f.states, values)
			f.edges = append(f.edges, nil)
		}
		states[i] = s
		if i > 0 {
			f.edges[states[i-1]] = withState(f.edges[states[i-1]], s)
		} else if isInitial {
			f.init = withState(f.init, s)
		}
	}
	return states
}

// Model returns the model of the states so far.
func (f *Fragment) Model() *Model {
	b := NewBuilder(budget.Unlimited())
	for _, next := range f.edges {
		b.AddNext(next...)
	}
	return New(Parts{Next: b.Next, Init: slices.Clone(f.init), Style: Anonymous, Program: f})
}

// withState appends a state to a list that lacks it.
func withState(list []State, s State) []State {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}
