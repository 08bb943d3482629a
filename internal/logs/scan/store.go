package scan

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
)

// A store keeps the rows for the questions that wait for the end of the log. It keeps their
// bits, and their times and places only if those are needed.
type store struct {
	runs                  []*storedRun
	keepsTime, keepsPlace bool
}

// A storedRun has its rows in blocks, so that it grows without being copied. All but the last are full.
type storedRun struct {
	blocks         []*block
	len            int
	width, columns int
}

type block struct {
	batch
	turns []int64
}

func (s *store) add(p *pass, from *batch) {
	for range from.keys {
		s.runs = append(s.runs, &storedRun{width: p.width, columns: p.columns})
	}
	for i, run := range from.runs {
		r := s.runs[run]
		if r.len>>batchBits == len(r.blocks) {
			p.budget.Index(r.len + 1<<batchBits)
			r.blocks = append(r.blocks, s.newBlock(p.budget, min(r.len, 1<<batchBits), p.width))
		}
		b := r.blocks[len(r.blocks)-1]
		b.bits = append(b.bits, from.bits[i*p.width:(i+1)*p.width]...)
		if p.columns > 0 {
			b.values = append(budget.Grow(p.budget, b.values, p.columns), from.values[i*p.columns:(i+1)*p.columns]...)
		}
		if s.keepsTime {
			b.times = append(b.times, from.times[i])
		}
		if s.keepsPlace {
			b.text, b.entries, b.turns = append(b.text, from.textOf(i)...), append(b.entries, from.entries[i]), append(b.turns, p.rows+int64(i))
			b.entries[len(b.entries)-1].textEnd = len(b.text)
		}
		r.len++
	}
}

func (s *store) newBlock(within *budget.Budget, rows, width int) *block {
	b := &block{batch: batch{bits: make([]bool, 0, rows*width)}}
	if s.keepsTime {
		b.times = make([]cell.Time, 0, rows)
	}
	if s.keepsPlace {
		b.entries, b.turns = budget.Make[entry](within, rows)[:0], make([]int64, 0, rows)
	}
	return b
}

func (r *storedRun) at(position int) (*block, int) {
	return r.blocks[position>>batchBits], position & (1<<batchBits - 1)
}

func (r *storedRun) entry(position int) *entry {
	b, i := r.at(position)
	return &b.entries[i]
}

func (r *storedRun) bits(position int) []bool {
	b, i := r.at(position)
	return b.bits[i*r.width : (i+1)*r.width]
}

func (r *storedRun) values(position int) []cell.Value {
	b, i := r.at(position)
	return b.values[i*r.columns : (i+1)*r.columns]
}

func (r *storedRun) time(position int) cell.Time {
	b, i := r.at(position)
	return b.times[i]
}

func (r *storedRun) text(position int) []byte {
	b, i := r.at(position)
	return b.textOf(i)
}

// recording returns a stored run as a sweep takes it.
func (p *pass) recording(number int32) *sweep.Recording {
	r := p.store.runs[number]
	return &sweep.Recording{Len: r.len, Read: func(position int, row *sweep.Row) {
		row.Bits, row.Values, row.Next = r.bits(position), r.values(position), nil
		if !p.store.keepsTime {
			return
		}
		row.Begin = r.time(position)
		row.End = row.Begin
		if p.isHeld && position+1 < r.len {
			row.End = r.time(position + 1)
		}
	}}
}

// replay sweeps the stored runs, one after another.
func (w *watcher) replay() {
	var rows [2]row
	for number, stored := range w.store.runs {
		read := func(position int) *row {
			if position == stored.len {
				return nil
			}
			b, i := stored.at(position)
			into := &rows[position&1]
			into.Bits, into.Values, into.turn = stored.bits(position), stored.values(position), int64(position)
			if w.keepsPlaces {
				into.entry, into.text, into.turn = b.entries[i], b.textOf(i), b.turns[i]
			} else if w.store.keepsTime {
				into.time = b.times[i]
			}
			return into
		}
		w.budget.Spend(256)
		r := &run{Run: w.recording(int32(number)).Start(w.program, 0), number: int32(number)}
		for position, now := 1, read(0); now != nil; position++ {
			next := read(position)
			w.sweep(r, now, next)
			now = next
		}
		w.end(r)
		w.holding = w.holding[:0]
	}
}
