// Package compiler turns a formula into the plan of a K-NFA, bottom-up: an automaton for
// each atom, and a closure construction of package knfa for each operator.
package compiler

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
	"github.com/hs2nfa/hs2nfa/knfa"
)

// Options are those of package compile, without the limits.
type Options struct {
	Semantics    engine.Semantics
	AllowUnknown bool
	Fairness     *ast.Fairness
	// Balances lets a balance stand with no bound on the length. Its automaton is then infinite,
	// and fit only to be run along a trace.
	Balances bool
	// Sought lets measures of values take a form that suits the search for a witness.
	Sought Sought
	// InfinitePaths keeps LTL to its meaning on a model although there is none, as the monitor of a circuit needs.
	InfinitePaths bool
	// Tuning is nil for the thresholds of the product.
	Tuning *engine.Tuning
}

// SemanticsOf returns the semantics under which a formula is compiled.
func (o Options) SemanticsOf(root *ast.Node) engine.Semantics {
	if root.Head().LTL || root.Has(ast.HasPhase) && o.Semantics == engine.StateBased {
		return engine.Linear
	}
	return o.Semantics
}

// Compile returns the plan for the traces of a model that satisfy a formula. The model of a
// program need have no states. With a nil model, the traces are all finite words, and LTL speaks of those.
// It aborts at a name that the model lacks, and at any part that has no automaton.
func Compile(job budget.Job, m *model.Model, root *ast.Node, opts Options) *engine.Plan {
	switch {
	case opts.Semantics > engine.Linear:
		abort.With(fmt.Errorf("compile: Options.Semantics is %d, which is none of StateBased, ComputationTree and Linear", opts.Semantics))
	case root.Op() == ast.Statement:
		abort.With(errors.New("this specification is decided by fixpoints, and has no automaton"))
	case m == nil:
		opts.Semantics = engine.Linear
	}
	b := job.Start()
	tuning := cmp.Or(opts.Tuning, engine.DefaultTuning())
	root = Lower(b, m, root, opts, nil)
	b.Where = func() string { return "while compiling " + root.Label(70) }
	c := &compiler{
		world:    engine.World{Model: m, Semantics: opts.SemanticsOf(root), Tuning: tuning},
		rewriter: rewrite.New(b, tuning.LengthCases),
		done:     map[*ast.Node]*knfa.Automaton{},
	}
	// A specification of an SMV program passes over dead ends instead.
	if m != nil && c.world.LinearFuture() && root.Head().Spec == ast.NoSpec {
		abort.On(requireSuccessors(b, m))
	}
	c.predicates = newPredicates(b, m, opts.AllowUnknown, root.Head().LTL)
	c.predicates.resolve(root, false)
	c.world.Fairness = c.predicates.fairness(root.Head().Spec, opts.Fairness)
	meaning := root
	if m == nil && root.Head().LTL && !opts.InfinitePaths {
		c.finite = new(rewrite.Finite)
		meaning = c.finite.Word(root)
	}
	spec := c.plan(b, meaning).Spec()
	spec.Source = root
	spec.Subplan = c.plan
	spec.Summands = c.summands
	if spec.Formula.Has(ast.HasBalance) {
		requireRegular(spec.Formula, opts)
	}
	if root.Head().LTL {
		spec.Written = c.temporalParts(root)
	}
	return engine.NewPlan(spec)
}

// requireSuccessors returns an error if a reachable state has no successor.
func requireSuccessors(b *budget.Budget, m *model.Model) error {
	for _, s := range m.DeadEnds() {
		if m.Reachable(b).Has(s) {
			return engine.DeadEndError(m.Describe(s))
		}
	}
	return nil
}

// A compiler outlives Compile, as explanations ask it for more formulas.
type compiler struct {
	world engine.World

	mu         sync.Mutex     // guards all that follows
	budget     *budget.Budget // that of the caller who holds the lock
	pool       ast.Pool
	rewriter   *rewrite.Rewriter
	predicates *predicates
	finite     *rewrite.Finite // nil unless the formula is one of LTL on finite words
	done       map[*ast.Node]*knfa.Automaton
}

// plan rewrites and compiles a formula, all of whose names have been resolved.
func (c *compiler) plan(b *budget.Budget, n *ast.Node) *engine.Plan {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.budget = b
	c.rewriter.Budget = b
	c.predicates.budget = b
	return (*engine.Plan)(c.compile(c.rewriter.Formula(n)))
}

// temporalParts finds the plans that the temporal operators of a compiled formula have become.
func (c *compiler) temporalParts(root *ast.Node) map[*engine.Plan]*ast.Node {
	parts := map[*engine.Plan]*ast.Node{}
	for _, n := range ast.Walk(root, (*ast.Node).Operands) {
		if n.Op() != ast.Temporal {
			continue
		}
		meaning := n
		if c.finite != nil {
			meaning = c.finite.Suffix(n)
		}
		rewritten := c.rewriter.Formula(meaning)
		if rewritten.Op() == ast.Not { // which may have cancelled against another
			rewritten = rewritten.Arg()
		}
		if a := c.done[rewritten]; a != nil {
			parts[(*engine.Plan)(a)] = n
		}
	}
	return parts
}

// compile takes a rewritten formula.
func (c *compiler) compile(n *ast.Node) *knfa.Automaton {
	if a := c.done[n]; a != nil {
		return a
	}
	c.budget.Spend(32)
	spec := (*engine.Plan)(c.construct(n)).Spec()
	spec.Formula = n
	c.done[n] = (*knfa.Automaton)(engine.NewPlan(spec))
	return c.done[n]
}

// construct applies the construction of an operator to the automata of its operands.
func (c *compiler) construct(n *ast.Node) *knfa.Automaton {
	if n.Head().LTL {
		return atStart(c.compile(n.Args()[1]))
	}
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
		return knfa.Diamond(formula.Relation(h.Rel), h.Times, args[0])
	case ast.Box:
		return box(formula.Relation(h.Rel), h.Times, args[0])
	case ast.Sum:
		return c.sum(n)
	case ast.Duration:
		abort.With(option.Sayf("%s speaks of time, which only a log has; len counts the states of a model", n.Label(70)))
	case ast.Drop:
		return drop(h.Times, args[0])
	case ast.Reaches:
		return reaches(args[0], args[1], h.Max)
	}
	return c.atom(n)
}
