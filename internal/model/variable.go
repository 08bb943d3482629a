package model

import (
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A Value is one that a variable takes, with the proposition that says so.
type Value struct {
	Text string
	Prop Prop
}

// Assignment reads a proposition of the form "variable=value", with or without
// spaces around the sign. A list such as "x=0,y=1" is not of that form.
func Assignment(prop string) (variable, value string, ok bool) {
	variable, value, ok = strings.Cut(prop, "=")
	variable = strings.TrimSpace(variable)
	value = strings.TrimSpace(value)
	if !ok || variable == "" || value == "" || value[0] == '=' || value[0] == '>' {
		return "", "", false
	}
	for _, separator := range []string{",", "&", "="} {
		if len(text.SplitOutside(value, separator)) > 1 {
			return "", "", false
		}
	}
	return variable, value, true
}

// Values returns the values of a variable, or nil if the model has no such.
func (m *Model) Values(variable string) []Value {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.indexVariables()
	return m.values[variable]
}

// Variables returns the names of all variables.
func (m *Model) Variables() (names []string) {
	if p := m.Program(); p != nil {
		for _, v := range p.System().Variables {
			if v.In(p.Part()) {
				names = append(names, v.Name)
			}
		}
		return names
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.indexVariables()
	return m.variables
}

// indexVariables finds the variables among the propositions, unless that is done. The caller holds mu.
func (m *Model) indexVariables() {
	if m.values != nil {
		return
	}
	m.values = map[string][]Value{}
	for p, name := range m.parts.Props {
		if variable, value, ok := Assignment(name); ok {
			if m.values[variable] == nil {
				m.variables = append(m.variables, variable)
			}
			m.values[variable] = append(m.values[variable], Value{value, Prop(p)})
		}
	}
}

// Action returns the action that led to a state, if it has one.
func (m *Model) Action(s State) (string, bool) {
	if m.parts.Actions == nil || m.parts.Actions[s] == NoAction {
		return "", false
	}
	return m.parts.Props[m.parts.Actions[s]], true
}

// Describe names a state in a message, by its variables if its name says nothing. It takes less than a
// line.
func (m *Model) Describe(s State) string {
	const columns = 60
	if m.parts.Style == Anonymous {
		return "{" + text.Clip(text.Visible(strings.Join(m.Shown(s), ", ")), columns) + "}"
	}
	return text.Clip(text.Visible(text.Name(m.Name(s))), columns)
}
