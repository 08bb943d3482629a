package dfa

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// conjunction tries to minimise an intersection. It takes any other term as a
// conjunction of one.
func (m *Minimizer) conjunction(t term.Term, limit int) term.Term {
	var tables, rest []term.Term
	for _, c := range m.store.Conjuncts(t) {
		// Over letters, a table that never rejects for good only makes a product larger.
		if m.store.IsTable(c) && (m.alphabet == nil || m.store.Table(c).Reaches[term.False]) {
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
	if m.alphabet != nil {
		if table, _, ok := m.attempt(t, min(limit, m.tuning.SizeLimit)); ok {
			return table
		}
	}
	tables = m.join(tables, m.limit)
	t = m.store.And(append(rest, tables...)...)
	if len(tables) == 1 {
		t, _, _ = m.attempt(t, limit)
	}
	return t
}

// A joiner intersects tables in pairs, for as long as they fit. Minimising after
// each step finds the states that are dead only because two conjuncts contradict
// each other later, which a search would have to explore.
type joiner struct {
	minimizer     *Minimizer
	limit         int         // on the edges of one product
	effort        int         // the edges left for all products
	unjoined      []term.Term // those that were too large to go on with
	contradiction bool        // set once a product is empty
}

// variables has a bit for each variable of a set. Past 256, several share a bit.
type variables [4]uint64

// A factor is a table in a join.
type factor struct {
	term   term.Term
	states int
	about  variables // those that it constrains
}

// everything is what a table is about that speaks only of the length, since it may contradict any other.
var everything = variables{math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64}

// join returns tables, as few as it can, whose intersection is that of the given ones.
//
// Tables that share no variable cannot contradict each other, except about the
// length, and their product is as large as can be. So each connected component
// is joined by itself, with the tables that speak only of the length, and the
// components come last. Over letters, all tables count as one component.
func (m *Minimizer) join(tables []term.Term, limit int) []term.Term {
	j := joiner{minimizer: m, limit: limit, effort: m.tuning.JoinEffort * limit}
	components, lengths := m.components(tables)
	var common, whole []factor
	if lengths != nil {
		common = []factor{j.joinAll(j.factors(lengths))}
		common[0].about = everything
	}
	for _, component := range components {
		whole = append(whole, j.joinAll(append(j.underInvariants(j.factors(component)), common...)))
	}
	if whole == nil {
		whole = common
	}
	if last := j.joinAll(whole); !j.contradiction {
		return append(j.unjoined, last.term)
	}
	return []term.Term{term.False}
}

// components groups the tables that share variables. It returns those with none apart.
func (m *Minimizer) components(tables []term.Term) (groups [][]term.Term, others []term.Term) {
	// This is union-find with path halving. A variable with no entry leads its own set.
	leaders := map[diagram.Var]diagram.Var{}
	find := func(v diagram.Var) diagram.Var {
		for leader, ok := leaders[v]; ok; leader, ok = leaders[v] {
			if above, ok := leaders[leader]; ok {
				leaders[v] = above
			}
			v = leader
		}
		return v
	}
	for _, t := range tables {
		support := m.store.Table(t).Support
		for _, v := range support {
			if a, b := find(support[0]), find(v); a != b {
				leaders[b] = a
			}
		}
		m.store.Budget.Spend(4 * len(support))
	}
	numbers := map[diagram.Var]int{}
	for _, t := range tables {
		if len(m.store.Table(t).Support) == 0 {
			others = append(others, t)
			continue
		}
		leader := find(m.store.Table(t).Support[0])
		if _, ok := numbers[leader]; !ok {
			numbers[leader] = len(groups)
			groups = append(groups, nil)
		}
		groups[numbers[leader]] = append(groups[numbers[leader]], t)
	}
	return groups, others
}

func (j *joiner) factors(tables []term.Term) []factor {
	factors := make([]factor, len(tables))
	for i, t := range tables {
		factors[i] = factor{term: t, states: j.minimizer.store.Table(t).States}
		for _, v := range j.minimizer.store.Table(t).Support {
			factors[i].about[v/64%4] |= 1 << (v % 64)
		}
	}
	return factors
}

// underInvariants looks for an invariant, such as all(!(a & b) & !(b & c)), that
// speaks of all variables of the factors, and intersects each with it. That adds
// no state, and rules letters out of every product along the way.
func (j *joiner) underInvariants(factors []factor) []factor {
	var all factor
	for _, f := range factors {
		all.about = union(all, f)
	}
	// The table of an invariant has the start and one more state, and never accepts for good.
	at := slices.IndexFunc(factors, func(f factor) bool {
		return f.about == all.about && f.states == 2 && !j.minimizer.store.Table(f.term).Reaches[term.True]
	})
	if at < 0 || all.about == (variables{}) || len(factors) <= 2 {
		return factors
	}
	for i := range factors {
		product, ok := j.intersect(factors[i].term, factors[at].term)
		if !ok {
			break
		}
		factors[i].term = product
		factors[i].states = j.minimizer.store.Table(product).States
	}
	return factors
}

// intersect returns the table of a product, and reports false if that is too large or the effort is used
// up.
func (j *joiner) intersect(a, b term.Term) (term.Term, bool) {
	if j.effort <= 0 || j.contradiction {
		return term.False, false
	}
	product, spent, ok := j.minimizer.attempt(j.minimizer.store.And(a, b), j.limit)
	j.effort -= spent + 1
	j.contradiction = product == term.False
	return product, ok
}

// joinAll returns the last factor that is left.
func (j *joiner) joinAll(factors []factor) factor {
	bySize := func(a, b factor) int { return a.states - b.states }
	slices.SortStableFunc(factors, bySize)
	for len(factors) > 1 {
		first, second := j.choosePair(factors[:min(len(factors), j.minimizer.tuning.JoinCandidates)])
		a, b := factors[first], factors[second]
		product, ok := j.intersect(a.term, b.term)
		factors = removed(factors, second)
		if !ok {
			j.unjoined = append(j.unjoined, b.term)
			continue
		}
		a = factor{product, j.minimizer.store.Table(product).States, union(a, b)}
		// The product takes the place of the first, and moves to where its size belongs.
		copy(factors[1:], factors[:first])
		at, _ := slices.BinarySearchFunc(factors[1:], a, bySize)
		copy(factors, factors[1:1+at])
		factors[at] = a
		j.effort -= len(factors) / 64
	}
	return factors[0]
}

// removed drops a factor from near the front of a list, in time that does not
// depend on the length of the list.
func removed(list []factor, at int) []factor {
	copy(list[1:], list[:at])
	return list[1:]
}

// choosePair returns the two factors whose product promises to be smallest: they
// have few states, and share many of their variables. Without variables to go by,
// it is the first two.
func (j *joiner) choosePair(factors []factor) (first, second int) {
	if j.effort <= 0 || j.contradiction || factors[0].about == (variables{}) {
		return 0, 1
	}
	j.minimizer.store.Budget.Spend(len(factors) * len(factors) / 4)
	logs := make([]float64, len(factors))
	counts := make([]int, len(factors))
	for i, f := range factors {
		logs[i] = math.Log2(float64(f.states))
		counts[i] = shared(f, f)
	}
	// The cost is the logarithm of the largest possible product, plus all variables over the shared
	// ones. The factors are sorted by size, so the inner loop can stop early.
	least := math.Inf(1)
	second = 1
	for a := range factors {
		for b := a + 1; b < len(factors) && logs[a]+logs[b] < least; b++ {
			common := shared(factors[a], factors[b])
			if common == 0 {
				continue
			}
			cost := logs[a] + logs[b] + float64(counts[a]+counts[b]-common)/float64(common)
			if cost < least {
				least = cost
				first = a
				second = b
			}
		}
	}
	return first, second
}

// union returns what the product of two factors is about. A table about the length adds nothing.
func union(a, b factor) (about variables) {
	switch {
	case a.about == everything:
		return b.about
	case b.about == everything:
		return a.about
	}
	for i := range about {
		about[i] = a.about[i] | b.about[i]
	}
	return about
}

// shared counts the variables that both factors are about.
func shared(a, b factor) (count int) {
	for i := range a.about {
		count += bits.OnesCount64(a.about[i] & b.about[i])
	}
	return count
}
