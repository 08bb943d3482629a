package space

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Settle returns the minimal table for t if t is small, and otherwise a lazy
// term for the same language. An attempt on top of lazy operands seldom
// succeeds, so it is given less room.
func (s *Space) Settle(t term.Term, operands ...term.Term) term.Term {
	if s.IsTable(t) || s.Semantics == Symbolic {
		return t
	}
	depth := 0
	for _, operand := range operands {
		depth = max(depth, s.lazyDepth[operand&^1])
	}
	room := s.tableEdges >> (2 * depth)
	if s.Conjuncts(t.Not()) != nil {
		t = s.settleConjunction(t.Not(), room).Not()
	} else {
		t = s.settleConjunction(t, room)
	}
	if !s.IsTable(t) {
		s.lazyDepth[t&^1] = depth + 1
	}
	return t
}

// settleConjunction takes any other term as a conjunction of one.
func (s *Space) settleConjunction(t term.Term, room int) term.Term {
	var mortal, rest []term.Term
	for _, c := range s.Conjuncts(t) {
		if s.CanDie(c) {
			mortal = append(mortal, c)
		} else {
			rest = append(rest, c)
		}
	}
	if len(mortal) < 2 || len(mortal) == 2 && rest == nil {
		t, _, _ = s.try(t, room)
		return t
	}
	// The whole product at once is quickest while it is small.
	if table, _, ok := s.try(t, min(room, s.Tuning.TableEdges)); ok {
		return table
	}
	mortal = s.join(mortal)
	if t = s.And(append(rest, mortal...)...); len(mortal) == 1 {
		t, _, _ = s.try(t, room)
	}
	return t
}

// join intersects tables in pairs, the smallest first, for as long as they fit.
// Minimising after each step finds the states that are dead only because two
// conjuncts contradict each other later, which a search would have to explore.
func (s *Space) join(tables []term.Term) (joined []term.Term) {
	bySize := func(a, b term.Term) int { return s.TableSize(a) - s.TableSize(b) }
	slices.SortStableFunc(tables, bySize)
	for effort := s.Tuning.JoinEffort * s.tableEdges; effort > 0 && len(tables) > 1; {
		table, spent, ok := s.try(s.And(tables[0], tables[1]), s.tableEdges)
		if effort -= spent + len(tables)/64 + 1; !ok {
			joined, tables[1] = append(joined, tables[1]), tables[0]
			tables = tables[1:]
			continue
		}
		at, _ := slices.BinarySearchFunc(tables[2:], table, bySize)
		copy(tables[1:], tables[2:2+at])
		tables[1+at] = table
		tables = tables[1:]
	}
	return append(joined, tables...)
}

// try makes a table of t within the given number of edges, and tells how many
// it explored. If it fails it returns t.
func (s *Space) try(t term.Term, room int) (table term.Term, spent int, ok bool) {
	if s.IsTable(t) {
		return t, 0, true
	}
	s.tableCredit += s.Tuning.AttemptEdges
	if room = min(room, s.tableCredit); s.present >= room || s.letterGraph().edges >= room {
		return t, s.tableEdges, false
	}
	before, allowance := s.Work, s.Allowance
	s.Allowance += room * 8
	d := s.unroll(t, room, false)
	s.Allowance = max(s.Allowance-room*8, allowance) + (1+s.Tuning.LazyShare)*(s.Work-before)
	if s.tableCredit -= len(s.scratch.edges.Items); d == nil {
		return t, room, false
	}
	return s.minimize(d), len(d.edges.Items), true
}
