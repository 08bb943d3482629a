// Package report writes answers, statistics and summaries, as text and as JSON.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/emptiness"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// An Answer is the result for one property, on one model or none.
type Answer struct {
	ModelName, Name, Formula string
	Verdict                  string
	Reason                   string // of an unknown or an error
	Unreachable              bool   // no initial state leads to the witness
	Seconds                  float64

	Model       *model.Model
	Result      emptiness.Result
	Word        *emptiness.Word
	Explanation *explain.Explanation
}

type jsonAnswer[Step any] struct {
	Model       string   `json:"model,omitempty"`
	Name        string   `json:"name"`
	Formula     string   `json:"formula"`
	Verdict     string   `json:"verdict"`
	Reason      string   `json:"reason,omitempty"`
	History     []string `json:"history,omitempty"`
	Trace       []Step   `json:"trace,omitempty"`
	Unreachable bool     `json:"unreachable,omitempty"`
	Stem        []string `json:"stem,omitzero"`
	Cycle       []string `json:"cycle,omitempty"`
	Interval    []int    `json:"interval,omitempty"`
	Explanation *Tree    `json:"explanation,omitempty"`
	Seconds     float64  `json:"seconds"`
}

func withTrace[Step any](a *Answer, trace []Step) jsonAnswer[Step] {
	j := jsonAnswer[Step]{Model: a.ModelName, Name: a.Name, Formula: a.Formula, Verdict: a.Verdict, Reason: a.Reason, Trace: trace, Unreachable: a.Unreachable, Seconds: a.Seconds}
	if a.Explanation != nil {
		j.Explanation = NewTree(a.Explanation)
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
	r := a.Result
	j := withTrace(a, a.Model.Names(r.Trace))
	if j.History = a.Model.Names(r.History); r.Cycle != nil {
		j.Stem, j.Cycle = a.Model.Names(r.Stem), a.Model.Names(r.Cycle)
	}
	return text.JSON(j) + "\n"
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
	if r := a.Result; r.Trace != nil {
		p := pathPrinter{w: w, model: a.Model, previous: -1}
		p.section("after", r.History)
		p.section(fmt.Sprintf("trace (%s)", text.Count(len(r.Trace), "state")), r.Trace)
		p.section("then", r.Stem)
		p.section("then for ever", r.Cycle)
	}
	if a.Explanation != nil {
		io.WriteString(w, Timeline(a.Explanation, palette))
	}
}

func quoted(names []string) []string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = text.Name(name)
	}
	return list
}

// A pathPrinter writes a path in the language of the model's source.
type pathPrinter struct {
	w        io.Writer
	model    *model.Model
	previous model.State
	position int
}

func (p *pathPrinter) section(heading string, states []model.State) {
	if len(states) == 0 {
		return
	}
	if p.model.Style() == model.Plain {
		names := quoted(p.model.Names(states))
		for i, name := range names {
			names[i] = text.Visible(name)
		}
		text.Flow(p.w, heading+":", names)
		return
	}
	fmt.Fprintf(p.w, "  %s:\n", heading)
	for _, s := range states {
		fmt.Fprintf(p.w, "  %4d  %s\n", p.position, text.Visible(p.step(s)))
		p.previous, p.position = s, p.position+1
	}
}

// step returns the action that led to a state, the variables that changed, and
// its other labels.
func (p *pathPrinter) step(s model.State) string {
	action, hasAction := p.model.Action(s)
	labels := slices.DeleteFunc(p.model.LabelNames(s), func(label string) bool { return hasAction && label == action })
	if p.model.Style() == model.Actions && !hasAction {
		return "(state " + strings.TrimPrefix(p.model.Name(s), "@") + ")"
	} else if p.model.Style() == model.Actions {
		return action
	}
	var before, changed, others []string
	if p.previous >= 0 {
		before = p.model.LabelNames(p.previous)
	}
	for _, label := range labels {
		if !strings.Contains(label, "=") {
			others = append(others, label)
		} else if !slices.Contains(before, label) {
			changed = append(changed, label)
		}
	}
	line := strings.Join(changed, ", ")
	if line == "" {
		line = "(no change)"
	}
	if hasAction {
		line = action + ": " + line
	}
	if others != nil {
		line += "  {" + strings.Join(others, ", ") + "}"
	}
	return line
}
