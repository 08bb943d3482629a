package smv

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// An assignment says that a variable takes one of the values of an expression:
// at first, on a step of a process, or always.
type assignment struct {
	section string // "init", "next", or "ASSIGN" for one that holds always
	process *process
	// The condition is about the next value if the section is "next".
	condition system.Condition
	// source reads all that the right side does. Its value means nothing: it serves to find cycles.
	source *system.Expr
	place  place
}

// describe returns the left side, as in "next(x)".
func (a assignment) describe(v *system.Variable) string {
	if a.section == "ASSIGN" {
		return v.Name
	}
	return a.section + "(" + v.Name + ")"
}

// conflictsWith reports whether two assignments to one variable can apply at the same time.
func (a assignment) conflictsWith(other assignment) bool {
	switch {
	case a.section == "ASSIGN" || other.section == "ASSIGN":
		return true
	case a.section != other.section:
		return false
	}
	return a.section == "init" || a.process == other.process
}

// assign checks an assignment and records it. An array is assigned element by element.
func (f *flattener) assign(s statement, in *instance, target, source *value) {
	if target.sort == array && source.sort == array {
		f.join(s.value, target, source)
		for i, element := range target.elements {
			f.assign(s, in, element, source.elements[i])
		}
		return
	}
	f.requireAssignable(s, target, source)
	v := target.variable
	a := assignment{section: s.section, process: in.process, place: s.place}
	for _, old := range f.assignments[v] {
		if a.conflictsWith(old) {
			s.place.fail("%s is assigned twice: line %d assigns %s", a.describe(v), old.place.line(), old.describe(v))
		}
	}
	assigned := f.pool.Now(v)
	if s.section == "next" {
		assigned = f.pool.Next(v)
	}
	members := source.asSet()
	a.condition.Holds = f.contains(members, assigned)
	a.condition.Fault = f.pool.Or(source.fault, f.outOfRange(a, v, members))
	a.source = f.fold(members, fold{
		// Under a site, no member is simplified away.
		member:  func(e *system.Expr) *system.Expr { return f.pool.Site(0, e) },
		between: func(system.Range) *system.Expr { return f.pool.False },
		union:   f.pool.Or,
	})
	if s.section != "next" {
		f.refuseSteps(s.value, f.pool.Or(a.source, a.condition.Fault), system.UsesStep, "the assignment to "+a.describe(v))
	}
	f.assignments[v] = append(f.assignments[v], a)
}

// requireAssignable fails unless the target is a variable that the statement may give a value of the source's type.
func (f *flattener) requireAssignable(s statement, target, source *value) {
	v := target.variable
	if v == nil && target.sort != array {
		s.target.place.fail("only a variable can be assigned, and '%s' is none", s.target.source())
	}
	mayOverlap := target.isEnumerable() && source.isEnumerable() && (target.sort == mixed || source.sort == mixed)
	if target.valueType != source.valueType && !mayOverlap {
		if target.sort == boolean {
			f.refuseOldBoolean(s.value, source)
		}
		s.value.place.fail("%s is %s, and cannot be assigned %s", s.target.source(), target.valueType, source.valueType)
	}
	if v.Input {
		s.target.place.fail("%s is an input, and cannot be assigned", v.Name)
	}
	if f.frozen[v] && s.section != "init" {
		s.target.place.fail("%s is frozen, so only init(%[1]s) can be assigned", v.Name)
	}
}

// outOfRange returns the fault of a member that the variable cannot take.
func (f *flattener) outOfRange(a assignment, v *system.Variable, members *set) *system.Expr {
	fault := func(bad, e *system.Expr) *system.Expr {
		if bad == f.pool.False {
			return bad
		}
		cause := fmt.Sprintf("%s would be %s, which is outside its type", a.describe(v), shownValue)
		return f.faultIf(bad, a.place, cause, e)
	}
	done := map[*system.Expr]*system.Expr{}
	return f.fold(members, fold{
		union:  f.pool.Or,
		member: func(e *system.Expr) *system.Expr { return fault(f.outside(e, v, done), e) },
		between: func(r system.Range) *system.Expr {
			// The first value of the range that the variable cannot take is to blame, if there is one.
			value := r.Lo
			if v.Values == nil && canTake(v, value) {
				value = min(r.Hi, v.Hi)
			}
			for value < r.Hi && canTake(v, value) {
				value++
			}
			return fault(f.truth(!canTake(v, value)), f.pool.Const(value))
		},
	})
}

func canTake(v *system.Variable, value int64) bool {
	_, ok := v.Index(value)
	return ok
}

// outside returns the condition that an expression has a value which a variable cannot take.
// It looks into cases, so that the result is plainly false for most programs. Done caches the results.
func (f *flattener) outside(e *system.Expr, v *system.Variable, done map[*system.Expr]*system.Expr) *system.Expr {
	if done[e] != nil {
		return done[e]
	}
	switch {
	case e.Var == v || v.Values == nil && e.Within(v.Range):
		return f.pool.False
	case e.Op == system.Const:
		return f.truth(!canTake(v, e.Lo))
	case e.Op == system.Ite:
		done[e] = f.pool.Ite(e.Args[0], f.outside(e.Args[1], v, done), f.outside(e.Args[2], v, done))
	case e.Var != nil && e.Var.Last() <= v.Last():
		// The other variable has no more values than this one, so it is cheaper to list those that do not fit.
		var cases []*system.Expr
		for i := range e.Var.Last() + 1 {
			if !canTake(v, e.Var.At(i)) {
				cases = append(cases, f.pool.Eq(e, f.pool.Const(e.Var.At(i))))
			}
		}
		done[e] = f.pool.Or(cases...)
	case v.Values == nil:
		return f.pool.Not(f.pool.Between(e, v.Range))
	default:
		var cases []*system.Expr
		for _, value := range v.Values {
			cases = append(cases, f.pool.Eq(e, f.pool.Const(value)))
		}
		done[e] = f.pool.Not(f.pool.Or(cases...))
	}
	return done[e]
}

// constrain adds the conditions of all assignments. A variable that some
// processes assign keeps its value while they rest.
func (f *flattener) constrain() {
	for _, v := range f.system.Variables {
		step := system.Condition{Holds: f.pool.Eq(f.pool.Next(v), f.pool.Now(v)), Fault: f.pool.False}
		isBound := f.frozen[v]
		for _, a := range f.assignments[v] {
			switch a.section {
			case "init":
				f.system.Init = append(f.system.Init, a.condition)
			case "next":
				running := cmp.Or(a.process.running, f.pool.True)
				step.Holds = f.pool.Ite(running, a.condition.Holds, step.Holds)
				step.Fault = f.pool.Ite(running, a.condition.Fault, step.Fault)
				isBound = true
			default:
				f.system.Always(a.condition, f.shift)
			}
		}
		if isBound {
			f.system.Trans = append(f.system.Trans, step)
		}
	}
}

// refuseCycles fails if a value is assigned in terms of itself: initially if the
// process is nil, and else on its steps.
func (f *flattener) refuseCycles(p *process, variables []*system.Variable) {
	type part struct {
		expr  *system.Expr
		using system.Uses // the kind of variable that speaks of the state in question
	}
	// The search is depth first. The chain has the left sides on its stack, and open tells where
	// each variable stands in the chain, from 1.
	var chain []string
	open := map[*system.Variable]int{}
	finished := map[part]bool{}
	var visit func(part)
	visitVariable := func(v *system.Variable) {
		at := slices.IndexFunc(f.assignments[v], func(a assignment) bool {
			return a.section == "ASSIGN" || a.section == "init" && p == nil || a.section == "next" && a.process == p
		})
		if at < 0 {
			return
		}
		a := f.assignments[v][at]
		chain = append(chain, a.describe(v))
		if open[v] > 0 {
			cycle := strings.Join(chain[open[v]-1:], " -> ")
			a.place.fail("the assignment to %s depends on itself: %s", a.describe(v), text.Clip(cycle, 2000))
		}
		using := system.UsesState
		if a.section == "next" {
			using = system.UsesNext
		}
		open[v] = len(chain)
		visit(part{a.source, using})
		open[v] = 0
		chain = chain[:len(chain)-1]
	}
	visit = func(x part) {
		if x.expr.Uses&x.using == 0 || finished[x] {
			return
		}
		f.pool.Budget.Spend(4)
		if x.expr.Var != nil {
			visitVariable(x.expr.Var)
		}
		for _, arg := range x.expr.Args {
			visit(part{arg, x.using})
		}
		finished[x] = true
	}
	for _, v := range variables {
		visitVariable(v)
	}
}
