// Package intern holds the flat hash tables of the hot loops. They contain no
// pointers, and they ask the budget before they grow.
package intern

import "github.com/hs2nfa/hs2nfa/internal/base/budget"

// Pairs maps pairs of ids to ids. The first of a pair is never -1. The zero value is empty.
type Pairs[A, B, V ~int32] struct {
	slots []pairSlot[A, B, V] // open addressing, at most two thirds full
	used  int
}

type pairSlot[A, B, V ~int32] struct {
	a A // the key plus one; zero marks a free slot
	b B
	v V
}

// Mix folds x into the hash h.
func Mix(h uint64, x int32) uint64 {
	h = (h ^ uint64(uint32(x))) * 0x9e3779b97f4a7c15
	return h ^ h>>32
}

// slot returns the slot that has a pair, or else the free one where it belongs.
func (p *Pairs[A, B, V]) slot(a A, b B) *pairSlot[A, B, V] {
	mask := uint64(len(p.slots) - 1)
	key := uint64(a)<<32 | uint64(uint32(b))
	for i := key * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		if s := &p.slots[i&mask]; s.a == a+1 && s.b == b || s.a == 0 {
			return s
		}
	}
}

// Get returns the value stored for (a, b).
func (p *Pairs[A, B, V]) Get(a A, b B) (V, bool) {
	if p.used == 0 {
		return 0, false
	}
	s := p.slot(a, b)
	return s.v, s.a != 0
}

// Put stores v for (a, b).
func (p *Pairs[A, B, V]) Put(bud *budget.Budget, a A, b B, v V) {
	if p.used*3 >= len(p.slots)*2 {
		old := p.slots
		p.slots = budget.Make[pairSlot[A, B, V]](bud, max(32, 2*len(old)))
		for _, s := range old {
			if s.a != 0 {
				bud.Spend(1)
				*p.slot(s.a-1, s.b) = s
			}
		}
	}
	s := p.slot(a, b)
	if s.a == 0 {
		p.used++
	}
	*s = pairSlot[A, B, V]{a + 1, b, v}
}

// A Numbering numbers distinct pairs from 0, in order of arrival. The zero value
// is empty.
type Numbering[A, B, ID ~int32] struct {
	First  []A
	Second []B

	ids Pairs[A, B, ID]
}

// Len returns the number of distinct pairs.
func (n *Numbering[A, B, ID]) Len() int { return len(n.First) }

// Number returns the number of a pair, and whether it is new.
func (n *Numbering[A, B, ID]) Number(bud *budget.Budget, a A, b B) (ID, bool) {
	bud.Spend(1)
	id, known := n.ids.Get(a, b)
	if !known {
		id = ID(len(n.First))
		n.ids.Put(bud, a, b, id)
		n.First = budget.Append(bud, n.First, a)
		n.Second = budget.Append(bud, n.Second, b)
	}
	return id, !known
}
