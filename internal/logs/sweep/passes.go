package sweep

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A pass finds the last end that the operand of <A> or <Bbar> has from each start.
type pass struct {
	operand *ast.Node
	// other is the operand's program for the other direction.
	other *Program
	// needsEnd is set if it does not suffice to know whether there is an end.
	needsEnd bool
}

// pass returns the number of that for an operand.
func (p *Program) pass(operand *ast.Node, needsEnd bool) int {
	at := slices.IndexFunc(p.passes, func(q pass) bool { return q.operand == operand })
	if at < 0 {
		other := p.compiler.compile(directed{operand, !p.isBackward})
		at = len(p.passes)
		p.passes = append(p.passes, pass{operand: operand, other: other})
		p.Usage.LooksAhead = true
		p.Usage.Times = p.Usage.Times || other.Usage.Times
	}
	p.passes[at].needsEnd = p.passes[at].needsEnd || needsEnd
	return at
}

// A Recording is a whole run. It serves the programs that look ahead.
//
// <A>f and <Bbar>f depend only on the last end that f has for each start. Seen backwards that is
// an earliest start, so one pass in the other direction finds it for all rows.
type Recording struct {
	Len int
	// Read fills in a row, all but its Next.
	Read func(position int, row *Row)

	// These cache reach and decidedBy.
	reaches map[*Program][]int32
	decided map[*Program]int
}

// Start returns a run of a program that will be given the rows of the recording, from a position on.
func (rec *Recording) Start(p *Program, position int) *Run {
	r := p.Start()
	r.now = int64(position) - 1
	for _, pass := range p.passes {
		r.reaches = append(r.reaches, rec.reach(pass.other))
	}
	return r
}

// Each advances a run to the end of the recording, and calls visit after each row until that returns false.
func (rec *Recording) Each(r *Run, visit func(position int) bool) {
	read := func(position int, row *Row) {
		if !r.program.isBackward {
			rec.Read(position, row)
			return
		}
		rec.Read(rec.Len-1-position, row)
		// Time runs backwards too, so that durations stay the same.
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
		r := rec.Start(p, 0)
		ends := budget.Make[int32](p.compiler.Budget, rec.Len)
		top := rec.Len - 1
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

// Certain returns the number of rows at which all that a program looks ahead for is decided, whatever
// further rows may come from some time on. It is as many as a run with scouts could read.
func (rec *Recording) Certain(p *Program, notBefore cell.Time) int {
	if rec.decided == nil {
		rec.decided = map[*Program]int{}
	}
	certain := rec.Len
	for _, pass := range p.passes {
		scout := p.compiler.scout(pass)
		if _, isKnown := rec.decided[scout]; !isKnown {
			rec.decided[scout] = rec.decidedBy(scout, notBefore)
		}
		certain = min(certain, rec.decided[scout])
	}
	return certain
}

// decidedBy returns the number of starts that a scout can decide from the rows that are certain to it.
func (rec *Recording) decidedBy(scout *Program, notBefore cell.Time) int {
	rows := rec.Certain(scout, notBefore)
	if rows == 0 {
		return 0
	}
	r := rec.Start(scout, 0)
	rec.Each(r, func(position int) bool { return position+1 < rows })
	r.NotBefore = notBefore
	if rows < rec.Len {
		var next Row
		rec.Read(rows, &next)
		r.NotBefore = next.Begin
	}
	return int(r.firstUndecided(0))
}
