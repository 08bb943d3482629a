package dfa

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// conjunction tries to minimise an intersection. It takes any other term as a
// conjunction of one.
func (m *Minimizer) conjunction(t term.Term, limit int) term.Term {
	var tables, rest []term.Term
	for _, c := range m.Conjuncts(t) {
		// Over letters, a table that never rejects for good only makes a product larger.
		if m.IsTable(c) && (m.finitePaths || m.Table(c).Reaches[term.False]) {
			tables = append(tables, c)
		} else {
			rest = append(rest, c)
		}
	}
	if len(tables) < 2 || len(tables) == 2 && rest == nil {
		t, _, _ = m.attempt(t, limit)
		return t
	}
	// Over letters, the whole product at once is quickest while it is small.
	if !m.finitePaths {
		if table, _, ok := m.attempt(t, min(limit, m.tuning.SizeLimit)); ok {
			return table
		}
	}
	tables = m.join(tables)
	if t = m.And(append(rest, tables...)...); len(tables) == 1 {
		t, _, _ = m.attempt(t, limit)
	}
	return t
}

func (m *Minimizer) size(t term.Term) int {
	summary := m.Table(t)
	return summary.States + summary.Decisions
}

// join intersects tables in pairs, the smallest first, for as long as they fit.
// Minimising after each step finds the states that are dead only because two
// conjuncts contradict each other later, which a search would have to explore.
//
// Tables that share no variable cannot contradict each other, except about the
// length, and their product is as large as can be. So they are joined last.
func (m *Minimizer) join(tables []term.Term) (joined []term.Term) {
	bySize := func(a, b term.Term) int { return m.size(a) - m.size(b) }
	slices.SortStableFunc(tables, bySize)
	for effort := m.tuning.JoinEffort * m.limit; effort > 0 && len(tables) > 1; {
		i, j := m.choosePair(tables)
		table, spent, ok := m.attempt(m.And(tables[i], tables[j]), m.limit)
		if effort -= spent + len(tables)/64 + 1; table == term.False {
			return []term.Term{table}
		} else if !ok {
			joined, tables = append(joined, tables[j]), removed(tables, j)
			continue
		}
		tables = removed(tables, j)
		at, _ := slices.BinarySearchFunc(tables[i+1:], table, bySize)
		copy(tables[i:], tables[i+1:i+1+at])
		tables[i+at] = table
	}
	return append(joined, tables...)
}

// removed drops an item from near the front of a list, in time that does not
// depend on the length of the list.
func removed(list []term.Term, at int) []term.Term {
	copy(list[1:], list[:at])
	return list[1:]
}

// choosePair returns the first table that shares a variable with another, and the
// first of those others. If there is none, it returns the first two.
func (m *Minimizer) choosePair(tables []term.Term) (i, j int) {
	tables = tables[:min(len(tables), m.tuning.JoinCandidates)]
	for i, t := range tables {
		support := m.Table(t).Support
		for j := i + 1; j < len(tables) && len(support) > 0; j++ {
			if m.Budget.Spend(len(support)); overlap(support, m.Table(tables[j]).Support) > 0 {
				return i, j
			}
		}
	}
	return 0, 1
}

// overlap counts the members that two sorted lists share.
func overlap(a, b []diagram.Var) (count int) {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			a, b, count = a[1:], b[1:], count+1
		}
	}
	return count
}
