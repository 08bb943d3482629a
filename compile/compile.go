// Package compile turns a formula into a K-NFA, bottom-up: an automaton for
// each atom, and a closure construction for each operator.
package compile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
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
	// Semantics does not apply to a formula of LTL, which is always linear.
	Semantics Semantics
	// AllowUnknown makes a proposition, pattern or state that the model lacks
	// false, instead of an error.
	AllowUnknown bool
	// Limits bounds the compilation itself, which rewrites the formula and
	// evaluates its state predicates.
	Limits nfa.Limits
	// Fairness, with that of an SMV model, keeps only some infinite paths. Under the
	// linear semantics only those count. Under the others, the model is cut down
	// to the states from which one starts.
	Fairness *formula.Fairness
}

// Compile returns the automaton of the traces of m that satisfy f.
func Compile(ctx context.Context, m *kripke.Model, f *formula.Formula, opts Options) (_ *knfa.Automaton, err error) {
	switch {
	case m == nil || m.NumStates() == 0 && (*model.Model)(m) != model.AllWords && (*model.Model)(m).Program() == nil:
		return nil, errors.New("compile: the model is nil or has no states")
	case f == nil:
		return nil, errors.New("compile: the formula is nil")
	case opts.Semantics > Linear:
		return nil, fmt.Errorf("compile: Options.Semantics is %d, which is none of StateBased, ComputationTree and Linear", opts.Semantics)
	case (*ast.Node)(f).Head().LTL:
		opts.Semantics = Linear
	}
	defer abort.Catch(&err)
	root, b := (*ast.Node)(f), budget.New(ctx, budget.Limits(opts.Limits))
	b.Where = func() string { return "while compiling " + root.Label(70) }
	c := &compiler{
		world:    engine.World{Model: (*model.Model)(m), Semantics: engine.Semantics(opts.Semantics)},
		rewriter: rewrite.New(b, engine.TuningOf(ctx).LengthCases), done: map[*ast.Node]*knfa.Automaton{},
	}
	if opts.Semantics == Linear && !root.Head().Own {
		if err := requireSuccessors(b, c.world.Model); err != nil {
			return nil, err
		}
	}
	c.predicates = newPredicates(b, c.world.Model, opts.AllowUnknown, root.Head().LTL)
	c.predicates.resolve(root, false)
	c.world.Fairness = c.predicates.fairness(root, (*ast.Fairness)(opts.Fairness))
	spec := c.plan(b, root).Spec()
	if spec.Source, spec.Subplan = root, c.plan; root.Head().LTL {
		spec.Written = c.temporalParts(root)
	}
	return (*knfa.Automaton)(engine.NewPlan(spec)), nil
}

// Words returns the automaton of f with no model: the minimal deterministic one
// for the non-empty words that satisfy f as a whole. A word is a sequence of sets
// of propositions. The automaton's letter i stands for the sets that satisfy
// guards[i], which is a state predicate as [formula.Parse] reads it.
//
// The formula must stay inside its interval, so its only modalities are B, E, D,
// Dp and G.
func Words(ctx context.Context, f *formula.Formula, limits nfa.Limits) (n *nfa.NFA, guards []string, err error) {
	defer abort.Catch(&err)
	a, err := Compile(ctx, (*kripke.Model)(model.AllWords), f, Options{Semantics: Linear, Limits: limits})
	if err == nil {
		err = cmp.Or(words.RequireNoModel((*ast.Node)(f)), words.RequireInward((*ast.Node)(f)))
	}
	if err != nil {
		return nil, nil, err
	}
	return words.Automaton(ctx, budget.Limits(limits), (*engine.Plan)(a), guard.Free(budget.New(ctx, budget.Limits(limits)), (*ast.Node)(f).Names()))
}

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

	mu         sync.Mutex
	budget     *budget.Budget
	rewriter   *rewrite.Rewriter
	predicates *predicates
	done       map[*ast.Node]*knfa.Automaton
}

// plan rewrites and compiles a formula, all of whose names have been resolved.
func (c *compiler) plan(b *budget.Budget, n *ast.Node) *engine.Plan {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.budget, c.rewriter.Budget, c.predicates.budget = b, b, b
	return (*engine.Plan)(c.compile(c.rewriter.Formula(n)))
}

// temporalParts finds the plans that the temporal operators of a compiled formula have become.
func (c *compiler) temporalParts(root *ast.Node) map[*engine.Plan]*ast.Node {
	parts := map[*engine.Plan]*ast.Node{}
	for _, n := range ast.Walk(root, (*ast.Node).Operands) {
		if n.Op() != ast.Temporal {
			continue
		}
		rewritten := c.rewriter.Formula(n)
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
		return knfa.Diamond(formula.Relation(h.Rel), h.Min, args[0])
	case ast.Box:
		return box(formula.Relation(h.Rel), h.Min, args[0])
	case ast.Drop:
		return drop(h.Min, args[0])
	}
	return c.atom(n)
}
