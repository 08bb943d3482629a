package hs2nfa

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// A formulaInfo sums up a formula.
type formulaInfo struct {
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

func describeFormula(p formula.Property) formulaInfo {
	c := p.Formula.Classify()
	semantics := "st"
	if c.LTL {
		semantics = "ltl"
	}
	return formulaInfo{
		Name:       p.Name,
		Formula:    p.Text,
		Fragment:   c.Fragment,
		Regular:    c.Regular,
		ModalDepth: c.ModalDepth,
		BDepth:     c.BDepth,
		EDepth:     c.EDepth,
		Complexity: c.Complexity,
		Semantics:  semantics,
	}
}

func (i formulaInfo) String() string {
	name := text.Clip(text.Visible(i.Name), 70)
	if i.Semantics == "ltl" {
		return fmt.Sprintf("formula %s\n  fragment: LTL, translated into %s\n  model checking: %s, as for all of LTL\n", name,
			i.Fragment, i.Complexity)
	}
	atoms := "homogeneous"
	if i.Regular {
		atoms = "regular"
	}
	return fmt.Sprintf(
		"formula %s\n  fragment: %s, with %s atoms\n  nesting depth: %d (B: %d, E: %d)\n  model checking: %s, under the semantics st\n",
		name, i.Fragment, atoms, i.ModalDepth, i.BDepth, i.EDepth, i.Complexity)
}
