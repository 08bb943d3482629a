package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A goalID numbers a subformula. Operands come before what contains them.
type goalID int

type goalOp uint8

const (
	opEvent goalOp = iota
	opNoEvent
	opAll // true, with no operands
	opAny // false, with none
	opUntil
	// opRelease is the negation of an until of the negated operands: the second
	// holds throughout the window, up to and including where the first does.
	opRelease
)

// A goal is a formula in negation normal form.
type goal struct {
	op   goalOp
	args []goalID
	window
	side spec.Side
	kind spec.Kind
}

type goals []goal

func (g *goals) add(n goal) goalID {
	*g = append(*g, n)
	return goalID(len(*g) - 1)
}

// translate adds f, or its negation if not positive.
func (g *goals) translate(f *spec.Formula, positive bool) goalID {
	op := func(own, dual goalOp) goalOp {
		if positive {
			return own
		}
		return dual
	}
	var args []goalID
	for _, arg := range f.Args {
		args = append(args, g.translate(arg, positive != (f.Op == spec.Not)))
	}
	until := func(left, right goalID) goalID {
		if f.In.High == 0 { // the next position is strictly later
			return g.add(goal{op: op(opAny, opAll)})
		}
		return g.add(goal{op: op(opUntil, opRelease), args: []goalID{left, right}, window: windowOf(f.In, 0)})
	}
	switch f.Op {
	case spec.Not:
		return args[0]
	case spec.Event:
		return g.add(goal{op: op(opEvent, opNoEvent), side: f.Side, kind: f.Kind})
	case spec.Or:
		return g.add(goal{op: op(opAny, opAll), args: args})
	case spec.Until:
		return until(args[0], args[1])
	case spec.Eventually:
		later := until(g.add(goal{op: op(opAll, opAny)}), args[0])
		if !f.In.HasZero() {
			return later
		}
		return g.add(goal{op: op(opAny, opAll), args: []goalID{args[0], later}})
	}
	return g.add(goal{op: op(opAll, opAny), args: args})
}

// pledgesAreFinite reports whether only boundedly many pledges are ever open.
func (p *problem) pledgesAreFinite() bool {
	return p.instants.gap > 0 || !slices.ContainsFunc(p.goals, func(g goal) bool { return g.op >= opUntil && g.capacity() == unlimited })
}
