package guard

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Variable is a group of atoms that depend on one value, or on a few that are compared, such as pc = idle, pc = cs and
// pc != cs. They are not independent: a letter gives them the values of one of the cases.
type Variable struct {
	Atoms []*ast.Node
	Cases []Case
}

// A Case stands for the values of a variable that its atoms do not tell apart.
type Case struct {
	Holds []bool // by atom
	// Example has the propositions "x=v" for one choice of such values. It is empty if there is no value, or a model.
	Example []string
}

// Variables holds the groups of atoms of a formula. An atom in none is independent of all others.
type Variables []*Variable

// add files a case, unless an earlier one has the same values.
func (v *Variable) add(b *budget.Budget, seen map[string]bool, example []string, holds func(atom int) bool) {
	b.Spend(8 * len(v.Atoms))
	c := Case{make([]bool, len(v.Atoms)), example}
	key := make([]byte, len(v.Atoms))
	for i := range v.Atoms {
		if holds(i) {
			c.Holds[i] = true
			key[i] = 1
		}
	}
	if !seen[string(key)] {
		seen[string(key)] = true
		v.Cases = append(v.Cases, c)
	}
}

// Observed returns the variables of some atoms in a listed model: those of Free, with a case
// for each state too, since a file may give a state two values.
func Observed(b *budget.Budget, atoms []*ast.Node, states int, statesOf func(*ast.Node) model.Set) Variables {
	variables, _ := Free(b, atoms)
	for _, v := range variables {
		free := v.Cases
		seen := map[string]bool{}
		sets := make([]model.Set, len(v.Atoms))
		for i, atom := range v.Atoms {
			sets[i] = statesOf(atom)
		}
		v.Cases = nil
		for _, c := range free {
			v.add(b, seen, nil, func(atom int) bool { return c.Holds[atom] })
		}
		for s := range model.State(states) {
			v.add(b, seen, nil, func(atom int) bool { return sets[atom].Has(s) })
		}
	}
	return variables
}

// mostTried bounds the types of which every value is tried.
const mostTried = 1 << 12

// Typed returns the variables of some atoms in a program, where each has one value of its
// type. An atom that reads several variables, or may go wrong, stays independent.
func Typed(b *budget.Budget, atoms []*ast.Node, s *system.System, meaning func(*ast.Node) system.Condition) (variables Variables) {
	var read []*system.Variable // nil for the constants
	var walker system.Walker
	groups := map[*system.Variable]*Variable{}
	exprs := map[*system.Variable][]*system.Expr{}
	for _, atom := range atoms {
		c := meaning(atom)
		leaves := walker.Leaves(system.UsesState|system.UsesStep, c.Holds)
		if len(leaves) > 1 || !c.Fault.IsFalse() || c.Uses()&system.UsesNext != 0 {
			continue
		}
		var x *system.Variable
		if len(leaves) == 1 {
			x = leaves[0].Var
		}
		if x != nil && x.Last() >= mostTried && thresholds(c.Holds) == nil {
			continue
		}
		if groups[x] == nil {
			groups[x] = new(Variable)
			read = append(read, x)
			variables = append(variables, groups[x])
		}
		groups[x].Atoms = append(groups[x].Atoms, atom)
		exprs[x] = append(exprs[x], c.Holds)
	}
	evaluator := system.Evaluator{System: s}
	values := make(system.Valuation, len(s.Variables))
	for _, x := range read {
		seen := map[string]bool{}
		for _, value := range valuesToTry(x, exprs[x]) {
			if x != nil {
				values[x.ID] = value
			}
			evaluator.At(values, nil)
			groups[x].add(b, seen, nil, func(atom int) bool { return evaluator.Holds(exprs[x][atom]) })
		}
	}
	return variables
}

// thresholds returns the values around the constant that a variable is compared with, or nil for any other expression.
func thresholds(e *system.Expr) []int64 {
	if e.Op == system.Not {
		e = e.Args[0]
	}
	if e.Op != system.Eq && e.Op != system.Lt {
		return nil
	}
	for i, arg := range e.Args {
		if other := e.Args[1-i].Var; arg.Op == system.Const && other != nil && other.Values == nil {
			return []int64{arg.Lo - 1, arg.Lo, arg.Lo + 1}
		}
	}
	return nil
}

// valuesToTry returns values of a variable among which each case of some expressions occurs.
func valuesToTry(x *system.Variable, exprs []*system.Expr) (values []int64) {
	switch {
	case x == nil:
		return []int64{0}
	case x.Last() < mostTried:
		for i := range x.Last() + 1 {
			values = append(values, x.At(i))
		}
		return values
	}
	for _, e := range exprs {
		values = append(values, thresholds(e)...)
	}
	return slices.DeleteFunc(values, func(value int64) bool { return value < x.Lo || value > x.Hi })
}
