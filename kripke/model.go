// Package kripke builds, reads and writes Kripke structures: finite graphs whose
// states carry propositions.
//
// The formats are described in docs/models.md.
package kripke

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A Model is a Kripke structure with at least one initial state. It never
// changes, so goroutines may share it. The slices that its methods return are
// the caller's own. A nil or zero Model has no states, and a number that is no
// state has no name, labels or successors.
type Model model.Model

// A State numbers a state of a model, from 0. It is an int32.
type State = model.State

func (m *Model) flat() *model.Model {
	if m == nil {
		return new(model.Model)
	}
	return (*model.Model)(m)
}

// NumStates returns the number of states.
func (m *Model) NumStates() int { return m.flat().Len() }

// NumEdges returns the number of edges.
func (m *Model) NumEdges() int { return len(m.flat().Graph().Items) }

// Initial returns the initial states.
func (m *Model) Initial() []State { return slices.Clone(m.flat().Init()) }

// Next returns the successors of a state.
func (m *Model) Next(s State) []State {
	if !m.flat().Has(s) {
		return nil
	}
	return slices.Clone(m.flat().Next(s))
}

// Name returns the name of a state.
func (m *Model) Name(s State) string {
	if !m.flat().Has(s) {
		return ""
	}
	return m.flat().Name(s)
}

// Lookup finds a state by its name.
func (m *Model) Lookup(name string) (State, bool) { return m.flat().Lookup(text.Normal(name)) }

// Labels returns the propositions that hold in a state.
func (m *Model) Labels(s State) []string {
	if !m.flat().Has(s) {
		return nil
	}
	return m.flat().LabelNames(s)
}

// Props returns every proposition, even those that hold nowhere.
func (m *Model) Props() []string { return slices.Clone(m.flat().Props()) }

// Warnings returns what was odd about the file but did not stop the reading.
func (m *Model) Warnings() (warnings []string) {
	for _, w := range m.flat().Warnings() {
		warnings = append(warnings, w.String())
	}
	return warnings
}
