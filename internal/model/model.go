// Package model is the flat representation of a Kripke structure.
package model

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

type (
	// A State numbers a state from 0.
	State int32
	// A Prop numbers a proposition from 0.
	Prop int32
	// A Graph lists the successors of each state.
	Graph = graph.Rows[State, State]
	// A Set is a set of states.
	Set = bitset.Set[State]
)

// NoAction marks a state that no named action leads to.
const NoAction Prop = -1

// A Style is the way in which the source of a model speaks of a step.
type Style uint8

const (
	Plain     Style = iota // by the names of the states
	Actions                // by the action that led to a state
	Variables              // by the propositions "variable=value" that change
	Anonymous              // as Variables, and the names of the states mean nothing
)

// Parts is what a model is made of. No row holds an item twice.
type Parts struct {
	Names  graph.Rows[State, byte]
	Next   Graph
	Labels graph.Rows[State, Prop]
	Props  []string
	Init   []State
	Style  Style
	// Actions, unless nil, gives for each state the label that is the action
	// which led to it, or NoAction.
	Actions  []Prop
	Warnings []*option.Message
	// Program, unless nil, stands in for Names, Labels and Props.
	Program Program
}

// A Model never changes. Its indexes are made when first needed, and are safe
// for concurrent use.
type Model struct {
	parts Parts

	satisfying sync.Map  // caches Satisfying, from a system.Condition to a Set
	labelled   sync.Once // guards label

	// mu guards the indexes below.
	mu        sync.Mutex
	byName    map[string]State
	propIDs   map[string]Prop
	holders   graph.Rows[Prop, State]
	reachable Set
	variables []string
	values    map[string][]Value
}

// New returns the model of some parts, which the caller must not change afterwards.
func New(parts Parts) *Model { return &Model{parts: parts} }

// Len returns the number of states.
func (m *Model) Len() int { return m.parts.Next.Len() }

// Graph returns the edges.
func (m *Model) Graph() *Graph { return &m.parts.Next }

// Init returns the initial states.
func (m *Model) Init() []State { return m.parts.Init }

// Style returns the way in which a trace of the model is best shown.
func (m *Model) Style() Style { return m.parts.Style }

// Warnings returns what the reader of the file had to say.
func (m *Model) Warnings() []*option.Message { return m.parts.Warnings }

// Next returns the successors of a state.
func (m *Model) Next(s State) []State { return m.parts.Next.Row(s) }

// WithWarnings returns the model with those warnings.
func (m *Model) WithWarnings(warnings []*option.Message) *Model {
	parts := m.parts
	parts.Warnings = warnings
	return New(parts)
}

// Relabelled returns the model with other labels: each of the names holds in its set, and nothing else
// holds anywhere. The old propositions stay declared, since the actions refer to them.
func (m *Model) Relabelled(b *budget.Budget, names []string, sets []Set) *Model {
	parts := m.parts
	parts.Labels = graph.Rows[State, Prop]{}
	parts.Props = slices.Concat(parts.Props, names)
	for s := range State(m.Len()) {
		for i, set := range sets {
			if set.Has(s) {
				parts.Labels.Add(b, Prop(len(m.parts.Props)+i))
			}
		}
		b.Spend(len(sets))
		parts.Labels.EndRow(b)
	}
	return New(parts)
}

// Props returns the names of all propositions.
func (m *Model) Props() []string {
	m.label()
	return m.parts.Props
}

// Labels returns the propositions of a state.
func (m *Model) Labels(s State) []Prop {
	m.label()
	return m.parts.Labels.Row(s)
}

// Name returns the name of a state.
func (m *Model) Name(s State) string {
	if m.Program() != nil {
		return strings.Join(m.Shown(s), ", ")
	}
	return string(m.parts.Names.Row(s))
}

// Has reports whether s is the number of a state.
func (m *Model) Has(s State) bool { return s >= 0 && int(s) < m.Len() }

// Names returns the names of the given states.
func (m *Model) Names(states []State) []string {
	names := make([]string, len(states))
	for i, s := range states {
		names[i] = m.Name(s)
	}
	return names
}

// LabelNames returns the propositions of a state.
func (m *Model) LabelNames(s State) []string {
	names := make([]string, len(m.Labels(s)))
	for i, p := range m.Labels(s) {
		names[i] = m.parts.Props[p]
	}
	return names
}

// Lookup finds a state by its name.
func (m *Model) Lookup(name string) (State, bool) {
	if p := m.Program(); p != nil {
		values, err := p.System().Parse(name, p.Part())
		if err != nil {
			return 0, false
		}
		return p.Find(values)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.byName == nil {
		all := string(m.parts.Names.Items)
		start := m.parts.Names.Start
		m.byName = make(map[string]State, m.Len())
		for s := range State(m.Len()) {
			m.byName[all[start[s]:start[s+1]]] = s
		}
	}
	s, ok := m.byName[name]
	return s, ok
}

// SuggestState returns "; did you mean X?" for the state nearest to a name, or "".
func (m *Model) SuggestState(b *budget.Budget, name string) string {
	return text.Suggest(name, m.Names(States(b, m.Len())), text.Name)
}

// LookupProp finds a proposition by its name.
func (m *Model) LookupProp(name string) (Prop, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.propIDs == nil {
		m.propIDs = make(map[string]Prop, len(m.parts.Props))
		for p, name := range m.parts.Props {
			m.propIDs[name] = Prop(p)
		}
	}
	p, ok := m.propIDs[name]
	return p, ok
}

// Holders returns the states that have a proposition.
func (m *Model) Holders(b *budget.Budget, p Prop) []State {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.holders.Len() == 0 {
		m.holders = graph.Transpose(b, &m.parts.Labels, len(m.parts.Props))
	}
	return m.holders.Row(p)
}

// Reachable returns the states that a path from an initial one leads to.
func (m *Model) Reachable(b *budget.Budget) Set {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.reachable == nil {
		m.reachable = graph.Reachable(b, m.Graph(), m.Init())
	}
	return m.reachable
}

// IsVariables reports whether the states are told apart by their variables.
func (s Style) IsVariables() bool { return s == Variables || s == Anonymous }

// DeadEnds returns the states with no successor.
func (m *Model) DeadEnds() []State {
	var dead []State
	for s := range State(m.Len()) {
		if len(m.Next(s)) == 0 {
			dead = append(dead, s)
		}
	}
	return dead
}

// HasEdge reports whether to is a successor of from.
func (m *Model) HasEdge(from, to State) bool { return slices.Contains(m.Next(from), to) }

// IsPath reports whether the numbers are states, each with an edge to the next.
func (m *Model) IsPath(path []State) bool {
	for i, s := range path {
		if !m.Has(s) || i > 0 && !m.HasEdge(path[i-1], s) {
			return false
		}
	}
	return true
}

// RequirePath is IsPath with an error that says why not.
func (m *Model) RequirePath(path []State) error {
	for i, s := range path {
		if !m.Has(s) {
			return fmt.Errorf("the model has no state numbered %d", s)
		}
		if i > 0 && !m.HasEdge(path[i-1], s) {
			return NoEdgeError(m.Name(path[i-1]), m.Name(s))
		}
	}
	return nil
}

// NoEdgeError is the error for a trace that takes a step which the model lacks.
func NoEdgeError(from, to string) error {
	return option.Sayf("not a trace: there is no edge from %s to %s", text.Name(from), text.Name(to))
}

// States returns the states from 0 to n-1.
func States(b *budget.Budget, n int) []State {
	states := budget.Make[State](b, n)
	for s := range states {
		states[s] = State(s)
	}
	return states
}
