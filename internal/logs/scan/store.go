package scan

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
)

// A store keeps the rows for the questions that wait for the end of the log.
type store struct {
	runs  []*storedRun
	shape shape
}

// A storedRun has its rows in blocks, so that it grows without being copied. All but the last are full.
type storedRun struct {
	blocks []rowList
	len    int
	shape  *shape
}

// add copies the rows of a batch.
func (s *store) add(l *lane, from *batch) {
	for range from.newRuns {
		s.runs = append(s.runs, &storedRun{shape: &s.shape})
	}
	var next row
	for i, number := range from.runs {
		r := s.runs[number]
		if r.len>>batchBits == len(r.blocks) {
			l.budget.Index(r.len + 1<<batchBits)
			// The first block starts empty and grows, since a log may have very many short runs.
			r.blocks = append(r.blocks, s.newBlock(l.budget, min(r.len, 1<<batchBits)))
		}
		from.read(i, &l.shape, &next)
		r.blocks[len(r.blocks)-1].add(&next, &s.shape)
		r.len++
	}
}

func (s *store) newBlock(within *budget.Budget, rows int) rowList {
	b := rowList{bits: make([]bool, 0, rows*s.shape.width), values: budget.Make[cell.Value](within, rows*s.shape.columns)[:0]}
	if s.shape.keepsPlace {
		b.entries = budget.Make[entry](within, rows)[:0]
	} else if s.shape.keepsTime {
		b.times = make([]cell.Time, 0, rows)
	}
	return b
}

// at returns the block of a position, and its index there.
func (r *storedRun) at(position int) (*rowList, int) {
	return &r.blocks[position>>batchBits], position & (1<<batchBits - 1)
}

func (r *storedRun) entry(position int) *entry {
	b, i := r.at(position)
	return &b.entries[i]
}

func (r *storedRun) bits(position int) []bool {
	b, i := r.at(position)
	return b.bits[i*r.shape.width : (i+1)*r.shape.width]
}

func (r *storedRun) values(position int) []cell.Value {
	b, i := r.at(position)
	return b.values[i*r.shape.columns : (i+1)*r.shape.columns]
}

func (r *storedRun) time(position int) cell.Time {
	b, i := r.at(position)
	return b.time(i, r.shape)
}

func (r *storedRun) text(position int) []byte {
	b, i := r.at(position)
	return b.textOf(i)
}

// recording returns a stored run as a sweep takes it.
func (l *lane) recording(number runNumber) *sweep.Recording {
	r := l.store.runs[number]
	return &sweep.Recording{Len: r.len, Read: func(position int, row *sweep.Row) {
		row.Bits = r.bits(position)
		row.Values = r.values(position)
		row.Next = nil
		if !r.shape.keepsTime {
			return
		}
		row.Begin = r.time(position)
		row.End = row.Begin
		if l.isHeld && position+1 < r.len {
			row.End = r.time(position + 1)
		}
	}}
}

// replay sweeps the stored runs, one after another.
func (w *watcher) replay() {
	var rows [2]row // take turns to hold the current row and the next
	for number, stored := range w.lane.store.runs {
		read := func(position int) *row {
			if position == stored.len {
				return nil
			}
			b, i := stored.at(position)
			b.read(i, stored.shape, &rows[position&1])
			return &rows[position&1]
		}
		w.lane.budget.Spend(256)
		r := &run{number: runNumber(number), recording: w.lane.recording(runNumber(number)), certain: notYetKnown}
		r.Run = r.recording.Start(w.program, 0)
		now := read(0)
		for position := 1; now != nil; position++ {
			next := read(position)
			w.sweep(r, now, next)
			now = next
		}
		w.end(r)
		w.holding = w.holding[:0]
	}
}
