package report

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// An Info sums up a model, as text or, marshalled, as JSON.
type Info interface{ Text(io.Writer) }

// Describe sums up the model of a given name.
func Describe(name string, s query.Summary) Info {
	if s.System != nil {
		return describeProgram(name, s)
	}
	return describeModel(name, s.Model)
}

// A ModelInfo sums up a model whose states are listed.
type ModelInfo struct {
	Model       string   `json:"model"`
	States      int      `json:"states"`
	Edges       int      `json:"edges"`
	Initial     []string `json:"initial"`
	DeadEnds    []string `json:"dead_ends"`
	Unreachable []string `json:"unreachable"`
	Props       []string `json:"props"`
}

func describeModel(name string, m *model.Model) ModelInfo {
	b := budget.Unlimited()
	unreachable := slices.DeleteFunc(model.States(b, m.Len()), m.Reachable(b).Has)
	return ModelInfo{
		Model:       name,
		States:      m.Len(),
		Edges:       len(m.Graph().Items),
		Initial:     m.Names(m.Init()),
		DeadEnds:    m.Names(m.DeadEnds()),
		Unreachable: m.Names(unreachable),
		Props:       append([]string{}, m.Props()...),
	}
}

// Text writes the summary for people. JSON has the whole of each list.
func (i ModelInfo) Text(w io.Writer) {
	fmt.Fprintf(w, "model %s\n  states: %d\n  edges: %d\n", text.Visible(i.Model), i.States, i.Edges)
	writeList(w, "initial states", i.Initial, 10, text.Name)
	writeList(w, "dead ends", i.DeadEnds, 10, text.Name)
	writeList(w, "unreachable states", i.Unreachable, 10, text.Name)
	writeList(w, "propositions", i.Props, 200, text.Name)
}

// writeList writes how many names there are, and the first so many of them.
func writeList(w io.Writer, heading string, names []string, most int, show func(string) string) {
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, text.Visible(show(name)))
	}
	if len(names) > most {
		shown = append(shown, "…")
	}
	heading = fmt.Sprintf("%s: %d", heading, len(names))
	if len(shown) > 0 {
		shown[0] = "(" + shown[0]
		shown[len(shown)-1] += ")"
	}
	text.Flow(w, heading, shown)
}

// A ProgramInfo sums up a program. A list is left out if it would be long, and a count is nil if it is not known.
type ProgramInfo struct {
	Model          string   `json:"model"`
	States         *big.Int `json:"states"`
	InitialCount   *big.Int `json:"initial_count"`
	DeadEndCount   *big.Int `json:"dead_end_count"`
	Initial        []string `json:"initial,omitzero"`
	DeadEnds       []string `json:"dead_ends,omitzero"`
	Variables      []string `json:"variables"`
	Inputs         []string `json:"inputs"`
	Definitions    []string `json:"definitions"`
	Fairness       int      `json:"fairness"`
	Specifications int      `json:"specifications"`
	Circuit        *Sizes   `json:"circuit,omitempty"`
}

// Sizes are those of a circuit.
type Sizes struct {
	Inputs  int `json:"inputs"`
	Latches int `json:"latches"`
}

func describeProgram(name string, c query.Summary) ProgramInfo {
	s := c.System
	list := func(states engine.Tally) []string {
		if states.Count == nil || states.Count.Cmp(big.NewInt(query.SummaryExamples)) > 0 {
			return nil
		}
		names := []string{}
		for _, values := range states.Examples {
			names = append(names, s.Describe(values, system.StatePart))
		}
		slices.Sort(names)
		return names
	}
	info := ProgramInfo{
		Model:          name,
		States:         c.Census.Reachable.Count,
		InitialCount:   c.Census.Initial.Count,
		DeadEndCount:   c.Census.DeadEnds.Count,
		Initial:        list(c.Census.Initial),
		DeadEnds:       list(c.Census.DeadEnds),
		Fairness:       len(s.Fairness),
		Specifications: len(s.Specs),

		// JSON is to have empty lists, and not null.
		Variables:   []string{},
		Inputs:      []string{},
		Definitions: []string{},
	}
	if n := s.Netlist(); n != nil {
		inputs, latches := n.Ports()
		info.Circuit = &Sizes{len(inputs), len(latches)}
	}
	for _, spec := range s.Specs {
		if spec.Formula.Head().Spec.IsCompute() {
			info.Specifications--
		}
	}
	for _, d := range s.Definitions() {
		info.Definitions = append(info.Definitions, d.Name)
	}
	for _, v := range s.Variables {
		if v.Input {
			info.Inputs = append(info.Inputs, v.Name)
		} else {
			info.Variables = append(info.Variables, v.Name)
		}
	}
	return info
}

// Text writes the summary for people.
func (i ProgramInfo) Text(w io.Writer) {
	fmt.Fprintf(w, "model %s\n", text.Visible(i.Model))
	if i.States == nil {
		fmt.Fprintln(w, "  states: not counted, as that would take long; the symbolic back end tries")
	} else {
		fmt.Fprintf(w, "  states: %v\n  initial states: %v\n  dead ends: %v\n", i.States, i.InitialCount, i.DeadEndCount)
	}
	if i.Circuit != nil {
		fmt.Fprintf(w, "  inputs: %d\n  latches: %d\n", i.Circuit.Inputs, i.Circuit.Latches)
		writeList(w, "signals", i.Definitions, 200, text.Name)
		fmt.Fprintf(w, "  conditions of fairness: %d\n  properties: %d\n", i.Fairness, i.Specifications)
		return
	}
	writeList(w, "variables", i.Variables, 200, strings.Clone)
	writeList(w, "inputs", i.Inputs, 200, strings.Clone)
	writeList(w, "definitions", i.Definitions, 200, strings.Clone)
	fmt.Fprintf(w, "  conditions of fairness: %d\n  specifications: %d\n", i.Fairness, i.Specifications)
}
