// Package compile turns a formula into a K-NFA, bottom-up: an automaton for
// each atom, and a closure construction for each operator.
package compile

import (
	"context"
	"errors"
	"fmt"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/ast"
	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/rewrite"
	"github.com/hs2nfa/hs2nfa/internal/space"
	"github.com/hs2nfa/hs2nfa/internal/term"
	"github.com/hs2nfa/hs2nfa/internal/text"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Semantics says what the past and the future of an interval are.
// docs/semantics.md helps to choose.
type Semantics uint8

const (
	// StateBased lets both the past and the future branch.
	StateBased Semantics = iota
	// ComputationTree keeps the one history that led to the interval.
	ComputationTree
	// Linear looks along one infinite path at a time.
	Linear
)

// Options adjust a compilation. The zero value is the state-based semantics.
type Options struct {
	Semantics Semantics
	// AllowUnknown makes a proposition, pattern or state that the model lacks
	// false, instead of an error.
	AllowUnknown bool
	// Limits bounds the compilation itself, which rewrites the formula and
	// evaluates its state predicates.
	Limits nfa.Limits
}

// Compile returns the automaton of the traces of m that satisfy f.
func Compile(ctx context.Context, m *kripke.Model, f *formula.Formula, opts Options) (_ *knfa.Automaton, err error) {
	defer budget.Catch(&err)
	root, b := (*ast.Node)(f), budget.New(ctx, budget.Limits(opts.Limits))
	b.Where = func() string { return "while compiling " + root.Label(70) }
	c := &compiler{
		world:    space.World{Model: (*model.Model)(m), Semantics: space.Semantics(opts.Semantics)},
		budget:   b,
		rewriter: rewrite.New(b),
		done:     map[*ast.Node]*knfa.Automaton{},
	}
	if (m == nil) != (c.world.Semantics == space.Symbolic) || c.world.Semantics > space.Symbolic {
		return nil, errors.New("compile: a model and one of the three semantics are needed")
	}
	if opts.Semantics == Linear {
		if err := requireSuccessors(b, c.world.Model); err != nil {
			return nil, err
		}
	}
	if c.predicates, err = newPredicates(b, c.world.Model, root, opts.AllowUnknown); err != nil {
		return nil, err
	}
	return c.compile(c.rewriter.Formula(root)), nil
}

func requireSuccessors(b *budget.Budget, m *model.Model) error {
	for _, s := range m.DeadEnds() {
		if m.Reachable(b).Has(s) {
			return fmt.Errorf("the linear semantics needs infinite paths, but state %s is reachable and has no successor; --deadlocks loop gives it a self-loop", text.Visible(text.Name(m.Name(s))))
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
