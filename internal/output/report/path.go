package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Shown returns the witness as people get it: its path, where its loop starts, and
// the position to blame, the last two being -1 if there is none. For LTL and CTL the
// loop starts as early as it can.
func (a *Answer) Shown() (path []model.State, loop, blamed int) {
	o := a.Outcome
	path = o.Witness.Path()
	loop = -1
	blamed = -1
	if o.Witness.Cycle != nil {
		loop = len(path) - len(o.Witness.Cycle)
	}
	for a.Outcome.IsAboutPath() && loop > 0 && path[loop-1] == path[len(path)-1] && a.inputs(loop-1) == a.inputs(len(path)-1) {
		path = path[:len(path)-1]
		loop--
	}
	if o.Blame != nil {
		blamed = o.Blame.Interval.From
		if blamed >= len(path) {
			blamed = loop + (blamed-loop)%len(o.Witness.Cycle)
		}
	}
	return path, loop, blamed
}

// writePath writes a line for each position of the witness, in the language of the model's source.
func (a *Answer) writePath(w io.Writer, palette text.Palette) {
	o := a.Outcome
	path, loop, blamed := a.Shown()
	headings := map[int]string{0: "path"}
	if from := len(o.Witness.History); !a.Outcome.IsAboutPath() {
		headings[0], headings[from+len(o.Witness.Trace)] = "after", "then"
		noun := "trace"
		if o.Measurement != nil {
			noun = "interval"
		}
		headings[from] = fmt.Sprintf("%s (%s)", noun, text.Count(len(o.Witness.Trace), "state"))
	}
	headings[loop] = "loop, for ever"
	nameWidth := 0
	for i := 0; o.Witness.Model.Style() == model.Plain && i < len(path); i++ {
		nameWidth = max(nameWidth, min(text.Width(text.Name(o.Witness.Model.Name(path[i]))), 24))
	}
	lines := make([]string, len(path))
	for i := range path {
		lines[i] = text.Visible(a.step(path, i, nameWidth))
	}
	if blamed >= 0 {
		verb := "fails"
		if o.Blame.Holds {
			verb = "holds"
		}
		lines[blamed] += "  " + palette.Truth(o.Blame.Holds, fmt.Sprintf("<- %s here: %s", verb, o.Blame.Formula.Label(60)))
	}
	for i := 0; i < len(lines); i++ {
		if heading, starts := headings[i]; starts {
			fmt.Fprintf(w, "  %s:\n", heading)
		}
		number := strconv.Itoa(i)
		if last := endOfStandstill(lines, i, headings); last >= i+fewestFolded-1 {
			lines[i] += fmt.Sprintf(", up to %d", last)
			lines[last] = lines[i]
			i = last
		}
		for _, part := range wrapAtCommas(lines[i]) {
			fmt.Fprintf(w, "  %4s  %s\n", number, part)
			number = ""
		}
	}
	switch inputs := a.shownInputs(len(path) - 1); {
	case loop >= 0 && inputs != "":
		fmt.Fprintf(w, "        [%s] back to %d\n", text.Visible(inputs), loop)
	case loop >= 0:
		fmt.Fprintf(w, "        back to %d\n", loop)
	case inputs != "":
		fmt.Fprintf(w, "        [%s] on the next step\n", text.Visible(inputs))
	}
}

const (
	noChange = "(no change)"
	// fewestFolded is the number of equal steps with no change from which they share a line.
	fewestFolded = 3
)

// endOfStandstill returns the last position up to which the same step changes nothing, and no heading comes between.
func endOfStandstill(lines []string, from int, headings map[int]string) (last int) {
	last = from
	for strings.Contains(lines[from], noChange) && last+1 < len(lines) && lines[last+1] == lines[from] && headings[last+1] == "" {
		last++
	}
	return last
}

func wrapAtCommas(line string) (lines []string) {
	const columns = 100
	for _, item := range strings.SplitAfter(line, ", ") {
		if n := len(lines); n > 0 && len(lines[n-1])+len(item) <= columns {
			lines[n-1] += item
		} else {
			lines = append(lines, item)
		}
	}
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return lines
}

// step describes a position: by the state's name and the formula's propositions, by
// the action that led to it, or by the variables that changed.
func (a *Answer) step(path []model.State, i, nameWidth int) string {
	m, s := a.Outcome.Witness.Model, path[i]
	action, hasAction := m.Action(s)
	if !m.Style().IsVariables() {
		var named []string
		for _, row := range a.Outcome.Names {
			if row.States.Has(s) && row.Name != ast.PropName(action) && row.Name[0] != '@' {
				named = append(named, row.Name)
			}
		}
		if m.Style() == model.Plain {
			action = text.Pad(text.Name(m.Name(s)), nameWidth)
		} else if !hasAction {
			action = "(state " + strings.TrimPrefix(m.Name(s), "@") + ")"
		}
		return action + braced(named)
	}
	labels := func(i int) []string {
		if m.Program() != nil && m.Program().System().Netlist() != nil {
			return a.definitions(i, 0)
		} else if m.Program() != nil {
			return append(m.Program().System().Assignments(a.Outcome.Witness.Steps[i], system.StatePart), a.definitions(i, 0)...)
		}
		return m.LabelNames(path[i])
	}
	var changed, others []string
	before := map[string]bool{}
	if i > 0 {
		for _, label := range labels(i - 1) {
			before[label] = true
		}
	}
	for _, label := range slices.DeleteFunc(labels(i), func(label string) bool { return hasAction && label == action }) {
		if !strings.Contains(label, "=") {
			others = append(others, label)
		} else if !before[label] {
			changed = append(changed, label)
		}
	}
	line := cmp.Or(strings.Join(changed, ", "), noChange)
	if hasAction {
		line = action + ": " + line
	} else if i > 0 && a.inputs(i-1) != "" {
		line = "[" + a.shownInputs(i-1) + "] " + line
	}
	return line + braced(others)
}

// definitions lists the values, at a position, of the definitions that the formula names.
// It takes those that depend on the inputs, or with no uses given, those that do not.
func (a *Answer) definitions(position int, uses system.Uses) []string {
	o := a.Outcome
	x := system.Evaluator{System: o.Witness.Model.Program().System()}
	return x.At(o.Witness.Steps[position], nil).Assignments(slices.DeleteFunc(slices.Clone(o.Definitions), func(d *system.Definition) bool {
		return d.Condition.Uses()&system.UsesStep != uses
	}))
}

// shownInputs is inputs, with the definitions that depend on them.
func (a *Answer) shownInputs(position int) string {
	inputs := a.inputs(position)
	if inputs == "" {
		return ""
	}
	return strings.Join(append([]string{inputs}, a.definitions(position, system.UsesInput)...), ", ")
}

func braced(names []string) string {
	if names == nil {
		return ""
	}
	return "  {" + strings.Join(names, ", ") + "}"
}
