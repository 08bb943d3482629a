package system

import (
	"math/big"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// An Evaluator gives expressions their values on one step, by the definitions.
type Evaluator struct {
	System    *System
	now, next Valuation
	values    Memo[int64]
}

// At moves the evaluator to a step. Next may be nil if nothing speaks of it.
func (x *Evaluator) At(now, next Valuation) *Evaluator {
	x.now = now
	x.next = next
	x.values.Clear()
	return x
}

// Holds reports whether a Boolean expression is true.
func (x *Evaluator) Holds(e *Expr) bool { return x.Value(e) != 0 }

// Value returns the value of an expression.
func (x *Evaluator) Value(e *Expr) int64 {
	switch e.Op {
	case Const:
		return e.Lo
	case Now:
		return x.now[e.Var.ID]
	case Next:
		return x.next[e.Var.ID]
	}
	value, known := x.values.Get(e)
	if !known {
		value = x.compute(e)
		x.values.Put(e, value)
	}
	return value
}

func (x *Evaluator) compute(e *Expr) int64 {
	switch e.Op {
	case Site:
		return 1
	case Not:
		return 1 - x.Value(e.Args[0])
	case And:
		for _, arg := range e.Args {
			if !x.Holds(arg) {
				return 0
			}
		}
		return 1
	case Or:
		return truth(slices.ContainsFunc(e.Args, x.Holds))
	case Ite:
		return x.Value(e.Branch(x.Holds(e.Args[0])))
	}
	return Apply(e.Op, e.Word, x.Value(e.Args[0]), x.Value(e.Args[len(e.Args)-1]))
}

// Satisfies reports whether all conditions hold without a fault.
func (x *Evaluator) Satisfies(conditions []Condition) bool {
	return !slices.ContainsFunc(conditions, func(c Condition) bool { return !x.Holds(c.Holds) || x.Holds(c.Fault) })
}

// Assignments lists "definition=value" for those of the definitions that can be evaluated.
func (x *Evaluator) Assignments(definitions []*Definition) (list []string) {
	for _, d := range definitions {
		if !x.Holds(d.Condition.Fault) {
			list = append(list, d.Name+"="+x.Written(d))
		}
	}
	return list
}

// Written returns the value of a definition as the program would write it.
func (x *Evaluator) Written(d *Definition) string {
	if d.Bits != nil {
		return x.number(d.Bits).String()
	}
	return x.System.Format(&d.Type, x.Value(d.Condition.Holds))
}

// number returns the unsigned number that some bits spell, the lowest first.
func (x *Evaluator) number(bits []*Expr) *big.Int {
	n := new(big.Int)
	for i, bit := range bits {
		n.SetBit(n, i, uint(x.Value(bit)))
	}
	return n
}

// A Moment says when a fault comes about.
type Moment uint8

const (
	Initially Moment = iota
	InState
	OnStep
)

// Blame returns the error for the expression of a fault, which must be true.
func (x *Evaluator) Blame(fault *Expr, moment Moment) error {
	where := x.describe(fault, moment)
	site := x.siteOf(fault)
	x.System.Lock()
	defer x.System.Unlock()
	return x.System.Source.Blame(site.Place, x.Value(site.Args[0]), where)
}

// siteOf follows the true parts of a fault down to a site.
func (x *Evaluator) siteOf(fault *Expr) *Expr {
	isCause := func(arg *Expr) bool { return arg.Uses&UsesSite != 0 && x.Holds(arg) }
	for fault.Op != Site {
		if fault.Op == Ite {
			fault = fault.Branch(x.Holds(fault.Args[0]))
		} else {
			fault = fault.Args[slices.IndexFunc(fault.Args, isCause)]
		}
	}
	return fault
}

// describe says in which state or on which step a fault comes about.
func (x *Evaluator) describe(fault *Expr, moment Moment) string {
	const columns = 2000 // enough for any state that someone would read
	if moment == Initially {
		// The variables that the fault does not read may have no value yet.
		var values []string
		for _, leaf := range new(Walker).Leaves(UsesState|UsesNext, fault) {
			values = append(values, leaf.Var.Name+"="+x.System.Format(leaf.Var, x.Value(leaf)))
		}
		if values == nil {
			return "in an initial state"
		}
		return "in an initial state with " + text.Clip(strings.Join(values, ", "), columns)
	}
	state := "the reachable state " + text.Clip(x.System.Describe(x.now, StatePart), columns)
	if moment == InState {
		return "in " + state
	}
	if inputs := x.System.Describe(x.now, InputPart); inputs != "" {
		state += ", with the input " + text.Clip(inputs, columns)
	}
	return "on a step from " + state
}

// Moment returns when a fault of the condition would come about.
func (c Condition) Moment() Moment {
	if c.Fault.Uses&UsesStep != 0 {
		return OnStep
	}
	return InState
}
