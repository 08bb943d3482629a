package scan

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
)

// A lane is a reader with the questions that share its rows.
type lane struct {
	reader   *reader
	opts     Options
	budget   *budget.Budget
	watchers []*watcher
	keys     [][]string // by run
	store    *store     // nil unless some question waits for the end
	// shape is that of the batches.
	shape  shape
	isHeld bool // each row lasts until the next
	isLive bool
	// turns counts the rows so far.
	turns   int64
	tallies []*option.Message

	// No further row is before notBefore. At the end of the log, that is its latest time.
	notBefore, latest cell.Time
	// The runs were last settled at this time, after so many turns.
	settledAt    cell.Time
	settledAfter int64
	// dropped has the runs that no question has any more, of which the reader does not know yet.
	dropped []runNumber
}

func newLane(t *table.Table, opts Options, b *budget.Budget) (*lane, error) {
	r, err := newReader(t, opts)
	if err != nil {
		return nil, err
	}
	l := &lane{
		reader:    r,
		opts:      opts,
		budget:    b,
		isHeld:    t.Format == table.VCD,
		isLive:    t.IsLive(),
		notBefore: cell.Earliest,
		settledAt: cell.Earliest,
	}
	if opts.Hold != nil {
		l.isHeld = *opts.Hold
	}
	return l, nil
}

// add compiles a question, and returns the place of its answer.
func (l *lane) add(job budget.Job, q Question) *Result {
	w := &watcher{lane: l, question: q, result: new(Result)}
	w.result.Err = l.reader.columns.attempt(func() { w.compile(job) })
	if w.result.Err == nil {
		l.watchers = append(l.watchers, w)
	}
	return w.result
}

// prepare comes after all questions have been added. The budget is for the reader's goroutine.
func (l *lane) prepare(reading *budget.Budget) {
	l.reader.budget = reading
	l.reader.prepare()
	l.shape = l.reader.shape
	for _, w := range l.watchers {
		w.kept.width = l.shape.width
		w.kept.columns = l.shape.columns
	}
	if l.store != nil {
		l.store.shape.width = l.shape.width
		l.store.shape.columns = l.shape.columns
	}
}

func (l *lane) needsMore() bool {
	return slices.ContainsFunc(l.watchers, (*watcher).isActive)
}

// take gives a batch to every question.
func (l *lane) take(b *batch, isLast bool) {
	l.budget.Spend(len(b.runs))
	l.budget.CheckTime()
	for _, r := range b.newRuns {
		if int(r.number) == len(l.keys) {
			l.keys = append(l.keys, nil)
		}
		l.keys[r.number] = r.key
	}
	if l.store != nil {
		l.store.add(l, b)
	}
	for _, w := range l.watchers {
		if !w.isDone {
			w.guard(func() { w.take(b) })
		}
	}
	l.turns += int64(len(b.runs))
	l.tallies = b.tallies
	l.notBefore = b.notBefore
	l.latest = b.latest

	// Settling visits every run, so it waits until the rows since the last time have paid for that.
	const runsPerRow = 4
	if !isLast && int64(len(l.keys)) <= runsPerRow*(l.turns-l.settledAfter) {
		l.settle()
	}
	b.dropped = append(b.dropped, l.dropped...)
	b.turns = l.settledAfter
	l.dropped = l.dropped[:0]
}

// settle lets the clock decide what it can for the runs that have been silent, and drops those that nothing depends on.
func (l *lane) settle() {
	if l.notBefore == l.settledAt {
		return
	}
	l.settledAt = l.notBefore
	l.settledAfter = l.turns
	for _, w := range l.watchers {
		if !w.isDone && !w.waits {
			w.guard(func() { l.dropped = w.settle(l.dropped) })
		}
	}
	l.dropped = slices.DeleteFunc(l.dropped, func(number runNumber) bool {
		return l.store != nil || slices.ContainsFunc(l.watchers, func(w *watcher) bool { return w.isActive() && w.runs[number] != nil })
	})
}
