// Package report writes answers, statistics and summaries, as text and as JSON.
package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"
)

// An Answer is the result for one property, on one model or none.
type Answer struct {
	ModelName, Name, Formula string
	Verdict                  string
	Reason                   string // of an unknown or an error
	Unreachable              bool   // no initial state leads to the witness
	Seconds                  float64

	Outcome query.Outcome
	// WholePath is set for LTL and CTL, which speak of a path and not of a trace on it.
	WholePath bool
	Labels    bool // JSON is to have the propositions of the witness
	Vacuity   *query.Vacuity
	Word      *emptiness.Word
}

type jsonAnswer[Step any] struct {
	Model       string              `json:"model,omitempty"`
	Name        string              `json:"name"`
	Formula     string              `json:"formula"`
	Verdict     string              `json:"verdict"`
	Reason      string              `json:"reason,omitempty"`
	Vacuous     *bool               `json:"vacuous,omitempty"`
	Irrelevant  []string            `json:"irrelevant,omitempty"`
	History     []string            `json:"history,omitempty"`
	Trace       []Step              `json:"trace,omitempty"`
	Unreachable bool                `json:"unreachable,omitempty"`
	Stem        []string            `json:"stem,omitzero"`
	Cycle       []string            `json:"cycle,omitempty"`
	Inputs      []string            `json:"inputs,omitempty"`
	Labels      map[string][]string `json:"labels,omitempty"`
	Interval    []int               `json:"interval,omitempty"`
	Explanation *Tree               `json:"explanation,omitempty"`
	Seconds     float64             `json:"seconds"`
}

func withTrace[Step any](a *Answer, trace []Step) jsonAnswer[Step] {
	j := jsonAnswer[Step]{Model: a.ModelName, Name: a.Name, Formula: a.Formula, Verdict: a.Verdict, Reason: a.Reason, Trace: trace, Unreachable: a.Unreachable, Seconds: a.Seconds}
	if a.Outcome.Explanation != nil {
		j.Explanation = NewTree(a.Outcome.Explanation)
	}
	if v := a.Vacuity; v != nil && (v.Irrelevant != nil || v.Stopped == nil) {
		j.Vacuous = new(v.Irrelevant != nil)
		for _, part := range v.Irrelevant {
			j.Irrelevant = append(j.Irrelevant, part.Print(maxFormulaBytes))
		}
	}
	return j
}

// JSON returns the answer as one line.
func (a *Answer) JSON() string {
	if a.Word != nil {
		j := withTrace(a, a.Word.Letters)
		j.Interval = []int{a.Word.From, a.Word.To}
		return text.JSON(j) + "\n"
	}
	o := &a.Outcome
	j := withTrace(a, o.Model.Names(o.Trace))
	if j.History = o.Model.Names(o.History); o.Cycle != nil || o.Stem != nil {
		j.Stem, j.Cycle = o.Model.Names(o.Stem), o.Model.Names(o.Cycle)
	}
	for i, state := range o.Path() {
		if inputs := a.inputs(i); inputs != "" {
			j.Inputs = append(j.Inputs, inputs)
		}
		if a.Labels && i == 0 {
			j.Labels = map[string][]string{}
		}
		if a.Labels {
			j.Labels[o.Model.Name(state)] = o.Model.LabelNames(state)
		}
	}
	return text.JSON(j) + "\n"
}

// inputs describes the step that leaves a position of the witness, if there is one and it has inputs.
func (a *Answer) inputs(position int) string {
	o := &a.Outcome
	if o.Steps == nil || position == len(o.Steps)-1 && o.Cycle == nil && (o.Stem != nil || o.Model.Program().Part()&system.InputPart == 0) {
		return ""
	}
	return o.Model.Program().System().Describe(o.Steps[position], system.InputPart)
}

// Text writes the witness and its explanation for people.
func (a *Answer) Text(w io.Writer, palette text.Palette) {
	if a.Word != nil {
		var letters []string
		for _, letter := range a.Word.Letters {
			letters = append(letters, "{"+text.Visible(strings.Join(quoted(letter), ", "))+"}")
		}
		text.Flow(w, fmt.Sprintf("word (%s):", text.Count(len(letters), "letter")), letters)
		fmt.Fprintf(w, "  interval: %d..%d\n", a.Word.From, a.Word.To)
	}
	if a.Outcome.Trace != nil {
		a.writePath(w, palette)
	}
	if a.Outcome.Explanation != nil {
		io.WriteString(w, Timeline(a.Outcome.Explanation, palette))
	}
}

func quoted(names []string) []string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = text.Name(name)
	}
	return list
}
