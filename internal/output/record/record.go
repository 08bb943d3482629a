// Package record writes a run of a model as a log: CSV, JSON lines or VCD.
package record

import (
	"bufio"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"
)

// A kind is the type of a signal.
type kind uint8

const (
	bit      kind = iota
	unsigned      // of some width
	signed
	symbol // any text
)

// A signal is a column. Its value is the empty text where it has none. A bit is TRUE or FALSE.
type signal struct {
	name  string
	kind  kind
	width int
	value func(query.Step) string
}

const yes, no = "TRUE", "FALSE"

// signalsOf returns the columns of a run: for a listed model the name of the state, its propositions and
// its variables.
func signalsOf(run query.Run) []signal {
	if run.System != nil {
		return signalsOfProgram(run.System)
	}
	m := run.Model
	signals := []signal{{name: "state", kind: symbol, value: func(s query.Step) string { return m.Name(s.State) }}}
	if slices.Contains(m.Variables(), "state") || slices.Contains(m.Props(), "state") {
		signals = nil
	}
	for prop, name := range m.Props() {
		if _, _, assigns := model.Assignment(name); !assigns {
			signals = append(signals, signal{name: name, value: func(s query.Step) string {
				if slices.Contains(m.Labels(s.State), model.Prop(prop)) {
					return yes
				}
				return no
			}})
		}
	}
	for _, name := range m.Variables() {
		signals = append(signals, signal{name: name, kind: symbol, value: func(s query.Step) string {
			for _, label := range m.LabelNames(s.State) {
				if variable, value, _ := model.Assignment(label); variable == name {
					value, _ = text.Literal(value)
					return value
				}
			}
			return ""
		}})
	}
	return signals
}

// signalsOfProgram returns a column for each variable and each definition.
func signalsOfProgram(s *system.System) (signals []signal) {
	x := &system.Evaluator{System: s}
	// The evaluator remembers the shared parts of the definitions, so it is moved only when the step is a
	// new one.
	var current *int64
	moveTo := func(step query.Step) {
		if len(step.Values) == 0 || current != &step.Values[0] {
			x.At(step.Values, nil)
		}
		if len(step.Values) > 0 {
			current = &step.Values[0]
		}
	}
	add := func(name string, v *system.Variable, value func(query.Step) (int64, bool)) {
		c := signal{name: name, kind: unsigned, width: max(1, bits.Len64(uint64(v.Hi)), int(v.Word.Width))}
		switch {
		case v.Boolean:
			c.kind = bit
		case v.Word.Width == 0 && v.Hi >= system.FirstSymbol:
			c.kind = symbol
		case v.Lo < 0 && !v.Word.IsPattern():
			c.kind = signed
		}
		c.value = func(step query.Step) string {
			switch n, ok := value(step); {
			case !ok:
				return ""
			case c.kind == unsigned:
				return strconv.FormatUint(uint64(n), 10)
			case c.kind == signed:
				return strconv.FormatInt(n, 10)
			default:
				return s.Format(v, n)
			}
		}
		signals = append(signals, c)
	}
	for _, v := range s.Variables {
		if !v.Hidden && s.Netlist() == nil { // Each signal of a circuit has a definition.
			add(v.Name, v, func(step query.Step) (int64, bool) { return step.Values[v.ID], !v.Input || step.HasInputs })
		}
	}
	for _, d := range s.Definitions() {
		if d.Condition.Uses()&system.UsesNext != 0 {
			continue
		}
		if d.Bits != nil {
			signals = append(signals, signal{name: d.Name, kind: unsigned, width: len(d.Bits), value: func(step query.Step) string {
				moveTo(step)
				return x.Written(d)
			}})
			continue
		}
		add(d.Name, &d.Type, func(step query.Step) (int64, bool) {
			moveTo(step)
			value := x.Value(d.Condition.Holds)
			hasInputs := step.HasInputs || d.Condition.Uses()&system.UsesInput == 0
			return value, hasInputs && !x.Holds(d.Condition.Fault)
		})
	}
	return signals
}

// withTime puts the number of the step first, unless the model has a time of its own.
func withTime(signals []signal) []signal {
	if slices.ContainsFunc(signals, func(s signal) bool { return s.name == "time" }) {
		return signals
	}
	steps := -1
	return slices.Insert(signals, 0, signal{name: "time", kind: unsigned, value: func(query.Step) string {
		steps++
		return strconv.Itoa(steps)
	}})
}

// CSV writes a header, and a row for each position.
func CSV(w *bufio.Writer, run query.Run) {
	signals := withTime(signalsOf(run))
	cells := make([]string, len(signals))
	for i, s := range signals {
		cells[i] = s.name
	}
	w.WriteString(text.CSVRow(cells...))
	for step := range run.Steps {
		for i, s := range signals {
			cells[i] = s.value(step)
		}
		w.WriteString(text.CSVRow(cells...))
	}
}

// JSONLines writes an object for each position.
func JSONLines(w *bufio.Writer, run query.Run) {
	signals := withTime(signalsOf(run))
	for i := range signals {
		signals[i].name = text.JSON(signals[i].name)
	}
	for step := range run.Steps {
		separator := "{"
		for _, s := range signals {
			value := s.value(step)
			switch {
			case value == "":
				value = "null"
			case s.kind == bit:
				value = strings.ToLower(value)
			case s.kind == symbol:
				value = text.JSON(value)
			}
			w.WriteString(separator + s.name + ":" + value)
			separator = ","
		}
		w.WriteString("}\n")
	}
}
