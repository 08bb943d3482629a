// Package smt writes a question in SMT-LIB 2, with a bound on the tokens of each timeline.
// The encoding follows the definitions and shares nothing with the searches, so a solver's
// answer is an independent one.
package smt

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

type writer struct {
	out    io.Writer
	budget *budget.Budget
	domain *spec.Domain
	tokens int
	names  int // the symbols that were made up so far
}

// Write writes a problem that is satisfiable exactly if the domain has a plan with at most so
// many tokens in each timeline, on which the formula, if there is one, is false. It aborts at a limit.
func Write(b *budget.Budget, out io.Writer, d *spec.Domain, violate *spec.Formula, tokens int) {
	w := &writer{out: b.Writer(out), budget: b, domain: d, tokens: tokens}
	w.line("; Plans with at most %d tokens in each timeline. \"unsat\" says nothing of longer ones.", tokens)
	w.line("; is.x.i.v: token i of x, from 0, has the value v. It lasts from at.x.i to at.x.(i+1).")
	w.line("(set-option :produce-models true)\n(set-logic QF_LRA)")
	for v := range d.Vars {
		w.timeline(spec.VarID(v))
	}
	for _, r := range d.Rules {
		w.line("; rule %s", r.Name)
		if r.Trigger == nil {
			w.line("(assert %s)", w.rule(r, nil))
			continue
		}
		for i := range tokens {
			trigger := ends{w.at(r.Trigger.Var, i), w.at(r.Trigger.Var, i+1)}
			w.line("(assert (=> %s %s))", w.is(*r.Trigger, i), w.rule(r, []ends{trigger}))
		}
	}
	if violate != nil {
		w.line("; the formula is false at time 0")
		w.line("(assert (not %s))", w.formula(violate, w.positions())[0])
	}
	w.line("(check-sat)")
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(w.out, format+"\n", args...) }

// at returns the symbol for the start of the i-th token of a variable, which is the end of the one before.
func (w *writer) at(v spec.VarID, i int) string {
	return fmt.Sprintf("at.%s.%d", w.domain.Vars[v].Name, i)
}

// has returns the symbol which says that a variable has an i-th token.
func (w *writer) has(v spec.VarID, i int) string {
	return fmt.Sprintf("has.%s.%d", w.domain.Vars[v].Name, i)
}

// is returns the symbol which says that the i-th token of a variable is of a kind.
func (w *writer) is(k spec.Kind, i int) string {
	w.budget.Spend(8)
	return fmt.Sprintf("is.%s.%d.%s", w.domain.Vars[k.Var].Name, i, w.domain.Value(k).Name)
}

func (w *writer) fresh(prefix string) string {
	w.names++
	return fmt.Sprint(prefix, ".", w.names)
}

func join(operator, neutral string, operands []string) string {
	switch len(operands) {
	case 0:
		return neutral
	case 1:
		return operands[0]
	}
	return "(" + operator + " " + strings.Join(operands, " ") + ")"
}

func and(operands ...string) string { return join("and", "true", operands) }
func or(operands ...string) string  { return join("or", "false", operands) }

func number(n int64) string {
	if n < 0 {
		return fmt.Sprintf("(- %d.0)", -n)
	}
	return fmt.Sprintf("%d.0", n)
}

// within says that left - right lies in an interval.
func within(left, right string, in spec.Interval) string {
	less := func(isOpen bool) string {
		if isOpen {
			return "<"
		}
		return "<="
	}
	var bounds []string
	if in.Low != -spec.Infinity {
		bounds = append(bounds, fmt.Sprintf("(%s %s (- %s %s))", less(in.LowOpen), number(in.Low), left, right))
	}
	if in.High != spec.Infinity {
		bounds = append(bounds, fmt.Sprintf("(%s (- %s %s) %s)", less(in.HighOpen), left, right, number(in.High)))
	}
	return and(bounds...)
}

// timeline declares the tokens of a variable, with their durations and their order.
func (w *writer) timeline(v spec.VarID) {
	values := w.domain.Vars[v].Values
	w.line("(define-fun %s () Real 0.0)", w.at(v, 0))
	for i := range w.tokens {
		w.line("(declare-const %s Real)", w.at(v, i+1))
		var options []string
		for id, value := range values {
			is := w.is(spec.Kind{Var: v, Value: spec.ValueID(id)}, i)
			w.line("(declare-const %s Bool)", is)
			noOther := "(not " + or(options...) + ")"
			lasts := within(w.at(v, i+1), w.at(v, i), value.Duration)
			endsInTime := within(w.at(v, i+1), number(0), w.domain.Times())
			w.line("(assert (=> %s %s))", is, and(noOther, lasts, endsInTime))
			options = append(options, is)
		}
		w.line("(define-fun %s () Bool %s)", w.has(v, i), or(options...))
		if i == 0 {
			w.line("(assert %s)", w.has(v, 0))
			continue
		}
		var steps []string
		for id, value := range values {
			var successors []string
			for _, next := range value.Next {
				successors = append(successors, options[next])
			}
			steps = append(steps, and(w.is(spec.Kind{Var: v, Value: spec.ValueID(id)}, i-1), or(successors...)))
		}
		w.line("(assert (=> %s %s))", w.has(v, i), or(steps...))
	}
}

type ends struct{ start, end string }

// rule returns the statements of a rule, for its trigger if it has one. Each other name
// gets two new times, which must be those of some token.
func (w *writer) rule(r spec.Rule, trigger []ends) string {
	var statements []string
	for _, s := range r.Statements {
		var conditions []string
		names := slices.Clip(trigger)
		for _, k := range s.Names[len(trigger):] {
			own := ends{w.fresh("start"), w.fresh("end")}
			w.line("(declare-const %s Real)\n(declare-const %s Real)", own.start, own.end)
			var candidates []string
			for i := range w.tokens {
				candidates = append(candidates,
					fmt.Sprintf("(and %s (= %s %s) (= %s %s))", w.is(k, i), own.start, w.at(k.Var, i), own.end, w.at(k.Var, i+1)))
			}
			names = append(names, own)
			conditions = append(conditions, or(candidates...))
			if trigger != nil && w.domain.Future {
				conditions = append(conditions, within(own.start, trigger[0].start, spec.Always))
			}
		}
		term := func(t spec.Term) string {
			switch t.Side {
			case spec.Start:
				return names[t.Name].start
			case spec.End:
				return names[t.Name].end
			}
			return number(t.Time)
		}
		for _, a := range s.Atoms {
			conditions = append(conditions, within(term(a.Left), term(a.Right), a.In))
		}
		statements = append(statements, and(conditions...))
	}
	return or(statements...)
}
