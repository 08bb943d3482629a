package scan

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
)

// hasEarliestFailure reports whether no run can fail Check at an earlier row than the one that has.
func (w *watcher) hasEarliestFailure() bool {
	return !slices.ContainsFunc(w.active, func(r *run) bool {
		w.catchUp(r)
		return w.caresAbout(r)
	})
}

// recentRows is the number of rows before a failure that can always be shown.
const recentRows = 8

// fail takes the current row of a run for the answer to Check.
func (w *watcher) fail(r *run, turn int64) {
	from := r.Culprit()
	w.result.HasCulprit = from != sweep.None
	w.result.Interval = w.interval(r, max(from, 0))
	w.failedAt = turn
	r.hasFailed = true
	// With several runs, an earlier row may still be waiting for its turn.
	w.isDone = !w.waits && (r.backlog == nil || w.lane.opts.By == nil)
	if !w.result.HasCulprit {
		from = max(0, r.Now()+1-recentRows)
	}
	w.blame(w.result.Interval, r, from)
}

// blame adds the fields of the rows from a slot on. Of many, it takes those at which the fields change, near both ends.
func (w *watcher) blame(m *Match, r *run, from sweep.Slot) {
	const most = 20 // rows, which fit a screen
	if !w.question.Rows {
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
		m.Fields[0] = w.lane.reader.clock.name
	}
	for _, f := range w.named {
		m.Fields = append(m.Fields, w.lane.reader.columns.fields[f].name)
	}
	for i, slot := range slots {
		time := string(timeOf(r.textOf(slot)))
		m.Rows = append(m.Rows, Row{
			Number:     r.places[slot].row,
			Line:       r.places[slot].line,
			Cells:      append([]string{time}, fields(slot)...),
			FollowsGap: i > 0 && r.Positions[slot] > r.Positions[slots[i-1]]+1,
		})
	}
}
