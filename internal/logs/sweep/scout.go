package sweep

import (
	"slices"
	"sort"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A look ahead needs no second pass if it is bounded. A scout is a run of the operand f of <A> or <Bbar>, which
// goes ahead of the run that it serves, just until a start is decided. That is so once f has held from the start, or can
// hold from it at no later row. The rows in between are all that has to be kept.
//
// With f = duration <= 5m & last(ack), the scout decides all open starts at each ack, and else each one five
// minutes after it.

// A Feed has the rows of a run that its scouts may still need.
type Feed interface {
	// Available returns the number of rows that can be read, and whether the run ends with them.
	Available() (rows int64, isOver bool)
	// Read fills in a row.
	Read(position int64, row *Row)
	// NotBefore returns a time before which no row from a position on begins.
	NotBefore(position int64) cell.Time
	// Runs returns the number of runs that are alive.
	Runs() int
}

type scouted struct {
	operand  *ast.Node
	needsEnd bool
}

// scout returns the program of that for a pass. Unless the last end is needed, its root is <B>f, which collects
// the starts from which f has held.
func (c *Compiler) scout(pass pass) *Program {
	key := scouted{pass.operand, pass.needsEnd}
	if c.scouts == nil {
		c.scouts = map[scouted]*Program{}
	}
	if c.scouts[key] == nil {
		p := c.newProgram(false)
		p.operand = p.formula(pass.operand)
		p.root = p.operand
		c.scouts[key] = p
		if !pass.needsEnd {
			p.root = p.inward(ast.B, p.operand)
		}
	}
	return c.scouts[key]
}

// collectsStarts reports whether a scout's program only tells whether its operand has held, and not up to where.
func (p *Program) collectsStarts() bool { return p.root != p.operand }

// Streams reports whether the program can do with scouts, and if so whether they or it need the row after the current one.
func (p *Program) Streams() (ok, needsNextRow bool) {
	programs := []*Program{p}
	for i := 0; i < len(programs); i++ {
		needsNextRow = needsNextRow || programs[i].Usage.NextRow
		for _, pass := range programs[i].passes {
			if len(programs) > p.compiler.Tuning.MostScouts {
				return false, p.Usage.NextRow
			}
			scout := p.compiler.scout(pass)
			if !scout.isBounded(scout.operand, floorDepth) {
				return false, p.Usage.NextRow
			}
			programs = append(programs, scout)
		}
	}
	return true, needsNextRow
}

// MayChange reports whether further rows could take a truth value from the formula, by what it looks ahead for.
// They can only give an operand of <A> or <Bbar> more ends, so that depends on the negations above those.
func (p *Program) MayChange(value bool) bool {
	type place struct {
		program *Program
		holds   ref
	}
	start := place{p, p.root}
	if !value {
		start.holds = p.root.not()
	}
	seen := map[place]bool{}
	for stack := []place{start}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if seen[at] {
			continue
		}
		seen[at] = true
		n := &at.program.nodes[at.holds.id()]
		sign := at.holds & 1 // passes a negation on to the operands
		switch n.kind {
		case meets, starts:
			if !at.holds.positive() {
				return true
			}
			scout := p.compiler.scout(at.program.passes[n.source])
			stack = append(stack, place{scout, scout.operand})
		case notAfter:
			stack = append(stack, place{at.program, n.operand.not() ^ sign})
		default:
			for _, operand := range slices.Concat(n.cuts, n.others, []ref{n.operand}) {
				stack = append(stack, place{at.program, operand ^ sign})
			}
		}
	}
	return false
}

// A scout is a run that goes ahead of another, for one of its passes.
type scout struct {
	run *Run
	// All starts before this position are decided.
	decided int64
	// pieces gives the last end so far of each start, if that is needed.
	pieces []piece
	row    Row
}

// A piece is the starts from a position up to that of the next piece, which have the same last end, or -1.
type piece struct{ from, end int64 }

// Prepare lets the scouts go ahead until the next row is decided, and reports whether it is. The feed must have that row.
func (r *Run) Prepare(feed Feed) bool {
	for _, pass := range r.program.passes[len(r.scouts):] {
		r.scouts = append(r.scouts, scout{run: r.program.compiler.scout(pass).Start()})
	}
	for i := range r.scouts {
		s := &r.scouts[i]
		if !s.decide(r.now+1, feed) {
			return false
		}
		r.ahead[i] = s.lastEnd(r.now + 1)
	}
	return true
}

// slotOf returns that of a start which has not been asked about yet. All such starts are kept.
func (s *scout) slotOf(position int64) Slot { return s.run.Now() - Slot(s.run.now-position) }

// decide goes ahead until a start is decided, and reports false if the rows run out first.
func (s *scout) decide(start int64, feed Feed) bool {
	available, isOver := feed.Available()
	for start >= s.decided {
		s.run.NotBefore = feed.NotBefore(s.run.now + 1)
		if start <= s.run.now {
			s.decided = s.run.firstUndecided(s.slotOf(start))
		}
		switch {
		case start < s.decided:
		case s.run.now+1 == available && isOver:
			s.decided = available
		case s.run.now+1 == available || !s.run.Prepare(feed):
			return false
		default:
			s.goAhead(start, feed)
		}
	}
	return true
}

// firstUndecided returns the position of the first start, from a slot on, that a scout has not decided.
func (r *Run) firstUndecided(lo Slot) int64 {
	r.settle()
	for before := None; lo != before && lo <= r.Now(); {
		before = lo
		lo = r.floor(r.program.operand, lo, floorDepth)
		if r.program.collectsStarts() {
			lo = r.floor(r.program.root.not(), lo, floorDepth)
		}
	}
	return r.positionOf(lo)
}

// goAhead reads a row. The starts before the given one are no longer needed.
func (s *scout) goAhead(start int64, feed Feed) {
	if s.run.IsCrowded(feed.Runs()) {
		s.run.Thin(s.slotOf(start), s.slotOf(start))
	}
	feed.Read(s.run.now+1, &s.row)
	s.run.Advance(&s.row)
	if s.run.program.collectsStarts() {
		s.run.settle()
		return
	}
	now := s.run.Now()
	for lo := s.slotOf(start); lo <= now; s.run.work++ {
		lo = s.run.find(s.run.program.root, lo, now, Earliest)
		if lo == None {
			break
		}
		hi := s.run.find(s.run.program.root.not(), lo, now, Earliest)
		if hi == None {
			hi = now + 1
		}
		s.endNow(s.run.positionOf(lo), s.run.positionOf(hi))
		lo = hi
	}
}

// pieceAfter returns the index of the first piece that begins after a position.
func (s *scout) pieceAfter(position int64) int {
	return sort.Search(len(s.pieces), func(i int) bool { return s.pieces[i].from > position })
}

// endNow makes the current row the last end of the starts from one position up to another.
func (s *scout) endNow(from, to int64) {
	first := s.pieceAfter(from - 1)
	beyond := s.pieceAfter(to)
	rest := piece{to, -1}
	if beyond > 0 {
		rest.end = s.pieces[beyond-1].end
	}
	s.pieces = slices.Replace(s.pieces, first, beyond, piece{from, s.run.now}, rest)
}

// lastEnd returns that of a start which is decided, or -1. Unless it is needed, any end will do.
func (s *scout) lastEnd(start int64) int64 {
	if s.run.program.collectsStarts() {
		if slot := s.slotOf(start); s.run.Find(true, slot, slot, Earliest) == None {
			return -1
		}
		return start
	}
	for len(s.pieces) > 1 && s.pieces[1].from <= start {
		s.pieces = s.pieces[1:]
	}
	if len(s.pieces) == 0 || s.pieces[0].from > start {
		return -1
	}
	return s.pieces[0].end
}
