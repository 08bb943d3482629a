package scan

import (
	"slices"
	"sort"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A watcher works on one question.
type watcher struct {
	lane     *lane
	question Question
	result   *Result
	// claimed is the formula that explanations speak of. Formula differs from it for LTL.
	claimed  *ast.Node
	compiler *sweep.Compiler
	program  *sweep.Program
	// These are the fields of the same names in columns, as they were after this question had been compiled.
	bits  map[*ast.Node]sweep.Bit
	named []int
	atoms []sweep.Bit
	// runs has them by number, with nil for one that has been dropped. Active has them in the order of their first rows.
	runs, active []*run
	// holding has the runs of a live log that may hold back a match.
	holding []*run

	waits bool // for the end of the log
	// Rows go through a backlog if their sweep needs the next one, or scouts.
	needsNextRow, hasScouts bool
	// kept is the shape of a backlog. Swept and scouted are room for its rows.
	kept           shape
	swept, scouted [2]row
	// keepsPlaces is set if the answer needs the row, the line and the time of each start.
	keepsPlaces bool
	needsTime   bool
	// mayChange is set if what is found may depend on rows after the end of the log.
	mayChange bool
	isDone    bool
	// failedAt is the turn of the row at which Interval fails Check.
	failedAt  int64
	explained int
	extreme   extreme
}

// A run is the sweep of one question over the rows of one key.
type run struct {
	*sweep.Run
	number runNumber
	// places describes each slot, if the question needs that.
	places []entry
	text   []byte
	// end is that of the current row.
	end    cell.Time
	hasEnd bool
	// A run has a backlog, or a recording, or is swept as its rows come.
	backlog   *backlog
	recording *sweep.Recording
	// certain is the number of its rows that no row after the end of the log could change.
	certain             int64
	hasFailed, isSilent bool
	finder              finder
}

func (w *watcher) isActive() bool { return !w.isDone && w.result.Err == nil }

// guard runs some work unless the question has failed, and makes any error its answer.
func (w *watcher) guard(work func()) {
	if w.result.Err == nil {
		w.result.Err = abort.Do(work)
	}
}

// take sweeps the rows of a batch, up to any that this question cannot read.
func (w *watcher) take(b *batch) {
	rows := len(b.runs)
	var err error
	if at := slices.IndexFunc(b.faults, w.suffersFrom); at >= 0 {
		rows = b.faults[at].row
		err = b.faults[at].err
	}
	if w.lane.turns == 0 && rows > 0 {
		w.compiler.ConvertSpans()
	}
	if !w.waits {
		w.takeRows(b, rows)
	}
	if w.question.Kind == Check && w.result.Interval != nil && !w.waits && !w.isDone {
		w.isDone = w.hasEarliestFailure()
	}
	if !w.isDone {
		abort.On(err)
	}
}

func (w *watcher) suffersFrom(f fault) bool {
	return f.test == ofTime && w.needsTime || slices.Contains(w.atoms, f.test)
}

// takeRows gives each of the first rows of a batch to its run.
func (w *watcher) takeRows(b *batch, rows int) {
	w.runs = append(w.runs, make([]*run, len(w.lane.keys)-len(w.runs))...)
	var now row
	for i := 0; i < rows && !w.isDone; i++ {
		b.read(i, &w.lane.shape, &now)
		r := w.runs[b.runs[i]]
		if r == nil {
			r = w.newRun(b.runs[i])
		}
		r.isSilent = false
		if r.backlog == nil {
			w.sweep(r, &now, nil)
		} else if !r.hasFailed {
			w.postpone(r, &now)
		}
	}
}

func (w *watcher) newRun(number runNumber) *run {
	w.lane.budget.Spend(64)
	r := &run{number: number, certain: allCertain}
	if w.needsNextRow || w.hasScouts {
		r.backlog = &backlog{watcher: w}
	} else {
		w.start(r)
	}
	w.runs[number] = r
	w.active = append(w.active, r)
	return r
}

func (w *watcher) start(r *run) {
	w.lane.budget.Spend(256)
	r.Run = w.program.Start()
}

// complete gives a row what it takes from the next of its run, which is nil if there is none.
func (w *watcher) complete(now, next *row) {
	now.Begin = now.entry.time
	now.End = now.entry.time
	now.Next = nil
	now.hasEnd = now.entry.hasTime
	if next != nil {
		now.Next = next.Bits
		if w.lane.isHeld {
			now.End = next.entry.time
			now.hasEnd = next.entry.hasTime
		}
	}
}

// sweep advances a run by a row. Next is the following one, if that is known.
func (w *watcher) sweep(r *run, now, next *row) {
	if r.hasFailed || w.question.Kind == Check && w.result.Interval != nil && now.entry.turn > w.failedAt {
		return
	}
	w.complete(now, next)
	if len(r.finder.held) > 0 {
		w.release(r, false)
	}
	if r.IsCrowded(max(1, len(w.active))) {
		w.thin(r)
	}
	r.Advance(&now.Row)
	if w.keepsPlaces {
		r.text = append(r.text, now.text...)
		r.end = now.End
		r.hasEnd = now.hasEnd
		r.places = append(r.places, now.entry)
		r.places[len(r.places)-1].textEnd = len(r.text)
	}
	switch w.question.Kind {
	case Find:
		w.find(r)
		if next != nil && len(r.finder.held) > 0 {
			w.release(r, false)
		}
	case Check:
		if r.Find(false, 0, 0, sweep.Earliest) != sweep.None {
			w.fail(r, now.entry.turn)
		}
	case Max, Min:
		w.measure(r)
	}
}

func (r *run) textOf(slot sweep.Slot) []byte {
	if slot == 0 {
		return r.text[:r.places[0].textEnd]
	}
	return r.text[r.places[slot-1].textEnd:r.places[slot].textEnd]
}

// thin drops the starts of a run that no longer matter, together with their places and their text.
func (w *watcher) thin(r *run) {
	lo := sweep.Slot(0)
	whole := r.Now() + 1
	if w.question.Kind == Find {
		lo, whole = w.needed(r)
	} else if w.question.Rows {
		whole -= recentRows
	}
	kept := r.Thin(lo, whole)
	r.finder.from = sweep.Slot(sort.Search(len(kept), func(i int) bool { return kept[i] >= r.finder.from }))
	if !w.keepsPlaces {
		return
	}
	size := 0
	for i, slot := range kept {
		place := r.places[slot]
		if int(slot) == i { // Nothing has been dropped so far.
			size = place.textEnd
			continue
		}
		size += copy(r.text[size:], r.textOf(slot))
		r.places[i] = place
		r.places[i].textEnd = size
	}
	r.places = r.places[:len(kept)]
	r.text = r.text[:size]
}

// interval describes the rows from a slot to the current one.
func (w *watcher) interval(r *run, from sweep.Slot) *Match {
	var s span
	s.begin(w, r, from)
	s.extend(w, r)
	return w.match(r, &s)
}

// end sweeps what is left of a run.
func (w *watcher) end(r *run) {
	if r.backlog != nil {
		w.closeBacklog(r)
	}
	switch w.question.Kind {
	case Find:
		w.report(r, len(r.finder.pending))
		w.release(r, true)
	case Evaluate:
		whole := w.interval(r, 0)
		holds := r.Find(true, 0, 0, sweep.Earliest) != sweep.None
		w.result.Runs = append(w.result.Runs, Verdict{whole, holds})
	}
}

// finish completes the answer. Unless the log has been read whole, the question needed no more of it.
func (w *watcher) finish(isWhole bool) {
	if !isWhole {
		return
	}
	columns := w.lane.reader.columns
	columns.bits = w.bits // Further programs of this question need no new bits.
	for _, at := range w.named {
		// In JSON lines, that a column is missing shows only now.
		f := columns.fields[at]
		isMissing := w.lane.reader.rows > 0 && !f.isOptional && columns.table.Lacks(f.column)
		if isMissing && !w.lane.opts.AllowUnknown {
			abort.With(columns.unknown(f.name))
		}
	}
	switch {
	case w.question.IsRatio():
		w.measureRatio()
	case w.waits:
		w.replay()
	case !w.isDone:
		w.lane.notBefore = w.lane.latest
		for i, r := range w.active {
			w.end(r)
			// Its memory can be used for the runs that still have to be swept.
			w.runs[r.number] = nil
			w.active[i] = nil
		}
	}
	if w.question.Measure != nil && w.result.Interval != nil && !w.question.IsRatio() {
		w.result.Value = w.extremeValue()
	}
	w.addViews()
	for _, bit := range slices.Compact(slices.Sorted(slices.Values(w.atoms))) {
		if t := &columns.tests[bit]; t.sought != nil && !t.wasEverSo && !w.isDone && w.lane.turns > 0 {
			w.note("no row has " + t.sought.Label(70))
		}
	}
}
