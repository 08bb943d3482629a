package scan

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
)

// A finder is what Find remembers of a run.
type finder struct {
	// pending has the matches that a later one may yet contain or join. Both their ends rise.
	pending []span
	// held has those that are certain and end at the current row, which may be the last.
	held      []*Match
	isHolding bool
	// from is the first slot at which a further minimal match can start.
	from sweep.Slot
}

// A span is a match in the making.
type span struct {
	from, to    int64 // positions in the run
	first, last entry
	start, end  []byte    // the times as written
	until       cell.Time // the end of the last row
	hasUntil    bool
}

// begin makes a slot the start of the span.
func (s *span) begin(w *watcher, r *run, from sweep.Slot) {
	s.from = r.Positions[from]
	if w.keepsPlaces {
		s.first = r.places[from]
		s.start = append(s.start[:0], timeOf(r.textOf(from))...)
	}
}

// extend makes the current row the end of the span.
func (s *span) extend(w *watcher, r *run) {
	now := r.Now()
	s.to = r.Positions[now]
	if w.keepsPlaces {
		s.last = r.places[now]
		s.end = append(s.end[:0], timeOf(r.textOf(now))...)
		s.until = r.end
		s.hasUntil = r.hasEnd
	}
}

func (w *watcher) match(r *run, s *span) *Match {
	m := &Match{
		Key:   w.lane.keys[r.number],
		From:  s.first.row,
		To:    s.last.row,
		Line:  s.first.line,
		Start: string(s.start),
		End:   string(s.end),
		run:   r.number,
		from:  s.from,
		to:    s.to,
	}
	m.IsOpen = w.isOpen(r, s.to)
	if !w.keepsPlaces {
		m.From = s.from
		m.To = s.to
	}
	if s.first.hasTime && s.hasUntil && !s.until.Less(s.first.time) {
		m.Duration = new(s.until.Minus(s.first.time))
	}
	return m
}

// find takes the intervals that end at the current row.
func (w *watcher) find(r *run) {
	now := r.Now()
	switch w.question.Selection {
	case Minimal:
		if from := r.Find(true, r.finder.from, now, sweep.Latest); from != sweep.None {
			r.finder.from = from + 1
			w.push(r, from)
			w.report(r, 1)
		}
	case All:
		w.findAll(r)
	default:
		if from := r.Find(true, 0, now, sweep.Earliest); from != sweep.None {
			w.absorb(r, from)
		}
		w.reportCertain(r)
	}
}

// reportCertain hands on the pending matches that no later one can start early enough to contain, or to share a row with.
func (w *watcher) reportCertain(r *run) {
	if len(r.finder.pending) == 0 {
		return
	}
	floor := r.Positions[r.Now()] + 1 // the earliest position at which a later match can start
	if slot := r.Floor(); slot <= r.Now() {
		floor = r.Positions[slot]
	}
	certain := 0
	for i := range r.finder.pending {
		s := &r.finder.pending[i]
		if floor <= s.from || w.question.Selection == Merged && floor <= s.to {
			break
		}
		certain++
	}
	w.report(r, certain)
}

// findAll reports each interval that ends at the current row. Where only their number is wanted, it takes
// a range of starts at once.
func (w *watcher) findAll(r *run) {
	now := r.Now()
	for from := r.Find(true, 0, now, sweep.Earliest); from != sweep.None; from = r.Find(true, from, now, sweep.Earliest) {
		end := r.Find(false, from, now, sweep.Earliest)
		if end == sweep.None {
			end = now + 1
		}
		w.lane.budget.Spend(1)
		if !w.keepsPlaces {
			w.result.Count += int64(end - from)
			from = end
		}
		for ; from < end; from++ {
			w.push(r, from)
			w.report(r, 1)
		}
	}
}

// push adds the interval from a slot to the current row to the pending matches.
func (w *watcher) push(r *run, from sweep.Slot) {
	n := len(r.finder.pending)
	r.finder.pending = budget.Grow(w.lane.budget, r.finder.pending, 1)[:n+1]
	r.finder.pending[n].begin(w, r, from)
	r.finder.pending[n].extend(w, r)
}

// absorb adds the longest interval that ends at the current row, in place of those that it contains or joins.
func (w *watcher) absorb(r *run, from sweep.Slot) {
	start := r.Positions[from]
	n := len(r.finder.pending)
	for n > 0 && r.finder.pending[n-1].from > start {
		n--
	}
	r.finder.pending = r.finder.pending[:n]
	if n > 0 && (r.finder.pending[n-1].from == start || w.question.Selection == Merged && r.finder.pending[n-1].to >= start) {
		r.finder.pending[n-1].extend(w, r)
	} else {
		w.push(r, from)
	}
}

// report hands on the first n pending matches.
func (w *watcher) report(r *run, n int) {
	if n == 0 {
		return
	}
	w.result.Count += int64(n)
	for i := 0; w.keepsPlaces && i < n; i++ {
		s := &r.finder.pending[i]
		m := w.match(r, s)
		if w.question.Rows {
			m.Rows = r.rowsOf(s)
		}
		w.lane.budget.Spend(8 + len(m.Rows))
		r.finder.held = append(r.finder.held, m)
		if s.to < r.Positions[r.Now()] {
			w.release(r, false)
		} else if w.lane.isLive && !r.finder.isHolding {
			r.finder.isHolding = true
			w.holding = append(w.holding, r)
		}
	}
	if n == len(r.finder.pending) {
		r.finder.pending = r.finder.pending[:0]
	} else {
		r.finder.pending = r.finder.pending[n:]
	}
}

// rowsOf returns the rows of a span, as they are written.
func (r *run) rowsOf(s *span) (rows []Row) {
	for slot := r.SlotAt(s.from); slot <= r.Now() && r.Positions[slot] <= s.to; slot++ {
		parts := partsOf(r.textOf(slot))
		raw := parts[len(parts)-1:]
		rows = append(rows, Row{Number: r.places[slot].row, Line: r.places[slot].line, Cells: raw})
	}
	return rows
}

// release gives out the matches that are held, now that it is known whether their run ends with them.
func (w *watcher) release(r *run, isAtEnd bool) {
	for _, m := range r.finder.held {
		m.AtEnd = isAtEnd
		w.observe(m)
		if w.question.Found != nil {
			w.question.Found(m)
		}
	}
	clear(r.finder.held)
	r.finder.held = r.finder.held[:0]
}

// releaseAll gives up waiting for the rows that would tell whether matches are at the ends of their runs.
func (w *watcher) releaseAll() {
	for _, r := range w.holding {
		w.release(r, false)
		r.finder.isHolding = false
	}
	w.holding = w.holding[:0]
}

// needed returns the first slot that will be searched again, and the one from which all must be kept.
func (w *watcher) needed(r *run) (lo, whole sweep.Slot) {
	whole = r.Now() + 1
	if w.question.Selection == All || w.question.Rows {
		whole = max(r.finder.from, r.Floor())
	}
	if w.question.Rows && len(r.finder.pending) > 0 {
		whole = min(whole, r.SlotAt(r.finder.pending[0].from))
	}
	return r.finder.from, whole
}
