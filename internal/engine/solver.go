package engine

import (
	"context"
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Job is the limits of one question, and who watches it.
type Job struct {
	budget.Job
	// Observe, unless nil, is told what the main computation has cost, even if a limit stops it.
	Observe func(Stats)
}

// NewJob returns a job that ends with a context or at the limits, and that nobody watches.
func NewJob(ctx context.Context, limits nfa.Limits) Job {
	return Job{Job: budget.Job{Context: ctx, Limits: budget.Limits(limits)}}
}

// Preparation returns the job for work that several questions share. It is counted for none
// of them, so that a question's work does not depend on those before it.
func (j Job) Preparation() Job {
	j.Meter = nil
	j.Parent = nil
	j.Observe = nil
	return j
}

// A Solver is one model in one back end, and all that can be asked of it. Goroutines may share it.
//
// Each method aborts at a limit, at a fault of the model, and with a *CannotError if this back end does
// not answer such questions.
type Solver interface {
	// String names the back end for statistics. It is empty where there is no choice.
	String() string
	// Shortest finds a shortest trace for a goal.
	Shortest(Job, *Plan, Goal) Result
	// Extreme finds the extreme of an objective over the intervals that start at a reachable state.
	Extreme(Job, *Plan, Objective) Extreme
	// Reach finds a shortest trace for a threshold.
	Reach(Job, *Plan, Threshold) Result
	// Variants calls use with a test for formulas over the names of the plan, which tells
	// whether the model satisfies them. It may call use several times; the last one counts.
	Variants(job Job, plan *Plan, use func(holds Test))
	// Along calls use with the means to run terms along a witness that has no cycle, and with
	// the witness's path. It may call use several times; the last one counts.
	Along(job Job, plan *Plan, w Witness, use func(Paths, []model.State))
	// RefuteCTL finds a counterexample to a formula of CTL, in the world of the plan.
	RefuteCTL(job Job, plan *Plan, formula *ast.Node) Result
	// Census counts the states of a program, and gives up to so many examples of each kind.
	Census(job Job, examples int) Census
	// DeadEnds is a part of Census, with one example. It is quick if there is none.
	DeadEnds(Job) Tally
	// Listed returns the model with all its states, as the plan's formula needs to see them.
	Listed(Job, *Plan) *model.Model
}

// A CannotError says that a back end does not answer a question, though another might.
type CannotError struct{ Reason string }

func (e *CannotError) Error() string { return e.Reason }

// ErrNotListed is the answer of a back end that is asked for states which it does not list.
var ErrNotListed = &CannotError{"this depends on the model's states, which this back end does not list: choose the explicit one"}

// ErrNeedsListing is the answer of a back end to a question that it leaves to the explicit one.
var ErrNeedsListing = &CannotError{"this is decided on the list of the states"}

// Unable refuses every question, by aborting with its error. A solver embeds it, and overrides what it can answer.
type Unable struct{ Err *CannotError }

func (u Unable) String() string                                        { return "" }
func (u Unable) Variants(Job, *Plan, func(Test))                       { abort.With(u.Err) }
func (u Unable) Along(Job, *Plan, Witness, func(Paths, []model.State)) { abort.With(u.Err) }
func (u Unable) RefuteCTL(Job, *Plan, *ast.Node) Result                { panic(abort.Signal(u.Err)) }
func (u Unable) Extreme(Job, *Plan, Objective) Extreme                 { panic(abort.Signal(u.Err)) }
func (u Unable) Reach(Job, *Plan, Threshold) Result                    { panic(abort.Signal(u.Err)) }
func (u Unable) Census(Job, int) Census                                { panic(abort.Signal(u.Err)) }
func (u Unable) DeadEnds(Job) Tally                                    { panic(abort.Signal(u.Err)) }
func (u Unable) Listed(Job, *Plan) *model.Model                        { panic(abort.Signal(u.Err)) }

// A Goal says which traces a search is for.
type Goal struct {
	// Complement asks for a trace that the plan rejects.
	Complement bool
	// InitialOnly asks for one that starts at an initial state.
	InitialOnly bool
}

// Term builds the automaton of the traces that are wanted.
func (g Goal) Term(b *Builder, plan *Plan) term.Term {
	if g.Complement {
		return b.Term(plan).Not()
	}
	return b.Term(plan)
}

// A Result is the end of a search. The witness has no trace if there is none.
type Result struct {
	Witness Witness
	// HasStart is false if the model has no initial state, or fairness has left it none.
	HasStart bool
	// MayNotBeShortest is set if it would have cost too much to show that there is no shorter witness.
	MayNotBeShortest bool
	// MayHaveIgnoredPaths is set if the question passes over paths that end, and the back end has not looked for any.
	MayHaveIgnoredPaths bool
	// Unshown, unless nil, is a part of a formula of CTL whose branches the witness leaves out.
	Unshown *ast.Node
}

// A Tally counts some states of a program, and has the first few.
type Tally struct {
	Count    *big.Int
	Examples []system.Valuation
}

// A Census counts the states of a program.
type Census struct{ Reachable, Initial, DeadEnds Tally }

// A Test tells whether a model satisfies a formula.
type Test func(formula *ast.Node) bool

// Variants implements [Solver.Variants], given a function that runs the back end and offers a
// test for emptiness. All variants share one run, and so the automata of their common parts,
// unless each must start afresh because it would multiply the graph by automata of its own.
func Variants(spec Spec, afresh bool, use func(Test), run func(with func(b *Builder, isEmpty func(term.Term) bool))) {
	together := func(use func(Test)) {
		run(func(b *Builder, isEmpty func(term.Term) bool) {
			use(func(n *ast.Node) bool { return isEmpty(b.Term(spec.Subplan(b.Budget, n)).Not()) })
		})
	}
	if !afresh {
		together(use)
		return
	}
	use(func(n *ast.Node) (answer bool) {
		together(func(holds Test) { answer = holds(n) })
		return answer
	})
}
