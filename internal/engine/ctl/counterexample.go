package ctl

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A counterexample is a path from an initial state. Unless Loop is negative, its
// last state is followed by the one at that position.
type counterexample struct {
	Path []system.Valuation
	Loop int
	// Unshown, unless nil, is a subformula that the failure rests on too, and whose value
	// depends on branches other than the path.
	Unshown *ast.Node
}

// steps takes the stem of a lasso for the trace, or its first state if it has no stem.
func (c counterexample) steps() engine.Steps {
	switch {
	case c.Loop < 0:
		return engine.Steps{Path: c.Path, To: len(c.Path), Loop: -1}
	case c.Loop == 0:
		return engine.Steps{Path: append(c.Path, c.Path[0]), To: 1, Loop: 1}
	}
	return engine.Steps{Path: c.Path, To: c.Loop, Loop: c.Loop}
}

// hasPath reports whether a path may help to show that a formula has a value.
func hasPath(n *ast.Node, value bool) bool {
	switch h := n.Head(); {
	case n.IsPredicate():
		return false
	case h.Op == ast.Temporal:
		return (h.Paths == ast.SomePath) == value && h.Max == h.Tense.Head().Max
	}
	for i, arg := range n.Args() {
		isNegated := n.Op() == ast.Not || n.Op() == ast.Implies && i == 0
		if n.Op() == ast.Iff && !arg.IsPredicate() || hasPath(arg, value != isNegated) {
			return true
		}
	}
	return false
}

// show extends the counterexample from one of the given states in which a formula has
// a value. Unless the formula is a temporal one, it must have it in all.
func (c *checker[Set]) show(n *ast.Node, value bool, from Set) {
	switch {
	case !hasPath(n, value):
		c.extend(c.sets.Path(from, from, from))
	case n.Op() == ast.Temporal:
		c.showTemporal(n, from)
	case n.Op() == ast.Not:
		c.show(n.Arg(), !value, from)
	default:
		c.showOperand(n, value, from)
	}
}

// showOperand goes on with the first operand of a connective that bears on its value and has a path to show.
func (c *checker[Set]) showOperand(n *ast.Node, value bool, from Set) {
	for i, arg := range n.Args() {
		isPremise := n.Op() == ast.Implies && i == 0
		for _, own := range []bool{false, true} {
			bears := n.Op() == ast.Iff || own == (value != isPremise)
			states := c.sets.And(from, c.where(arg, own))
			if !bears || !hasPath(arg, own) || c.isEmpty(states) {
				continue
			}
			if needsAll := n.Op() == ast.Iff || value == (n.Op() == ast.And); needsAll {
				c.leaveUnshown(slices.Delete(slices.Clone(n.Args()), i, i+1)...)
			}
			c.show(arg, own, states)
			return
		}
	}
	c.extend(c.sets.Path(from, from, from))
}

// leaveUnshown notes the first of some formulas that the states of the path do not decide.
func (c *checker[Set]) leaveUnshown(formulas ...*ast.Node) {
	for _, n := range formulas {
		if c.found.Unshown == nil && !n.IsPredicate() {
			c.found.Unshown = n
		}
	}
}

// showTemporal adds the step, the path or the lasso that the search of a formula finds, and then shows its last operand.
func (c *checker[Set]) showTemporal(n *ast.Node, from Set) {
	s, h := c.searchOf(n), n.Head()
	if h.Tense == ast.Next {
		c.extend(c.sets.Step(from, s.goal))
	} else if path := c.sets.Path(from, s.through, s.goal); path != nil {
		c.extend(path)
		if h.Tense == ast.Until && (len(path) > 1 || h.Paths == ast.AllPaths) {
			c.leaveUnshown(n.Arg())
		}
	} else {
		c.leaveUnshown(n.Args()[len(n.Args())-1])
		path, loop := c.sets.Lasso(from, s.through)
		c.extend(path)
		c.found.Loop = len(c.found.Path) - len(path) + loop
		return
	}
	c.show(n.Args()[len(n.Args())-1], h.Paths == ast.SomePath, c.sets.Only(c.found.Path[len(c.found.Path)-1]))
}

// extend adds a path that starts where the counterexample ends.
func (c *checker[Set]) extend(path []system.Valuation) {
	c.found.Path = append(c.found.Path[:max(len(c.found.Path)-1, 0)], path...)
}
