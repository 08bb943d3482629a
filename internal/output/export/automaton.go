package export

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/hs2nfa/hs2nfa/compile"
	"github.com/hs2nfa/hs2nfa/dotout"
	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/kripke"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// A Request asks for the automaton of a formula, in the form that users get it.
type Request struct {
	Model   *kripke.Model // or nil
	Formula *formula.Formula
	Options compile.Options
	From    knfa.From
	// Guards asks for guards as letters, in place of the model's states.
	Guards bool
	// Macros says that a name which a variable is compared with may stand for a number.
	Macros bool
}

// An Automaton is the answer to a request.
type Automaton struct {
	*nfa.NFA
	Alphabet
	// Model is the one whose states are the letters, or nil if they are guards.
	Model *kripke.Model
	// Reads tells whether a letter stands for a state of the request's model. It is
	// nil if the automaton does not depend on one.
	Reads func(nfa.Letter, model.State) bool
	// Variables are those that the guards were simplified by.
	Variables guard.Variables
}

// variables groups the atoms of the formula that depend on each other.
func (r Request) variables(ctx context.Context) (_ guard.Variables, err error) {
	defer abort.Catch(&err)
	b, atoms, m := budget.New(ctx, budget.Limits(r.Options.Limits)), (*ast.Node)(r.Formula).Names(), (*model.Model)(r.Model)
	switch {
	case m == nil && r.Macros:
		return guard.Free(b, atoms).WithoutMixed(), nil
	case m == nil:
		return guard.Free(b, atoms), nil
	case m.Program() != nil:
		return guard.Typed(b, atoms, m.Program().System(), func(atom *ast.Node) system.Condition {
			c, _ := m.Program().System().Predicate(atom, true) // Compile has resolved it.
			return c
		}), nil
	}
	a, err := compile.Compile(ctx, r.Model, r.Formula, r.Options)
	if err != nil {
		return nil, err
	}
	return guard.Observed(b, atoms, m.Len(), func(atom *ast.Node) model.Set { return (*engine.Plan)(a).Spec().StatesOf(b, m, atom) }), nil
}

// ErrNoGuards is the error for a formula that its predicates alone do not decide.
var ErrNoGuards = errors.New("there is no automaton over guards")

// IsOverWords reports whether the automaton does not depend on the model.
func (r Request) IsOverWords() bool {
	return r.Model == nil || r.Guards && r.From == knfa.FromAny && (*ast.Node)(r.Formula).Relations()&ast.Outward == 0
}

// Compile checks the request, and returns the plan of its automaton.
func (r Request) Compile(ctx context.Context) (*engine.Plan, error) {
	var a *knfa.Automaton
	var err error
	if root := (*ast.Node)(r.Formula); r.Model == nil {
		err = cmp.Or(words.RequireNoModel(root), words.RequireInward(root))
	} else {
		a, err = compile.Compile(ctx, r.Model, r.Formula, r.Options)
	}
	if err == nil && r.IsOverWords() {
		a, err = compile.Compile(ctx, (*kripke.Model)(model.AllWords), r.Formula, compile.Options{Semantics: compile.Linear, Limits: r.Options.Limits})
	}
	return (*engine.Plan)(a), err
}

// Count returns the number of states that Build would give.
func (r Request) Count(ctx context.Context, plan *engine.Plan, limits nfa.Limits) (int, error) {
	if r.IsOverWords() {
		variables, err := r.variables(ctx)
		if err != nil {
			return 0, err
		}
		return words.Count(ctx, budget.Limits(limits), plan, variables)
	}
	a, err := r.Build(ctx, plan, limits)
	if err != nil {
		return 0, err
	}
	return len(a.Edges), nil
}

// Build returns the automaton of the plan that Compile gave.
func (r Request) Build(ctx context.Context, plan *engine.Plan, limits nfa.Limits) (Automaton, error) {
	var n *nfa.NFA
	var guards []string
	var reads func(nfa.Letter, model.State) bool
	variables, err := r.variables(ctx)
	switch {
	case err != nil:
	case r.IsOverWords():
		n, guards, err = words.Automaton(ctx, budget.Limits(limits), plan, variables)
	case r.Guards:
		n, guards, err = overGuards(ctx, (*knfa.Automaton)(plan), variables, r.From, limits)
		sets := map[nfa.Letter]model.Set{}
		reads = func(l nfa.Letter, s model.State) bool {
			if sets[l] == nil {
				guard, _ := formula.Parse(guards[l]) // which is written so that it parses
				spec := plan.Spec()
				sets[l] = spec.StatesOf(budget.Unlimited(), spec.Model, (*ast.Node)(guard))
			}
			return sets[l].Has(s)
		}
	default:
		reads = func(l nfa.Letter, s model.State) bool { return model.State(l) == s }
		n, err = (*knfa.Automaton)(plan).Expand(ctx, r.From, limits)
		return Automaton{n, Alphabet{r.Model.NumStates(), func(l nfa.Letter) string { return r.Model.Name(kripke.State(l)) }}, r.Model, reads, nil}, err
	}
	return Automaton{n, Alphabet{len(guards), func(l nfa.Letter) string { return guards[l] }}, nil, reads, variables}, err
}

// Draw writes the automaton in the DOT language.
func (a Automaton) Draw(ctx context.Context, w io.Writer, opts dotout.Options) error {
	if a.Model == nil {
		return dotout.NFA(ctx, w, a.NFA, a.Name, opts)
	}
	return dotout.Automaton(ctx, w, a.NFA, a.Model, opts)
}

// NumEdges returns the number of edges.
func (a Automaton) NumEdges() (edges int) {
	for _, row := range a.Edges {
		edges += len(row)
	}
	return edges
}
