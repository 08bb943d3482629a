package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// An antichain drops the nodes of a search that ask for everything that an
// earlier node at the same state asks for, and more (De Wulf, Doyen, Henzinger
// and Raskin, 2006). Whatever the dropped node accepts, the other accepts no
// later, so shortest traces stay shortest.
//
// Each kept conjunction is filed under its newest conjunct. Only a bounded
// number are compared under each, which loses some pruning and no answers.
type antichain struct {
	buckets intern.Pairs[term.Term, State, int32] // the latest entry
	entries []antichainEntry
}

type antichainEntry struct {
	// signature has a bit for each conjunct. A subset has no other bits, which is quick to test.
	signature uint64
	term      term.Term
	previous  int32 // in its bucket, or -1
	rank      int32 // in its bucket, from 1
}

// prune compacts one level of a search and returns how many nodes are left.
func (a *antichain) prune(s *term.Store, scan int, level []Node) int {
	if !slices.ContainsFunc(level, func(n Node) bool { return s.Conjuncts(n.Term) != nil }) {
		return len(level)
	}
	// The small conjunctions go first, so that they can drop the larger ones of the same level.
	slices.SortStableFunc(level, func(x, y Node) int {
		s.Budget.Spend(1)
		return len(s.Conjuncts(x.Term)) - len(s.Conjuncts(y.Term))
	})
	return len(slices.DeleteFunc(level, func(n Node) bool { return !a.admit(s, scan, n) }))
}

// admit reports whether no kept conjunction is a subset of the node's, and if so keeps that.
func (a *antichain) admit(s *term.Store, scan int, n Node) bool {
	conjuncts := s.Conjuncts(n.Term)
	if conjuncts == nil {
		return true
	}
	var signature uint64
	for _, c := range conjuncts {
		signature |= 1 << (intern.Mix(0, int32(c)) & 63)
	}
	s.Budget.Spend(len(conjuncts))
	entry := antichainEntry{signature: signature, term: n.Term, previous: -1, rank: 1}
	// A subset has at least two members, so its newest is not the oldest of these.
	newest := conjuncts[len(conjuncts)-1]
	for _, c := range conjuncts[1:] {
		latest, ok := a.buckets.Get(c, n.State)
		if !ok {
			continue
		}
		if c == newest {
			entry.previous = latest
			entry.rank = a.entries[latest].rank + 1
		}
		for at := latest; at >= 0; at = a.entries[at].previous {
			if e := a.entries[at]; e.signature&^signature == 0 && IsSubset(s.Conjuncts(e.term), conjuncts) {
				return false
			}
		}
	}
	if int(entry.rank) <= scan {
		a.buckets.Put(s.Budget, newest, n.State, int32(len(a.entries)))
		a.entries = budget.Append(s.Budget, a.entries, entry)
	}
	return true
}

// IsSubset reports whether one sorted list has only members of another.
func IsSubset[T comparable](small, large []T) bool {
	for _, t := range large {
		if len(small) > 0 && small[0] == t {
			small = small[1:]
		}
	}
	return len(small) == 0
}
