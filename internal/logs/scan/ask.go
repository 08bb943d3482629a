package scan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
)

// A scanner is the state of one reading.
type scanner struct {
	table  *table.Table
	opts   Options
	budget *budget.Budget
	lanes  []*lane
	// tallies are those of the last parcel, and noted has the text of the notes that have been given.
	tallies []*option.Message
	noted   map[string]bool
}

// patience is how long the input may keep a match waiting for the row that tells whether it is at the end of its run.
const patience = 100 * time.Millisecond

// Ask answers the questions. An error that concerns only some of them is in their results. One
// that is returned concerns the options or the head of the log, and then there are no results.
func Ask(job budget.Job, t *table.Table, opts Options, questions []Question) (_ []*Result, err error) {
	defer abort.Catch(&err)
	s := &scanner{table: t, opts: opts, budget: job.Start(), noted: map[string]bool{}}
	s.budget.Where = func() string { return fmt.Sprintf("after %d rows", s.rows()) }
	var results []*Result
	var l *lane
	for _, q := range questions {
		// Which rows are bad depends on the question.
		if l == nil || opts.SkipBad {
			l, err = newLane(t, opts, s.budget)
			if err != nil {
				return nil, err
			}
			s.lanes = append(s.lanes, l)
		}
		results = append(results, l.add(job, q))
	}
	s.lanes = slices.DeleteFunc(s.lanes, func(l *lane) bool { return l.watchers == nil })
	if len(s.lanes) == 0 {
		s.note(t.Notes...)
	} else {
		s.scan(job)
	}
	return results, nil
}

// scan reads the log, and completes the result of each question.
func (s *scanner) scan(job budget.Job) {
	isWhole, err := abort.Value(func() bool { return s.run(job) })
	s.noteTallies()
	if isWhole { // The reader has ended, so what it has found can be read.
		err = s.missingColumn()
		if s.rows() == 0 && s.opts.By != nil {
			s.note(option.Sayf("%s has no rows with a key", s.table.Name))
		} else if s.rows() == 0 {
			s.note(option.Sayf("%s has no rows", s.table.Name))
		}
	}
	for _, l := range s.lanes {
		for _, w := range l.watchers {
			if isWhole {
				w.result.Err = cmp.Or(w.result.Err, l.reader.requireGoodRow())
			}
			if !w.isDone {
				w.result.Err = cmp.Or(w.result.Err, err)
			}
			w.guard(func() { w.finish(isWhole) })
		}
	}
}

// rows returns the number of those that have been swept.
func (s *scanner) rows() (rows int64) {
	for _, l := range s.lanes {
		rows = max(rows, l.turns)
	}
	return rows
}

func (s *scanner) note(notes ...*option.Message) {
	for _, note := range notes {
		if s.opts.Note != nil && !s.noted[note.String()] {
			s.noted[note.String()] = true
			s.opts.Note(note)
		}
	}
}

// noteTallies gives the counts of what was wrong as notes on the log, or on each question if they differ.
func (s *scanner) noteTallies() {
	s.note(s.tallies...)
	first := s.lanes[0].tallies
	if !slices.ContainsFunc(s.lanes, func(l *lane) bool { return fmt.Sprint(l.tallies) != fmt.Sprint(first) }) {
		s.note(first...)
		return
	}
	for _, l := range s.lanes {
		for _, w := range l.watchers {
			w.result.Notes = append(w.result.Notes, l.tallies...)
		}
	}
}

// missingColumn returns the error for a key that no row has had, which in JSON lines shows only at the
// end.
func (s *scanner) missingColumn() error {
	r := s.lanes[0].reader
	for i, column := range r.keys.columns {
		if r.rows > 0 && r.table.Lacks(column) {
			return unknownKey(s.table, s.opts.By[i])
		}
	}
	return nil
}

// run hands out the parcels, and reports whether it has come to the end of the log.
// The reading has ended when this returns, unless the context has ended while it waited for input.
func (s *scanner) run(job budget.Job) (isWhole bool) {
	ctx, stop := context.WithCancel(budget.OrBackground(job.Context))
	p := &pump{table: s.table, full: make(chan *parcel, inFlight), empty: make(chan *parcel, inFlight+2)}
	ended := make(chan struct{})
	defer func() {
		stop()
		select {
		case <-ended:
		case <-budget.OrBackground(job.Context).Done():
		}
	}()
	for _, l := range s.lanes {
		l.prepare(budget.New(ctx, job.Limits))
		p.readers = append(p.readers, l.reader)
	}
	isLive := s.table.IsLive()
	go func() {
		defer close(ended)
		p.run(ctx)
	}()
	timer := time.NewTimer(time.Hour)
	defer timer.Stop()
	left := patience // of the time for which a live log may be waited for before a pause
	for {
		if len(p.full) == 0 && s.opts.Waiting != nil {
			s.opts.Waiting()
		}
		started := time.Now()
		if isLive {
			timer.Reset(left)
		}
		select {
		case <-ctx.Done():
			s.budget.CheckTime()
		case <-timer.C:
			left = patience
			s.pause()
		case next := <-p.full:
			left -= time.Since(started)
			if job.Watch != nil {
				job.Watch(text.Count(int(s.rows()), "row"))
			}
			if !s.take(next) && next.isComplete {
				return false
			}
			if next.isLast {
				abort.On(next.err)
				return true
			}
			p.empty <- next
		}
	}
}

// take gives a parcel to every question, and reports whether any needs more.
func (s *scanner) take(next *parcel) (needsMore bool) {
	s.note(next.notes...)
	s.tallies = next.tallies
	for i, l := range s.lanes {
		l.take(&next.batches[i], next.isLast)
		needsMore = needsMore || l.needsMore()
	}
	return needsMore
}

// pause reports all that can be, while the input is silent.
func (s *scanner) pause() {
	for _, l := range s.lanes {
		l.settle()
		for _, w := range l.watchers {
			w.guard(w.releaseAll)
		}
	}
}
