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

// A Request asks for the automaton of a formula, in the form that users get it. Its methods return an
// error at a limit, at a formula that the format cannot hold, and at a failure to write.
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
// It gives the result its Plan and its Variables, and its Model if the letters are states.
func (r Request) prepare() (a Automaton, err error) {
	q := r.Question
	if r.Subject == nil {
		return r.prepareWithNoModel(), words.RequireAutomaton(q.Formula)
	}
	plan, err := r.Subject.Plan(q)
	if err != nil {
		return a, err
	}
	spec := plan.Spec()
	q.Formula = spec.Source // Its measures have their meaning on this model.
	if r.Letters == States || r.Letters == UsualLetters && spec.World.Model.Program() == nil {
		a.Plan, err = r.Subject.ListedPlan(q)
		a.Model = a.Plan.Spec().World.Model
		return a, err
	}
	a.Variables = variablesOf(q.Job.Start(), spec)
	if q.InitialOnly || q.Formula.Relations()&ast.Outward != 0 {
		a.Plan, err = r.Subject.ListedPlan(q)
		return a, err
	}
	a.Plan = compiler.Compile(q.Job.Job, nil, q.Formula, compiler.Options{Tuning: q.Options.Tuning})
	return a, nil
}

// variablesOf tells how the atoms of a formula depend on each other in its model.
func variablesOf(b *budget.Budget, spec engine.Spec) guard.Variables {
	m := spec.World.Model
	atoms := spec.Source.Names()
	if m.Program() == nil {
		return guard.Observed(b, atoms, m.Len(), func(atom *ast.Node) model.Set { return spec.StatesOf(b, m, atom) })
	}
	s := m.Program().System()
	return guard.Typed(b, atoms, s, func(atom *ast.Node) system.Condition { return abort.Must(s.Predicate(atom, true)) })
}

func (r Request) prepareWithNoModel() (a Automaton) {
	a.Plan = compiler.Compile(r.Question.Job.Job, nil, r.Question.Formula, r.Question.Options)
	a.Variables, _ = guard.Free(r.Question.Job.Start(), a.Plan.Spec().Source.Names())
	return a
}

// Count returns the number of states that Build would give.
func (r Request) Count() (states int, err error) {
	defer abort.Catch(&err)
	a, err := r.prepare()
	if err != nil {
		return 0, err
	}
	if a.Plan.Spec().World.Model == nil {
		return words.Count(r.Question.Job, a.Plan, a.Variables), nil
	}
	a, err = r.build(a)
	if err != nil {
		return 0, err
	}
	return len(a.Edges), nil
}

// Build returns the automaton.
func (r Request) Build() (a Automaton, err error) {
	defer abort.Catch(&err)
	if a, err = r.prepare(); err != nil {
		return a, err
	}
	return r.build(a)
}

// build gives a prepared automaton its states and its letters.
func (r Request) build(a Automaton) (_ Automaton, err error) {
	job, spec := r.Question.Job, a.Plan.Spec()
	if m := a.Model; m != nil {
		a.NFA = explicit.Automaton(job, a.Plan, r.Question.InitialOnly)
		a.Alphabet = Alphabet{Size: m.Len(), Name: func(l nfa.Letter) string { return m.Name(model.State(l)) }}
		a.Reads = func(l nfa.Letter, s model.State) bool { return model.State(l) == s }
		return a, nil
	}
	var guards []string
	if spec.World.Model == nil {
		a.NFA, guards = words.Automaton(job, a.Plan, a.Variables)
	} else if a.NFA, guards, err = overGuards(job, a.Plan, a.Variables, r.Question.InitialOnly); err != nil {
		return a, err
	}
	a.Alphabet = Alphabet{Size: len(guards), Name: func(l nfa.Letter) string { return guards[l] }, AreGuards: true}
	if spec.World.Model != nil {
		sets := map[nfa.Letter]model.Set{}
		a.Reads = func(l nfa.Letter, s model.State) bool {
			if sets[l] == nil {
				sets[l] = spec.StatesOf(budget.Unlimited(), spec.World.Model, a.Guard(l))
			}
			return sets[l].Has(s)
		}
	}
	return a, nil
}

// Guard returns the state predicate of a letter that is a guard. It aborts if that is past a limit of the parser.
func (a Automaton) Guard(l nfa.Letter) *ast.Node {
	return (*ast.Node)(abort.Must(formula.Parse(a.Alphabet.Name(l))))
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
