package query

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/once"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/circuit"
	"github.com/hs2nfa/hs2nfa/internal/engine/compiler"
	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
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
	facts     *circuit.Facts
	// isTooLongToList is by the work that the listing may take.
	isTooLongToList once.Map[int64, bool]
	contest         contest
	cones           cones
	// original, unless nil, is the program that this one adds observers to; see system.Observing.
	original *program
	// isPart is set if this stands in for another program, as its cone of influence or with frozen variables.
	// Its states are then not those that users count.
	isPart bool
}

func newProgram(s *system.System, deadlocks source.Deadlocks, w *warnings) *program {
	return &program{
		system:    s,
		deadlocks: deadlocks,
		warnings:  w,
		facts:     circuit.NewFacts(s, deadlocks),
		contest:   contest{turn: make(chan struct{}, 1)},
	}
}

// A stateSpace is the reachable states of a program, in one back end.
type stateSpace struct {
	engine.Solver
	backend Backend
	// deadEnd describes a reachable state with no successor, if there is one.
	deadEnd string
}

func (p *program) names() *model.Model { return model.NewFragment(p.system, system.StatePart).Model() }

func (p *program) remarks(x *posed) []string { return p.system.Remarks(x.Formula) }

// pose may give the question a program of its own, with frozen variables or observers.
func (p *program) pose(q Question) *posed {
	freezer := system.NewFreezer(p.system)
	q.Formula = compiler.Lower(q.aside().Start(), p.names(), q.Formula, q.Options, freezer)
	if frozen := freezer.System(); frozen != p.system {
		frozen.Compared = frozen.ExpressionsUsing(q.Formula, system.UsesState|system.UsesInput)
		p = newProgram(frozen, p.deadlocks, p.warnings)
		p.isPart = true
	}
	root, part := q.Formula, system.StatePart
	switch {
	case root.Op() == ast.Statement: // Only its fair paths are compiled.
		root = new(ast.Pool).Make(ast.Head{Op: ast.True, Spec: root.Head().Spec})
	case q.isAboutSteps || p.system.Mentions(root).Uses&system.UsesStep != 0:
		q.isAboutSteps = true
		part |= system.InputPart
		if ahead := p.system.ExpressionsUsing(root, system.UsesNext); ahead != nil {
			original := p
			p = newProgram(p.system.Observing(ahead), p.deadlocks, p.warnings)
			p.original = original
		}
	}
	plan := compiler.Compile(q.aside(), model.NewFragment(p.system, part).Model(), root, q.Options)
	return &posed{Question: q, model: p, plan: plan}
}

// solve turns to the listing if the back end leaves the question to that, and to the other back end if the
// one that has won runs out of memory.
func (p *program) solve(x *posed, use func(engine.Solver)) {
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
	if backend == SAT {
		return &stateSpace{Solver: circuit.NewSolver(p.facts, safety.Induction), backend: SAT}
	}
	return p.spaces.Get(q.Job.Start(), cmp.Or(backend, Auto), func() *stateSpace {
		space := p.explore(q, backend)
		if dead := space.DeadEnds(q.Job.Preparation()); dead.Examples != nil {
			space.deadEnd = "{" + text.Clip(p.system.Describe(dead.Examples[0], system.StatePart), 200) + "}"
			if p.isPart {
				dead.Count = nil
			}
			p.warnings.add("dead ends", abort.Must(source.ProgramDeadEnds(p.system, p.deadlocks, dead.Count, dead.Examples[0])))
		}
		return space
	})
}

// find asks the question of its cone of influence if that is worth it, and else of the whole program.
func (p *program) find(x *posed, goal engine.Goal) finding {
	if part, cone := p.coneFor(x, goal); part != nil {
		f := part.findBySATOrStates(part.pose(x.Question), goal)
		if f.Witness.Trace != nil {
			f.Witness = p.widen(x, cone, f.Witness)
		}
		return f
	}
	return p.findBySATOrStates(x, goal)
}

// extreme takes the cone of influence where find would.
func (p *program) extreme(x *posed, least, perState bool) (*posed, engine.Extreme) {
	part, cone := p.coneFor(x, engine.Goal{InitialOnly: true})
	if part == nil {
		return x, x.extremeBySolving(least, perState)
	}
	onCone := part.pose(x.Question)
	extreme := onCone.extremeBySolving(least, perState)
	if extreme.Witness.Trace != nil {
		extreme.Witness = p.widen(x, cone, extreme.Witness)
	}
	return onCone, extreme
}

// explain needs no solver unless the formula can see other branches, so it is the same whatever has found the witness.
func (p *program) explain(x *posed, w engine.Witness) *explain.Explanation {
	if x.solver == nil || !x.plan.SeesBranches() && x.solver.(*stateSpace).backend == SAT {
		return explain.Witness(x.aside(), explicit.NewSolver(), x.plan.Along(w), w)
	}
	return explain.Witness(x.aside(), x.solver, x.plan, w)
}

func (p *program) annotate(x *posed, o *Outcome) {
	x.noteOpenLoop(o)
	o.Definitions = p.system.Mentions(x.Formula).Definitions
	if n := p.system.Netlist(); n != nil {
		cone := p.influence().Cone(x.Job.Start(), p.rootsOf(x), math.MaxInt)
		p.system.Lock()
		// A property of the circuit itself names nothing but its own signal, so all of its cone is shown.
		inputs := n.Leaves(func(v *system.Variable) bool { return cone[v.ID] }, x.Formula.Head().Spec == ast.NoSpec)
		p.system.Unlock()
		o.Definitions = append(o.Definitions,
			slices.DeleteFunc(inputs, func(d *system.Definition) bool { return slices.Contains(o.Definitions, d) })...)
	}
	if x.Formula.Head().Spec != ast.InvarSpec || p.original == nil {
		return
	}
	// An invariant about next values fails on a step, so the witness shows where that leads.
	last := o.Witness.Steps[len(o.Witness.Steps)-1]
	walker := listing.NewWalker(x.Job.Start(), p.system, slices.Repeat([]bool{true}, len(p.system.Variables)))
	if _, next := walker.Step(last, last, nil); next != nil {
		o.Witness = engine.Steps{Path: append(o.Witness.Steps, next), To: len(o.Witness.Steps), Loop: -1}.Witness(x.plan, true)
	}
}

func (p *program) deadEnd(x *posed) string { return x.solver.(*stateSpace).deadEnd }

func (p *program) fairnessAdvice() *option.Message {
	if p.system.Netlist() != nil {
		return option.Sayf("%v", option.Fairness)
	}
	return option.Sayf("FAIRNESS or COMPASSION in the model, or %v,", option.Fairness)
}

func (*program) verdicts() (without, with Verdict) { return Empty, Nonempty }

func (p *program) specs() ([]system.Spec, bool) { return p.system.Specs, true }

// countingWork is what counting the states of a circuit may take unless a back end is asked for. It is some
// tenths of a second.
const countingWork = 1 << 23

func (p *program) summarize(q Question) (Summary, error) {
	s := Summary{System: p.system}
	if p.system.Netlist() == nil || cmp.Or(q.Backend, Auto) != Auto {
		s.Census = p.states(q, q.Backend).Census(q.Job, SummaryExamples)
		return s, nil
	}
	_, encoder := p.explorers(q)
	found, err := abort.Value(func() entry { return encoder.Run(q.aside().Metered(countingWork).Start()) })
	switch {
	case errors.Is(err, budget.ErrLimit):
		return s, nil // The signals are still worth having.
	case err != nil:
		return s, err
	}
	s.Census = found.space.Census(q.Job, SummaryExamples)
	return s, nil
}

// warnOfEndingRuns says so if the constraints of a circuit end every run, as far as a little work shows.
func (p *program) warnOfEndingRuns(x *posed, o *Outcome) {
	if p.system.Netlist() == nil || p.system.Invariants == nil || p.system.LoopDeadEnds {
		return
	}
	if states, ok := p.facts.LongestRun(x.aside().Start(), x.tuning()); ok && states > 0 {
		o.note("%s holds, but the constraints end every run after at most %s", x.shortName(), text.Count(states, "state"))
	}
}
