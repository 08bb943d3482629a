package report

import (
	"fmt"
	"io"
	"slices"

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
	list := func(heading string, names []string, most int) {
		var shown []string
		for _, name := range names[:min(len(names), most)] {
			shown = append(shown, text.Visible(text.Name(name)))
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
	list("initial states", i.Initial, 10)
	list("dead ends", i.DeadEnds, 10)
	list("unreachable states", i.Unreachable, 10)
	list("propositions", i.Props, 200)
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
