package sweep

import (
	"container/heap"
	"slices"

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
	*Program
	// Positions has the place in the run of each slot.
	Positions []int64
	// Pin, unless negative, is a position whose slot is never thinned out.
	Pin int64
	// NotBefore is a time before which no further row begins.
	NotBefore cell.Time

	now       int64 // the position of the current row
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
	// ahead has, for each pass, the last end from the current row, or -1. It comes from the reaches of a recording, or from scouts.
	ahead     []int64
	reaches   [][]int32
	scouts    []scout
	lastEnds  [][]int64   // by set and slot
	deadlines []deadlines // by set
	answers   map[ref]*answer

	isSettled  bool
	kept, work int
}

// Start returns a run that has read no row. If the program looks ahead, [Run.Prepare] must come before each row.
func (p *Program) Start() *Run {
	r := &Run{
		Program: p, Pin: -1, NotBefore: cell.Earliest, now: -1, isSettled: true, cuts: make([]Slot, len(p.nodes)), members: make([]set, p.sets),
		groups: make([][]group, len(p.automata)), tallies: make([]tally, len(p.counters)), extents: make([]tree[whole], p.trees),
		accounts: make([]account, len(p.ledgers)), windows: make([]window, p.windows), registers: make([]register, p.registers),
	}
	if p.LooksAhead {
		r.ahead, r.lastEnds, r.deadlines = make([]int64, len(p.passes)), make([][]int64, p.sets), make([]deadlines, p.sets)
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

const stale Slot = -1

// Advance reads the next row.
func (r *Run) Advance(row *Row) {
	if len(r.settled) > 0 {
		r.settle()
	}
	r.now++
	r.Positions, r.isSettled = append(r.Positions, r.now), false
	for i, ends := range r.reaches {
		r.ahead[i] = int64(ends[r.now])
	}
	for i := range r.tallies {
		r.tallies[i].advance(&r.counters[i], r.bits, row.Bits)
	}
	for i := range r.accounts {
		r.accounts[i].advance(&r.ledgers[i], r.tallies, row)
	}
	if r.gauge.isWindow {
		r.gauged.advance(r.gauge.aggregate, r.gauge.column, row, r.now)
	}
	if r.Times {
		r.begins = append(r.begins, row.Begin)
	}
	now, cuts := r.Now(), r.cuts
	for _, id := range r.stepped {
		switch n := &r.nodes[id]; n.kind {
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
			groups, work := r.automata[n.index].advance(r.groups[n.index], row.Bits, now)
			r.groups[n.index], r.work = groups, r.work+work
		case grown:
			r.grow(id, row)
		case same:
			r.registers[n.index].advance(n.columns, row)
		}
	}
	if r.previous {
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
	for _, id := range r.settled {
		n := &r.nodes[id]
		if n.kind == contains {
			r.cuts[id] = max(r.cuts[id], r.find(n.operand, r.cuts[id], now, Latest))
			continue
		}
		members := &r.members[n.index]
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

type deadlines []deadline

func (d deadlines) Len() int           { return len(d) }
func (d deadlines) Less(i, j int) bool { return d[i].end < d[j].end }
func (d deadlines) Swap(i, j int)      { d[i], d[j] = d[j], d[i] }

// Push and Pop only complete the interface. Their callers change the length, which spares an allocation.
func (d deadlines) Push(any) {}
func (d deadlines) Pop() any { return nil }

func (r *Run) expire(n *node) {
	members, pending := &r.members[n.index], &r.deadlines[n.index]
	for len(*pending) > 0 && (*pending)[0].end <= r.now {
		start := (*pending)[0].start
		slot := r.Now() - Slot(r.now-start)
		if slot < 0 || r.Positions[slot] != start {
			slot = r.SlotAt(start)
		}
		if r.Positions[slot] == start {
			members.assign(slot, slot+1, false)
		}
		heap.Pop(pending)
		*pending = (*pending)[:len(*pending)-1]
	}
	end := r.ahead[n.source]
	r.lastEnds[n.index] = append(r.lastEnds[n.index], end)
	if end > r.now {
		members.push(r.Now(), r.Now()+1)
		*pending = append(*pending, deadline{end, r.now})
		heap.Push(pending, nil)
	}
}
