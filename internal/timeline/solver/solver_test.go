package solver

import (
	"slices"
	"testing"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/testing/planning"
	"github.com/hs2nfa/hs2nfa/internal/testing/sample"
	"github.com/hs2nfa/hs2nfa/internal/testing/testtool"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// A problem is kept beside a solver, to be decided by trying every assignment.
type problem struct {
	clauses [][]Literal
	implied map[Literal][]zone.Difference
}

const variables, points = 10, 5

func (p problem) allows(holds func(Literal) bool) bool {
	if slices.ContainsFunc(p.clauses, func(c []Literal) bool { return !slices.ContainsFunc(c, holds) }) {
		return false
	}
	var bounds [points][points]zone.Bound
	for left := range points {
		for right := range points {
			if bounds[left][right] = zone.Unbounded; left == right || left == int(zone.Origin) {
				bounds[left][right] = zone.Zero
			}
		}
	}
	for l, differences := range p.implied {
		for _, d := range differences {
			if holds(l) {
				bounds[d.Left][d.Right] = min(bounds[d.Left][d.Right], d.Bound)
			}
		}
	}
	for k := range points {
		for i := range points {
			for j := range points {
				bounds[i][j] = min(bounds[i][j], bounds[i][k].Plus(bounds[k][j]))
			}
			if bounds[i][i] < zone.Zero {
				return false
			}
		}
	}
	return true
}

func (p problem) isSatisfiable(assumptions []Literal) bool {
	for bits := range 1 << variables {
		holds := func(l Literal) bool { return bits>>(l.variable()-1)&1 != int(l&1) }
		if !slices.ContainsFunc(assumptions, func(l Literal) bool { return !holds(l) }) && p.allows(holds) {
			return true
		}
	}
	return false
}

func TestAgainstEveryAssignment(t *testing.T) {
	defer func(unit, kept int) { restartUnit, keptClauses = unit, kept }(restartUnit, keptClauses)
	restartUnit, keptClauses = 1, 2
	var tally planning.Tally
	for _, seed := range testtool.Seeds(400) {
		r, s, p := sample.New(seed), New(budget.Unlimited()), problem{implied: map[Literal][]zone.Difference{}}
		for range variables {
			s.Literal()
		}
		for range points - 1 {
			s.Point()
		}
		literal := func() Literal { return Literal(2 + r.IntN(2*variables)) }
		for range 5 {
			for range 4 {
				l, c := literal(), []Literal{literal(), literal(), literal()}
				d := zone.Difference{Left: zone.Point(r.IntN(points)), Right: zone.Point(r.IntN(points)), Bound: zone.AtMost(int64(r.IntN(7)-2), r.IntN(2) == 0)}
				p.clauses, p.implied[l] = append(p.clauses, c), append(p.implied[l], d)
				s.Add(c...)
				s.Imply(l, d)
			}
			assumptions := []Literal{literal(), literal()}[:r.IntN(3)]
			m, core := s.Solve(assumptions)
			switch tally.Add(m != nil, true); {
			case m != nil && (!p.allows(m.Holds) || slices.ContainsFunc(assumptions, func(l Literal) bool { return !m.Holds(l) })):
				t.Fatalf("seed %d: the model is none", seed)
			case m == nil && (p.isSatisfiable(core) || slices.ContainsFunc(core, func(l Literal) bool { return !slices.Contains(assumptions, l) })):
				t.Fatalf("seed %d: %v is no core of %v", seed, core, assumptions)
			}
		}
	}
	tally.Require(t)
}

// Seven jobs of length 1 do not fit one machine before time 7, which takes many conflicts to see.
func TestJobsOnOneMachine(t *testing.T) {
	defer func(unit, kept int) { restartUnit, keptClauses = unit, kept }(restartUnit, keptClauses)
	restartUnit, keptClauses = 4, 16
	for _, strict := range []bool{false, true} {
		s := New(budget.Unlimited())
		var starts []zone.Point
		for range 7 {
			start := s.Point()
			s.Imply(True, zone.Difference{Left: start, Bound: zone.AtMost(6, strict)})
			for _, other := range starts {
				first, second := s.Literal(), s.Literal()
				s.Imply(first, zone.Difference{Left: start, Right: other, Bound: zone.AtMost(-1, false)})
				s.Imply(second, zone.Difference{Left: other, Right: start, Bound: zone.AtMost(-1, false)})
				s.Add(first, second)
			}
			starts = append(starts, start)
		}
		if m, _ := s.Solve(nil); (m == nil) != strict || strict && s.clauses.forgetting == 0 {
			t.Errorf("strict: %v; model: %v; clauses were dropped %d times", strict, m != nil, s.clauses.forgetting)
		}
	}
}
