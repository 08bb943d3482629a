package smv

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A sort is a kind of value.
type sort uint8

const (
	boolean sort = iota
	integer
	symbolic
	mixed // an integer or a symbol
	word
	array
	instanceSort
)

var sortNames = [...]string{
	boolean:      "a Boolean",
	integer:      "an integer",
	symbolic:     "a symbol",
	mixed:        "an integer or a symbol",
	word:         "a word",
	array:        "an array",
	instanceSort: "an instance of a module",
}

func (s sort) String() string { return sortNames[s] }

// A valueType is the type of a value, or of the members of a set.
type valueType struct {
	sort sort
	Word system.Word // zero unless the sort is word
}

// isEnumerable reports whether values of the type can stand in one enumeration.
func (t valueType) isEnumerable() bool {
	return t.sort == integer || t.sort == symbolic || t.sort == mixed
}

func (t valueType) String() string {
	switch {
	case t.sort != word:
		return t.sort.String()
	case t.Word.Signed:
		return fmt.Sprintf("a signed word[%d]", t.Word.Width)
	}
	return fmt.Sprintf("an unsigned word[%d]", t.Word.Width)
}

// A value is what an expression stands for. Values never change, and are shared.
type value struct {
	valueType
	// A single value has an expression, and a set has members.
	expr  *system.Expr
	set   *set
	fault *system.Expr // of either
	// variable is set if the value is a variable itself, which can be assigned.
	variable *system.Variable

	first    int64 // the index of an array's first element
	elements []*value
	instance *instance
}

func (v *value) describe() string {
	if v.set != nil {
		return "a set"
	}
	return v.valueType.String()
}

func (v *value) condition() system.Condition { return system.Condition{Holds: v.expr, Fault: v.fault} }

func (f *flattener) truth(b bool) *system.Expr {
	if b {
		return f.pool.True
	}
	return f.pool.False
}

// join returns the type that holds the values of two. It fails if there is none, so it also serves to
// check types.
func (f *flattener) join(at *node, a, b *value) valueType {
	switch {
	case a.valueType == b.valueType && a.sort != instanceSort:
		if a.sort == array && len(a.elements) != len(b.elements) {
			at.place.fail("these arrays differ in their length: %d and %d", len(a.elements), len(b.elements))
		}
		return a.valueType
	case a.isEnumerable() && b.isEnumerable():
		return valueType{sort: mixed}
	case a.sort == boolean:
		f.refuseOldBoolean(at, b)
	case b.sort == boolean:
		f.refuseOldBoolean(at, a)
	}
	at.place.fail("%s does not go with %s, in '%s'", a.valueType, b.valueType, at.source())
	return valueType{}
}

// refuseOldBoolean fails if a value that should be a Boolean is 0 or 1.
func (f *flattener) refuseOldBoolean(at *node, v *value) {
	if v.sort != integer || v.variable != nil {
		return
	}
	bits := system.Range{Hi: 1}
	var isBit bool
	if v.set == nil {
		isBit = v.expr.Within(bits)
	} else {
		isBit = f.includes(at.place, &set{between: bits}, v.set) == f.pool.True
	}
	if isBit {
		at.place.fail("0 and 1 as Booleans are the style before NuSMV 2.5, and are not read: write FALSE and TRUE")
	}
}

// choose returns a if the condition holds, and else b.
func (f *flattener) choose(at *node, condition *system.Expr, a, b *value) *value {
	v := &value{valueType: f.join(at, a, b), first: a.first, fault: f.pool.Ite(condition, a.fault, b.fault)}
	switch {
	case v.sort == array:
		for i := range a.elements {
			v.elements = append(v.elements, f.choose(at, condition, a.elements[i], b.elements[i]))
		}
	case a.set == nil && b.set == nil:
		v.expr = f.pool.Ite(condition, a.expr, b.expr)
	default:
		v.set = f.combine(at.place, condition, a.asSet(), b.asSet())
	}
	return v
}

// withFault returns the value with one more way to go wrong. An array has its
// faults in its elements.
func (f *flattener) withFault(v *value, fault *system.Expr) *value {
	if fault == f.pool.False {
		return v
	}
	faulty := *v
	faulty.variable = nil
	faulty.elements = nil
	if v.sort != array {
		faulty.fault = f.pool.Or(fault, v.fault)
	}
	for _, element := range v.elements {
		faulty.elements = append(faulty.elements, f.withFault(element, fault))
	}
	return &faulty
}

// next returns the value in the next state.
func (f *flattener) next(at *node, v *value) *value {
	if v.sort == instanceSort {
		at.place.fail("an instance of a module has no next value")
	}
	shift := func(e *system.Expr) *system.Expr {
		if e == nil {
			return nil
		}
		f.refuseSteps(at, e, system.UsesStep, "next()")
		return f.shift.Apply(e)
	}
	var shiftSet func(*set) *set
	shiftSet = func(s *set) *set {
		if s != nil && f.nextSets[s] == nil {
			shifted := &set{member: shift(s.member), between: s.between, condition: shift(s.condition), height: s.height}
			for _, part := range s.parts {
				shifted.parts = append(shifted.parts, shiftSet(part))
			}
			f.nextSets[s] = shifted
		}
		return f.nextSets[s]
	}
	shifted := &value{valueType: v.valueType, expr: shift(v.expr), set: shiftSet(v.set), fault: shift(v.fault), first: v.first}
	for _, element := range v.elements {
		shifted.elements = append(shifted.elements, f.next(at, element))
	}
	return shifted
}

// refuseSteps fails if an expression uses what the place named by inside does not allow.
func (f *flattener) refuseSteps(at *node, e *system.Expr, refused system.Uses, inside string) {
	if e.Uses&refused == 0 {
		return
	}
	leaf := f.walker.Leaves(refused, e)[0]
	if leaf.Op == system.Next {
		at.place.fail("%s cannot depend on next(%s)", inside, leaf.Var.Name)
	}
	if leaf.Var == f.system.Scheduler {
		at.place.fail("%s cannot depend on running, which belongs to a step and not to a state", inside)
	}
	at.place.fail("%s cannot depend on the input %s, which belongs to a step and not to a state", inside, leaf.Var.Name)
}
