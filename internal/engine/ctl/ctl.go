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

// A checker evaluates the subformulas of one specification, and builds its counterexample.
type checker[Set any] struct {
	sets       Structure[Set]
	system     *system.System
	all, none  Set
	fair       Set // the states from which a fair path starts
	satisfying map[*ast.Node]Set
	found      counterexample
}

// Refute looks for a counterexample to a formula, which must hold in every initial state from
// which a fair path starts. Open gives the sets of the plan's world, and those fair states.
// It aborts at a fault of the model.
func Refute[Set any](
	job engine.Job,
	plan *engine.Plan,
	formula *ast.Node,
	open func(*budget.Budget) (_ Structure[Set], fair Set),
) engine.Result {
	b, started := job.Start(), time.Now()
	b.Where = func() string { return "in the fixpoints of " + formula.Label(70) }
	c := &checker[Set]{
		system:     plan.Spec().World.Model.Program().System(),
		satisfying: map[*ast.Node]Set{},
		found:      counterexample{Loop: -1},
	}
	c.sets, c.fair = open(b)
	c.none = c.sets.And(c.fair, c.sets.Not(c.fair))
	c.all = c.sets.Not(c.none)
	for _, predicate := range Predicates(formula) {
		c.where(predicate, true) // A fault counts even if the search ends before it comes to this predicate.
	}
	var result engine.Result
	if c.refute(formula) {
		result = engine.Result{Witness: c.found.steps().Witness(plan, true), Unshown: c.found.Unshown}
	}
	result.HasStart = !c.isEmpty(c.sets.And(c.sets.Initial(), c.fair))
	if job.Observe != nil {
		job.Observe(engine.Stats{Round: 1, Alphabet: "fixpoints over " + c.sets.String(), Time: time.Since(started)})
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

// refute looks for a counterexample. As every state is reachable, AG f needs no fixpoint of its own.
func (c *checker[Set]) refute(n *ast.Node) bool {
	if n.Op() == ast.And && !n.IsPredicate() {
		return slices.ContainsFunc(n.Args(), c.refute)
	}
	from := c.sets.And(c.sets.Initial(), c.fair)
	if h := n.Head(); h.Op == ast.Temporal && h.Tense == ast.Globally && h.Paths == ast.AllPaths && h.Max == ast.Unbounded {
		if c.isEmpty(c.searchOf(n).goal) {
			return false
		}
	} else {
		from = c.sets.And(from, c.where(n, false))
		if c.isEmpty(from) {
			return false
		}
	}
	c.show(n, false, from)
	return true
}

func (c *checker[Set]) isEmpty(a Set) bool { return c.sets.Equal(a, c.none) }
func (c *checker[Set]) or(a, b Set) Set {
	return c.sets.Not(c.sets.And(c.sets.Not(a), c.sets.Not(b)))
}

// where returns the states in which a formula has a value.
func (c *checker[Set]) where(n *ast.Node, value bool) Set {
	set, known := c.satisfying[n]
	if !known {
		set = c.evaluate(n)
		c.satisfying[n] = set
	}
	if !value {
		return c.sets.Not(set)
	}
	return set
}

func (c *checker[Set]) evaluate(n *ast.Node) Set {
	if n.IsPredicate() {
		return c.sets.Atom(abort.Must(c.system.Predicate(n, false)))
	}
	switch args := n.Args(); n.Op() {
	case ast.Not:
		return c.where(args[0], false)
	case ast.Iff:
		both := c.sets.And(c.where(args[0], true), c.where(args[1], true))
		neither := c.sets.And(c.where(args[0], false), c.where(args[1], false))
		return c.or(both, neither)
	case ast.Temporal:
		if n.Head().Paths == ast.AllPaths {
			return c.sets.Not(c.somePath(n))
		}
		return c.somePath(n)
	}
	set := c.all
	for i, arg := range n.Args() {
		set = c.sets.And(set, c.where(arg, isNeeded(n, i)))
	}
	if n.Op() != ast.And {
		return c.sets.Not(set)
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
	last := c.sets.And(c.where(args[len(args)-1], some), c.fair)
	switch {
	case h.Tense == ast.Until && some:
		return search[Set]{through: c.where(args[0], true), goal: last}
	case h.Tense == ast.Until:
		// A[f U g] fails if g stays false, for ever or until f is false too.
		return search[Set]{through: last, goal: c.sets.And(last, c.where(args[0], false)), mayStay: true}
	case h.Tense == ast.Next || (h.Tense == ast.Finally) == some:
		// EX, AX, EF and AG look for one state.
		return search[Set]{through: c.all, goal: last}
	}
	// EG and AF look for a path that stays.
	return search[Set]{through: last, goal: c.none, mayStay: true}
}

// somePath returns the states from which the search of a temporal formula succeeds.
func (c *checker[Set]) somePath(n *ast.Node) Set {
	h, s := n.Head(), c.searchOf(n)
	if h.Max == ast.Unbounded && s.mayStay {
		return c.or(c.sets.Until(s.through, s.goal), c.sets.Always(s.through))
	}
	if h.Max == ast.Unbounded {
		return c.sets.Until(s.through, s.goal)
	}
	// The steps are taken backwards: first those within the bounds, then those before.
	set := s.goal
	leaves := c.none   // where it succeeds before the window
	early := s.through // what it must pass through before the window
	if s.mayStay {
		set, early = s.through, c.all
	}
	if s.mayStay && h.Tense == ast.Until {
		leaves = c.sets.And(c.where(n.Arg(), false), c.fair)
	}
	set = c.repeat(h.Max-h.Min, set, func(set Set) Set {
		return c.or(s.goal, c.sets.And(s.through, c.sets.Before(set)))
	})
	return c.repeat(h.Min, set, func(set Set) Set {
		return c.or(leaves, c.sets.And(early, c.sets.Before(set)))
	})
}

// repeat applies a step so many times, or until it changes nothing.

func (c *checker[Set]) repeat(times int, set Set, step func(Set) Set) Set {
	for done := range c.sets.Turns(&set) {
		if done == times {
			break
		}
		next := step(set)
		if c.sets.Equal(next, set) {
			break
		}
		set = next
	}
	return set
}
