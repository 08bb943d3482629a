// Package ctl checks the CTL specifications of a program, by fixpoints over sets
// of states. As in NuSMV, the quantifiers range over the infinite fair paths.
package ctl

import (
	"iter"
	"slices"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Structure is a back end's sets of reachable states. Only Always and Lasso know
// of fairness. In a path, each valuation has the inputs of the step to the next.
type Structure[Set any] interface {
	// String says what the sets have cost, for statistics.
	String() string
	// Turns counts from 0 without end. Of the sets made in one turn, only the carried one is valid in the next.
	Turns(carried *Set) iter.Seq[int]
	Atom(system.Condition) Set
	Initial() Set
	Only(system.Valuation) Set
	Equal(a, b Set) bool
	And(a, b Set) Set
	Not(Set) Set
	// Before is EX, Until is EU, and Always is EG on a fair path.
	Before(Set) Set
	Until(through, goal Set) Set
	Always(Set) Set
	// Step, Path and Lasso show those three, from some state of a set. A path is a
	// shortest one, or nil. For the others there must be a way, and a lasso goes on
	// at the position loop.
	Step(from, to Set) []system.Valuation
	Path(from, through, goal Set) []system.Valuation
	Lasso(from, within Set) (path []system.Valuation, loop int)
}

// A counterexample is a path from an initial state. Unless Loop is negative, its
// last state is followed by the one at that position.
type counterexample struct {
	Path []system.Valuation
	Loop int
	// Unshown, unless nil, is a subformula that the failure rests on too, and whose value
	// depends on branches other than the path.
	Unshown *ast.Node
}

type checker[Set any] struct {
	Structure[Set]
	system     *system.System
	all, none  Set
	fair       Set // the states from which a fair path starts
	satisfying map[*ast.Node]Set
	found      counterexample
}

// Refute looks for a counterexample to a formula, which must hold in every initial state from
// which a fair path starts. Open gives the sets of the plan's world, and those fair states.
func Refute[Set any](
	job engine.Job,
	plan *engine.Plan,
	formula *ast.Node,
	open func(*budget.Budget) (_ Structure[Set], fair Set),
) engine.Result {
	b, started := job.Start(), time.Now()
	b.Where = func() string { return "in the fixpoints of " + formula.Label(70) }
	c := &checker[Set]{system: plan.Spec().Model.Program().System(), satisfying: map[*ast.Node]Set{}, found: counterexample{Loop: -1}}
	c.Structure, c.fair = open(b)
	c.none = c.And(c.fair, c.Not(c.fair))
	c.all = c.Not(c.none)
	for _, predicate := range Predicates(formula) {
		c.where(predicate, true) // A fault counts even if the search ends before it comes to this predicate.
	}
	var result engine.Result
	if c.refute(formula) {
		result = engine.Result{Witness: c.found.steps().Witness(plan, true), Unshown: c.found.Unshown}
	}
	result.HasStart = !c.isEmpty(c.And(c.Initial(), c.fair))
	if job.Observe != nil {
		job.Observe(engine.Stats{Round: 1, Alphabet: "fixpoints over " + c.String(), Time: time.Since(started)})
	}
	return result
}

// Predicates lists the largest state predicates in a formula.
func Predicates(formula *ast.Node) []*ast.Node {
	parts := ast.Walk(formula, func(n *ast.Node) []*ast.Node {
		if n.IsPredicate() {
			return nil
		}
		return n.Args()
	})
	return slices.DeleteFunc(parts, func(n *ast.Node) bool { return !n.IsPredicate() })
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

// refute looks for a counterexample. As every state is reachable, AG f needs no fixpoint of its own.
func (c *checker[Set]) refute(n *ast.Node) bool {
	if n.Op() == ast.And && !n.IsPredicate() {
		return slices.ContainsFunc(n.Args(), c.refute)
	}
	from := c.And(c.Initial(), c.fair)
	if h := n.Head(); h.Op == ast.Temporal && h.Tense == ast.Globally && h.Paths == ast.AllPaths && h.Max == ast.Unbounded {
		if c.isEmpty(c.searchOf(n).goal) {
			return false
		}
	} else {
		from = c.And(from, c.where(n, false))
		if c.isEmpty(from) {
			return false
		}
	}
	c.show(n, false, from)
	return true
}

func (c *checker[Set]) isEmpty(a Set) bool { return c.Equal(a, c.none) }
func (c *checker[Set]) or(a, b Set) Set    { return c.Not(c.And(c.Not(a), c.Not(b))) }

// where returns the states in which a formula has a value.
func (c *checker[Set]) where(n *ast.Node, value bool) Set {
	set, known := c.satisfying[n]
	if !known {
		set = c.evaluate(n)
		c.satisfying[n] = set
	}
	if !value {
		return c.Not(set)
	}
	return set
}

func (c *checker[Set]) evaluate(n *ast.Node) Set {
	if n.IsPredicate() {
		condition, err := c.system.Predicate(n, false)
		if err != nil {
			abort.With(err)
		}
		return c.Atom(condition)
	}
	switch args := n.Args(); n.Op() {
	case ast.Not:
		return c.where(args[0], false)
	case ast.Iff:
		return c.or(c.And(c.where(args[0], true), c.where(args[1], true)), c.And(c.where(args[0], false), c.where(args[1], false)))
	case ast.Temporal:
		if n.Head().Paths == ast.AllPaths {
			return c.Not(c.somePath(n))
		}
		return c.somePath(n)
	}
	set := c.all
	for i, arg := range n.Args() {
		set = c.And(set, c.where(arg, isNeeded(n, i)))
	}
	if n.Op() != ast.And {
		return c.Not(set)
	}
	return set
}

// isNeeded returns the value that an operand must have for a conjunction to be
// true, or a disjunction or an implication to be false.
func isNeeded(n *ast.Node, operand int) bool {
	return n.Op() == ast.And || n.Op() == ast.Implies && operand == 0
}

// A search is what a temporal formula asks of one path, or its negation does if
// it speaks of all: to pass through a set to a goal, or perhaps to stay in that set.
type search[Set any] struct {
	through, goal Set
	mayStay       bool
}

func (c *checker[Set]) searchOf(n *ast.Node) search[Set] {
	h, args := n.Head(), n.Args()
	some := h.Paths == ast.SomePath
	last := c.And(c.where(args[len(args)-1], some), c.fair)
	switch {
	case h.Tense == ast.Until && some:
		return search[Set]{c.where(args[0], true), last, false}
	case h.Tense == ast.Until:
		return search[Set]{last, c.And(last, c.where(args[0], false)), true}
	case h.Tense == ast.Next || (h.Tense == ast.Finally) == some:
		return search[Set]{c.all, last, false}
	}
	return search[Set]{last, c.none, true}
}

func (c *checker[Set]) somePath(n *ast.Node) Set {
	h, s := n.Head(), c.searchOf(n)
	if h.Max == ast.Unbounded && s.mayStay {
		return c.or(c.Until(s.through, s.goal), c.Always(s.through))
	} else if h.Max == ast.Unbounded {
		return c.Until(s.through, s.goal)
	}
	// The steps are taken backwards: first those within the bounds, then those before.
	set := s.goal
	leaves := c.none
	early := s.through
	if s.mayStay {
		set, early = s.through, c.all
	}
	if s.mayStay && h.Tense == ast.Until {
		leaves = c.And(c.where(n.Arg(), false), c.fair)
	}
	set = c.repeat(h.Max-h.Min, set, func(set Set) Set { return c.or(s.goal, c.And(s.through, c.Before(set))) })
	return c.repeat(h.Min, set, func(set Set) Set { return c.or(leaves, c.And(early, c.Before(set))) })
}

func (c *checker[Set]) repeat(times int, set Set, step func(Set) Set) Set {
	for done := range c.Turns(&set) {
		if done == times {
			break
		}
		next := step(set)
		if c.Equal(next, set) {
			break
		}
		set = next
	}
	return set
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
		if n.Op() == ast.Iff && !arg.IsPredicate() || hasPath(arg, value != (n.Op() == ast.Not || n.Op() == ast.Implies && i == 0)) {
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
		c.extend(c.Path(from, from, from))
	case n.Op() == ast.Temporal:
		c.showTemporal(n, from)
	case n.Op() == ast.Not:
		c.show(n.Arg(), !value, from)
	default:
		for i, arg := range n.Args() {
			for _, own := range []bool{false, true} {
				bears := n.Op() == ast.Iff || own == (value != (n.Op() == ast.Implies && i == 0))
				if states := c.And(from, c.where(arg, own)); bears && hasPath(arg, own) && !c.isEmpty(states) {
					if n.Op() == ast.Iff || value == (n.Op() == ast.And) { // The value needs every operand.
						c.leaveUnshown(slices.Delete(slices.Clone(n.Args()), i, i+1)...)
					}
					c.show(arg, own, states)
					return
				}
			}
		}
		c.extend(c.Path(from, from, from))
	}
}

// leaveUnshown notes the first of some formulas that the states of the path do not decide.
func (c *checker[Set]) leaveUnshown(formulas ...*ast.Node) {
	for _, n := range formulas {
		if c.found.Unshown == nil && !n.IsPredicate() {
			c.found.Unshown = n
		}
	}
}

func (c *checker[Set]) showTemporal(n *ast.Node, from Set) {
	s, h := c.searchOf(n), n.Head()
	if h.Tense == ast.Next {
		c.extend(c.Step(from, s.goal))
	} else if path := c.Path(from, s.through, s.goal); path != nil {
		c.extend(path)
		if h.Tense == ast.Until && (len(path) > 1 || h.Paths == ast.AllPaths) {
			c.leaveUnshown(n.Arg())
		}
	} else {
		c.leaveUnshown(n.Args()[len(n.Args())-1])
		path, loop := c.Lasso(from, s.through)
		c.extend(path)
		c.found.Loop = len(c.found.Path) - len(path) + loop
		return
	}
	c.show(n.Args()[len(n.Args())-1], h.Paths == ast.SomePath, c.Only(c.found.Path[len(c.found.Path)-1]))
}

// extend adds a path that starts where the counterexample ends.
func (c *checker[Set]) extend(path []system.Valuation) {
	c.found.Path = append(c.found.Path[:max(len(c.found.Path)-1, 0)], path...)
}
