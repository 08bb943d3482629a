package term

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
)

// A verdict is what is known of whether one term is included in another.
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
	// The states of one table have consecutive numbers, so comparable ones form a run.
	for start, end := 0, 0; start < len(list); start = end {
		end = start + 1
		for end < len(list) && s.comparable(list[start], list[end]) {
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
		dropped := (end - start) - (kept - runStart)
		*work += dropped*s.workPerDrop(list[runStart]) - pairs
	}
	return list[:kept]
}

// inclusionWork returns the account from which tests on a term are paid. It belongs to its rule or its
// table.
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
	if v, ok := s.tables.inclusions.Get(x, y); ok && v != undecided {
		return v == proved
	}
	p := inclusionProof{
		store:   s,
		pairs:   make([]assumption, 0, 16),
		current: -1,
		most:    min(s.tuning.InclusionPairs, *s.inclusionWork(x)),
	}
	holds := p.assume(x, y)
	for holds && p.current+1 < len(p.pairs) {
		p.current++
		holds = p.assumeSuccessors()
	}
	s.Budget.Spend(len(p.pairs))
	*s.inclusionWork(x) -= len(p.pairs)
	if !holds {
		p.retract()
		s.tables.inclusions.Put(s.Budget, x, y, refuted)
	}
	return holds
}

// An inclusionProof is a breadth-first search of pairs of states of one table, or of decisions in its rows.
type inclusionProof struct {
	store   *Store
	pairs   []assumption
	current int // the pair whose successors are being assumed
	most    int // bounds the pairs
	tooLong bool
}

// An assumption says that u accepts only what v does. It was needed for that of its parent.
type assumption struct {
	u, v   Term
	parent int
}

// assume adds a pair, unless the answer for it is known. It reports false if that is no, or if there is no room.
func (p *inclusionProof) assume(u, v Term) (possible bool) {
	s := p.store
	if u == v || u == False || v == True {
		return true
	}
	if old, ok := s.tables.inclusions.Get(u, v); ok && old != undecided {
		return old == proved
	}
	if u == True || v == False || u.IsLeaf() && v.IsLeaf() && !(s.IsTable(u) && s.comparable(u, v)) {
		return false
	}
	p.tooLong = len(p.pairs) >= p.most
	if p.tooLong {
		return false
	}
	s.tables.inclusions.Put(s.Budget, u, v, proved)
	p.pairs = append(p.pairs, assumption{u, v, p.current})
	return true
}

// assumeSuccessors assumes all that the current pair rests on.
func (p *inclusionProof) assumeSuccessors() (possible bool) {
	s := p.store
	u, v := p.pairs[p.current].u, p.pairs[p.current].v
	if top := min(s.Diagrams.Top(u), s.Diagrams.Top(v)); top != diagram.NoVar {
		u0, u1 := s.Diagrams.Cofactors(u, top)
		v0, v1 := s.Diagrams.Cofactors(v, top)
		return p.assume(u0, v0) && p.assume(u1, v1)
	}
	if !p.assume(s.Condition(u), s.Condition(v)) {
		return false
	}
	other := s.row(s.tableState(v))
	for j, next := range s.row(s.tableState(u)) {
		if !p.assume(next^u.Sign(), other[j]^v.Sign()) {
			return false
		}
	}
	return true
}

// retract takes back the assumptions of a proof that has failed. If it found a word, that also
// refutes each pair on the way to the failure.
func (p *inclusionProof) retract() {
	s := p.store
	for _, a := range p.pairs {
		s.tables.inclusions.Put(s.Budget, a.u, a.v, undecided)
	}
	if p.tooLong {
		return
	}
	for at := p.current; at >= 0; at = p.pairs[at].parent {
		s.tables.inclusions.Put(s.Budget, p.pairs[at].u, p.pairs[at].v, refuted)
	}
}
