package replay

import (
	"math/big"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Satisfies reports whether the trace satisfies a formula of HS that sees nothing but the states of the run.
// It sweeps the run as if it were a log. It is not ok if that takes more than the given work for each state.
// It aborts at any other limit.
func (r *Run) Satisfies(formula *ast.Node, workPerState int64) (holds, ok bool) {
	job := r.job.Metered(max(1, workPerState*int64(len(r.states)+leastStates)))
	holds, err := abort.Value(func() bool { return r.sweep(job, formula) })
	if budget.Exhausted(err, budget.Capacity) {
		return false, false
	}
	return abort.Must(holds, err), true
}

// leastStates stands for the work of compiling the formula, which even the shortest run needs.
const leastStates = 64

func (r *Run) sweep(job budget.Job, formula *ast.Node) (holds bool) {
	b := job.Start()
	words := &vocabulary{run: r, bits: map[*ast.Node]sweep.Bit{}}
	compiler := &sweep.Compiler{Vocabulary: words, Tuning: sweep.DefaultTuning, Job: job, Budget: b}
	program := compiler.Compile(formula)
	rows := budget.Make[bool](b, len(r.states)*len(words.columns))
	for bit, column := range words.columns {
		for at, value := range column {
			rows[at*len(words.columns)+bit] = value
		}
	}
	recording := &sweep.Recording{Len: len(r.states), Read: func(at int, row *sweep.Row) {
		b.Spend(program.Size())
		row.Bits = rows[at*len(words.columns) : (at+1)*len(words.columns)]
		row.Next = nil
	}}
	from := len(r.witness.History)
	to := from + len(r.witness.Trace) - 1
	run := recording.Start(program, 0)
	run.Pin = int64(from)
	recording.Each(run, func(at int) bool {
		if at == to {
			start := run.SlotAt(run.Pin)
			holds = run.Find(true, start, start, sweep.Earliest) != sweep.None
		}
		return at < to
	})
	return holds
}

// Totals returns the left side of a Sum on each prefix of the trace, from the shortest.
func (r *Run) Totals(sum *ast.Node) []int64 {
	from := len(r.witness.History)
	totals := make([]int64, len(r.witness.Trace))
	total := int64(0)
	for i := range totals {
		for _, summand := range sum.Args() {
			if r.counts(summand, from+i, i == 0) {
				total += int64(summand.Head().Factor)
			}
		}
		totals[i] = total
	}
	return totals
}

// counts reports whether a summand gains one at a position. Nothing rises or changes at the first of an interval.
func (r *Run) counts(summand *ast.Node, at int, isFirst bool) bool {
	changes := func(predicate *ast.Node) bool {
		return !isFirst && r.truthOf(predicate)[at] != r.truthOf(predicate)[at-1]
	}
	switch summand.Op() {
	case ast.Count:
		return r.truthOf(summand.Arg())[at]
	case ast.Rises:
		return r.truthOf(summand.Arg())[at] && changes(summand.Arg())
	case ast.Changes:
		return slices.ContainsFunc(summand.Args(), changes)
	}
	return true // the length
}

// A vocabulary gives the sweep a column for each predicate that it asks for.
type vocabulary struct {
	run     *Run
	bits    map[*ast.Node]sweep.Bit
	columns [][]bool
}

// Bit implements [sweep.Vocabulary], as do Changed and Span.
func (v *vocabulary) Bit(predicate *ast.Node) sweep.Bit {
	if _, isKnown := v.bits[predicate]; !isKnown {
		v.bits[predicate] = sweep.Bit(len(v.columns))
		v.columns = append(v.columns, v.run.truthOf(predicate))
	}
	return v.bits[predicate]
}

func (v *vocabulary) Changed(summand *ast.Node) (_ sweep.Bit, ok bool) {
	changed := make([]bool, len(v.run.states))
	for _, digit := range summand.Args() {
		values := v.run.truthOf(digit)
		for at := 1; at < len(values); at++ {
			changed[at] = changed[at] || values[at] != values[at-1]
		}
	}
	v.columns = append(v.columns, changed)
	return sweep.Bit(len(v.columns) - 1), true
}

// Column is never called, since each measure of values has been given a meaning in counts and predicates.
func (*vocabulary) Column(ast.Term, bool) sweep.Column {
	panic("replay: a measure of values has no meaning")
}

func (*vocabulary) Span(string) *big.Rat { panic("replay: a model has no time") }
