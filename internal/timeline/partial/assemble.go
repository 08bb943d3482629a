package partial

import (
	"math/big"

	"github.com/hs2nfa/hs2nfa/internal/timeline/gap"
	"github.com/hs2nfa/hs2nfa/internal/timeline/plan"
	"github.com/hs2nfa/hs2nfa/internal/timeline/solver"
	"github.com/hs2nfa/hs2nfa/internal/timeline/zone"
)

// shorten replaces walks by ones with fewer tokens where the differences of the solution allow,
// and returns the times. The earliest times end a wait as soon as they can, which would
// fill the gap after it with actions that nothing asks for.
func (p *planner) shorten(m *solver.Model, neighbours []*link, walks []gap.Walk) []*big.Rat {
	s := solver.New(p.budget)
	for range m.Points - 1 {
		s.Point()
	}
	s.Imply(solver.True, m.Differences...)
	shortcuts := make([]gap.Walk, len(walks))
	taken := make([]solver.Literal, len(walks))
	for i, l := range neighbours {
		free := p.timelines[l.to.kind.Var].freeWalk
		fit := func(condition solver.Literal, w gap.Walk) {
			lengths, ok := free.Lengths(w)
			if !ok {
				free.TooLong()
			}
			s.Imply(condition, zone.Within(l.to.start, l.from.end, lengths)...)
		}
		kept := solver.True
		shortcut, exists := free.Shortcut(l.from.kind.Value, l.to.kind.Value, walks[i])
		shortcuts[i] = shortcut
		if exists {
			kept = s.Literal() // which the solver tries to make false
			fit(kept.Not(), shortcuts[i])
		}
		fit(kept, walks[i])
		taken[i] = kept.Not()
	}
	m, _ = s.Solve(nil) // to keep every walk is a solution
	for i := range walks {
		if m.Holds(taken[i]) {
			walks[i] = shortcuts[i]
		}
	}
	return zone.Schedule(p.budget, m.Differences, m.Points)
}

// assemble returns the plan in which a walk stands between each two neighbours.
func (p *planner) assemble(neighbours []*link, walks []gap.Walk, times []*big.Rat) plan.Plan {
	result := make(plan.Plan, len(p.timelines))
	for i, l := range neighbours {
		t := l.to
		line := &result[t.kind.Var]
		line.Variable = p.domain.Vars[t.kind.Var].Name
		fillers := p.timelines[t.kind.Var].freeWalk.Fill(walks[i], times[l.from.end], times[t.start])
		line.Tokens = append(line.Tokens, fillers...)
		line.Tokens = append(line.Tokens, plan.Token{Value: p.domain.Value(t.kind).Name, Start: times[t.start], End: times[t.end]})
	}
	return result
}
