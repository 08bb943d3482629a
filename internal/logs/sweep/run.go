package sweep

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/heap"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
)

// A Row is all that a program reads of one row.
type Row struct {
	// Next has the bits of the following row of the run, and is nil if there is none.
	Bits, Next []bool
	Values     []cell.Value
	// An interval lasts from the Begin of its first row to the End of its last.
	Begin, End cell.Time
}

// A Run is the state of a program on one sequence of rows.
type Run struct {
	program *Program
	// Positions has the place in the run of each slot.
	Positions []int64
	// Pin, unless negative, is a position whose slot is never thinned out.
	Pin int64
	// NotBefore is a time before which no further row begins.
	NotBefore cell.Time

	now int64 // the position of the current row
	// The state of the nodes. A cut is by the number of its node, and each of the others by its index or its source.
	cuts      []Slot
	members   []set
	groups    [][]group
	tallies   []tally
	extents   []tree[whole]
	accounts  []account
	windows   []window
	registers []register
	gauged    window
	begins    []cell.Time
	bits      []bool // of the row before, once there is one
	// ahead has, for each pass, the last end from the current row, or -1. It comes from the reaches of a
	// recording, or from scouts.
	ahead     []int64
	reaches   [][]int32
	scouts    []scout
	lastEnds  [][]int64   // by set and slot
	deadlines []deadlines // by set
	answers   map[ref]*answer

	isSettled bool
	// kept is the number of slots after the last thinning, and work what searches have cost since.
	kept, work int
}

// Start returns a run that has read no row. If the program looks ahead, [Run.Prepare] must come before each row.
func (p *Program) Start() *Run {
	r := &Run{
		program:   p,
		Pin:       -1,
		NotBefore: cell.Earliest,
		now:       -1,
		isSettled: true,
		cuts:      make([]Slot, len(p.nodes)),
		members:   make([]set, p.sets),
		groups:    make([][]group, len(p.automata)),
		tallies:   make([]tally, len(p.counters)),
		extents:   make([]tree[whole], p.trees),
		accounts:  make([]account, len(p.ledgers)),
		windows:   make([]window, p.windows),
		registers: make([]register, p.registers),
	}
	if p.Usage.LooksAhead {
		r.ahead = make([]int64, len(p.passes))
		r.lastEnds = make([][]int64, p.sets)
		r.deadlines = make([]deadlines, p.sets)
	}
	return r
}

// Now returns the slot of the current row.
func (r *Run) Now() Slot { return Slot(len(r.Positions) - 1) }

// SlotAt returns the first slot at or after a position.
func (r *Run) SlotAt(position int64) Slot {
	slot, _ := slices.BinarySearch(r.Positions, position)
	return Slot(slot)
}

// stale marks a cut that has not been found for the current row yet.
const stale Slot = -1

// Advance reads the next row.
func (r *Run) Advance(row *Row) {
	if len(r.program.settled) > 0 {
		r.settle()
	}
	r.now++
	r.Positions = append(r.Positions, r.now)
	r.isSettled = false
	for i, ends := range r.reaches {
		r.ahead[i] = int64(ends[r.now])
	}
	for i := range r.tallies {
		r.tallies[i].advance(&r.program.counters[i], r.bits, row.Bits)
	}
	for i := range r.accounts {
		r.accounts[i].advance(&r.program.ledgers[i], r.tallies, row)
	}
	if r.program.gauge.isWindow {
		r.gauged.advance(r.program.gauge.aggregate, r.program.gauge.column, row, r.now)
	}
	if r.program.Usage.Times {
		r.begins = append(r.begins, row.Begin)
	}
	now := r.Now()
	cuts := r.cuts
	for _, id := range r.program.stepped {
		switch n := &r.program.nodes[id]; n.kind {
		case last:
			cuts[id] = everyIf(row.Bits[n.bit])
		case goesOn:
			cuts[id] = everyIf(row.Next != nil && row.Next[n.bit])
		case meets:
			cuts[id] = everyIf(r.ahead[n.source] >= 0)
		case lacks, has:
			if row.Bits[n.bit] == (n.kind == has) {
				cuts[id] = now + 1
			}
		case head:
			if row.Bits[n.bit] && (len(r.bits) == 0 || !r.bits[n.bit]) {
				cuts[id] = now + 1
			}
		case atLeast:
			t := &r.tallies[n.source]
			for cuts[id] <= now && t.from(cuts[id]) >= n.bound {
				cuts[id]++
			}
		case lasts:
			for cuts[id] <= now && !row.End.Minus(r.begins[cuts[id]]).Less(n.span) {
				cuts[id]++
			}
		case somewhere:
			cuts[id] = max(cuts[id], r.find(n.operand, cuts[id], now, Latest)+1)
		case finishedBy, notAfter:
			cuts[id] = stale
		case first:
			if row.Bits[n.bit] {
				r.members[n.index].push(now, now+1)
			}
		case metBy:
			if r.find(n.operand, 0, now, Latest) != None {
				r.members[n.index].push(now, now+1)
			}
		case starts:
			r.expire(n)
		case match:
			groups, work := r.program.automata[n.index].advance(r.groups[n.index], row.Bits, now)
			r.groups[n.index] = groups
			r.work += work
		case grown:
			r.grow(id, row)
		case same:
			r.registers[n.index].advance(n.columns, row)
		}
	}
	if r.program.Usage.previous {
		r.bits = append(r.bits[:0], row.Bits...)
	}
}

// every is a cut beyond all slots.
const every Slot = 1<<31 - 1

func everyIf(condition bool) Slot {
	if condition {
		return every
	}
	return 0
}

// settle gives the intervals that end at the current row to <B> and <D>, for which they count from the next row on.
func (r *Run) settle() {
	if r.isSettled {
		return
	}
	r.isSettled = true
	now := r.Now()
	for _, id := range r.program.settled {
		n := &r.program.nodes[id]
		if n.kind == contains {
			r.cuts[id] = max(r.cuts[id], r.find(n.operand, r.cuts[id], now, Latest))
			continue
		}
		members := &r.members[n.index]
		// Each turn adds a range of starts that satisfy the operand, from one that is no member yet.
		for lo := members.find(false, 0, now, Earliest); lo != None; r.work++ {
			lo = r.find(n.operand, lo, now, Earliest)
			if lo == None {
				break
			}
			hi := r.find(n.operand.not(), lo, now, Earliest)
			if hi == None {
				hi = now + 1
			}
			members.assign(lo, hi, true)
			lo = members.find(false, hi, now, Earliest)
		}
	}
}

// A deadline is the row from which a start no longer satisfies <Bbar>: the last end that it has.
type deadline struct{ end, start int64 }

func (d *deadline) isBefore(other *deadline) bool { return d.end < other.end }

// deadlines is a heap, with the earliest first.
type deadlines []deadline

// expire updates the set of a node for <Bbar>. The starts whose last end has come leave it, and the new one
// joins if it has a later end.
func (r *Run) expire(n *node) {
	members := &r.members[n.index]
	pending := &r.deadlines[n.index]
	for len(*pending) > 0 && (*pending)[0].end <= r.now {
		start := (*pending)[0].start
		slot := r.Now() - Slot(r.now-start) // That is right unless starts have been thinned out since.
		if slot < 0 || r.Positions[slot] != start {
			slot = r.SlotAt(start)
		}
		if r.Positions[slot] == start {
			members.assign(slot, slot+1, false)
		}
		_, *pending = heap.Pop(*pending, (*deadline).isBefore)
	}
	end := r.ahead[n.source]
	r.lastEnds[n.index] = append(r.lastEnds[n.index], end)
	if end > r.now {
		members.push(r.Now(), r.Now()+1)
		*pending = append(*pending, deadline{end, r.now})
		heap.Rise(*pending, (*deadline).isBefore)
	}
}
