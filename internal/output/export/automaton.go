package export

import (
	"errors"
	"io"

	"github.com/hs2nfa/hs2nfa/formula"
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/words"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/output/picture"
	"github.com/hs2nfa/hs2nfa/internal/query"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// Letters says what the edges of an automaton read.
type Letters string

const (
	// UsualLetters are guards for a program or with no model, and states for any other model.
	UsualLetters Letters = ""
	States       Letters = "states"
	Guards       Letters = "guards"
)

// A Request asks for the automaton of a formula, in the form that users get it. Its methods
// abort at a limit, at a formula that the format cannot hold, and at a failure to write.
type Request struct {
	Question query.Question
	// Subject is nil if there is no model.
	Subject *query.Subject
	Letters Letters
}

// An Automaton is the answer to a request.
type Automaton struct {
	*nfa.NFA
	Alphabet Alphabet
	// Plan is what it was built from. That has no model if the automaton does not depend on one.
	Plan *engine.Plan
	// Model is the one whose states are the letters, or nil if they are guards.
	Model *model.Model
	// Reads tells whether a letter stands for a state of the plan's model, if it has one.
	Reads func(nfa.Letter, model.State) bool
	// Variables are those that the guards were simplified by.
	Variables guard.Variables
}

// ErrNoGuards is the error for a formula that its predicates alone do not decide.
var ErrNoGuards = errors.New("there is no automaton over guards")

// prepare compiles the formula, and lists the states of a program only if the automaton depends on them.
func (r Request) prepare() (a Automaton, overStates bool) {
	if r.Subject == nil {
		a = r.prepareWithNoModel()
		abort.On(words.RequireAutomaton(r.Question.Formula))
		return a, false
	}
	b := r.Question.Job.Start()
	spec := r.Subject.Plan(r.Question).Spec()
	program := spec.World.Model.Program()
	r.Question.Formula = spec.Source // Its measures have their meaning on this model.
	atoms := r.Question.Formula.Names()
	switch {
	case r.Letters == States || r.Letters == UsualLetters && program == nil:
		return Automaton{Plan: r.Subject.ListedPlan(r.Question)}, true
	case program == nil:
		a.Variables = guard.Observed(b, atoms, spec.World.Model.Len(),
			func(atom *ast.Node) model.Set { return spec.StatesOf(b, spec.World.Model, atom) })
	default:
		a.Variables = guard.Typed(b, atoms, program.System(), func(atom *ast.Node) system.Condition {
			return abort.Must(program.System().Predicate(atom, true))
		})
	}
	if r.Question.InitialOnly || r.Question.Formula.Relations()&ast.Outward != 0 {
		a.Plan = r.Subject.ListedPlan(r.Question)
	} else {
		a.Plan = compiler.Compile(r.Question.Job.Job, nil, r.Question.Formula, compiler.Options{Tuning: r.Question.Options.Tuning})
	}
	return a, false
}

func (r Request) prepareWithNoModel() (a Automaton) {
	a.Plan = compiler.Compile(r.Question.Job.Job, nil, r.Question.Formula, r.Question.Options)
	a.Variables, _ = guard.Free(r.Question.Job.Start(), a.Plan.Spec().Source.Names())
	return a
}

// Count returns the number of states that Build would give.
func (r Request) Count() int {
	a, overStates := r.prepare()
	if a.Plan.Spec().World.Model == nil {
		return words.Count(r.Question.Job, a.Plan, a.Variables)
	}
	return len(r.build(a, overStates).Edges)
}

// Build returns the automaton.
func (r Request) Build() Automaton { return r.build(r.prepare()) }

func (r Request) build(a Automaton, overStates bool) Automaton {
	spec := a.Plan.Spec()
	var guards []string
	switch {
	case overStates:
		a.NFA = explicit.Automaton(r.Question.Job, a.Plan, r.Question.InitialOnly)
		a.Model = spec.World.Model
		a.Alphabet = Alphabet{Size: a.Model.Len(), Name: func(l nfa.Letter) string { return spec.World.Model.Name(model.State(l)) }}
		a.Reads = func(l nfa.Letter, s model.State) bool { return model.State(l) == s }
		return a
	case spec.World.Model == nil:
		a.NFA, guards = words.Automaton(r.Question.Job, a.Plan, a.Variables)
	default:
		a.NFA, guards = overGuards(r.Question.Job, a.Plan, a.Variables, r.Question.InitialOnly)
		sets := map[nfa.Letter]model.Set{}
		a.Reads = func(l nfa.Letter, s model.State) bool {
			if sets[l] == nil {
				sets[l] = spec.StatesOf(budget.Unlimited(), spec.World.Model, (*ast.Node)(abort.Must(formula.Parse(guards[l]))))
			}
			return sets[l].Has(s)
		}
	}
	a.Alphabet = Alphabet{Size: len(guards), Name: func(l nfa.Letter) string { return guards[l] }, AreGuards: true}
	return a
}

// Draw writes the automaton in the DOT language.
func (a Automaton) Draw(b *budget.Budget, w io.Writer, title string) error {
	letter := a.Alphabet.Name
	if a.Model != nil {
		letter = picture.StatesAsLetters(a.Model)
	}
	return picture.Automaton(b, w, a.NFA, letter, title)
}

// NumEdges returns the number of edges.
func (a Automaton) NumEdges() (edges int) {
	for _, row := range a.Edges {
		edges += len(row)
	}
	return edges
}
