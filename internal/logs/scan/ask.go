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

// Ask answers the questions.
func Ask(job budget.Job, t *table.Table, opts Options, questions []Question) (results []*Result) {
	s := &scanner{table: t, opts: opts, budget: job.Start(), noted: map[string]bool{}}
	s.budget.Where = func() string { return fmt.Sprintf("after %d rows", s.rows()) }
	var l *lane
	for _, q := range questions {
		// Which rows are bad depends on the question.
		if l == nil || opts.SkipBad {
			l = newLane(t, opts, s.budget)
			s.lanes = append(s.lanes, l)
		}
		results = append(results, l.add(job, q))
	}
	s.lanes = slices.DeleteFunc(s.lanes, func(l *lane) bool { return l.watchers == nil })
	if len(s.lanes) == 0 {
		s.note(t.Notes...)
		return results
	}
	var isWhole bool
	err := abort.Do(func() { isWhole = s.run(job) })
	s.noteTallies()
	if isWhole { // The reader has ended, so what it has found can be read.
		err = s.missingColumn()
		if s.rows() == 0 && opts.By != nil {
			s.note(option.Sayf("%s has no rows with a key", t.Name))
		} else if s.rows() == 0 {
			s.note(option.Sayf("%s has no rows", t.Name))
		}
	}
	for _, l := range s.lanes {
		for _, w := range l.watchers {
			if r := l.reader; isWhole && r.rows == 0 && r.columns.table.Bad.Plus(r.bad).Count > 0 {
				w.result.Err = cmp.Or(w.result.Err,
					t.Fault(r.columns.table.Bad.Plus(r.bad).FirstLine, "every row is bad; without %v, the error says why", option.SkipBad))
			}
			if err != nil && !w.isDone {
				w.result.Err = cmp.Or(w.result.Err, err)
			}
			w.guard(func() { w.finish(isWhole) })
		}
	}
	return results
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

func (s *scanner) missingColumn() error {
	r := s.lanes[0].reader
	for i, column := range r.keys.columns {
		if r.rows > 0 && r.columns.table.Lacks(column) {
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
	left := patience
	defer timer.Stop()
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
			} else if next.isLast {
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
