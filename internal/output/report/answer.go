// Package report writes answers, statistics and summaries, as text and as JSON.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"
)

// An Answer is an outcome, ready to be written.
type Answer struct {
	Outcome *query.Outcome
	Labels  bool // JSON is to have the propositions of the witness
}

// A jsonAnswer has the keys that docs/cli.md describes. A step of its trace is the name of a state, or the
// propositions of a letter.
type jsonAnswer[Step any] struct {
	Verdict     string              `json:"verdict"`
	Measure     string              `json:"measure,omitempty"`
	Value       json.Number         `json:"value,omitempty"`
	Fraction    string              `json:"fraction,omitempty"`
	Attained    *bool               `json:"attained,omitempty"`
	Vacuous     *bool               `json:"vacuous,omitempty"`
	Irrelevant  []string            `json:"irrelevant,omitempty"`
	History     []string            `json:"history,omitempty"`
	Trace       []Step              `json:"trace,omitempty"`
	Shortest    *bool               `json:"shortest,omitempty"`
	Unreachable bool                `json:"unreachable,omitempty"`
	Stem        []string            `json:"stem,omitzero"`
	Cycle       []string            `json:"cycle,omitempty"`
	Inputs      []string            `json:"inputs,omitempty"`
	Labels      map[string][]string `json:"labels,omitempty"`
	Interval    []int               `json:"interval,omitempty"`
	Loop        *[2]int             `json:"loop,omitempty"`
	Explanation *Tree               `json:"explanation,omitempty"`
}

// withTrace returns the parts that a word and a trace of a model have in common.
func withTrace[Step any](a *Answer, trace []Step) jsonAnswer[Step] {
	j := jsonAnswer[Step]{Verdict: a.Outcome.Verdict.String(), Trace: trace, Unreachable: a.Outcome.Unreachable}
	if a.Outcome.MayNotBeShortest {
		j.Shortest = new(false)
	}
	if a.Outcome.Explanation != nil {
		j.Explanation = NewTree(a.Outcome.Explanation)
	}
	if v := a.Outcome.Vacuity; v != nil && v.Effort == query.Thorough && (v.Irrelevant != nil || v.Stopped == nil) {
		j.Vacuous = new(v.Irrelevant != nil)
		for _, part := range v.Irrelevant {
			j.Irrelevant = append(j.Irrelevant, part.Print(maxFormulaBytes))
		}
	}
	return j
}

// letters returns the word of a satisfiable formula, and the first and last position of its interval.
func (a *Answer) letters() (letters [][]string, from, to int) {
	o := a.Outcome
	for _, state := range o.Witness.Path() {
		letters = append(letters, o.Witness.Model.LabelNames(state))
	}
	return letters, len(o.Witness.History), len(o.Witness.History) + len(o.Witness.Trace) - 1
}

// JSON returns the answer as an object.
func (a *Answer) JSON() string {
	o := a.Outcome
	if o.Verdict == query.Satisfiable {
		letters, from, to := a.letters()
		j := withTrace(a, letters)
		j.Interval = []int{from, to}
		return text.JSON(j)
	}
	j := withTrace(a, o.Witness.Model.Names(o.Witness.Trace))
	j.History = o.Witness.Model.Names(o.Witness.History)
	if m := o.Measurement; m != nil {
		j.Measure = m.Name
		j.Loop = m.Repeat
		// The trace of a measurement is the whole path up to the end of its interval.
		j.Trace = append(j.History, j.Trace...)
		j.History = nil
		if o.Witness.Trace != nil {
			j.Interval = []int{len(o.Witness.History), len(j.Trace) - 1}
		}
		if m.Value != nil {
			j.Value = json.Number(Decimal(m.Value))
		}
		if m.Value != nil && m.IsShare {
			j.Fraction = m.Value.String()
			j.Attained = new(m.Repeat == nil)
		}
	}
	if o.Witness.Cycle != nil || o.Witness.Stem != nil {
		j.Stem = o.Witness.Model.Names(o.Witness.Stem)
		j.Cycle = o.Witness.Model.Names(o.Witness.Cycle)
	}
	if a.Labels {
		j.Labels = map[string][]string{}
	}
	for i, state := range o.Witness.Path() {
		if inputs := a.inputs(i); inputs != "" {
			j.Inputs = append(j.Inputs, inputs)
		}

		if a.Labels {
			j.Labels[o.Witness.Model.Name(state)] = o.Witness.Model.LabelNames(state)
		}
	}
	return text.JSON(j)
}

// inputs describes the step that leaves a position of the witness, if there is one and it has inputs.
func (a *Answer) inputs(position int) string {
	o := a.Outcome
	if !o.HasInputsAt(position) {
		return ""
	}
	return o.Witness.Model.Program().System().Describe(o.Witness.Steps[position], system.InputPart)
}

// Text writes the witness and its explanation for people.
func (a *Answer) Text(w io.Writer, palette text.Palette) {
	if m := a.Outcome.Measurement; m != nil && a.Outcome.Witness.Trace != nil {
		writeMeasurement(w, m)
	}
	if a.Outcome.Verdict == query.Satisfiable {
		word, from, to := a.letters()
		var letters []string
		for _, letter := range word {
			letters = append(letters, "{"+text.Visible(strings.Join(quoted(letter), ", "))+"}")
		}
		text.Flow(w, fmt.Sprintf("word (%s):", text.Count(len(letters), "letter")), letters)
		if !a.Outcome.IsAboutPath() {
			fmt.Fprintf(w, "  interval: %d..%d\n", from, to)
		}
	} else if a.Outcome.Witness.Trace != nil {
		a.writePath(w, palette)
	}
	if a.Outcome.Explanation != nil {
		io.WriteString(w, a.Timeline(palette))
	}
}

// Decimal writes a number exactly if it is whole, and else as the nearest float does.
func Decimal(r *big.Rat) string {
	if r.IsInt() {
		return r.Num().String()
	}
	f, _ := r.Float64()
	return strconv.FormatFloat(f, 'f', -1, 64)
}

func quoted(names []string) []string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = text.Name(name)
	}
	return list
}

// Value returns the value of a variable, an input, a definition or a signal at a position of the witness, if it has one.
func (a *Answer) Value(position int, variable string) (value string, ok bool) {
	for _, label := range a.labelsAt(position, variable) {
		if name, value, assigns := model.Assignment(label); assigns && name == variable {
			return value, true
		}
	}
	return "", false
}

// labelsAt returns the propositions at a position. For a program those are its variables, and the
// definition of the given name if the witness shows all that it depends on.
func (a *Answer) labelsAt(position int, name string) []string {
	w := a.Outcome.Witness
	if position < 0 {
		return nil
	}
	if w.Steps == nil {
		for _, part := range [][]model.State{w.History, w.Trace, w.Stem, w.Cycle} {
			if position < len(part) {
				return w.Model.LabelNames(part[position])
			}
			position -= len(part)
		}
	}
	if position >= len(w.Steps) {
		return nil
	}
	shown := system.StatePart | system.InputPart
	unknown := system.UsesNext
	if a.inputs(position) == "" {
		shown = system.StatePart
		unknown |= system.UsesInput
	}
	s := w.Model.Program().System()
	labels := s.Assignments(w.Steps[position], shown)
	if d := s.Definition(name); d != nil && d.Condition.Uses()&unknown == 0 {
		labels = append(labels, s.At(w.Steps[position], nil).Assignments([]*system.Definition{d})...)
	}
	return labels
}
