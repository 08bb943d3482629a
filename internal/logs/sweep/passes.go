package sweep

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// A Recording is a whole run. It serves the programs that look ahead.
//
// <A>f and <Bbar>f depend only on the last end that f has for each start. Seen backwards that is
// an earliest start, so one pass in the other direction finds it for all rows.
type Recording struct {
	Len int
	// Read fills in a row, all but its Next.
	Read func(position int, row *Row)

	reaches map[*Program][]int32
}

// Start returns a run of a program that will be given the rows of the recording, from a position on.
func (rec *Recording) Start(p *Program, position int) *Run {
	r := p.Start()
	r.now = int64(position) - 1
	for _, other := range p.passes {
		r.reaches = append(r.reaches, rec.reach(other))
	}
	return r
}

// Each advances a run to the end of the recording, and calls visit after each row until that returns false.
func (rec *Recording) Each(r *Run, visit func(position int) bool) {
	read := func(position int, row *Row) {
		if !r.isBackward {
			rec.Read(position, row)
			return
		}
		rec.Read(rec.Len-1-position, row)
		row.Begin, row.End = row.End.Negative(), row.Begin.Negative()
	}
	var row, next Row
	read(int(r.now)+1, &next)
	for position := int(r.now) + 1; position < rec.Len; position++ {
		row = next
		if position+1 < rec.Len {
			read(position+1, &next)
			row.Next = next.Bits
		}
		if r.IsCrowded(1) {
			r.Thin(0, every)
		}
		r.Advance(&row)
		if !visit(position) {
			return
		}
	}
}

// reach returns the last end for each start, or -1, in the direction opposite to the program's.
func (rec *Recording) reach(p *Program) []int32 {
	if rec.reaches == nil {
		rec.reaches = map[*Program][]int32{}
	}
	if rec.reaches[p] == nil {
		r, ends, top := rec.Start(p, 0), budget.Make[int32](p.Budget, rec.Len), rec.Len-1
		rec.Each(r, func(position int) bool {
			ends[top-position] = -1
			if start := r.find(p.root, 0, r.Now(), Earliest); start != None {
				ends[top-position] = int32(top - int(r.Positions[start]))
			}
			return true
		})
		rec.reaches[p] = ends
	}
	return rec.reaches[p]
}
