package term

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
)

type verdict int32

const (
	proved verdict = iota
	refuted
	undecided // assumed in a proof that failed
)

// comparable reports whether x and y are states of one table in one context, or
// of one ordered rule with the same sign.
func (s *Store) comparable(x, y Term) bool {
	switch kind := s.node(x).kind; {
	case kind != s.node(y).kind:
		return false
	case kind == kindRule:
		rule := s.state(x).Rule
		return s.rules.all[rule].ordered != nil && rule == s.state(y).Rule && x.Sign() == y.Sign()
	case kind != kindTable:
		return false
	}
	p, q := s.tableState(x), s.tableState(y)
	return p.table == q.table && p.context == q.context
}

// dropIncluding removes from a sorted conjunction each state that includes a
// comparable one. Subsets become antichains, so of
// twenty running deadlines only the earliest is kept.
func (s *Store) dropIncluding(list []Term) []Term {
	kept := 0
	for start, end := 0, 0; start < len(list); start = end {
		for end++; end < len(list) && s.comparable(list[start], list[end]); {
			end++
		}
		pairs := (end - start) * (end - start)
		if pairs == 1 || *s.inclusionWork(list[start]) < pairs {
			kept += copy(list[kept:], list[start:end])
			continue
		}
		work := s.inclusionWork(list[start])
		runStart := kept
		for i := start; i < end; i++ {
			t := list[i]
			inside := func(other Term) bool { return s.proveIncluded(other, t) }
			if !slices.ContainsFunc(list[runStart:kept], inside) && !slices.ContainsFunc(list[i+1:end], inside) {
				list[kept] = t
				kept++
			}
		}
		*work += (end-start-(kept-runStart))*s.workPerDrop(list[runStart]) - pairs
	}
	return list[:kept]
}

func (s *Store) inclusionWork(t Term) *int {
	if s.node(t).kind == kindRule {
		return &s.rules.all[s.state(t).Rule].inclusionWork
	}
	return &s.tables.all[s.tableState(t).table].inclusionWork
}

func (s *Store) workPerDrop(t Term) int {
	if s.node(t).kind == kindRule {
		return s.tuning.WorkPerDrop
	}
	return s.tuning.WorkPerDrop * s.Table(t).scale()
}

// scale is what a table's shares of work are multiplied by, as a proof may visit all of it.
func (t Summary) scale() int { return 1 + (t.States+t.Decisions)/64 }

// Included reports whether x is known to accept only what y accepts.
func (s *Store) Included(x, y Term) bool {
	if !s.comparable(x, y) || *s.inclusionWork(x) <= 0 {
		return false
	}
	included := s.proveIncluded(x, y)
	if included {
		*s.inclusionWork(x) += s.workPerDrop(x)
	}
	return included
}

// proveIncluded runs x and y side by side, and looks for a word that only x
// accepts. Each pair that it meets is assumed to be an inclusion; if no such word
// turns up, the pairs prove each other. A proof that grows too long counts as no.
func (s *Store) proveIncluded(x, y Term) bool {
	if s.node(x).kind == kindRule {
		if x.Sign() == 1 {
			x, y = y, x
		}
		return s.rules.all[s.state(x).Rule].ordered.Included(s.state(x), s.state(y))
	}
	known := &s.tables.inclusions
	if v, ok := known.Get(x, y); ok && v != undecided {
		return v == proved
	}
	type pair struct {
		u, v   Term
		parent int
	}
	pairs := make([]pair, 0, 16)
	current := -1
	tooLong := false
	most := min(s.tuning.InclusionPairs, *s.inclusionWork(x))
	assume := func(u, v Term) (possible bool) {
		if u == v || u == False || v == True {
			return true
		}
		if old, ok := known.Get(u, v); ok && old != undecided {
			return old == proved
		}
		if u == True || v == False || u.IsLeaf() && v.IsLeaf() && !(s.IsTable(u) && s.comparable(u, v)) {
			return false
		}
		tooLong = len(pairs) >= most
		if tooLong {
			return false
		}
		known.Put(s.Budget, u, v, proved)
		pairs = append(pairs, pair{u, v, current})
		return true
	}
	holds := assume(x, y)
	for holds && current+1 < len(pairs) {
		current++
		u, v := pairs[current].u, pairs[current].v
		if top := min(s.Diagrams.Top(u), s.Diagrams.Top(v)); top != diagram.NoVar {
			u0, u1 := s.Diagrams.Cofactors(u, top)
			v0, v1 := s.Diagrams.Cofactors(v, top)
			holds = assume(u0, v0) && assume(u1, v1)
			continue
		}
		holds = assume(s.Condition(u), s.Condition(v))
		other := s.row(s.tableState(v))
		for j, next := range s.row(s.tableState(u)) {
			holds = holds && assume(next^u.Sign(), other[j]^v.Sign())
		}
	}
	s.Budget.Spend(len(pairs))
	*s.inclusionWork(x) -= len(pairs)
	if !holds {
		for _, p := range pairs {
			known.Put(s.Budget, p.u, p.v, undecided)
		}
		for ; !tooLong && current >= 0; current = pairs[current].parent { // the word refutes these too
			known.Put(s.Budget, pairs[current].u, pairs[current].v, refuted)
		}
		known.Put(s.Budget, x, y, refuted)
	}
	return holds
}
