package explicit

import (
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/once"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/ctl"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Solver answers questions about the model of a plan, whose states are all there.
type Solver struct{ engine.Unable }

// NewSolver returns the solver, which serves every such model.
func NewSolver() Solver {
	return Solver{engine.Unable{Err: &engine.CannotError{Reason: "this needs an SMV model"}}}
}

// Shortest implements [engine.Solver], as do the other exported methods.
func (Solver) Shortest(job engine.Job, plan *engine.Plan, goal engine.Goal) (r engine.Result) {
	Run(job, plan, func(e *Backend) { r = e.result(e.Shortest(goal.Term(e.builder, plan), goal.InitialOnly)) })
	return r
}

func (Solver) Variants(job engine.Job, plan *engine.Plan, use func(engine.Test)) {
	spec := plan.Spec()
	addsMonitors := spec.World.LinearPast() && spec.Source.Relations()&ast.Past != 0
	engine.Variants(spec, addsMonitors, use, func(with func(*engine.Builder, func(term.Term) bool)) {
		Run(job, plan, func(e *Backend) {
			with(e.builder, func(t term.Term) bool { return e.Shortest(t, true).Trace == nil })
		})
	})
}

func (Solver) Along(job engine.Job, plan *engine.Plan, w engine.Witness, use func(engine.Paths, []model.State)) {
	Run(job, plan.WithBranchingFuture(), func(e *Backend) { use(e, w.Path()) })
}

func (Solver) Listed(_ engine.Job, plan *engine.Plan) *model.Model { return plan.Spec().World.Model }

// A ProgramSolver answers questions about a program on the list of its reachable states.
type ProgramSolver struct {
	states     *model.Model
	fairStates once.Map[engine.FairnessKey, model.Set] // for CTL
}

// NewProgramSolver returns the solver for a model that package listing has made.
func NewProgramSolver(states *model.Model) *ProgramSolver { return &ProgramSolver{states: states} }

// String implements [engine.Solver], as do the other exported methods.
func (s *ProgramSolver) String() string { return "explicit, on " + text.Count(s.states.Len(), "state") }

// view returns the model on which a plan is run. Its states are pairs of a state and an input
// if the formula is about steps, or if a lasso must show that it is fair on the inputs. Inputs on
// which all predicates agree are merged. That keeps the paths but not the branching, so it is
// not done if the formula can see branches, or if exact is set.
func (s *ProgramSolver) view(job engine.Job, plan *engine.Plan, exact bool) *model.Model {
	s.reportFaultsInStates(job, plan)
	spec := plan.Spec()
	world := spec.World
	onSteps := world.Fairness.OnSteps()
	lassoNeedsInputs := !exact && world.LinearFuture() && onSteps != nil
	if !world.HasInputs() && !lassoNeedsInputs {
		return s.states
	}
	observed := append(world.Model.Program().System().ExpressionsUsing(spec.Source, system.UsesInput), onSteps...)
	seesBranches := !world.LinearFuture() && spec.Source.Relations()&ast.Outward != 0
	return listing.Steps(job.Preparation().Start(), s.states, listing.View{Observed: observed, AllInputs: exact || seesBranches})
}

// listed returns the plan on its view, where the plain Solver can answer.
func (s *ProgramSolver) listed(job engine.Job, plan *engine.Plan) *engine.Plan {
	return plan.On(s.view(job, plan, false))
}

// reportFaultsInStates looks at the states themselves, since a dead end is in no pair of a state and an input.
func (s *ProgramSolver) reportFaultsInStates(job engine.Job, plan *engine.Plan) {
	b := job.Preparation().Start()
	never := s.states.Program().System().Pool.False
	for _, c := range plan.Conditions() {
		if !c.Fault.IsFalse() && c.Moment() == system.InState {
			s.states.Satisfying(b, system.Condition{Holds: never, Fault: c.Fault})
		}
	}
}

func (s *ProgramSolver) Shortest(job engine.Job, plan *engine.Plan, goal engine.Goal) engine.Result {
	result := NewSolver().Shortest(job, s.listed(job, plan), goal)
	return withValuations(job, plan, result, goal.InitialOnly)
}

func (s *ProgramSolver) Extreme(job engine.Job, plan *engine.Plan, o engine.Objective) engine.Extreme {
	x := NewSolver().Extreme(job, s.listed(job, plan), o)
	x.Result = withValuations(job, plan, x.Result, true)
	return x
}

func (s *ProgramSolver) Reach(job engine.Job, plan *engine.Plan, t engine.Threshold) engine.Result {
	result := NewSolver().Reach(job, s.listed(job, plan), t)
	return withValuations(job, plan, result, t.Goal.InitialOnly)
}

// withValuations turns a witness among the listed states into one of the program, with the inputs of its steps.
func withValuations(job engine.Job, plan *engine.Plan, r engine.Result, isInitial bool) engine.Result {
	w := r.Witness
	steps := engine.Steps{From: len(w.History), To: len(w.History) + len(w.Trace), Loop: -1}
	if w.Cycle != nil {
		steps.Loop = steps.To + len(w.Stem)
	}
	if w.Trace != nil {
		steps.Path = listing.Path(job.Start(), w.Model, w.Path(), steps.Loop)
	}
	r.Witness = steps.Witness(plan, isInitial)
	return r
}

func (s *ProgramSolver) Variants(job engine.Job, plan *engine.Plan, use func(engine.Test)) {
	NewSolver().Variants(job, s.listed(job, plan), use)
}

func (s *ProgramSolver) Along(job engine.Job, plan *engine.Plan, w engine.Witness, use func(engine.Paths, []model.State)) {
	plan = plan.WithBranchingFuture()
	m := s.view(job, plan, false)
	path := make([]model.State, len(w.Steps))
	for i, values := range w.Steps {
		var isReachable bool
		path[i], isReachable = m.Program().Find(values)
		if !isReachable {
			abort.With(option.Sayf("the state %s of the trace is not reachable", text.Clip(text.Quote(w.Model.Name(w.Path()[i])), 70)))
		}
	}
	abort.On(m.RequirePath(path))
	Run(job, plan.On(m), func(e *Backend) { use(e, path) })
}

func (s *ProgramSolver) RefuteCTL(job engine.Job, plan *engine.Plan, formula *ast.Node) engine.Result {
	s.reportFaultsInStates(job, plan)
	world := plan.On(s.states).Spec().World
	return ctl.Refute(job, plan, formula, func(b *budget.Budget) (ctl.Structure[model.Set], model.Set) {
		sets := NewSets(b, world)
		fair := s.fairStates.Get(b, world.FairnessKey(), func() model.Set {
			all := sets.Not(bitset.New[State](s.states.Len()))
			return sets.Always(all)
		})
		return sets, fair
	})
}

func (s *ProgramSolver) tally(states []model.State, examples int) engine.Tally {
	t := engine.Tally{Count: big.NewInt(int64(len(states)))}
	for _, state := range states[:min(len(states), examples)] {
		t.Examples = append(t.Examples, s.states.Valuation(state))
	}
	return t
}

func (s *ProgramSolver) Census(_ engine.Job, examples int) engine.Census {
	reachable := engine.Tally{Count: big.NewInt(int64(s.states.Len()))}
	return engine.Census{
		Reachable: reachable,
		Initial:   s.tally(s.states.Init(), examples),
		DeadEnds:  s.tally(s.states.DeadEnds(), examples),
	}
}

func (s *ProgramSolver) DeadEnds(engine.Job) engine.Tally { return s.tally(s.states.DeadEnds(), 1) }

func (s *ProgramSolver) Listed(job engine.Job, plan *engine.Plan) *model.Model {
	return s.view(job, plan, true)
}
