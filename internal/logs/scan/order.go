package scan

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/heap"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/table"
)

// A record is a row with its cells.
type record struct {
	number int64
	line   int
	cells  [][]byte
	// raw is the row as it is written, if that is needed, and written is its time so.
	raw, written []byte
	time         cell.Time
	hasTime      bool
}

// A packed record has only the cells that are needed, each after its length.
type packed struct {
	time   cell.Time
	number int64
	line   int
	data   []byte
}

// compare orders rows by their times, and those with one time as they came.
func (a *packed) compare(b *packed) int {
	return cmp.Or(cmp.Compare(a.time.Whole, b.time.Whole), cmp.Compare(a.time.Fraction, b.time.Fraction), cmp.Compare(a.number, b.number))
}

func (a *packed) isBefore(b *packed) bool { return a.compare(b) < 0 }

// A packer keeps records beyond the time for which the table has their cells.
type packer struct {
	needed []table.Column
	// room is what is left of a block, which is freed when no record is in it any more.
	room  []byte
	cells [][]byte
}

// blockSize is large enough to spare most allocations, and small enough that one late row holds on to little.
const blockSize = 16 << 10

func (p *packer) pack(r *record) packed {
	if cap(p.room) < blockSize/16 {
		p.room = make([]byte, 0, blockSize)
	}
	// The length is one more than it is, and 0 for no value.
	add := func(b []byte) {
		if b == nil {
			p.room = append(p.room, 0)
		} else {
			p.room = binary.AppendUvarint(p.room, uint64(len(b)+1))
			p.room = append(p.room, b...)
		}
	}
	for _, c := range p.needed {
		add(r.cells[c])
	}
	add(r.raw)
	add(r.written)
	data := p.room
	p.room = p.room[len(p.room):]
	return packed{r.time, r.number, r.line, data}
}

// unpack returns a record whose cells are good until the next call.
func (p *packer) unpack(from packed) record {
	next := func() (b []byte) {
		size, n := binary.Uvarint(from.data)
		from.data = from.data[n:]
		if size > 0 {
			b = from.data[:size-1]
			from.data = from.data[size-1:]
		}
		return b
	}
	for _, c := range p.needed {
		for int(c) >= len(p.cells) {
			p.cells = append(p.cells, nil)
		}
		p.cells[c] = next()
	}
	raw := next()
	written := next()
	return record{number: from.number, line: from.line, cells: p.cells, raw: raw, written: written, time: from.time, hasTime: true}
}

// A queue has the rows that wait for their turn. Where they are taken out as they come, it is a heap by time.
type queue []packed

// enqueue keeps the current row until its turn has come.
func (r *reader) enqueue() {
	r.budget.Spend(1)
	r.queue = budget.Append(r.budget, r.queue, r.packer.pack(&r.columns.current))
	if !r.opts.Sort {
		heap.Rise(r.queue, (*packed).isBefore)
	}
}

// takeDue takes the rows that no later one can come before.
func (r *reader) takeDue() {
	watermark := r.latest.Minus(r.lateness)
	for len(r.queue) > 0 && !watermark.Less(r.queue[0].time) {
		var next packed
		next, r.queue = heap.Pop(r.queue, (*packed).isBefore)
		r.takePacked(next)
	}
	r.notBefore = watermark
}

// takeRest takes the rows that are left at the end of the log.
func (r *reader) takeRest() {
	slices.SortFunc(r.queue, func(a, b packed) int { return a.compare(&b) })
	for _, next := range r.queue {
		r.takePacked(next)
	}
	r.queue = nil
}

func (r *reader) takePacked(next packed) {
	r.columns.current = r.packer.unpack(next)
	if r.opts.Lateness != "" {
		r.notBefore = next.time
	}
	r.take()
}
