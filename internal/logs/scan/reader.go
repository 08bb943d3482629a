package scan

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A batch is some rows on their way from a reader to the sweeps.
type batch struct {
	rowList
	runs    []runNumber // by row
	newRuns []newRun
	faults  []fault
	// notBefore is a time before which no row of a later batch is, of any run. Latest is the greatest time that
	// has been read.
	notBefore, latest cell.Time
	// tallies has the notes that count what has been wrong so far.
	tallies []*option.Message

	// On its way back, the batch has the runs that the sweeps have dropped after so many turns.
	dropped []runNumber
	turns   int64
}

// batchBits makes a batch of 4,096 rows, beside which a send on a channel costs nothing.
const batchBits = 12

// batchText ends a batch sooner if its rows are long, so that the batches in flight stay small.
const batchText = 1 << 20

// A reader turns the rows of a table into batches. It reads the time of each, leaves it out if it is bad,
// numbers it, lets it wait for its turn if the rows are put in order, and then computes its bits.
type reader struct {
	table   *table.Table
	clock   *clock
	columns *columns
	opts    Options
	budget  *budget.Budget
	keys    keyring
	detail  detail
	// needsTime makes a bad time an error. With only readsTime it is left out.
	needsTime, readsTime bool
	// shape is that of the batches.
	shape shape

	batch *batch
	// flush sends the batch, and puts an empty one in its place.
	flush func()
	// rows counts those that have a number, and turns those that have gone into batches.
	rows, turns int64
	// bad counts the rows that have been left out, and untimed the lines that have taken the time of another.
	bad, untimed table.Tally
	scratch      []bool

	packer packer
	queue  queue
	// early has the lines of text before the first with a time, and previous the time of the last line that had one.
	early    []packed
	previous record
	lateness cell.Time
	// latest is the greatest time so far. No row that is yet to be taken is before notBefore.
	latest, notBefore cell.Time
}

// newReader checks the options against the log.
func newReader(t *table.Table, opts Options) (*reader, error) {
	clock, err := newClock(t, opts)
	if err != nil {
		return nil, err
	}
	keys, err := newKeyring(t, opts)
	if err != nil {
		return nil, err
	}
	if opts.Sort && opts.Lateness != "" {
		return nil, option.Sayf("%v and %v each put the rows in order: give one", option.Sort, option.Lateness)
	}
	if span, _, ok := ast.Seconds(opts.Lateness); opts.Lateness != "" && (!ok || span.Sign() < 0) {
		return nil, option.Sayf("%v is a time such as 10s, and not %s", option.Lateness, text.Quote(opts.Lateness))
	}
	r := &reader{
		table:     t,
		clock:     clock,
		columns:   &columns{table: t, clock: clock, allowUnknown: opts.AllowUnknown, known: map[string]sweep.Bit{}},
		opts:      opts,
		keys:      keys,
		latest:    cell.Earliest,
		notBefore: cell.Earliest,
	}
	if r.reorders() {
		if clock.noTime != nil {
			return nil, clock.noTime
		}
		r.needsTime = true
		r.readsTime = true
	}
	return r, nil
}

// requireGoodRow returns an error if there were rows, and all have been left out.
func (r *reader) requireGoodRow() error {
	bad := r.table.Bad.Plus(r.bad)
	if r.rows > 0 || bad.Count == 0 {
		return nil
	}
	return r.table.Fault(bad.FirstLine, "every row is bad; without %v, the error says why", option.SkipBad)
}

func (r *reader) reorders() bool { return r.opts.Sort || r.opts.Lateness != "" }

// prepare comes after all formulas have been compiled.
func (r *reader) prepare() {
	r.shape.width = len(r.columns.tests)
	r.shape.columns = len(r.columns.exported)
	r.shape.keepsTime = r.readsTime
	r.columns.values = make([]cell.Value, len(r.columns.tests))
	r.scratch = make([]bool, len(r.columns.tests))
	r.packer.needed = slices.Clone(r.keys.columns)
	for _, f := range r.columns.fields {
		r.packer.needed = append(r.packer.needed, f.column)
	}
}

// offer takes the current row of the table.
func (r *reader) offer() {
	now := &r.columns.current
	now.cells = r.table.Cells
	now.line = r.table.Line
	hasKey := r.keys.hasKey(now.cells)
	var err error
	if r.readsTime {
		err = r.readTime(hasKey)
	}
	if r.opts.SkipBad && hasKey && (err != nil || !r.columns.isReadable(r.scratch)) {
		r.bad.Add(now.line)
		return
	}
	if err != nil {
		r.refuseTime(err)
	}
	now.number = r.rows
	r.rows++
	if now.hasTime && r.latest.Less(now.time) {
		r.latest = now.time
	}
	if r.detail == rawText {
		now.raw = r.table.Raw()
	}
	if r.early != nil && now.hasTime {
		r.placeEarly()
	}
	switch {
	case !hasKey:
		// It belongs to no run.
	case r.needsTime && !now.hasTime:
		r.early = budget.Append(r.budget, r.early, r.packer.pack(now))
	default:
		r.place()
	}
	if r.opts.Lateness != "" && r.latest != cell.Earliest {
		r.takeDue()
	}
}

// place takes the current row now, or when its turn has come.
func (r *reader) place() {
	if r.reorders() {
		r.enqueue()
	} else {
		r.take()
	}
}

// readTime gives the current row its time. It returns an error if the row needs one, and has none or is too late.
func (r *reader) readTime(hasKey bool) error {
	now := &r.columns.current
	wasUndecided := r.latest == cell.Earliest
	now.time, now.written, now.hasTime = r.clock.now()
	isNeeded := r.needsTime && hasKey
	isText := r.table.Format == table.Text
	switch {
	case isText && now.hasTime:
		r.previous.time = now.time
		r.previous.written = append(r.previous.written[:0], now.written...)
		r.previous.hasTime = true
	case isText && now.written == nil && !r.clock.stamps.Years.IsLeapDayLate: // It may be part of a stack trace.
		now.time = r.previous.time
		now.written = r.previous.written
		now.hasTime = r.previous.hasTime
		if isNeeded && r.clock.isInLine {
			r.untimed.Add(now.line)
		}
	case !now.hasTime && isNeeded:
		return r.clock.whyNoTime(now.written)
	}
	if r.opts.Lateness == "" || !now.hasTime {
		return nil
	}
	if wasUndecided { // The first time may have told the unit.
		r.lateness = cell.Above(r.clock.span(r.opts.Lateness), false)
	} else if hasKey && r.lateness.Less(r.latest.Minus(now.time)) {
		return r.table.BadRow(now.line, "the time %s is further behind the latest than %v %s allows", string(now.written),
			option.Lateness, r.opts.Lateness)
	}
	return nil
}

// placeEarly gives the time of the current row to the lines before it.
func (r *reader) placeEarly() {
	first, early := r.columns.current, r.early
	r.early = nil
	for _, line := range early {
		r.columns.current = r.packer.unpack(line)
		r.columns.current.time = first.time
		r.columns.current.written = first.written
		r.place()
	}
	r.columns.current = first
}

// end takes the rows that have waited for the end of the log.
func (r *reader) end() {
	if early := r.early; early != nil {
		r.refuseTime(r.noTimeInText())
		for _, line := range early {
			r.columns.current = r.packer.unpack(line)
			r.columns.current.hasTime = false
			r.take()
		}
	}
	r.takeRest()
}

func (r *reader) noTimeInText() error {
	if r.clock.isInLine {
		const advice = "give its pattern with %v if it starts the line, or else give %v a group for it, as in (?<time>\\S+ \\S+)"
		return option.Sayf("this needs the time, and none is found in the lines of %s: "+advice, r.table.Name,
			option.TimeFormat, option.Fields)
	}
	return option.Sayf("this needs the time, and %v finds it in no line of %s", option.Fields, r.table.Name)
}

// refuseTime ends the questions that need the time. If the rows are put in order by it, all do.
func (r *reader) refuseTime(err error) {
	if r.reorders() {
		abort.With(err)
	}
	r.batch.faults = append(r.batch.faults, fault{row: len(r.batch.runs), test: ofTime, err: err})
	r.needsTime = false
}

// take adds the current row to the batch.
func (r *reader) take() {
	now := &r.columns.current
	b := r.batch
	run, isNew := r.keys.runOf(now.cells)
	if run == leftOut {
		return
	}
	if isNew {
		r.budget.Spend(64)
		b.newRuns = append(b.newRuns, newRun{run, r.keys.keyOf(now.cells)})
	}
	if r.needsTime {
		state := &r.keys.runs[run]
		if now.time.Less(state.time) {
			const backwards = "the time runs backwards here, to %s; %v orders the rows by time, and so does %v on a stream"
			r.refuseTime(r.table.Fault(now.line, backwards, string(now.written), option.Sort, option.Lateness))
		}
		state.time = now.time
		state.turn = r.turns
	}
	n := len(b.bits)
	b.bits = slices.Grow(b.bits, len(r.columns.tests))[:n+len(r.columns.tests)]
	r.columns.evaluate(b.bits[n:], int(run))
	if len(r.columns.faults) > 0 {
		for _, f := range r.columns.faults {
			f.row = len(b.runs)
			b.faults = append(b.faults, f)
		}
		r.columns.faults = nil
	}
	for _, bit := range r.columns.exported {
		b.values = append(b.values, r.columns.values[bit])
	}
	if r.shape.keepsPlace {
		r.addEntry()
	} else if r.shape.keepsTime {
		b.times = append(b.times, now.time)
	}
	b.runs = append(b.runs, run)
	r.turns++
	if len(b.runs) == 1<<batchBits || len(b.text) > batchText {
		r.flush()
	}
}

// addEntry adds the place of the current row to the batch, with as much of its text as is wanted.
func (r *reader) addEntry() {
	now := &r.columns.current
	b := r.batch
	if r.detail >= timeText {
		b.text = appendPart(b.text, now.written)
	}
	if r.detail >= fieldText {
		for _, f := range r.columns.fields {
			b.text = append(b.text, 0)
			b.text = appendPart(b.text, now.cells[f.column])
		}
	}
	if r.detail == rawText {
		b.text = append(b.text, 0)
		b.text = append(b.text, now.raw...)
	}
	b.entries = append(b.entries, entry{
		row:     now.number,
		line:    int64(now.line),
		turn:    r.turns,
		time:    now.time,
		textEnd: len(b.text),
		hasTime: now.hasTime,
	})
}

// seal adds to the batch what is known beyond its rows.
func (r *reader) seal() {
	b := r.batch
	b.notBefore = r.notBefore
	b.latest = r.latest
	b.tallies = r.table.Report(nil, r.table.Bad.Plus(r.bad), "bad row", "left out %s")
	if r.previous.hasTime {
		b.tallies = r.table.Report(b.tallies, r.untimed, "line", "the time is that of a neighbour in %s with none")
	}
}

// reuse takes a batch that has been swept, or a new one.
func (r *reader) reuse(b *batch) {
	r.keys.forget(b.dropped, b.turns)
	*b = batch{rowList: b.emptied(), runs: b.runs[:0], dropped: b.dropped[:0]}
	r.batch = b
}
