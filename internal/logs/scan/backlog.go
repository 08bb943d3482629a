package scan

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
)

// A backlog has the rows of a run that have been read but not swept, because their sweep needs later ones.
// It is the feed of that run's scouts.
type backlog struct {
	rows    rowList
	watcher *watcher
	// The list has the positions from first up to end. Those before next have been swept.
	first, next, end int64
	// isClosed is set once no further row is waited for, and isOver once the scouts too may count on that.
	isClosed, isOver bool
}

// Available implements [sweep.Feed], as do the next three.
func (b *backlog) Available() (rows int64, isOver bool) {
	if b.watcher.needsNextRow && !b.isClosed {
		return b.end - 1, false
	}
	return b.end, b.isOver
}

func (b *backlog) Read(position int64, into *sweep.Row) {
	w := b.watcher
	now, next := b.pair(position, &w.scouted)
	w.complete(now, next)
	*into = now.Row
}

func (b *backlog) NotBefore(position int64) cell.Time {
	if w := b.watcher; position < b.end && w.needsTime {
		return b.rows.time(int(position-b.first), &w.kept)
	}
	return b.watcher.lane.notBefore
}

func (b *backlog) Runs() int { return len(b.watcher.active) }

// pair reads a row into some room, and the next one too if there is one.
func (b *backlog) pair(position int64, room *[2]row) (now, next *row) {
	at := int(position - b.first)
	b.rows.read(at, &b.watcher.kept, &room[0])
	if position+1 == b.end {
		return &room[0], nil
	}
	b.rows.read(at+1, &b.watcher.kept, &room[1])
	return &room[0], &room[1]
}

// leastBacklog is the number of rows that a key of a file collects before its sweep starts. That
// takes more memory than so many rows, and most keys of some logs never have them.
const leastBacklog = 16

// postpone adds a row to the backlog of its run, and sweeps those that it lets go on.
func (w *watcher) postpone(r *run, now *row) {
	b := r.backlog
	b.rows.add(now, &w.kept)
	b.end++
	if r.Run != nil || w.lane.isLive || b.end >= leastBacklog {
		w.catchUp(r)
	}
}

// catchUp sweeps the rows of a backlog, as far as they are decided.
func (w *watcher) catchUp(r *run) {
	if r.Run == nil {
		w.start(r)
	}
	b := r.backlog
	available, _ := b.Available()
	for ; b.next < available && w.caresAbout(r) && r.Prepare(b); b.next++ {
		now, next := b.pair(b.next, &w.swept)
		w.sweep(r, now, next)
	}
	// The swept rows are dropped once they are the greater part, so that each row is moved only a few
	// times.
	if swept := b.next - b.first; swept > 0 && swept >= b.end-b.next {
		b.rows.drop(int(swept), &w.kept)
		b.first = b.next
	}
}

// caresAbout reports whether a run has a row in its backlog that could change the answer.
func (w *watcher) caresAbout(r *run) bool {
	b := r.backlog
	switch {
	case b.next == b.end || r.hasFailed:
		return false
	case w.question.Kind == Check && w.result.Interval != nil:
		return b.rows.entries[b.next-b.first].turn < w.failedAt
	}
	return true
}

// closeBacklog sweeps what is left at the end of the log. The rows that are not decided until the scouts know
// of that end are open.
func (w *watcher) closeBacklog(r *run) {
	b := r.backlog
	b.isClosed = true
	w.catchUp(r)
	r.certain = b.next
	b.isOver = true
	w.catchUp(r)
}

// allCertain and notYetKnown are values of run.certain.
const (
	allCertain  = math.MaxInt64
	notYetKnown = -1
)

// isOpen reports whether rows after the end of the log could change what has been found of an interval that
// ends at a position.
func (w *watcher) isOpen(r *run, to int64) bool {
	if w.mayChange && r.certain == notYetKnown {
		r.certain = int64(r.recording.Certain(w.program, w.lane.latest))
	}
	return w.mayChange && to >= r.certain
}

// settle is that of the lane for one question. It adds the runs that it drops to a list.
func (w *watcher) settle(dropped []runNumber) []runNumber {
	w.active = slices.DeleteFunc(w.active, func(r *run) bool {
		w.lane.budget.Spend(1)
		if r.backlog != nil {
			w.catchUp(r)
			r.NotBefore = r.backlog.NotBefore(r.backlog.next)
		} else {
			r.NotBefore = w.lane.notBefore
		}
		if w.question.Kind == Find {
			w.reportCertain(r)
		}
		// A key that has had a row since the last time will likely have another.
		isSilent := r.isSilent
		r.isSilent = true
		if !isSilent || !w.isSpent(r) {
			return false
		}
		w.release(r, false)
		w.runs[r.number] = nil
		dropped = append(dropped, r.number)
		return true
	})
	return dropped
}

// isSpent reports whether the answer stays the same if the next row of a key starts a new run.
func (w *watcher) isSpent(r *run) bool {
	switch {
	case w.lane.opts.By == nil || w.question.Kind == Evaluate || r.hasFailed || len(r.finder.pending) > 0:
		return false
	case r.backlog != nil && r.backlog.next < r.backlog.end:
		return false
	case w.question.Kind == Check:
		return r.IsSpentForCheck()
	}
	return r.IsSpent(r.finder.from)
}
