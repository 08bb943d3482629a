package report

import (
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// maxVariables bounds the variables that get a row.
const maxVariables = 8

// A heading is a row of a timeline that has a text for each state.
type heading struct {
	name string
	text func(model.State) string
}

func (h heading) cell(s model.State) string { return text.Clip(text.Visible(h.text(s)), maxStateWidth) }

// headings returns rows that tell the given states apart as the model's source
// does: by name, by action, or by the variables that differ between them.
func headings(m *model.Model, states []model.State) (rows []heading) {
	if m.Style() != model.Anonymous {
		rows = append(rows, heading{"state", func(s model.State) string {
			if action, ok := m.Action(s); ok {
				return action
			}
			return m.Name(s)
		}})
	}
	if !m.Style().IsVariables() {
		return rows
	}
	action := func(s model.State) string {
		name, _ := m.Action(s)
		return name
	}
	if slices.ContainsFunc(states, func(s model.State) bool { return action(s) != "" }) {
		rows = append(rows, heading{"action", action})
	}
	var changing, constant []heading
	for _, variable := range m.Variables() {
		h := heading{variable, func(s model.State) string { return valueAt(m, s, variable) }}
		if first := h.text(states[0]); slices.ContainsFunc(states, func(s model.State) bool { return h.text(s) != first }) {
			changing = append(changing, h)
		} else {
			constant = append(constant, h)
		}
		if len(changing) == maxVariables {
			break
		}
	}
	if changing == nil {
		changing = constant[:min(len(constant), maxVariables)]
	}
	return append(rows, changing...)
}

func valueAt(m *model.Model, s model.State, variable string) string {
	for _, label := range m.Shown(s) {
		if value, ok := strings.CutPrefix(label, variable+"="); ok {
			return value
		}
	}
	return ""
}
