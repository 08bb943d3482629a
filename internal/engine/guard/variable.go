package guard

import (
	"math/big"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Variable is a group of atoms that depend on one value, such as pc = idle, pc = cs and
// pc != cs. They are not independent: a letter gives them the values of one of the cases.
type Variable struct {
	Atoms []*ast.Node
	Cases []Case
}

// A Case stands for the values of a variable that its atoms do not tell apart.
type Case struct {
	Holds []bool // by atom
	// Example is a proposition "x=v" for one such value. It is empty if there is no value, or a model.
	Example string
}

// Variables holds the groups of atoms of a formula. An atom in none is independent of all others.
type Variables []*Variable

// add files a case, unless an earlier one has the same values.
func (v *Variable) add(b *budget.Budget, seen map[string]bool, example string, holds func(atom int) bool) {
	b.Spend(8 * len(v.Atoms))
	c, key := Case{make([]bool, len(v.Atoms)), example}, make([]byte, len(v.Atoms))
	for i := range v.Atoms {
		if holds(i) {
			c.Holds[i], key[i] = true, 1
		}
	}
	if !seen[string(key)] {
		seen[string(key)], v.Cases = true, append(v.Cases, c)
	}
}

// A value is the right side of a comparison. Its number is nil if it is none.
type value struct {
	text   string
	number *big.Rat
}

var (
	decimal       = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^-?\d+(\.\d+)?$`) })
	plainVariable = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[^<>!&|=(),?:^~"]+$`) })
)

// valueOf reads a number, a name or a string. A string is the same value as the name in it.
func valueOf(written string) (v value, ok bool) {
	if inner, isString := text.Literal(written); isString {
		return value{text: inner}, true
	}
	if decimal().MatchString(written) {
		number, _ := new(big.Rat).SetString(written)
		return value{written, number}, true
	}
	if strings.EqualFold(written, "true") || strings.EqualFold(written, "false") {
		written = strings.ToLower(written)
	}
	return value{text: written}, text.IsName(written, true)
}

// A comparison is an atom about a variable.
type comparison struct {
	cmp ast.Cmp
	value
}

func comparisonOf(atom *ast.Node) (variable string, c comparison, ok bool) {
	h := atom.Head()
	switch h.Op {
	case ast.Compare:
		v, _ := valueOf(h.Value)
		return h.Text, comparison{h.Cmp, v}, true
	case ast.Prop:
		if variable, written, assigns := model.Assignment(h.Text); assigns && plainVariable().MatchString(variable) {
			v, ok := valueOf(written)
			return variable, comparison{ast.Eq, v}, ok
		}
	}
	return "", comparison{}, false
}

// holds is false for an order on what is no number.
func (c comparison) holds(v value) bool {
	if c.number != nil && v.number != nil {
		return c.cmp.Holds(v.number.Cmp(c.number))
	}
	isSame := c.number == nil && v.number == nil && c.text == v.text
	return c.cmp == ast.Eq && isSame || c.cmp == ast.Ne && !isSame
}

// Holds reports whether an atom is true of the letter with the given propositions.
// As on a model or a log, busy and busy=true say the same.
func Holds(atom *ast.Node, props []string) bool {
	if atom.Op() == ast.Prop && slices.Contains(props, atom.Head().Text) {
		return true
	}
	variable, c, isComparison := comparisonOf(atom)
	if !isComparison {
		variable = atom.Head().Text
	}
	return slices.ContainsFunc(props, func(prop string) bool {
		name, written, assigns := model.Assignment(prop)
		if !assigns {
			name, written = prop, "true"
		}
		if name != variable {
			return false
		}
		v, _ := valueOf(written)
		if isComparison {
			return c.holds(v)
		}
		return v.text == "true" || v.text == "1"
	})
}

// ValueOf returns a text for the value that a letter gives to a name, be that a variable or a proposition.
// Equal values have the same text, and that of false or of no value is empty.
func ValueOf(name *ast.Node, props []string) string {
	for _, prop := range props {
		variable, written, assigns := model.Assignment(prop)
		if !assigns || variable != name.Head().Text {
			continue
		}
		if v, _ := valueOf(written); v.number != nil {
			return v.number.RatString()
		} else if v.text != "false" {
			return v.text
		}
	}
	if Holds(name, props) {
		return "true"
	}
	return ""
}

// samples returns a value of each kind that the comparisons can tell apart: those that they
// name, a number in each gap between those, and a name that none has.
func samples(comparisons []comparison) (values []value) {
	var numbers []*big.Rat
	other := "other"
	for _, c := range comparisons {
		values = append(values, c.value)
		if c.number != nil {
			numbers = append(numbers, c.number)
		} else if strings.HasPrefix(c.text, other) {
			other = c.text + "_"
		}
	}
	if numbers == nil {
		return append(values, value{text: other})
	}
	slices.SortFunc(numbers, (*big.Rat).Cmp)
	add := func(n *big.Rat) {
		digits, _ := n.FloatPrec()
		values = append(values, value{n.FloatString(digits), n})
	}
	above := func(n *big.Rat) *big.Rat { // the next whole number
		floor := new(big.Int).Div(n.Num(), n.Denom())
		return new(big.Rat).SetInt(floor.Add(floor, big.NewInt(1)))
	}
	below := above(new(big.Rat).Neg(numbers[0]))
	add(below.Neg(below))
	for i, n := range numbers {
		next := above(n)
		if i+1 < len(numbers) && next.Cmp(numbers[i+1]) >= 0 {
			next.Add(n, numbers[i+1]).Quo(next, big.NewRat(2, 1))
		}
		add(next)
	}
	return values
}

// Free returns the variables of some atoms where there is no model. Each may have any
// value, or none, and never two.
func Free(b *budget.Budget, atoms []*ast.Node) (variables Variables) {
	var names []string
	byName, comparisons := map[string]*Variable{}, map[string][]comparison{}
	for _, atom := range atoms {
		name, c, ok := comparisonOf(atom)
		if !ok {
			continue
		}
		if byName[name] == nil {
			byName[name] = new(Variable)
			names, variables = append(names, name), append(variables, byName[name])
		}
		byName[name].Atoms, comparisons[name] = append(byName[name].Atoms, atom), append(comparisons[name], c)
	}
	for _, name := range names {
		v, seen := byName[name], map[string]bool{}
		v.add(b, seen, "", func(int) bool { return false })
		for _, sample := range samples(comparisons[name]) {
			written := sample.text
			if sample.number == nil && (!text.IsName(written, true) || decimal().MatchString(written)) {
				written = text.Quote(written)
			}
			v.add(b, seen, name+"="+written, func(atom int) bool { return comparisons[name][atom].holds(sample) })
		}
	}
	return variables
}

// WithoutMixed leaves out the variables that are compared with both numbers and names. In a
// language with macros, such a name may well stand for a number.
func (variables Variables) WithoutMixed() Variables {
	isNumber := func(atom *ast.Node) bool {
		_, c, _ := comparisonOf(atom)
		return c.number != nil
	}
	return slices.DeleteFunc(slices.Clone(variables), func(v *Variable) bool {
		return slices.ContainsFunc(v.Atoms, func(atom *ast.Node) bool { return isNumber(atom) != isNumber(v.Atoms[0]) })
	})
}

// Observed returns the variables of some atoms in a listed model: those of Free, with a case
// for each state too, since a file may give a state two values.
func Observed(b *budget.Budget, atoms []*ast.Node, states int, statesOf func(*ast.Node) model.Set) Variables {
	variables := Free(b, atoms)
	for _, v := range variables {
		free, seen, sets := v.Cases, map[string]bool{}, make([]model.Set, len(v.Atoms))
		for i, atom := range v.Atoms {
			sets[i] = statesOf(atom)
		}
		v.Cases = nil
		for _, c := range free {
			v.add(b, seen, "", func(atom int) bool { return c.Holds[atom] })
		}
		for s := range model.State(states) {
			v.add(b, seen, "", func(atom int) bool { return sets[atom].Has(s) })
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
	groups, exprs := map[*system.Variable]*Variable{}, map[*system.Variable][]*system.Expr{}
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
			read, variables = append(read, x), append(variables, groups[x])
		}
		groups[x].Atoms, exprs[x] = append(groups[x].Atoms, atom), append(exprs[x], c.Holds)
	}
	evaluator, values := system.Evaluator{System: s}, make(system.Valuation, len(s.Variables))
	for _, x := range read {
		seen := map[string]bool{}
		for _, value := range valuesToTry(x, exprs[x]) {
			if x != nil {
				values[x.ID] = value
			}
			evaluator.At(values, nil)
			groups[x].add(b, seen, "", func(atom int) bool { return evaluator.Holds(exprs[x][atom]) })
		}
	}
	return variables
}

// thresholds returns the values around the constant that a variable is compared with, or nil for any other expression.
func thresholds(e *system.Expr) []int64 {
	if e.Op == system.Not {
		e = e.Args[0]
	}
	for i, arg := range e.Args {
		if (e.Op == system.Eq || e.Op == system.Lt) && arg.Op == system.Const && e.Args[1-i].Var != nil && e.Args[1-i].Var.Values == nil {
			return []int64{arg.Lo - 1, arg.Lo, arg.Lo + 1}
		}
	}
	return nil
}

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
