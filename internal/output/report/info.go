package report

import (
	"fmt"
	"io"
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A ModelInfo sums up a model.
type ModelInfo struct {
	Model       string   `json:"model"`
	States      int      `json:"states"`
	Edges       int      `json:"edges"`
	Initial     []string `json:"initial"`
	DeadEnds    []string `json:"dead_ends"`
	Unreachable []string `json:"unreachable"`
	Props       []string `json:"props"`
}

// DescribeModel sums up a model.
func DescribeModel(name string, m *model.Model) ModelInfo {
	b := budget.Unlimited()
	unreachable := slices.DeleteFunc(model.States(b, m.Len()), m.Reachable(b).Has)
	return ModelInfo{name, m.Len(), len(m.Graph().Items), m.Names(m.Init()), m.Names(m.DeadEnds()), m.Names(unreachable), append([]string{}, m.Props()...)}
}

// Text writes the summary for people. JSON has the whole of each list.
func (i ModelInfo) Text(w io.Writer) {
	fmt.Fprintf(w, "model %s\n  states: %d\n  edges: %d\n", text.Visible(i.Model), i.States, i.Edges)
	writeList(w, "initial states", i.Initial, 10, text.Name)
	writeList(w, "dead ends", i.DeadEnds, 10, text.Name)
	writeList(w, "unreachable states", i.Unreachable, 10, text.Name)
	writeList(w, "propositions", i.Props, 200, text.Name)
}

func writeList(w io.Writer, heading string, names []string, most int, show func(string) string) {
	var shown []string
	for _, name := range names[:min(len(names), most)] {
		shown = append(shown, text.Visible(show(name)))
	}
	if len(names) > most {
		shown = append(shown, "…")
	}
	if heading = fmt.Sprintf("%s: %d", heading, len(names)); len(shown) > 0 {
		shown[0] = "(" + shown[0]
		shown[len(shown)-1] += ")"
	}
	text.Flow(w, heading, shown)
}

// A ProgramInfo sums up a program. A list is left out if it would be long.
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
}

// ListedStates is the length up to which the summary of a program lists states.
const ListedStates = 10

// DescribeProgram sums up a program.
func DescribeProgram(name string, c query.Census) ProgramInfo {
	s := c.System
	list := func(states symbolic.Census) []string {
		if states.Count.Cmp(big.NewInt(ListedStates)) > 0 {
			return nil
		}
		names := []string{}
		for _, values := range states.Examples {
			names = append(names, s.Describe(values, system.StatePart))
		}
		slices.Sort(names)
		return names
	}
	info := ProgramInfo{name, c.Reachable.Count, c.Initial.Count, c.DeadEnds.Count, list(c.Initial), list(c.DeadEnds), []string{}, []string{}, []string{}, len(s.Fairness), len(s.Specs)}
	for _, d := range s.Source.Definitions() {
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
	fmt.Fprintf(w, "model %s\n  states: %v\n  initial states: %v\n  dead ends: %v\n", text.Visible(i.Model), i.States, i.InitialCount, i.DeadEndCount)
	writeList(w, "variables", i.Variables, 200, strings.Clone)
	writeList(w, "inputs", i.Inputs, 200, strings.Clone)
	writeList(w, "definitions", i.Definitions, 200, strings.Clone)
	fmt.Fprintf(w, "  conditions of fairness: %d\n  specifications: %d\n", i.Fairness, i.Specifications)
}

// A FormulaInfo sums up a formula.
type FormulaInfo struct {
	Name       string `json:"name"`
	Formula    string `json:"formula"`
	Fragment   string `json:"fragment"`
	Regular    bool   `json:"regular"`
	ModalDepth int    `json:"modal_depth"`
	BDepth     int    `json:"b_depth"`
	EDepth     int    `json:"e_depth"`
	Complexity string `json:"complexity"`
	// Semantics is the one that the complexity is for.
	Semantics string `json:"semantics"`
}

// DescribeFormula sums up a property.
func DescribeFormula(p formula.Property) FormulaInfo {
	c := p.Formula.Classify()
	semantics := "st"
	if (*ast.Node)(p.Formula).Head().LTL {
		semantics = "ltl"
	}
	return FormulaInfo{p.Name, p.Text, c.Fragment, c.Regular, c.ModalDepth, c.BDepth, c.EDepth, c.Complexity, semantics}
}

// Text writes the summary for people.
func (i FormulaInfo) Text(w io.Writer) {
	if i.Semantics == "ltl" {
		fmt.Fprintf(w, "formula %s\n  fragment: LTL, translated into %s\n  model checking: %s, as for all of LTL\n", text.Clip(text.Visible(i.Name), 70), i.Fragment, i.Complexity)
		return
	}
	atoms := "homogeneous"
	if i.Regular {
		atoms = "regular"
	}
	fmt.Fprintf(w, "formula %s\n  fragment: %s, with %s atoms\n  nesting depth: %d (B: %d, E: %d)\n  model checking: %s, under the semantics st\n",
		text.Clip(text.Visible(i.Name), 70), i.Fragment, atoms, i.ModalDepth, i.BDepth, i.EDepth, i.Complexity)
}
