package scan

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"sort"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A watcher works on one question.
type watcher struct {
	*pass
	Question
	*Result
	// claimed is the formula that explanations speak of. Formula differs from it for LTL.
	claimed  *ast.Node
	compiler *sweep.Compiler
	program  *sweep.Program
	bits     map[*ast.Node]sweep.Bit
	named    []int
	atoms    []sweep.Bit
	runs     []*run
	// holding has the runs that may hold back a match.
	holding []*run

	waits       bool // for the end of the log
	isDelayed   bool // by one row of each run
	keepsPlaces bool
	needsTime   bool
	isDone      bool
	// failedAt is the turn of the row at which Interval fails Check.
	failedAt  int64
	explained int
	extreme
}

// A row is an entry with all that belongs to it. Its turn is its place among the rows that are read.
type row struct {
	entry
	sweep.Row
	text []byte
	turn int64
	// hasEnd is set if End is a time.
	hasEnd bool
}

// A run is the sweep of one question over the rows of one key.
type run struct {
	*sweep.Run
	number int32
	// places describes each slot, if the question needs that.
	places []entry
	text   []byte
	// end is that of the current row.
	end    cell.Time
	hasEnd bool
	// waiting is the row that is read but not swept, if isWaiting.
	waiting   row
	isWaiting bool
	hasFailed bool
	finder
}

func (w *watcher) compile(job budget.Job) {
	r := w.reader
	if w.Formula.Op() == ast.Statement {
		abort.With(errors.New("this speaks of the branches of a model, and a log has none"))
	}
	formula, isColumn := r.withDurations(w.Formula)
	if isColumn {
		w.Notes = append(w.Notes, option.Sayf("duration is taken for the column of that name; with a unit, as in duration > 5s, it is the time of the interval"))
	}
	w.claimed = formula
	if formula.Head().LTL {
		formula = overIntervals(w.Kind, formula.Args()[1])
	}
	w.Formula, w.compiler = formula, &sweep.Compiler{Vocabulary: r.columns, Tuning: *cmp.Or(w.opts.Tuning, &sweep.DefaultTuning), Job: job, Budget: w.budget}
	w.program = w.compiler.Compile(formula)
	needsTime := w.program.Times
	if w.Kind == Max || w.Kind == Min {
		needsTime = w.compileMeasure() || needsTime
	}
	for _, remark := range r.remarks {
		w.Notes = append(w.Notes, option.Sayf("%s", remark))
	}
	// Without keys or sorting, the number of a row is its position.
	isPlain := w.Kind == Check && w.opts.By == nil && !w.opts.Sort && !w.Rows && !w.Explain
	w.keepsPlaces = w.Kind != Find && !isPlain || w.Found != nil || w.Draw
	tellsTime := r.timeName != "" && w.keepsPlaces && (w.Kind != Check && w.Kind != Evaluate || w.Rows || w.Explain || w.Draw)
	w.waits = w.waits || w.program.WholeRun || w.Explain || w.Draw
	w.isDelayed = w.program.NextRow || w.isHeld && (needsTime || tellsTime)

	w.bits, w.named, w.atoms, w.needsTime = r.bits, r.named, r.atoms, needsTime
	switch {
	case w.Rows && w.Kind == Find:
		r.detail = rawText
	case w.Rows || w.Explain || w.Draw:
		r.detail = max(r.detail, fieldText)
	case tellsTime:
		r.detail = max(r.detail, timeText)
	}
	r.needsTime, r.readsTime, r.needsEntries = r.needsTime || needsTime, r.readsTime || tellsTime, r.needsEntries || w.keepsPlaces
	if w.waits {
		w.store = cmp.Or(w.store, new(store))
		w.store.keepsTime, w.store.keepsPlace = w.store.keepsTime || needsTime, w.store.keepsPlace || w.keepsPlaces
	}
}

// guard runs some work unless the question has failed, and makes any error its answer.
func (w *watcher) guard(work func()) {
	if w.Err == nil {
		w.Err = abort.Do(work)
	}
}

// take sweeps the rows of a batch, up to any that this question cannot read.
func (w *watcher) take(b *batch) {
	rows, err := len(b.runs), error(nil)
	if at := slices.IndexFunc(b.faults, w.suffersFrom); at >= 0 {
		rows, err = b.faults[at].row, b.faults[at].err
	}
	if !w.waits {
		w.takeRows(b, rows)
	}
	if !w.isDone {
		abort.On(err)
	}
}

func (w *watcher) suffersFrom(f fault) bool {
	return f.test == ofTime && w.needsTime || slices.Contains(w.atoms, f.test)
}

func (w *watcher) takeRows(b *batch, rows int) {
	for len(w.runs) < len(w.keys) {
		w.budget.Spend(256)
		w.runs = append(w.runs, &run{Run: w.program.Start(), number: int32(len(w.runs))})
	}
	var now row
	for i := 0; i < rows && !w.isDone; i++ {
		now.Bits, now.turn = b.bits[i*w.width:(i+1)*w.width:(i+1)*w.width], w.rows+int64(i)
		now.Values = b.values[i*w.columns : (i+1)*w.columns]
		if w.keepsPlaces {
			now.entry, now.text = b.entries[i], b.textOf(i)
		} else if len(b.times) > 0 {
			now.time = b.times[i]
		}
		r := w.runs[b.runs[i]]
		if !w.isDelayed {
			w.sweep(r, &now, nil)
			continue
		}
		if r.isWaiting {
			w.sweep(r, &r.waiting, &now)
		}
		kept := &r.waiting
		kept.Values = append(kept.Values[:0], now.Values...)
		kept.entry, kept.turn, kept.Bits, kept.text, r.isWaiting = now.entry, now.turn, append(kept.Bits[:0], now.Bits...), append(kept.text[:0], now.text...), true
	}
}

// sweep advances a run by a row. Next is the following one, if that is known.
func (w *watcher) sweep(r *run, now, next *row) {
	if r.hasFailed || w.Kind == Check && w.Interval != nil && now.turn > w.failedAt {
		return
	}
	now.Begin, now.End, now.Next, now.hasEnd = now.time, now.time, nil, now.hasTime
	if next != nil {
		now.Next = next.Bits
		if w.isHeld {
			now.End, now.hasEnd = next.time, next.hasTime
		}
	}
	if len(r.held) > 0 {
		w.release(r, false)
	}
	if r.IsCrowded(len(w.runs)) {
		w.thin(r)
	}
	r.Advance(&now.Row)
	if w.keepsPlaces {
		r.text, r.end, r.hasEnd = append(r.text, now.text...), now.End, now.hasEnd
		r.places = append(r.places, now.entry)
		r.places[len(r.places)-1].textEnd = len(r.text)
	}
	switch w.Kind {
	case Find:
		w.find(r)
		if next != nil && len(r.held) > 0 {
			w.release(r, false)
		}
	case Check:
		if r.Find(false, 0, 0, sweep.Earliest) != sweep.None {
			w.fail(r, now.turn)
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

// recentRows is the number of rows before a failure that can always be shown.
const recentRows = 8

func (w *watcher) thin(r *run) {
	lo, whole := sweep.Slot(0), r.Now()+1
	if w.Kind == Find {
		lo, whole = w.needed(r)
	} else if w.Rows {
		whole -= recentRows
	}
	kept := r.Thin(lo, whole)
	r.from = sweep.Slot(sort.Search(len(kept), func(i int) bool { return kept[i] >= r.from }))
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
	r.places, r.text = r.places[:len(kept)], r.text[:size]
}

func timeOf(text []byte) []byte {
	written, _, _ := bytes.Cut(text, []byte{0})
	return written
}

// interval describes the rows from a slot to the current one.
func (w *watcher) interval(r *run, from sweep.Slot) *Match {
	var s span
	s.begin(w, r, from)
	s.extend(w, r)
	return w.match(r, &s)
}

func (w *watcher) fail(r *run, turn int64) {
	from := r.Culprit()
	w.HasCulprit = from != sweep.None
	w.Interval, w.failedAt, r.hasFailed = w.interval(r, max(from, 0)), turn, true
	// With several runs, an earlier row may still be waiting for its turn.
	w.isDone = !w.waits && (!w.isDelayed || w.opts.By == nil)
	if !w.HasCulprit {
		from = max(0, r.Now()+1-recentRows)
	}
	w.blame(w.Interval, r, from)
}

// blame adds the fields of the rows from a slot on. Of many, it takes those at which the fields change, near both ends.
func (w *watcher) blame(m *Match, r *run, from sweep.Slot) {
	const most = 20
	if !w.Rows {
		return
	}
	fields := func(slot sweep.Slot) (cells []string) {
		parts := partsOf(r.textOf(slot))
		for _, f := range w.named {
			cells = append(cells, parts[1+f])
		}
		return cells
	}
	var slots []sweep.Slot
	for slot := from; slot <= r.Now(); slot++ {
		if r.Now()-from < most || slot == from || slot == r.Now() || !slices.Equal(fields(slot), fields(slot-1)) {
			slots = append(slots, slot)
		}
	}
	if len(slots) > most {
		slots = slices.Delete(slots, most/2, len(slots)-most/2)
	}
	m.Fields = []string{w.reader.timeName}
	for _, f := range w.named {
		m.Fields = append(m.Fields, w.reader.fields[f].name)
	}
	for i, slot := range slots {
		m.Rows = append(m.Rows, Row{
			Number: r.places[slot].row, Line: r.places[slot].line, Cells: append([]string{string(timeOf(r.textOf(slot)))}, fields(slot)...),
			FollowsGap: i > 0 && r.Positions[slot] > r.Positions[slots[i-1]]+1,
		})
	}
}

// end sweeps what is left of a run.
func (w *watcher) end(r *run) {
	if r.isWaiting {
		w.sweep(r, &r.waiting, nil)
	}
	switch w.Kind {
	case Find:
		w.report(r, len(r.pending))
		w.release(r, true)
	case Evaluate:
		w.Runs = append(w.Runs, Verdict{w.interval(r, 0), r.Find(true, 0, 0, sweep.Earliest) != sweep.None})
	}
}

// finish completes the answer. Unless the log has been read whole, the question needed no more of it.
func (w *watcher) finish(isWhole bool) {
	if !isWhole {
		return
	}
	w.reader.bits = w.bits // Further programs of this question need no new bits.
	for _, f := range w.named {
		if f := w.reader.fields[f]; w.reader.rows > 0 && !f.isOptional && w.reader.Lacks(f.column) && !w.opts.AllowUnknown {
			abort.With(w.reader.unknown(f.name))
		}
	}
	switch {
	case w.IsRatio():
		w.measureRatio()
	case w.waits:
		w.replay()
	case !w.isDone:
		for _, r := range w.runs {
			w.end(r)
		}
	}
	if w.Measure != nil && w.Interval != nil && !w.IsRatio() {
		w.Value = w.extremeValue()
	}
	w.addViews()
	for _, bit := range slices.Compact(slices.Sorted(slices.Values(w.atoms))) {
		if t := &w.reader.tests[bit]; t.sought != nil && !t.wasEverSo && !w.isDone && w.rows > 0 {
			w.Notes = append(w.Notes, option.Sayf("no row has %s", t.sought.Label(70)))
		}
	}
}
