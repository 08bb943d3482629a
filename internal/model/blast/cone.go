package blast

import (
	"slices"
	"sync"

	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/sat"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A Cone tells, by variable, whether it can influence some expressions. All others are only assigned,
// always have a value that they can take, and have no fault. So they change no path of those inside.
type Cone []bool

// Bits returns the size of the cone's states.
func (c Cone) Bits(s *system.System) int {
	return s.Bits(func(v *system.Variable) bool { return c[v.ID] && !v.Input })
}

// An Influence finds the cones of one system. Goroutines may share it.
type Influence struct {
	system      *system.System
	init, trans []system.Law
	byVariable  [][]system.Law // those that assign each
	// always has what belongs to every cone.
	always []*system.Expr
	totals sync.Map // whether each law is total, as far as that is known
}

// NewInfluence prepares the cones of a system.
func NewInfluence(s *system.System) *Influence {
	f := &Influence{system: s, byVariable: make([][]system.Law, len(s.Variables))}
	f.init, f.trans = s.Laws()
	for _, c := range s.Fairness {
		f.always = append(f.always, c.If.Holds, c.If.Fault, c.Then.Holds, c.Then.Fault)
	}
	for _, l := range slices.Concat(f.init, f.trans) {
		if l.Target == nil {
			f.always = append(f.always, l.Condition.Holds, l.Condition.Fault)
		} else {
			f.byVariable[l.Target.Var.ID] = append(f.byVariable[l.Target.Var.ID], l)
		}
	}
	return f
}

// Cone returns that of some expressions, or nil if its states have more than so many bits.
// It aborts at a limit.
func (f *Influence) Cone(b *budget.Budget, roots []*system.Expr, mostBits int) Cone {
	cone := make(Cone, len(f.system.Variables))
	bits := 0
	var seen system.Memo[bool]
	include := func(stack ...*system.Expr) {
		for len(stack) > 0 && bits <= mostBits {
			e := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if _, isSeen := seen.Get(e); isSeen {
				continue
			}
			b.Spend(2)
			seen.Put(e, true)
			stack = append(stack, e.Args...)
			if v := e.Var; v != nil && !cone[v.ID] {
				cone[v.ID] = true
				if !v.Input {
					bits += v.Bits()
				}
				for _, l := range f.byVariable[v.ID] {
					stack = append(stack, l.Condition.Holds, l.Condition.Fault)
				}
			}
		}
	}
	include(slices.Concat(roots, f.always)...)
	// An assignment that may get stuck or go wrong can end a path, so its variable belongs to every cone.
	decide := totality(b)
	for _, l := range slices.Concat(f.init, f.trans) {
		if l.Target == nil || bits > mostBits || cone[l.Target.Var.ID] {
			continue
		}
		isTotal, isKnown := f.totals.Load(l)
		if !isKnown {
			isTotal, _ = f.totals.LoadOrStore(l, decide(l))
		}
		if !isTotal.(bool) {
			include(l.Target)
		}
	}
	if bits > mostBits {
		return nil
	}
	return cone
}

// totality returns a test for whether an assignment allows a value and has no fault, whatever the other variables are.
func totality(b *budget.Budget) func(system.Law) bool {
	var a assigner
	leaves := map[*system.Expr][]aig.Lit{}
	a = newAssigner(aig.NewCircuit(aig.NewGraph(b)), func(leaf *system.Expr) []aig.Lit {
		if leaves[leaf] == nil {
			leaves[leaf] = a.free(leaf.Var, 0, leaf.Var.Last())
		}
		return leaves[leaf]
	})
	return func(l system.Law) bool {
		if _, value, _ := system.CaseOf(l.Condition.Holds); value != nil && l.Target.Var.Boolean && l.Condition.Fault.IsFalse() {
			return true
		}
		c := a.assign(l.Condition.Holds, l.Target)
		isStuck := a.Or(c.isPossible.Not(), a.encoder.Truth(l.Condition.Fault))
		return isStuck == aig.False || !sat.NewProber(a.Graph).IsPossible(isStuck)
	}
}

// Restrict returns the system with only the variables of the cone. Each other one keeps its number, and has one value.
func (f *Influence) Restrict(c Cone) *system.System {
	s := f.system
	d := *s
	d.Variables = slices.Clone(s.Variables)
	d.Init = nil
	d.Trans = nil
	d.Invariants = nil
	for id, v := range s.Variables {
		if !c[id] {
			d.Variables[id] = &system.Variable{Name: v.Name, ID: v.ID, Range: system.Point(v.At(0)), Input: v.Input, Hidden: true}
		}
	}
	d.Compared = slices.DeleteFunc(slices.Clone(s.Compared), func(e *system.Expr) bool {
		leaves := new(system.Walker).Leaves(system.UsesState|system.UsesStep, e)
		return slices.ContainsFunc(leaves, func(leaf *system.Expr) bool { return !c[leaf.Var.ID] })
	})
	if d.Scheduler != nil && !c[d.Scheduler.ID] {
		d.Scheduler = nil
	}
	isOutside := func(l system.Law) bool { return l.Target != nil && !c[l.Target.Var.ID] }
	init := slices.DeleteFunc(slices.Clone(f.init), isOutside)
	trans := slices.DeleteFunc(slices.Clone(f.trans), isOutside)
	s.Lock()
	defer s.Unlock()
	shift := s.Pool.Shift()
	for _, l := range init {
		if l.IsInvariant {
			d.Always(l.Condition, shift)
		} else {
			d.Init = append(d.Init, l.Condition)
		}
	}
	for _, l := range trans {
		if !l.IsInvariant {
			d.Trans = append(d.Trans, l.Condition)
		}
	}
	return &d
}
