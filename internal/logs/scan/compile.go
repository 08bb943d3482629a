package scan

import (
	"cmp"
	"errors"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// compile makes the program for the question, and tells the reader what that needs of each row. It aborts at an
// error in the formula.
func (w *watcher) compile(job budget.Job) {
	columns := w.lane.reader.columns
	if w.question.Formula.Op() == ast.Statement {
		abort.With(errors.New("this speaks of the branches of a model, and a log has none"))
	}
	formula, isColumn := columns.withDurations(w.question.Formula)
	if isColumn {
		w.note("duration is taken for the column of that name; with a unit, as in duration > 5s, it is the time of the interval")
	}
	w.claimed = formula
	if formula.Head().LTL {
		formula = overIntervals(w.question.Kind, formula.Args()[1])
	}
	w.question.Formula = formula

	tuning := cmp.Or(w.lane.opts.Tuning, &sweep.DefaultTuning)
	w.compiler = &sweep.Compiler{Vocabulary: columns, Tuning: *tuning, Job: job, Budget: w.lane.budget}
	w.program = w.compiler.Compile(formula)
	w.needsTime = w.program.Usage.Times
	if w.question.Kind == Max || w.question.Kind == Min {
		w.compileMeasure()
	}
	for _, remark := range columns.remarks {
		w.note(remark)
	}
	w.chooseWhatToKeep()
	w.bits = columns.bits
	w.named = columns.named
	w.atoms = columns.atoms
	w.tellReader()
}

func (w *watcher) note(note string) {
	w.result.Notes = append(w.result.Notes, option.Sayf("%s", note))
}

// showsRows reports whether the answer shows people any of the rows.
func (q Question) showsRows() bool { return q.Rows || q.Explain || q.Draw }

// tellsTime reports whether the answer gives the times of its intervals.
func (w *watcher) tellsTime() bool {
	q := &w.question
	hasInterval := q.Kind != Check && q.Kind != Evaluate || q.showsRows()
	return w.lane.reader.clock.name != "" && w.keepsPlaces && hasInterval
}

// chooseWhatToKeep decides whether the rows are swept as they come, after a backlog, or at the end of the log.
func (w *watcher) chooseWhatToKeep() {
	q := &w.question
	// Without keys or another order, the number of a row is its position.
	isPlain := q.Kind == Check && w.lane.opts.By == nil && !w.lane.reader.reorders() && !q.Rows && !q.Explain
	w.keepsPlaces = q.Kind != Find && !isPlain || q.Found != nil || q.Draw
	w.kept = shape{keepsTime: w.needsTime, keepsPlace: w.keepsPlaces}

	streams, needsNextRow := w.program.Streams()
	w.waits = w.waits || !streams || q.Explain || q.Draw
	// A row that is held ends at the time of the next.
	w.needsNextRow = needsNextRow || w.lane.isHeld && (w.needsTime || w.tellsTime())
	w.hasScouts = w.program.Usage.LooksAhead

	reportsOpen := q.Kind == Find && q.Found != nil || q.Kind == Check
	w.mayChange = reportsOpen && w.program.MayChange(q.Kind == Find)
}

// tellReader adds the needs of this question to those of the others in its lane.
func (w *watcher) tellReader() {
	r := w.lane.reader
	switch {
	case w.question.Rows && w.question.Kind == Find:
		r.detail = rawText
	case w.question.showsRows():
		r.detail = max(r.detail, fieldText)
	case w.tellsTime():
		r.detail = max(r.detail, timeText)
	}
	r.needsTime = r.needsTime || w.needsTime
	r.readsTime = r.readsTime || w.needsTime || w.tellsTime()
	r.shape.keepsPlace = r.shape.keepsPlace || w.keepsPlaces
	if w.waits {
		w.lane.store = cmp.Or(w.lane.store, new(store))
		stored := &w.lane.store.shape
		stored.keepsTime = stored.keepsTime || w.needsTime
		stored.keepsPlace = stored.keepsPlace || w.keepsPlaces
	}
}
