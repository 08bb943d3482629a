package query

import (
	"cmp"
	"math"
	"math/big"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/once"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/race"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/symbolic"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A program is a transition system. Its reachable states are found when a question first needs them.
type program struct {
	system    *system.System
	deadlocks source.Deadlocks
	warnings  *warnings
	spaces    once.Map[Backend, *stateSpace]
	// original, unless nil, is the program that this one adds observers to; see system.Observing.
	original *program
}

// A stateSpace is the reachable states of a program, in one back end.
type stateSpace struct {
	engine.Solver
	backend Backend
	// deadEnd describes a reachable state with no successor, if there is one.
	deadEnd string
}

func (p *program) pose(q Question) *setting {
	q.Formula = compiler.WithDigits(model.NewFragment(p.system, system.StatePart).Model(), q.Formula)
	root, part := q.Formula, system.StatePart
	switch {
	case root.Op() == ast.Statement: // Only its fair paths are compiled.
		root = new(ast.Pool).Make(ast.Head{Op: ast.True, Spec: root.Head().Spec})
	case p.system.Mentions(root).Uses&system.UsesStep != 0:
		part |= system.InputPart
		if ahead := p.system.ExpressionsUsing(root, system.UsesNext); ahead != nil {
			p = &program{system: p.system.Observing(ahead), deadlocks: p.deadlocks, warnings: p.warnings, original: p}
		}
	}
	return &setting{Question: q, kind: p, plan: compiler.Compile(q.aside(), model.NewFragment(p.system, part).Model(), root, q.Options)}
}

func (p *program) solve(x *setting, use func(engine.Solver)) {
	ask := func(space *stateSpace) {
		if x.world().LinearFuture() && x.Formula.Head().Spec == ast.NoSpec && space.deadEnd != "" {
			abort.With(engine.DeadEndError(space.deadEnd))
		}
		use(space)
	}
	first := p.states(x.Question, x.Backend)
	err := abort.Do(func() { ask(first) })
	if err == engine.ErrNeedsListing {
		ask(p.states(x.Question, Explicit))
		return
	}
	if budget.Exhausted(err, budget.Memory) && x.Backend != first.backend {
		for _, other := range []Backend{Explicit, Symbolic} {
			if other != first.backend && abort.Do(func() { ask(p.states(x.Question, other)) }) == nil {
				return
			}
		}
	}
	abort.On(err)
}

// states returns the reachable states in a back end, and warns of dead ends or refuses them.
func (p *program) states(q Question, backend Backend) *stateSpace {
	if p.original != nil {
		p.original.states(q, backend) // Its faults are the ones to report.
	}
	return p.spaces.Get(q.Start(), cmp.Or(backend, Auto), func() *stateSpace {
		space := explore(q.aside(), p.system, backend, q.tuning())
		if dead := space.DeadEnds(q.Preparation()); dead.Examples != nil {
			space.deadEnd = "{" + text.Clip(p.system.Describe(dead.Examples[0], system.StatePart), 200) + "}"
			p.warnings.add("dead ends", abort.Must(source.ProgramDeadEnds(p.system, p.deadlocks, dead.Count, dead.Examples[0])))
		}
		return space
	})
}

// explore finds the reachable states of a system. Under Auto the back ends race for them.
func explore(job budget.Job, s *system.System, backend Backend, tuning *engine.Tuning) *stateSpace {
	b := job.Start()
	b.Where = func() string { return "while dividing the steps of " + text.Visible(s.Name) }
	moves := s.Moves(b, tuning.Moves)
	var diagrams *symbolic.Model
	lister := race.Entrant[*stateSpace]{
		Run: func(b *budget.Budget) *stateSpace {
			return &stateSpace{Solver: explicit.NewProgramSolver(listing.List(b, s, moves, tuning.Listing)), backend: Explicit}
		},
		HeadStart: tuning.HeadStart, Rate: tuning.ListingPerStep, MostWork: max(tuning.MostListing, 1),
		LeastWork: func(*stateSpace) int64 {
			work := new(big.Int).Mul(diagrams.Count(), big.NewInt(int64(listing.LeastWork+len(moves))))
			if !work.IsInt64() {
				return math.MaxInt64
			}
			return work.Int64()
		},
	}
	encoder := race.Entrant[*stateSpace]{Run: func(b *budget.Budget) *stateSpace {
		diagrams = symbolic.Build(b, s, moves, tuning.SymbolicTuning)
		return &stateSpace{Solver: symbolic.NewSolver(diagrams), backend: Symbolic}
	}}
	switch backend {
	case Explicit:
		return lister.Run(job.Start())
	case Symbolic:
		return encoder.Run(job.Start())
	}
	return race.Run(job.Start, lister, encoder)
}

func (p *program) explain(x *setting, w engine.Witness) *explain.Explanation {
	return explain.Witness(x.aside(), x.solver, x.plan, w)
}

func (p *program) annotate(x *setting, o *Outcome) {
	o.Definitions = p.system.Mentions(x.Formula).Definitions
	if x.Formula.Head().Spec != ast.InvarSpec || p.original == nil {
		return
	}
	// An invariant about next values fails on a step, so the witness shows where that leads.
	if next := listing.Successor(x.Start(), p.system, o.Steps[len(o.Steps)-1]); next != nil {
		o.Witness = engine.Steps{Path: append(o.Steps, next), To: len(o.Steps), Loop: -1}.Witness(x.plan, true)
	}
}

func (p *program) deadEnd(x *setting) string { return x.solver.(*stateSpace).deadEnd }

func (*program) fairnessAdvice() *option.Message {
	return option.Sayf("FAIRNESS or COMPASSION in the model, or %v,", option.Fairness)
}

func (*program) verdicts() (without, with Verdict) { return Empty, Nonempty }

func (p *program) specs() ([]system.Spec, bool) { return p.system.Specs, true }

func (p *program) summarize(q Question) Summary {
	return Summary{System: p.system, Census: p.states(q, q.Backend).Census(q.Job, SummaryExamples)}
}

// witnessOf reads states such as "n=0, b=TRUE", between semicolons.
func (p *program) witnessOf(x *setting, written string) engine.Witness {
	names := namesIn(written, func(written string) []string {
		return strings.Split(strings.TrimSuffix(strings.TrimSpace(written), ";"), ";")
	})
	steps, evaluator := engine.Steps{To: len(names), Loop: -1}, system.Evaluator{System: p.system}
	for i, name := range names {
		values, err := p.system.Parse(name, x.world().Model.Program().Part())
		if err != nil {
			abort.With(option.Sayf("in the state %s of the trace, %v", text.Clip(text.Quote(name), 70), err))
		}
		steps.Path = append(steps.Path, values)
		switch {
		case i == 0 && x.world().LinearPast() && !evaluator.At(values, nil).Satisfies(p.system.Init):
			abort.With(errNoHistory)
		case i > 0 && x.world().HasInputs() && !p.allowsStep(steps.Path[i-1], values):
			abort.With(model.NoEdgeError(strings.TrimSpace(names[i-1]), strings.TrimSpace(name)))
		}
	}
	return steps.Witness(x.plan, false)
}

// allowsStep checks a step with its inputs, since a back end may merge inputs that the formula
// does not tell apart. Whether a self-loop is that of a dead end is left to the back end.
func (p *program) allowsStep(from, to system.Valuation) bool {
	isLoop := p.system.LoopDeadEnds && p.system.Describe(from, system.StatePart) == p.system.Describe(to, system.StatePart)
	return isLoop || (&system.Evaluator{System: p.system}).At(from, to).Satisfies(p.system.Trans)
}
