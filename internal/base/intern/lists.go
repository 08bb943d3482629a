package intern

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
)

// An Index finds ids by hash, for values that are stored elsewhere. The zero
// value is empty.
type Index struct {
	slots   []indexSlot
	used    int
	fetched uint32 // keeps the reads of Fetch from being optimised away
}

type indexSlot struct {
	hash uint32
	id   int32 // plus one; zero marks a free slot
}

// Intern returns the id under hash for which same holds. If there is none, it
// files and returns fresh.
func (x *Index) Intern(b *budget.Budget, hash uint64, fresh int32, same func(id int32) bool) int32 {
	if x.used*3 >= len(x.slots)*2 {
		x.grow(b)
	}
	mask := uint32(len(x.slots) - 1)
	for i := uint32(hash); ; i++ {
		s := &x.slots[i&mask]
		if s.id == 0 {
			*s = indexSlot{uint32(hash), fresh + 1}
			x.used++
			return fresh
		}
		if s.hash == uint32(hash) && same(s.id-1) {
			return s.id - 1
		}
	}
}

// Len returns the number of ids.
func (x *Index) Len() int { return x.used }

// Fetch brings the slot of a hash into the processor's cache.
func (x *Index) Fetch(hash uint64) {
	if x.used > 0 {
		x.fetched += x.slots[uint32(hash)&uint32(len(x.slots)-1)].hash
	}
}

// Find is Intern for an id that may be missing, and changes nothing.
func (x *Index) Find(hash uint64, same func(id int32) bool) (id int32, found bool) {
	if x.used == 0 {
		return 0, false
	}
	mask := uint32(len(x.slots) - 1)
	for i := uint32(hash); x.slots[i&mask].id != 0; i++ {
		if s := x.slots[i&mask]; s.hash == uint32(hash) && same(s.id-1) {
			return s.id - 1, true
		}
	}
	return 0, false
}

func (x *Index) grow(b *budget.Budget) {
	slots := budget.Make[indexSlot](b, max(32, 2*len(x.slots)))
	mask := uint32(len(slots) - 1)
	for _, s := range x.slots {
		if s.id == 0 {
			continue
		}
		b.Spend(1)
		i := s.hash
		for slots[i&mask].id != 0 {
			i++
		}
		slots[i&mask] = s
	}
	x.slots = slots
}

// Lists numbers distinct lists from 0, in order of arrival. The zero value is
// empty.
type Lists[ID, Item ~int32] struct {
	index Index
	items []Item  // all the lists, one after another
	ends  []int32 // of each list in items
}

// Len returns the number of distinct lists.
func (l *Lists[ID, Item]) Len() int { return len(l.ends) }

// At returns a list. The caller must not change it.
func (l *Lists[ID, Item]) At(id ID) []Item {
	start := int32(0)
	if id > 0 {
		start = l.ends[id-1]
	}
	return l.items[start:l.ends[id]:l.ends[id]]
}

// Intern returns the id of list, and whether it is new. It keeps a copy.
func (l *Lists[ID, Item]) Intern(b *budget.Budget, list []Item) (ID, bool) {
	b.Spend(1 + len(list))
	hash := uint64(len(list))
	for _, item := range list {
		hash = Mix(hash, int32(item))
	}
	fresh := int32(len(l.ends))
	id := l.index.Intern(b, hash, fresh, func(id int32) bool { return slices.Equal(l.At(ID(id)), list) })
	if id == fresh {
		l.items = append(budget.Grow(b, l.items, len(list)), list...)
		l.ends = budget.Append(b, l.ends, int32(len(l.items)))
	}
	return ID(id), id == fresh
}
