package scan

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
)

// A store keeps the rows for the questions that wait for the end of the log.
type store struct {
	batches []*batch // all but the last are full
	// runs has the indices of the rows of each.
	runs [][]int32
	size int
}

func (s *store) add(within *budget.Budget, from *batch, width int) {
	s.runs = append(s.runs, make([][]int32, len(from.keys))...)
	for i, e := range from.entries {
		if s.size>>batchBits == len(s.batches) {
			within.Index(s.size + 1<<batchBits)
			s.batches = append(s.batches, &batch{entries: budget.Make[entry](within, 1<<batchBits)[:0], bits: make([]bool, 0, width<<batchBits)})
		}
		b := s.batches[len(s.batches)-1]
		b.bits, b.text = append(b.bits, from.bits[i*width:(i+1)*width]...), append(b.text, from.textOf(i)...)
		e.textEnd = len(b.text)
		b.entries, s.runs[e.run] = append(b.entries, e), append(s.runs[e.run], int32(s.size))
		s.size++
	}
}

func (s *store) at(index int32) (*batch, int) {
	return s.batches[index>>batchBits], int(index & (1<<batchBits - 1))
}

func (s *store) entry(index int32) *entry {
	b, i := s.at(index)
	return &b.entries[i]
}

func (s *store) bits(index int32, width int) []bool {
	b, i := s.at(index)
	return b.bits[i*width : (i+1)*width]
}

func (s *store) text(index int32) []byte {
	b, i := s.at(index)
	return b.textOf(i)
}

// recording returns a stored run as a sweep takes it.
func (p *pass) recording(number int32) *sweep.Recording {
	indices := p.store.runs[number]
	return &sweep.Recording{Len: len(indices), Read: func(position int, row *sweep.Row) {
		row.Bits, row.Next = p.store.bits(indices[position], p.width), nil
		if !p.reader.needsTime {
			return
		}
		row.Begin = p.store.entry(indices[position]).time
		row.End = row.Begin
		if p.isHeld && position+1 < len(indices) {
			row.End = p.store.entry(indices[position+1]).time
		}
	}}
}

// replay sweeps the stored runs, one after another.
func (w *watcher) replay() {
	var rows [2]row
	read := func(into *row, index int32) *row {
		into.entry, into.Bits, into.turn = *w.store.entry(index), w.store.bits(index, w.width), int64(index)
		if w.keepsPlaces {
			into.text = w.store.text(index)
		}
		return into
	}
	for number, indices := range w.store.runs {
		w.budget.Spend(256)
		r := &run{Run: w.recording(int32(number)).Start(w.program, 0), number: int32(number)}
		next := read(&rows[0], indices[0])
		for position := 1; position <= len(indices); position++ {
			now := next
			next = nil
			if position < len(indices) {
				next = read(&rows[position&1], indices[position])
			}
			w.sweep(r, now, next)
		}
		w.end(r)
		w.holding = w.holding[:0]
	}
}
