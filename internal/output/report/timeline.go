package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/output/wave"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Timeline draws the explanation as text.
func (a Answer) Timeline(palette text.Palette) string {
	var b strings.Builder
	for _, c := range a.charts(a.Outcome.Explanation) {
		b.WriteString(c.Text(palette))
	}
	return b.String()
}

// SVG draws the witness as a waveform, with its explanation if there is one.
func (a Answer) SVG(title string) string {
	o := a.Outcome
	if o.Witness.Trace == nil {
		return wave.SVG(title, nil)
	}
	var charts []*wave.Chart
	if o.Explanation != nil {
		charts = a.charts(o.Explanation)
	} else {
		charts = []*wave.Chart{a.plainChart()}
	}
	if o.Measurement != nil {
		a.addSignals(charts[0])
		a.addMeasurement(charts[0])
	}
	for _, c := range charts {
		c.IsWanted = o.Verdict != query.Violated
	}
	return wave.SVG(title, charts)
}

// plainChart returns that of the witness, with no claims.
func (a Answer) plainChart() *wave.Chart {
	o := a.Outcome
	path, loop, _ := a.Shown()
	c := chartOf(o.Witness.Model, path, a.rowsOf(o.Source))
	c.Lanes = append(c.Lanes, a.movers()...)
	if loop >= 0 {
		c.Loop = loop
		c.Cycle = len(path) - loop
	}
	return c
}

// rowsOf returns those for the signals that a formula or a measure names. On a model that lists its states, it
// has all of the question.
func (a Answer) rowsOf(formula *ast.Node) []explain.Row {
	o := a.Outcome
	rows := slices.Clone(o.Names)
	if o.Witness.Steps != nil {
		for _, name := range o.Witness.Model.Program().System().Named(formula) {
			rows = append(rows, explain.Row{Variable: name})
		}
	}
	return rows
}

// addSignals gives the chart of a measurement the lanes that only its measure names. An explanation may have
// unrolled the cycle.
func (a Answer) addSignals(c *wave.Chart) {
	o := a.Outcome
	path := o.Witness.Path()
	for o.Witness.Cycle != nil && len(path) < c.Len {
		path = slices.Concat(path, o.Witness.Cycle)
	}
	if len(path) < c.Len {
		return // The explanation goes on along a branch, where these signals are not known.
	}
	var lanes []wave.Lane
	for _, lane := range chartOf(o.Witness.Model, path, a.rowsOf(o.Measurement.Measure)).Lanes {
		if !slices.ContainsFunc(c.Lanes, func(l wave.Lane) bool { return l.Name == lane.Name }) {
			lanes = append(lanes, lane)
		}
	}
	c.Lanes = append(lanes, c.Lanes...)
}

// charts returns one for each path that an explanation has claims about.
func (a Answer) charts(e *explain.Explanation) (charts []*wave.Chart) {
	bars := wave.Bars(e.Root)
	for id, path := range e.Paths {
		c := chartOf(e.Model, path, e.Rows)
		c.Bars = bars[explain.PathID(id)]
		c.Loop = e.Loop
		c.Cycle = e.Cycle
		if id > 0 {
			c.Heading = fmt.Sprint("branch ", id)
		} else {
			c.Lanes = append(c.Lanes, a.movers()...)
		}
		if c.Bars != nil {
			charts = append(charts, c)
		}
	}
	return charts
}

// chartOf gives a path a lane for each signal that the formula names, and then those that tell its states apart.
func chartOf(m *model.Model, path []model.State, rows []explain.Row) *wave.Chart {
	c := &wave.Chart{Len: len(path), Axis: "position", Number: func(position int) int { return position }}
	for _, row := range rows {
		lane := wave.Lane{Name: row.Variable, IsOwn: true, Value: valuesOf(m, path, row.Variable)}
		if lane.Value == nil && row.States == nil {
			continue
		}
		if lane.Value == nil {
			lane.Name = row.Name
			lane.IsBit = true
			lane.Value = func(at int) string {
				if row.States.Has(path[at]) {
					return "1"
				}
				return "0"
			}
		}
		if !slices.ContainsFunc(c.Lanes, func(l wave.Lane) bool { return l.Name == lane.Name }) {
			c.Lanes = append(c.Lanes, lane)
		}
	}
	action := func(at int) string {
		name, _ := m.Action(path[at])
		return name
	}
	hasAction := func(s model.State) bool {
		_, has := m.Action(s)
		return has
	}
	switch {
	case slices.ContainsFunc(path, hasAction):
		c.Lanes = append(c.Lanes, wave.Lane{Name: "action", Value: action})
	case m.Program() == nil && m.Style() != model.Anonymous:
		c.Lanes = append(c.Lanes, wave.Lane{Name: "state", Value: func(at int) string { return m.Name(path[at]) }})
	}
	return c
}

// valuesOf returns the values of a variable or a definition along a path, or nil if it has none.
func valuesOf(m *model.Model, path []model.State, variable string) func(int) string {
	if variable == "" {
		return nil
	}
	labels := m.LabelNames
	if p := m.Program(); p != nil {
		x := system.Evaluator{System: p.System()}
		s := p.System()
		definitions := slices.DeleteFunc(s.Definitions(), func(d *system.Definition) bool {
			return d.Name != variable || d.Condition.Uses()&system.UsesNext != 0
		})
		at := slices.IndexFunc(s.Variables, func(v *system.Variable) bool { return v.Name == variable && v.In(p.Part()) })
		labels = func(state model.State) []string {
			if at >= 0 {
				return []string{variable + "=" + s.Format(s.Variables[at], p.Value(state, s.Variables[at]))}
			}
			return x.At(m.Valuation(state), nil).Assignments(definitions)
		}
	}
	values := make([]string, len(path))
	hasAny := false
	for i := range path {
		for _, label := range labels(path[i]) {
			if name, value, _ := model.Assignment(label); name == variable {
				values[i] = value
				hasAny = true
			}
		}
	}
	if !hasAny {
		return nil
	}
	return func(at int) string { return values[at] }
}

// movers returns, for a program with processes, the lane that says whose step led to each position.
func (a Answer) movers() []wave.Lane {
	o := a.Outcome
	if o.Witness.Steps == nil || o.Witness.Model.Program().System().Scheduler == nil {
		return nil
	}
	s := o.Witness.Model.Program().System()
	return []wave.Lane{{Name: "moved", Value: func(at int) string {
		step := at - 1
		if n := len(o.Witness.Cycle); n > 0 && step >= len(o.Witness.Steps) {
			step = len(o.Witness.Steps) - n + (step-len(o.Witness.Steps))%n
		}
		if step < 0 || step >= len(o.Witness.Steps) {
			return ""
		}
		return s.Format(s.Scheduler, o.Witness.Steps[step][s.Scheduler.ID])
	}}}
}
