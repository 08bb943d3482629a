package search

import (
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A subformulaID numbers a subformula. Operands come before what contains them.
type subformulaID int

type operator uint8

const (
	opEvent operator = iota
	opNoEvent
	opAll // true, with no operands
	opAny // false, with none
	opUntil
	// opRelease is the negation of an until of the negated operands: the second
	// holds throughout the window, up to and including where the first does.
	opRelease
)

// A subformula is a formula in negation normal form.
type subformula struct {
	op     operator
	args   []subformulaID
	window window // of an until or a release
	// These are for an event.
	side spec.Side
	kind spec.Kind
}

// A closure lists all subformulas of a formula.
type closure []subformula

func (g *closure) add(n subformula) subformulaID {
	*g = append(*g, n)
	return subformulaID(len(*g) - 1)
}

// translate adds f, or its negation if not positive.
func (g *closure) translate(f *spec.Formula, positive bool) subformulaID {
	op := func(own, dual operator) operator {
		if positive {
			return own
		}
		return dual
	}
	var args []subformulaID
	for _, arg := range f.Args {
		args = append(args, g.translate(arg, positive != (f.Op == spec.Not)))
	}
	until := func(left, right subformulaID) subformulaID {
		if f.In.High == 0 { // the next position is strictly later
			return g.add(subformula{op: op(opAny, opAll)})
		}
		return g.add(subformula{op: op(opUntil, opRelease), args: []subformulaID{left, right}, window: windowOf(f.In, 0)})
	}
	switch f.Op {
	case spec.Not:
		return args[0]
	case spec.Event:
		return g.add(subformula{op: op(opEvent, opNoEvent), side: f.Side, kind: f.Kind})
	case spec.Or:
		return g.add(subformula{op: op(opAny, opAll), args: args})
	case spec.Until:
		return until(args[0], args[1])
	case spec.Eventually:
		anything := g.add(subformula{op: op(opAll, opAny)})
		later := until(anything, args[0])
		if !f.In.HasZero() {
			return later
		}
		return g.add(subformula{op: op(opAny, opAll), args: []subformulaID{args[0], later}})
	}
	return g.add(subformula{op: op(opAll, opAny), args: args})
}
