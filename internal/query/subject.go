// Package query takes a question about a model to its answer. It compiles the formula, finds
// a back end, and adds to the verdict what people need: a readable witness, an explanation,
// vacuity and notes. Package emptiness is its public face.
//
// A [Subject] poses each [Question], and its kind of model then finds the answer: see file.go, program.go and
// words.go. A limit, or an error in the formula or the model, may show only deep in a search, and so aborts
// the work inside this package. Each method of a Subject catches that, and returns it as an error.
package query

import (
	"errors"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Backend chooses the solver for a program. The zero Backend is Auto.
type Backend string

const (
	Auto     Backend = "auto"
	Explicit Backend = "explicit"
	Symbolic Backend = "symbolic"
	SAT      Backend = "sat"
)

// A Question is a formula, and how to take it.
type Question struct {
	Job     engine.Job
	Options compiler.Options
	// Name stands for the formula in notes.
	Name    string
	Formula *ast.Node
	Backend Backend
	// InitialOnly keeps the traces that start at an initial state.
	InitialOnly bool
	// IsSemanticsChosen is set if the semantics was asked for, and is not just the default.
	IsSemanticsChosen bool
	Explain           bool
	// Blame asks at which position a formula of LTL is decided.
	Blame   bool
	Vacuity Effort

	// parts is the number of parts of the conjunction that this question is one of, or 0.
	parts int
	// isAboutSteps is set if that conjunction names an input, although this part may not.
	isAboutSteps bool
}

// A Subject is what questions are asked about. It keeps what they have in common, such as the
// reachable states of a program. Goroutines may share it.
type Subject struct {
	kind     kind
	warnings *warnings
}

// A kind is all that differs between a model whose states are listed in its file, a program,
// and the set of all words. Its methods abort at a limit, and at an error in compiling or searching.
type kind interface {
	// names returns a model that has the names and types of this one, though perhaps no states. It is nil for no model.
	names() *model.Model
	// pose compiles a question. It looks for no states, so that a misspelt name is reported at once.
	pose(Question) *posed
	// solve calls use with a solver for a question, and again with another if the first runs out of memory.
	solve(x *posed, use func(engine.Solver))
	// find looks for a shortest trace for a goal.
	find(x *posed, goal engine.Goal) finding
	// extreme finds that of the measure in a question that Measure has posed. It also returns the question that
	// was solved, as find does.
	extreme(x *posed, least, perState bool) (*posed, engine.Extreme)
	// evaluate gives the truth of a formula on a trace that a user has written.
	evaluate(q Question, written string) (*Outcome, error)
	// explain explains the value of the formula on a witness.
	explain(x *posed, w engine.Witness) *explain.Explanation
	// annotate adds what people need to follow the witness of an outcome.
	annotate(x *posed, o *Outcome)
	// remarks tells of the constants in the formula that its variables cannot reach.
	remarks(x *posed) []string
	// deadEnd describes a reachable state with no successor, or is empty if there is none.
	deadEnd(x *posed) string
	// fairnessAdvice says how fairness can be assumed.
	fairnessAdvice() *option.Message
	// verdicts returns the words for finding no trace that satisfies a formula, and for finding one.
	verdicts() (without, with Verdict)
	// These three serve the methods of Subject with like names.
	summarize(q Question) (Summary, error)
	randomRun(*budget.Budget, *rand.Rand) (Run, error)
	specs() (list []system.Spec, canHaveAny bool)
}

// A posed question is one that has been compiled for a model.
type posed struct {
	Question
	// model answers it. That may be a stand-in for the subject's own, such as a cone of influence.
	model kind
	plan  *engine.Plan
	// solver is the back end that has answered, once one has.
	solver engine.Solver
}

func (x *posed) world() engine.World { return x.plan.Spec().World }

// aside returns the job for work beside the main computation, which statistics leave out.
func (x *posed) aside() engine.Job { return x.Job.Preparation() }

// New returns the subject for a model that package format has read with the given policy.
func New(m *model.Model, deadlocks source.Deadlocks) *Subject {
	w := &warnings{list: slices.Clone(m.Warnings())}
	if m.Program() != nil {
		return &Subject{newProgram(m.Program().System(), deadlocks, w), w}
	}
	return &Subject{file{m}, w}
}

// Assuming returns the subject with only the states of a program that satisfy a predicate.
func (s *Subject) Assuming(predicate *ast.Node) (*Subject, error) {
	p, isProgram := s.kind.(*program)
	if !isProgram || !predicate.IsPredicate() {
		return nil, errors.New("an assumption is a state predicate, about an SMV model or a circuit")
	}
	c, err := p.system.Predicate(predicate, false)
	if err != nil {
		return nil, err
	}
	return &Subject{kind: newProgram(p.system.Assuming(c), p.deadlocks, s.warnings), warnings: s.warnings}, nil
}

// AllWords returns the subject whose traces are all finite words of sets of propositions.
func AllWords() *Subject { return &Subject{allWords{}, new(warnings)} }

// Specs returns the model's own specifications, and whether its format can have any.
func (s *Subject) Specs() (list []system.Spec, canHaveAny bool) { return s.kind.specs() }

// warnings collects what is odd about a model, each thing once.
type warnings struct {
	mu   sync.Mutex
	list []*option.Message
	// topics has those that were found after the reading.
	topics map[string]bool
}

func (w *warnings) add(topic string, m *option.Message) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.topics == nil {
		w.topics = map[string]bool{}
	}
	if !w.topics[topic] {
		w.topics[topic] = true
		w.list = append(w.list, m)
	}
}

// Warnings returns what has been found odd about the model so far. The list only ever grows.
func (s *Subject) Warnings() []*option.Message {
	s.warnings.mu.Lock()
	defer s.warnings.mu.Unlock()
	return slices.Clone(s.warnings.list)
}

// A Summary is what there is to tell of a model: either the model itself, or the census of a program.
// That of a circuit has no counts if they would take long.
type Summary struct {
	Model  *model.Model
	System *system.System
	Census engine.Census
}

// SummaryExamples is the number of initial states, and of dead ends, that the summary of a program has.
const SummaryExamples = 10

// Summarize counts the states of the model. The question needs no formula.
func (s *Subject) Summarize(q Question) (_ Summary, err error) {
	defer abort.Catch(&err)
	return s.kind.summarize(q)
}

// Plan compiles a question. For a program, the plan's model has no states.
func (s *Subject) Plan(q Question) (_ *engine.Plan, err error) {
	defer abort.Catch(&err)
	return s.kind.pose(q).plan, nil
}

// ListedPlan is Plan with all states of the model listed, as the formula needs to see them.
func (s *Subject) ListedPlan(q Question) (_ *engine.Plan, err error) {
	defer abort.Catch(&err)
	if q.Backend != Symbolic && q.Backend != SAT {
		q.Backend = Explicit
	}
	x := s.kind.pose(q)
	var m *model.Model
	x.model.solve(x, func(solver engine.Solver) { m = solver.Listed(x.aside(), x.plan) })
	if m.Len() == 0 {
		return nil, errors.New("the model has no initial state")
	}
	return x.plan.On(m), nil
}

// Listed returns the model with all its states, for writing it in another format.
func (s *Subject) Listed(q Question) (*model.Model, error) {
	q.Formula = new(ast.Pool).Apply(ast.True)
	plan, err := s.ListedPlan(q)
	if err != nil {
		return nil, err
	}
	world := plan.Spec().World
	if world.Fairness != nil {
		name := world.Model.Program().System().Name
		s.warnings.add("fairness", option.Sayf("%s has conditions of fairness, which the other formats do not hold", name))
	}
	return world.Model, nil
}
