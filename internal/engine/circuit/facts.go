package circuit

import (
	"slices"
	"sync/atomic"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/ctl"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/model/blast"
	"github.com/hs2nfa/hs2nfa/internal/model/source"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Facts holds what has been proved of a program. Goroutines may share it.
type Facts struct {
	system              *system.System
	deadlocks           source.Deadlocks
	faultless, deadEnds fact
	longestRun          atomic.Pointer[int]
}

// NewFacts returns those of a program of which nothing is known yet.
func NewFacts(s *system.System, deadlocks source.Deadlocks) *Facts {
	return &Facts{system: s, deadlocks: deadlocks}
}

// A fact is found once. Each question is charged for it all the same, so that no race depends on the order of
// the questions.
type fact struct{ known atomic.Pointer[finding] }

type finding struct {
	state system.Valuation
	work  int64
}

// get returns the state that shows the fact false, or nil. It calls find the first time.
func (f *fact) get(b *budget.Budget, find func() system.Valuation) system.Valuation {
	if known := f.known.Load(); known != nil {
		b.Spend(int(known.work))
		return known.state
	}
	before := b.Spent()
	state := find()
	f.known.Store(&finding{state, b.Spent() - before})
	return state
}

// reach returns a path to the bad state of a machine, or nil.
func reach(m *blast.Machine, bad aig.Lit, needsStep bool, tuning *engine.Tuning) (path []system.Valuation) {
	if bad == aig.False {
		return nil
	}
	c := m.Reaching(bad, needsStep)
	for _, values := range c.Simulate(safety.Search{Tuning: tuning.Safety}.Run(c).Witness) {
		path = append(path, m.Valuation(values))
	}
	return path
}

var errLoops = cannot("a model whose dead ends get loops")

// prepare reports the faults of the program and of the formula, and its dead ends where those change the
// question. It does so by aborting.
func (f *Facts) prepare(b *budget.Budget, plan *engine.Plan, formula *ast.Node) {
	s, spec := f.system, plan.Spec()
	f.faultless.get(b, func() system.Valuation {
		f.refuseFaults(b, spec.World.Tuning)
		return nil
	})
	conditions := plan.Conditions()
	if formula.Op() == ast.Statement {
		for _, predicate := range ctl.Predicates(formula.Arg()) {
			conditions = append(conditions, abort.Must(s.Predicate(predicate, true)))
		}
	}
	for _, c := range conditions {
		if c.Fault.IsFalse() {
			continue
		}
		m := blast.NewMachine(b, s, false)
		if path := reach(m, m.Truth(c.Fault), c.Moment() == system.OnStep, spec.World.Tuning); path != nil {
			abort.With(s.At(path[len(path)-1], nil).Blame(c.Fault, c.Moment()))
		}
	}
	isLinear := spec.World.LinearFuture() && formula.Head().Spec == ast.NoSpec && spec.Source.Head().Spec == ast.NoSpec
	if !isLinear && !s.LoopDeadEnds && f.deadlocks != source.RefuseDeadlocks {
		return
	}
	switch dead := f.deadEnd(b, spec.World.Tuning); {
	case dead == nil:
		return
	case s.LoopDeadEnds:
		abort.With(errLoops)
	case f.deadlocks == source.RefuseDeadlocks:
		_, refusal := source.ProgramDeadEnds(s, f.deadlocks, nil, dead)
		abort.On(refusal)
	default:
		abort.With(deadEndError(s, dead))
	}
}

func deadEndError(s *system.System, state system.Valuation) error {
	return engine.DeadEndError("{" + text.Clip(s.Describe(state, system.StatePart), 200) + "}")
}

// refuseFaults aborts if a fault of the program can be reached, such as a value out of range. It names the one
// on the last step of a shortest run.
func (f *Facts) refuseFaults(b *budget.Budget, tuning *engine.Tuning) {
	s := f.system
	if !slices.ContainsFunc(slices.Concat(s.Init, s.Trans), func(c system.Condition) bool { return !c.Fault.IsFalse() }) {
		return
	}
	m := blast.NewMachine(b, s, true)
	path := reach(m, m.Fault, false, tuning)
	if path == nil {
		return
	}
	x := s.At(path[0], path[0])
	conditions := s.Init
	moment := system.Initially
	if n := len(path); n > 1 {
		x = x.At(path[n-2], path[n-1])
		conditions = s.Trans
		moment = system.OnStep
	}
	at := slices.IndexFunc(conditions, func(c system.Condition) bool { return x.Holds(c.Fault) })
	abort.With(x.Blame(conditions[at].Fault, moment))
}

// deadEnd returns a reachable state with no step, or nil.
//
// It keeps some choices of the inputs, and looks for a state in which none of them gives a step. If
// another choice does, that is added. Most programs have no constraint, and so need no search at all.
func (f *Facts) deadEnd(b *budget.Budget, tuning *engine.Tuning) system.Valuation {
	return f.deadEnds.get(b, func() system.Valuation {
		m := blast.NewMachine(b, f.system, false)
		goesOn, choices := m.GoesOn()
		prober := sat.NewProber(m.Graph)
		isStuck := m.Fixing(goesOn, choices, func(aig.Lit) bool { return false }).Not()
		for {
			path := reach(m, isStuck, false, tuning)
			if path == nil {
				return nil
			}
			state := path[len(path)-1]
			if !prober.IsPossible(append(m.Spelling(state, system.StatePart), goesOn)...) {
				return state
			}
			isStuck = m.And(isStuck, m.Fixing(goesOn, choices, prober.Value).Not())
		}
	})
}

// endingWork is what LongestRun may take. It is some hundredths of a second.
const endingWork = 1 << 22

// LongestRun returns the number of states after which the constraints have ended every run. It is not ok if a
// little work does not show that they do.
func (f *Facts) LongestRun(b *budget.Budget, tuning *engine.Tuning) (states int, ok bool) {
	if f.longestRun.Load() == nil {
		found := -1
		c := blast.NewMachine(b, f.system, false).Reaching(aig.False, false)
		safety.Within(b, endingWork, func() {
			if frames, ends := safety.LongestRun(c, tuning.Safety); ends {
				found = frames
			}
		})
		f.longestRun.Store(&found)
	}
	states = *f.longestRun.Load()
	return states, states >= 0
}
