// Package compiler builds the automaton of a formula, in any world of the engine.
package compiler

import (
	"context"
	"fmt"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Compile returns the automaton of the traces that satisfy the formula.
func Compile(ctx context.Context, world space.World, root *ast.Node, allowUnknown bool, limits nfa.Limits) (_ *knfa.Automaton, err error) {
	defer abort.Catch(&err)
	b := budget.New(ctx, budget.Limits(limits))
	b.Where = func() string { return "while compiling " + root.Label(70) }
	c := &compiler{world: world, budget: b, rewriter: rewrite.New(b), done: map[*ast.Node]*knfa.Automaton{}}
	if world.Semantics == space.Linear {
		if err := requireSuccessors(b, world.Model); err != nil {
			return nil, err
		}
	}
	if c.predicates, err = newPredicates(b, world.Model, root, allowUnknown); err != nil {
		return nil, err
	}
	return c.compile(c.rewriter.Formula(root)), nil
}

func requireSuccessors(b *budget.Budget, m *model.Model) error {
	for _, s := range m.DeadEnds() {
		if m.Reachable(b).Has(s) {
			return fmt.Errorf("the linear semantics needs infinite paths, but state %s is reachable and has no successor; kripke.LoopDeadlocks gives it a self-loop", m.Describe(s))
		}
	}
	return nil
}

type compiler struct {
	world      space.World
	budget     *budget.Budget
	rewriter   *rewrite.Rewriter
	predicates *predicates
	done       map[*ast.Node]*knfa.Automaton
}

// compile takes a rewritten formula.
func (c *compiler) compile(n *ast.Node) *knfa.Automaton {
	if a := c.done[n]; a != nil {
		return a
	}
	c.budget.Spend(32)
	spec := (*space.Plan)(c.construct(n)).Spec()
	spec.Formula, spec.Subplan = n, c.subplan
	c.done[n] = (*knfa.Automaton)(space.NewPlan(spec))
	return c.done[n]
}

func (c *compiler) subplan(n *ast.Node) *space.Plan {
	return (*space.Plan)(c.compile(c.rewriter.Formula(n)))
}

func (c *compiler) construct(n *ast.Node) *knfa.Automaton {
	var args []*knfa.Automaton
	for _, operand := range n.Operands() {
		args = append(args, c.compile(operand))
	}
	switch h := n.Head(); h.Op {
	case ast.Not:
		return knfa.Complement(args[0])
	case ast.And:
		return knfa.Intersect(args[0], args[1:]...)
	case ast.Or:
		return knfa.Union(args[0], args[1:]...)
	case ast.Implies:
		return knfa.Union(knfa.Complement(args[0]), args[1])
	case ast.Iff:
		return knfa.Agree(args[0], args[1])
	case ast.Diamond:
		return knfa.Diamond(formula.Relation(h.Rel), h.Min, args[0])
	case ast.Box:
		return box(formula.Relation(h.Rel), h.Min, args[0])
	case ast.Drop:
		return drop(h.Min, args[0])
	}
	return c.atom(n)
}

// box is [X]f, which is !<X>!f. It is one plan, so that its cost is counted for
// the subformula as it was written.
func box(r formula.Relation, times int, a *knfa.Automaton) *knfa.Automaton {
	spec := (*space.Plan)(knfa.Diamond(r, times, a)).Spec()
	diamond := spec.Build
	spec.Construction = "dual of " + spec.Construction
	spec.Build = func(s *space.Space, operands []term.Term) term.Term {
		return diamond(s, []term.Term{operands[0].Not()}).Not()
	}
	return (*knfa.Automaton)(space.NewPlan(spec))
}
