package smt

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// A position is time 0 or the end of a token, if the plan has that token. Several may be
// at one time, and then every formula has the same value at all of them.
type position struct{ time, exists string }

func (w *writer) positions() []position {
	positions := []position{{number(0), "true"}}
	for v := range spec.VarID(len(w.domain.Vars)) {
		for i := range w.tokens {
			positions = append(positions, position{w.at(v, i+1), w.has(v, i)})
		}
	}
	return positions
}

// formula defines a symbol for the value of a formula at each position, and returns them.
func (w *writer) formula(f *spec.Formula, positions []position) (symbols []string) {
	var args [][]string
	for _, arg := range f.Args {
		args = append(args, w.formula(arg, positions))
	}
	for i := range positions {
		symbols = append(symbols, w.fresh("holds"))
		w.line("(define-fun %s () Bool %s)", symbols[i], w.value(f, args, positions, i))
	}
	return symbols
}

// value returns the condition for a formula at the i-th position, given the symbols of its operands.
func (w *writer) value(f *spec.Formula, args [][]string, positions []position, i int) string {
	var operands []string
	for _, arg := range args {
		operands = append(operands, arg[i])
	}
	switch f.Op {
	case spec.True, spec.And:
		return and(operands...)
	case spec.Or:
		return or(operands...)
	case spec.Not:
		return "(not " + operands[0] + ")"
	}
	var options []string
	now := positions[i].time
	if f.Op == spec.Event {
		for token := range w.tokens {
			time := w.at(f.Kind.Var, token)
			if f.Side == spec.End {
				time = w.at(f.Kind.Var, token+1)
			}
			options = append(options, and(w.is(f.Kind, token), within(time, now, spec.Zero)))
		}
		return or(options...)
	}
	for j, goal := range positions {
		w.budget.Spend(32)
		conditions := []string{goal.exists, within(goal.time, now, f.In), args[len(args)-1][j]}
		if f.Op == spec.Until {
			conditions = append(conditions, within(goal.time, now, spec.Positive))
		}
		if f.Op == spec.Until && !f.Args[0].IsConstant(true) {
			for k, between := range positions {
				w.budget.Spend(32)
				isBetween := fmt.Sprintf("(and %s (< %s %s %s))", between.exists, now, between.time, goal.time)
				conditions = append(conditions, fmt.Sprintf("(=> %s %s)", isBetween, args[0][k]))
			}
		}
		options = append(options, and(conditions...))
	}
	return or(options...)
}
