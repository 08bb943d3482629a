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
	path, loop, blamed := a.Shown()
	headings := a.headings(loop)
	lines := a.steps(path)
	if blamed >= 0 {
		blame := a.Outcome.Blame
		verb := "fails"
		if blame.Holds {
			verb = "holds"
		}
		lines[blamed] += "  " + palette.Truth(blame.Holds, fmt.Sprintf("<- %s here: %s", verb, blame.Formula.Label(60)))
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

// headings returns what stands above each position at which a part of the witness starts.
func (a *Answer) headings(loop int) map[int]string {
	o := a.Outcome
	headings := map[int]string{0: "path"}
	if !o.IsAboutPath() {
		noun := "trace"
		if o.Measurement != nil {
			noun = "interval"
		}
		from := len(o.Witness.History)
		length := len(o.Witness.Trace)
		headings[0] = "after"
		headings[from] = fmt.Sprintf("%s (%s)", noun, text.Count(length, "state"))
		headings[from+length] = "then"
	}
	headings[loop] = "loop, for ever"
	return headings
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

// steps describes each position of a path.
func (a *Answer) steps(path []model.State) []string {
	const widestName = 24
	m := a.Outcome.Witness.Model
	nameWidth := 0
	if m.Style() == model.Plain {
		for _, s := range path {
			nameWidth = max(nameWidth, min(text.Width(text.Name(m.Name(s))), widestName))
		}
	}
	lines := make([]string, len(path))
	for i, s := range path {
		if m.Style().IsVariables() {
			lines[i] = text.Visible(a.changes(path, i))
		} else {
			lines[i] = text.Visible(a.namedState(s, nameWidth))
		}
	}
	return lines
}

// namedState describes a state by its name or by the action that led to it, and by the formula's propositions.
func (a *Answer) namedState(s model.State, nameWidth int) string {
	m := a.Outcome.Witness.Model
	action, hasAction := m.Action(s)
	var named []string
	for _, row := range a.Outcome.Names {
		if row.States.Has(s) && row.Name != ast.PropName(action) && row.Name[0] != '@' {
			named = append(named, row.Name)
		}
	}
	switch {
	case m.Style() == model.Plain:
		return text.Pad(text.Name(m.Name(s)), nameWidth) + braced(named)
	case !hasAction:
		return "(state " + strings.TrimPrefix(m.Name(s), "@") + ")" + braced(named)
	}
	return action + braced(named)
}

// changes describes a position by the step that led to it, and by the variables that have changed.
func (a *Answer) changes(path []model.State, i int) string {
	action, hasAction := a.Outcome.Witness.Model.Action(path[i])
	before := map[string]bool{}
	if i > 0 {
		for _, label := range a.shownLabels(path, i-1) {
			before[label] = true
		}
	}
	var changed, others []string
	for _, label := range a.shownLabels(path, i) {
		switch {
		case hasAction && label == action:
			continue
		case !strings.Contains(label, "="):
			others = append(others, label)
		case !before[label]:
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

// shownLabels returns the propositions at a position. A circuit has only the signals that matter, since its
// variables are all its latches.
func (a *Answer) shownLabels(path []model.State, i int) []string {
	w := a.Outcome.Witness
	switch program := w.Model.Program(); {
	case program == nil:
		return w.Model.LabelNames(path[i])
	case program.System().Netlist() != nil:
		return a.definitions(i, 0)
	default:
		return append(program.System().Assignments(w.Steps[i], system.StatePart), a.definitions(i, 0)...)
	}
}

// definitions lists the values, at a position, of the definitions that the formula names.
// It takes those that depend on the inputs, or with no uses given, those that do not.
func (a *Answer) definitions(position int, uses system.Uses) []string {
	w := a.Outcome.Witness
	wanted := slices.DeleteFunc(slices.Clone(a.Outcome.Definitions), func(d *system.Definition) bool {
		return d.Condition.Uses()&system.UsesStep != uses
	})
	return w.Model.Program().System().At(w.Steps[position], nil).Assignments(wanted)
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
