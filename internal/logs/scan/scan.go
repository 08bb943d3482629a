// Package scan answers questions about a log in one pass. One goroutine reads the rows and computes the
// bits that the formulas need. The other gives them to a sweep for each question and each run.
// A question that looks ahead, or is to be explained, waits until all rows have been stored.
package scan

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/option"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// Options are those of package logs that do not concern the format.
type Options struct {
	By                         []string
	Time, TimeFormat, TimeUnit string
	Hold                       *bool
	Sort, AllowUnknown         bool
	Shard, Shards              int
	// Waiting, unless nil, is called before each wait for input.
	Waiting func()
	// Tuning is nil but in tests.
	Tuning *sweep.Tuning
}

// A Kind is what is asked of a formula.
type Kind uint8

const (
	Find Kind = iota
	Check
	Evaluate
	Max
	Min
)

// A Selection says which intervals Find reports.
type Selection string

const (
	Maximal Selection = "maximal"
	Minimal Selection = "minimal"
	Merged  Selection = "merged"
	All     Selection = "all"
)

// A Question is a formula, and what is asked of it.
type Question struct {
	Kind
	Formula, Measure *ast.Node
	Selection
	// Found, unless nil, gets the matches of Find.
	Found func(*Match)
	// Rows asks for those of each match as they are written, or for the fields of those to blame.
	Rows bool
	// Explain asks for claims. Draw asks for a view of a run, with claims or with the matches.
	Explain, Draw bool
}

// IsRatio reports whether the question is for the extreme of a share or a mean.
func (q Question) IsRatio() bool {
	return q.Measure != nil && (q.Measure.Op() == ast.Share || q.Measure.Op() == ast.Valued && q.Measure.Arg().Head().Aggregate == ast.Mean)
}

// A Match is an interval of a run.
type Match struct {
	Key []string
	// From and To count the rows of the whole log. Line is that of the first.
	From, To, Line int64
	Start, End     string
	Duration       *cell.Time
	AtEnd          bool
	// Rows has what the question asks for. Fields names their cells.
	Rows   []Row
	Fields []string
	View   *View

	run      int32
	from, to int64 // positions in the run
}

// A Row is shown to people.
type Row struct {
	Number, Line int64
	Cells        []string
	// FollowsGap is set if rows of the run have been left out before this one.
	FollowsGap bool
}

// A Result is the answer to a question.
type Result struct {
	Err error
	// Count is the number of matches.
	Count int64
	// Interval is the first that fails Check, or one that attains the Value of a measure.
	Interval *Match
	// HasCulprit is set if the interval is that of the operand of a [G], and not the run so far.
	HasCulprit bool
	Value      *big.Rat
	// Runs has the value of Evaluate on each.
	Runs []Verdict
	// View has, for Find, the run of the first match with all of its matches.
	View  *View
	Notes []*option.Message
}

// A Verdict is the truth of a formula on a whole run.
type Verdict struct {
	*Match
	Holds bool
}

// A pass is the state of one reading.
type pass struct {
	reader   *reader
	opts     Options
	budget   *budget.Budget
	watchers []*watcher
	keys     [][]string // by run
	store    *store     // nil unless some question waits for the end
	// A row has so many bits, and so many values.
	width, columns int
	isHeld         bool
	rows           int64
}

// patience is how long the input may keep a match waiting for the row that tells whether it is at the end of its run.
const patience = 100 * time.Millisecond

// Ask answers the questions. The notes are about the log itself.
func Ask(job budget.Job, t *table.Table, opts Options, questions []Question) (results []*Result, notes []*option.Message) {
	p := &pass{reader: newReader(t, opts), opts: opts, budget: job.Start(), isHeld: t.Format == table.VCD}
	if opts.Hold != nil {
		p.isHeld = *opts.Hold
	}
	p.budget.Where = func() string { return fmt.Sprintf("after %d rows", p.rows) }
	for _, q := range questions {
		w := &watcher{pass: p, Question: q, Result: new(Result)}
		w.Err = p.reader.attempt(func() { w.compile(job) })
		results = append(results, w.Result)
		if w.Err == nil {
			p.watchers = append(p.watchers, w)
		}
	}
	p.width, p.columns = len(p.reader.tests), len(p.reader.exported)
	if p.watchers == nil {
		return results, t.Notes
	}
	notes = slices.Clone(t.Notes)
	var isWhole bool
	err := abort.Do(func() { isWhole = p.run(job) })
	if isWhole { // The reader has ended, so what it has found can be read.
		notes, err = t.Notes, p.missingColumn()
		if p.rows == 0 {
			notes = append(notes, option.Sayf("%s has no rows%s", t.Name, map[bool]string{true: " with a key"}[opts.By != nil]))
		}
	}
	for _, w := range p.watchers {
		if err != nil && !w.isDone {
			w.Err = cmp.Or(w.Err, err)
		}
		w.guard(func() { w.finish(isWhole) })
	}
	return results, notes
}

func (p *pass) missingColumn() error {
	for i, column := range p.reader.keyColumns {
		if p.reader.rows > 0 && p.reader.Lacks(column) {
			return p.reader.unknownKey(p.opts.By[i])
		}
	}
	return nil
}

// run hands out the batches, and reports whether it has come to the end of the log.
//
// A file is read ahead of the sweeps. A live source is asked for more only once the rows so far have
// left some question open, since a row that is taken from it cannot be put back. Either way the
// reading has ended when this returns, unless the context has ended while it waited for input.
func (p *pass) run(job budget.Job) (isWhole bool) {
	const inFlight = 8
	ctx, stop := context.WithCancel(budget.OrBackground(job.Context))
	full, empty, ended := make(chan *batch, inFlight), make(chan *batch, inFlight+2), make(chan struct{})
	defer func() {
		stop()
		select {
		case <-ended:
		case <-budget.OrBackground(job.Context).Done():
		}
	}()
	p.reader.budget = budget.New(ctx, job.Limits)
	isLive := p.reader.IsLive()
	go func() {
		defer close(ended)
		p.reader.read(func(b *batch) *batch { return exchange(ctx, b, full, empty, isLive) })
	}()
	timer, left := time.NewTimer(time.Hour), patience
	defer timer.Stop()
	for {
		if len(full) == 0 && p.opts.Waiting != nil {
			p.opts.Waiting()
		}
		started := time.Now()
		if isLive {
			timer.Reset(left)
		}
		select {
		case <-ctx.Done():
			p.budget.CheckTime()
		case <-timer.C:
			left = patience
			for _, w := range p.watchers {
				w.guard(w.releaseAll)
			}
		case b := <-full:
			left -= time.Since(started)
			if job.Watch != nil {
				job.Watch(text.Count(int(p.rows), "row"))
			}
			if !p.take(b) && b.isComplete {
				return false
			} else if b.isLast {
				abort.On(b.err)
				return true
			}
			empty <- b
		}
	}
}

// exchange sends a full batch, and returns an empty one, or nil if no more rows are wanted.
// With waits set, the empty one is the same batch once it has been swept.
func exchange(ctx context.Context, b *batch, full chan<- *batch, empty <-chan *batch, waits bool) *batch {
	isLast := b.isLast
	select {
	case full <- b:
	case <-ctx.Done():
		return nil
	}
	switch {
	case isLast || ctx.Err() != nil:
		return nil
	case !waits && len(empty) == 0:
		return new(batch)
	}
	select {
	case b = <-empty:
		*b = batch{runs: b.runs[:0], times: b.times[:0], entries: b.entries[:0], bits: b.bits[:0], values: b.values[:0], text: b.text[:0]}
		return b
	case <-ctx.Done():
		return nil
	}
}

// take gives a batch to every question, and reports whether any needs more.
func (p *pass) take(b *batch) (needsMore bool) {
	p.budget.Spend(len(b.runs))
	p.budget.CheckTime()
	p.keys = append(p.keys, b.keys...)
	if p.store != nil {
		p.store.add(p, b)
	}
	for _, w := range p.watchers {
		if !w.isDone {
			w.guard(func() { w.take(b) })
		}
		needsMore = needsMore || !w.isDone && w.Err == nil
	}
	p.rows += int64(len(b.runs))
	return needsMore
}
