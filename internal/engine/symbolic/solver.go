package symbolic

import (
	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/once"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/ctl"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A Solver answers questions about a program on its decision diagrams.
type Solver struct {
	model *Model
	// worlds has the model as each kind of fairness leaves it.
	worlds once.Map[worldKey, *Model]
}

type worldKey struct {
	fairness   engine.FairnessKey
	withInputs bool
}

// NewSolver returns the solver for a model that Build has given.
func NewSolver(m *Model) *Solver { return &Solver{model: m} }

// String implements [engine.Solver], as do the other exported methods.
func (s *Solver) String() string {
	return "symbolic; the reachable states took " + s.model.Statistics.String()
}

// modelFor returns the model for the world of a plan.
func (s *Solver) modelFor(job engine.Job, plan *engine.Plan) *Model {
	b := job.Preparation().Start()
	w := plan.Spec().World
	if w.Fairness != nil && w.Fairness.Conditions == nil && !s.model.hasDeadEnds() {
		w.Fairness = nil // Every path goes on for ever, so there is nothing to cut away.
	}
	key := worldKey{w.FairnessKey(), w.HasInputs()}
	return s.worlds.Get(b, key, func() *Model { return s.model.under(b, w, key.withInputs) })
}

func (s *Solver) Census(job engine.Job, examples int) engine.Census {
	return s.model.census(job.Start(), examples)
}

func (s *Solver) DeadEnds(job engine.Job) engine.Tally {
	if !s.model.hasDeadEnds() {
		return engine.Tally{}
	}
	return s.Census(job, 1).DeadEnds
}

func (s *Solver) Shortest(job engine.Job, plan *engine.Plan, goal engine.Goal) engine.Result {
	m := s.modelFor(job, plan)
	var steps engine.Steps
	m.run(job, plan, func(x *backend) { steps, _ = x.shortest(goal.Term(x.builder, plan), goal.InitialOnly, true) })
	return engine.Result{Witness: steps.Witness(plan, goal.InitialOnly), HasStart: m.init != none}
}

func (s *Solver) Variants(job engine.Job, plan *engine.Plan, use func(holds engine.Test)) {
	m := s.modelFor(job, plan)
	spec := plan.Spec()
	used := spec.Source.Relations()
	addsBits := spec.World.LinearPast() && used&ast.Past != 0 || spec.World.LinearFuture() && used&ast.Future != 0
	engine.Variants(spec, addsBits, use, func(with func(*engine.Builder, func(term.Term) bool)) {
		m.run(job, plan, func(x *backend) {
			with(x.builder, func(t term.Term) bool {
				_, found := x.shortest(t, true, false)
				return !found
			})
		})
	})
}

func (s *Solver) Along(job engine.Job, plan *engine.Plan, w engine.Witness, use func(engine.Paths, []model.State)) {
	s.modelFor(job, plan).run(job, plan.WithBranchingFuture(), func(x *backend) {
		fragment := model.NewFragment(x.model.system, plan.Spec().World.Model.Program().Part())
		p := &paths{x: x, fragment: fragment, lifted: map[lifting]engine.Position{}}
		use(p, p.fragment.AddPath(w.Steps, x.builder.World.LinearPast()))
	})
}

func (s *Solver) RefuteCTL(job engine.Job, plan *engine.Plan, formula *ast.Node) engine.Result {
	m := s.modelFor(job, plan)
	return ctl.Refute(job, plan, formula, func(b *budget.Budget) (ctl.Structure[Set], Set) {
		return &Sets{m.open(b)}, everything
	})
}

func (s *Solver) Listed(engine.Job, *engine.Plan) *model.Model {
	panic(abort.Signal(engine.ErrNotListed))
}
