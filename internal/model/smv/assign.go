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
	section string // "init", "next" or "ASSIGN"
	process *process
	// The condition is about the next value if the section is "next".
	condition system.Condition
	source    *system.Expr // uses all that the right side does
	place     place
}

func (a assignment) describe(v *system.Variable) string {
	if a.section == "ASSIGN" {
		return v.Name
	}
	return a.section + "(" + v.Name + ")"
}

func (f *flattener) assign(s statement, in *instance, target, source *value) {
	if target.sort == array && source.sort == array {
		f.join(s.value, target, source)
		for i, element := range target.elements {
			f.assign(s, in, element, source.elements[i])
		}
		return
	}
	v := target.variable
	switch {
	case v == nil && target.sort != array:
		s.target.place.fail("only a variable can be assigned, and '%s' is none", s.target.source())
	case target.sort == boolean && source.sort != boolean:
		f.refuseOldBoolean(s.value, source)
		fallthrough
	case target.valueType != source.valueType && !(target.isEnumerable() && source.isEnumerable() && (target.sort == mixed || source.sort == mixed)):
		s.value.place.fail("%s is %s, and cannot be assigned %s", s.target.source(), target.valueType, source.valueType)
	case v.Input:
		s.target.place.fail("%s is an input, and cannot be assigned", v.Name)
	case f.frozen[v] && s.section != "init":
		s.target.place.fail("%s is frozen, so only init(%[1]s) can be assigned", v.Name)
	}
	a := assignment{section: s.section, process: in.process, place: s.place}
	for _, old := range f.assignments[v] {
		if old.section == "ASSIGN" || a.section == "ASSIGN" ||
			old.section == a.section && (a.section == "init" || old.process == a.process) {
			s.place.fail("%s is assigned twice: line %d assigns %s", a.describe(v), old.place.line(), old.describe(v))
		}
	}
	assigned, members := f.pool.Now(v), source.asSet()
	if s.section == "next" {
		assigned = f.pool.Next(v)
	}
	a.condition.Holds, a.condition.Fault = f.contains(members, assigned), f.pool.Or(source.fault, f.outOfRange(a, v, members))
	a.source = f.fold(members, fold{
		member:  func(e *system.Expr) *system.Expr { return f.pool.Site(0, e) },
		between: func(system.Range) *system.Expr { return f.pool.False },
		union:   f.pool.Or,
	})
	if s.section != "next" {
		f.refuseSteps(s.value, f.pool.Or(a.source, a.condition.Fault), system.UsesStep, "the assignment to "+a.describe(v))
	}
	f.assignments[v] = append(f.assignments[v], a)
}

// outOfRange returns the fault of a member that the variable cannot take.
func (f *flattener) outOfRange(a assignment, v *system.Variable, members *set) *system.Expr {
	fault := func(bad, e *system.Expr) *system.Expr {
		if bad == f.pool.False {
			return bad
		}
		return f.faultIf(bad, a.place, fmt.Sprintf("%s would be %s, which is outside its type", a.describe(v), shownValue), e)
	}
	canTake := func(value int64) bool {
		_, ok := v.Index(value)
		return ok
	}
	done := map[*system.Expr]*system.Expr{}
	var outside func(e *system.Expr) *system.Expr
	outside = func(e *system.Expr) *system.Expr {
		switch {
		case done[e] != nil:
		case e.Var == v || v.Values == nil && e.Within(v.Range):
			return f.pool.False
		case e.Op == system.Const:
			return f.truth(!canTake(e.Lo))
		case e.Op == system.Ite:
			done[e] = f.pool.Ite(e.Args[0], outside(e.Args[1]), outside(e.Args[2]))
		case e.Var != nil && e.Var.Last() <= v.Last():
			var cases []*system.Expr
			for i := range e.Var.Last() + 1 {
				if !canTake(e.Var.At(i)) {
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
	return f.fold(members, fold{
		union:  f.pool.Or,
		member: func(e *system.Expr) *system.Expr { return fault(outside(e), e) },
		between: func(r system.Range) *system.Expr {
			if v.Values == nil && canTake(r.Lo) {
				r.Lo = min(r.Hi, v.Hi)
			}
			for r.Lo < r.Hi && canTake(r.Lo) {
				r.Lo++
			}
			return fault(f.truth(!canTake(r.Lo)), f.pool.Const(r.Lo))
		},
	})
}

// constrain adds the conditions of all assignments. A variable that some
// processes assign keeps its value while they rest.
func (f *flattener) constrain() {
	for _, v := range f.system.Variables {
		step := system.Condition{Holds: f.pool.Eq(f.pool.Next(v), f.pool.Now(v)), Fault: f.pool.False}
		isBound := f.frozen[v]
		for _, a := range f.assignments[v] {
			switch running := cmp.Or(a.process.running, f.pool.True); a.section {
			case "init":
				f.system.Init = append(f.system.Init, a.condition)
			case "next":
				step = system.Condition{Holds: f.pool.Ite(running, a.condition.Holds, step.Holds), Fault: f.pool.Ite(running, a.condition.Fault, step.Fault)}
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
	finished, open := map[part]bool{}, map[*system.Variable]int{} // where each stands in the chain, from 1
	var chain []string
	var visit func(part)
	visitVariable := func(v *system.Variable) {
		at := slices.IndexFunc(f.assignments[v], func(a assignment) bool {
			return a.section == "ASSIGN" || a.section == "init" && p == nil || a.section == "next" && a.process == p
		})
		if at < 0 {
			return
		}
		a := f.assignments[v][at]
		using := system.UsesState
		chain = append(chain, a.describe(v))
		if open[v] > 0 {
			a.place.fail("the assignment to %s depends on itself: %s", a.describe(v), text.Clip(strings.Join(chain[open[v]-1:], " -> "), 2000))
		}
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
