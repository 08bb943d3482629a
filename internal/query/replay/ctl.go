package replay

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// ShowsFailure reports whether the run is a counterexample to a formula of CTL, as far as one path can be.
//
// A path can show that EF f holds or that AG f fails, and then it must. It cannot show the opposite, which is about
// all paths, so that is taken on trust; and so is an operator with bounds, for which no path is given.
func (r *Run) ShowsFailure(formula *ast.Node) bool {
	e := branchless{run: r, known: map[claim][]bool{}}
	return e.mayHave(claim{formula, false})[0]
}

// A claim says that a formula has a value.
type claim struct {
	formula *ast.Node
	value   bool
}

// branchless evaluates CTL on one path.
type branchless struct {
	run   *Run
	known map[claim][]bool
}

// mayHave tells for each position whether the path from there on bears out a claim.
func (e *branchless) mayHave(c claim) []bool {
	if known, isKnown := e.known[c]; isKnown {
		return known
	}
	test := e.testFor(c)
	values := budget.Make[bool](e.run.budget, len(e.run.states))
	for at := range values {
		values[at] = test(at)
	}
	e.known[c] = values
	return values
}

func (e *branchless) testFor(c claim) func(position int) bool {
	n, args := c.formula, c.formula.Args()
	operand := func(i int, value bool, at int) bool { return e.mayHave(claim{args[i], value})[at] }
	switch {
	case n.IsPredicate():
		return func(at int) bool { return e.run.truthOf(n)[at] == c.value }
	case n.Op() == ast.Temporal:
		return e.temporal(c)
	case n.Op() == ast.Iff:
		return func(at int) bool {
			return operand(0, true, at) && operand(1, c.value, at) || operand(0, false, at) && operand(1, !c.value, at)
		}
	}
	// The other connectives are monotone in each operand, so each gets the value that helps the claim if it may have it.
	return func(at int) bool {
		return c.value == connective(n, func(i int) bool {
			helps := c.value != (n.Op() == ast.Not || n.Op() == ast.Implies && i == 0)
			return operand(i, helps, at) == helps
		})
	}
}

func (e *branchless) temporal(c claim) func(position int) bool {
	h, args := c.formula.Head(), c.formula.Args()
	if (h.Paths == ast.SomePath) != c.value || h.Max != h.Tense.Head().Max || h.Min != h.Tense.Head().Min {
		return func(int) bool { return true }
	}
	length := len(e.run.states)
	period := len(e.run.witness.Cycle)
	// A path with no cycle is followed by positions that bear out nothing.
	of := func(values []bool) sequence {
		if period == 0 {
			return sequence{append(slices.Clip(values), false), 1}
		}
		return sequence{values, period}
	}
	first := of(e.mayHave(claim{args[0], c.value}))
	last := of(e.mayHave(claim{args[len(args)-1], c.value}))
	// leadsTo goes twice round the cycle, backwards. If it may stay, a path that never leaves the cycle counts.
	leadsTo := func(through, goal func(int) bool, mayStay bool) func(int) bool {
		values := make([]bool, length+period+1)
		leads := mayStay
		for at := range slices.Backward(values) {
			leads = goal(at) || through(at) && leads
			values[at] = leads
		}
		return func(at int) bool { return values[at] }
	}
	switch {
	case h.Tense == ast.Next:
		return func(at int) bool { return last.at(at + 1) }
	case h.Tense == ast.Until && c.value:
		return leadsTo(first.at, last.at, false)
	case h.Tense == ast.Until:
		return leadsTo(last.at, func(at int) bool { return first.at(at) && last.at(at) }, true)
	case (h.Tense == ast.Finally) == c.value:
		return leadsTo(func(int) bool { return true }, last.at, false)
	}
	return leadsTo(last.at, func(int) bool { return false }, true)
}
