package partial

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/timeline/gap"
	"github.com/hs2nfa/hs2nfa/internal/timeline/integer"
	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A counting is a system of inequalities in whole numbers. Its unknowns are the times at
// the ends of some gaps, and then how often each gap takes each cycle.
//
// The times are in units of 1/n, where n is their number. That loses no solution: once the
// counts are fixed, the rest is differences with whole bounds, and a simple cycle of those that
// has any slack has at least 1, which is enough to give 1/n to each strict one.
type counting struct {
	points   []zone.Point
	unknowns int
}

func (l *link) isCounted() bool { return l.direct != nil && l.direct.counted }

// countGaps finds walks for those gaps of a solution that are marked for arithmetic, and adds
// their lengths to its differences. It returns nil if the solution must be tried anew.
func (p *planner) countGaps(m *solver.Model, neighbours []*link) fillings {
	var counted, others []*link
	for _, l := range neighbours {
		if l.isCounted() {
			counted = append(counted, l.direct)
		} else if l.direct != nil {
			others = append(others, l.direct)
		}
	}
	walks := p.count(m, counted)
	if walks == nil {
		return nil
	}
	for _, l := range counted {
		lengths, ok := l.graph.Lengths(walks[l])
		m.Differences = append(m.Differences, zone.Within(l.to.start, l.from.end, lengths)...)
		if ok {
			continue
		}
		if len(others) == 0 {
			l.graph.TooLong()
		}
		for _, other := range others { // they may yet show that there is no plan
			other.counted = true
		}
		return nil
	}
	return walks
}

// count finds walks for some gaps such that the differences of a solution can still be
// met. If there are none, it adds a clause that says so, and returns nil. There are
// finitely many such clauses.
func (p *planner) count(m *solver.Model, links []*link) fillings {
	var c counting
	var families [][]gap.Family
	var clause []solver.Literal
	for _, l := range links {
		own := l.graph.Families(l.from.kind.Value, l.to.kind.Value)
		cycles := 0
		for _, f := range own {
			cycles = max(cycles, len(f.Cycles))
		}
		c.points = append(c.points, l.from.end, l.to.start)
		c.unknowns += cycles
		families = append(families, own)
		clause = append(clause, l.holds.Not())
	}
	c.points = slices.Compact(slices.Sorted(slices.Values(c.points)))
	c.unknowns += len(c.points)
	var rows []integer.Row
	for _, right := range c.points {
		for _, path := range p.shortestPaths(m, right, c.points) {
			rows = append(rows, c.row(path.difference))
			clause = append(clause, path.unless...)
		}
	}

	chosen := make([]gap.Family, len(links))
	// choose tries each family for the i-th link, whose counts start at a column. Before it branches,
	// it checks that the rows so far have a solution.
	var choose func(i, column int, rows []integer.Row) fillings
	choose = func(i, column int, rows []integer.Row) fillings {
		if i > 0 && i < len(links) && len(families[i]) > 1 && integer.Solve(p.budget, rows, c.unknowns) == nil {
			return nil
		}
		if i == len(links) {
			return p.members(c, rows, links, chosen)
		}
		for _, f := range families[i] {
			chosen[i] = f
			more := slices.Concat(rows, c.gapRows(links[i], f, column))
			if walks := choose(i+1, column+len(f.Cycles), more); walks != nil {
				return walks
			}
		}
		return nil
	}
	walks := choose(0, 1+len(c.points), rows)
	if walks == nil {
		p.solver.Add(clause...)
	}
	return walks
}

// members solves the rows, and returns the walk of each gap.
func (p *planner) members(c counting, rows []integer.Row, links []*link, chosen []gap.Family) fillings {
	x := integer.Solve(p.budget, rows, c.unknowns)
	if x == nil {
		return nil
	}
	walks := fillings{}
	counts := x[1+len(c.points):]
	for i, l := range links {
		walks[l] = chosen[i].Member(counts)
		counts = counts[len(chosen[i].Cycles):]
	}
	return walks
}

// row returns a difference as an inequality.
func (c counting) row(d zone.Difference) integer.Row {
	r := integer.NewRow(c.unknowns)
	w := d.Bound.Weight()
	r.Add(0, int64(len(c.points)), w.Whole)
	r.Add(0, 1, w.Tiny)
	r.Add(1+slices.Index(c.points, d.Left), -1, 1)
	r.Add(1+slices.Index(c.points, d.Right), 1, 1)
	return r
}

// gapRows says that a gap has a length of a family, whose counts start at a column.
func (c counting) gapRows(l *link, f gap.Family, column int) []integer.Row {
	var rows []integer.Row
	for _, d := range zone.Within(l.to.start, l.from.end, f.Base) {
		rows = append(rows, c.row(d))
	}
	for i, cycle := range f.Cycles {
		// The first row is the lower bound, and the second the upper one. A further row keeps the count
		// from being negative.
		rows[0].Add(column+i, int64(len(c.points)), -cycle.Low)
		if f.Base.High != spec.Infinity {
			rows[1].Add(column+i, int64(len(c.points)), cycle.High)
		}
		rows = append(rows, integer.NewRow(c.unknowns))
		rows[len(rows)-1].Add(column+i, 1, 1)
	}
	return rows
}

// A path is a difference that follows from a chain of others, unless one of some literals is true.
type path struct {
	difference zone.Difference
	unless     []solver.Literal
}

// shortestPaths returns the tightest bound on left - right for each of the left points that has one, after
// Bellman and Ford.
func (p *planner) shortestPaths(m *solver.Model, right zone.Point, lefts []zone.Point) (paths []path) {
	differences := slices.Clip(m.Differences)
	causes := slices.Clip(m.Causes)
	for point := range zone.Point(m.Points) { // no time is negative
		differences = append(differences, zone.Within(point, zone.Origin, spec.Always)...)
		causes = append(causes, solver.True)
	}
	bounds := slices.Repeat([]zone.Bound{zone.Unbounded}, m.Points)
	last := make([]int, m.Points) // by point: the difference that ends its path
	bounds[right] = zone.Zero
	for changed := true; changed; {
		changed = false
		p.budget.Spend(len(differences))
		for i, d := range differences {
			if through := bounds[d.Right].Plus(d.Bound); through < bounds[d.Left] {
				bounds[d.Left] = through
				last[d.Left] = i
				changed = true
			}
		}
	}
	for _, left := range lefts {
		if left == right || bounds[left] == zone.Unbounded {
			continue
		}
		found := path{difference: zone.Difference{Left: left, Right: right, Bound: bounds[left]}}
		for at := left; at != right; at = differences[last[at]].Right {
			found.unless = append(found.unless, causes[last[at]].Not())
		}
		paths = append(paths, found)
	}
	return paths
}
