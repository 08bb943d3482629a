package words

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A choice is a decision tree that picks one case of a variable, whatever values the
// diagram variables of its atoms have. Where the cases that are left agree on an atom, the
// tree does not ask about it. So every valuation stands for a real letter, and one that is a
// case stands for itself.
//
// For example, with the atoms pc = a and pc = b and their diagram variables u and v, the
// guard of pc = a is u, and that of pc = b is !u & v.
type choice struct {
	v         diagram.Var
	low, high *choice // nil at a leaf
	picked    guard.Case
}

// An encoding is a variable whose atoms have diagram variables.
type encoding struct {
	variable *guard.Variable
	first    diagram.Var // of the first atom; the others follow
	tree     *choice
}

// encode gives each atom of a variable a diagram variable.
func (w *backend) encode(v *guard.Variable) {
	e := &encoding{variable: v, first: diagram.Var(len(w.atoms))}
	for _, atom := range v.Atoms {
		w.variables[atom.Head()] = w.newVariable(atom)
		w.encodings[w.variables[atom.Head()]] = e
	}
	var build func(cases []guard.Case, atom int) *choice
	build = func(cases []guard.Case, atom int) *choice {
		for ; len(cases) > 1; atom++ {
			w.store.Budget.Spend(len(cases))
			with := slices.DeleteFunc(slices.Clone(cases), func(c guard.Case) bool { return !c.Holds[atom] })
			if len(with) > 0 && len(with) < len(cases) {
				without := slices.DeleteFunc(slices.Clone(cases), func(c guard.Case) bool { return c.Holds[atom] })
				return &choice{v: e.first + diagram.Var(atom), low: build(without, atom+1), high: build(with, atom+1)}
			}
		}
		return &choice{picked: cases[0]}
	}
	e.tree = build(v.Cases, 0)
}

// guardOf returns the valuations for which a tree picks a case that has an atom.
func (w *backend) guardOf(c *choice, atom int) term.Term {
	w.store.Budget.Spend(1)
	if c.low == nil {
		return term.Constant(c.picked.Holds[atom])
	}
	return w.store.Diagrams.Branch(c.v, w.guardOf(c.low, atom), w.guardOf(c.high, atom))
}

// propositions returns what a letter says of the variable, given its true diagram variables.
func (e *encoding) propositions(valuation []diagram.Var) (props []string) {
	c := e.tree
	for c.low != nil {
		if slices.Contains(valuation, c.v) {
			c = c.high
		} else {
			c = c.low
		}
	}
	return c.picked.Example
}
