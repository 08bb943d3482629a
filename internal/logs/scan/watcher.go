package scan

import (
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
	*lane
	Question
	*Result
	// claimed is the formula that explanations speak of. Formula differs from it for LTL.
	claimed  *ast.Node
	compiler *sweep.Compiler
	program  *sweep.Program
	bits     map[*ast.Node]sweep.Bit
	named    []int
	atoms    []sweep.Bit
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
	keepsPlaces    bool
	needsTime      bool
	// mayChange is set if what is found may depend on rows after the end of the log.
	mayChange bool
	isDone    bool
	// failedAt is the turn of the row at which Interval fails Check.
	failedAt  int64
	explained int
	extreme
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
	// Without keys or another order, the number of a row is its position.
	isPlain := w.Kind == Check && w.opts.By == nil && !r.reorders() && !w.Rows && !w.Explain
	w.keepsPlaces = w.Kind != Find && !isPlain || w.Found != nil || w.Draw
	tellsTime := r.clock.name != "" && w.keepsPlaces && (w.Kind != Check && w.Kind != Evaluate || w.Rows || w.Explain || w.Draw)
	streams, needsNextRow := w.program.Streams()
	w.waits = w.waits || !streams || w.Explain || w.Draw
	w.needsNextRow, w.hasScouts = needsNextRow || w.isHeld && (needsTime || tellsTime), w.program.LooksAhead
	w.mayChange = (w.Kind == Find && w.Found != nil || w.Kind == Check) && w.program.MayChange(w.Kind == Find)
	w.kept = shape{keepsTime: needsTime, keepsPlace: w.keepsPlaces}

	w.bits, w.named, w.atoms, w.needsTime = r.bits, r.named, r.atoms, needsTime
	switch {
	case w.Rows && w.Kind == Find:
		r.detail = rawText
	case w.Rows || w.Explain || w.Draw:
		r.detail = max(r.detail, fieldText)
	case tellsTime:
		r.detail = max(r.detail, timeText)
	}
	r.needsTime, r.readsTime = r.needsTime || needsTime, r.readsTime || needsTime || tellsTime
	r.shape.keepsPlace = r.shape.keepsPlace || w.keepsPlaces
	if w.waits {
		w.store = cmp.Or(w.store, new(store))
		stored := &w.store.shape
		stored.keepsTime, stored.keepsPlace = stored.keepsTime || needsTime, stored.keepsPlace || w.keepsPlaces
	}
}

func (w *watcher) isActive() bool { return !w.isDone && w.Err == nil }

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
	if w.turns == 0 && rows > 0 {
		w.compiler.ConvertSpans()
	}
	if !w.waits {
		w.takeRows(b, rows)
	}
	if w.Kind == Check && w.Interval != nil && !w.waits && !w.isDone {
		w.isDone = w.hasEarliestFailure()
	}
	if !w.isDone {
		abort.On(err)
	}
}

func (w *watcher) suffersFrom(f fault) bool {
	return f.test == ofTime && w.needsTime || slices.Contains(w.atoms, f.test)
}

func (w *watcher) takeRows(b *batch, rows int) {
	w.runs = append(w.runs, make([]*run, len(w.keys)-len(w.runs))...)
	var now row
	for i := 0; i < rows && !w.isDone; i++ {
		b.read(i, &w.shape, &now)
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
	w.budget.Spend(64)
	r := &run{number: number, certain: allCertain}
	if w.needsNextRow || w.hasScouts {
		r.backlog = &backlog{watcher: w}
	} else {
		w.start(r)
	}
	w.runs[number], w.active = r, append(w.active, r)
	return r
}

func (w *watcher) start(r *run) {
	w.budget.Spend(256)
	r.Run = w.program.Start()
}

// hasEarliestFailure reports whether no run can fail Check at an earlier row than the one that has.
func (w *watcher) hasEarliestFailure() bool {
	return !slices.ContainsFunc(w.active, func(r *run) bool {
		w.catchUp(r)
		return w.caresAbout(r)
	})
}

// complete gives a row what it takes from the next of its run, which is nil if there is none.
func (w *watcher) complete(now, next *row) {
	now.Begin, now.End, now.Next, now.hasEnd = now.time, now.time, nil, now.hasTime
	if next != nil {
		now.Next = next.Bits
		if w.isHeld {
			now.End, now.hasEnd = next.time, next.hasTime
		}
	}
}

// sweep advances a run by a row. Next is the following one, if that is known.
func (w *watcher) sweep(r *run, now, next *row) {
	if r.hasFailed || w.Kind == Check && w.Interval != nil && now.turn > w.failedAt {
		return
	}
	w.complete(now, next)
	if len(r.held) > 0 {
		w.release(r, false)
	}
	if r.IsCrowded(max(1, len(w.active))) {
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
	w.isDone = !w.waits && (r.backlog == nil || w.opts.By == nil)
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
	m.Fields = []string{""}
	if len(timeOf(r.textOf(r.Now()))) > 0 {
		m.Fields[0] = w.reader.clock.name
	}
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
	if r.backlog != nil {
		w.closeBacklog(r)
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
		w.notBefore = w.latest
		for i, r := range w.active {
			w.end(r)
			w.runs[r.number], w.active[i] = nil, nil
		}
	}
	if w.Measure != nil && w.Interval != nil && !w.IsRatio() {
		w.Value = w.extremeValue()
	}
	w.addViews()
	for _, bit := range slices.Compact(slices.Sorted(slices.Values(w.atoms))) {
		if t := &w.reader.tests[bit]; t.sought != nil && !t.wasEverSo && !w.isDone && w.turns > 0 {
			w.Notes = append(w.Notes, option.Sayf("no row has %s", t.sought.Label(70)))
		}
	}
}
