// Package bitset holds dense sets of small ids.
package bitset

import (
	"iter"
	"math/bits"
	"unsafe"
)

// A Set holds ids below the size that it was made with.
type Set[ID ~int32] []uint64

// New returns an empty set for ids below n.
func New[ID ~int32](n int) Set[ID] { return make(Set[ID], (n+63)/64) }

// Of returns the set of the given ids, all below n.
func Of[ID ~int32](n int, ids []ID) Set[ID] {
	s := New[ID](n)
	for _, id := range ids {
		s.Add(id)
	}
	return s
}

// Has reports whether id is a member.
func (s Set[ID]) Has(id ID) bool { return s[id>>6]&(1<<(id&63)) != 0 }

// Add makes id a member.
func (s Set[ID]) Add(id ID) { s[id>>6] |= 1 << (id & 63) }

// Remove takes id out.
func (s Set[ID]) Remove(id ID) { s[id>>6] &^= 1 << (id & 63) }

// Insert adds id and reports whether it was new.
func (s Set[ID]) Insert(id ID) bool {
	had := s.Has(id)
	s.Add(id)
	return !had
}

// Union adds the members of t.
func (s Set[ID]) Union(t Set[ID]) {
	for i, w := range t {
		s[i] |= w
	}
}

// Intersect keeps the members of t.
func (s Set[ID]) Intersect(t Set[ID]) {
	for i, w := range t {
		s[i] &= w
	}
}

// Toggle flips the members of t.
func (s Set[ID]) Toggle(t Set[ID]) {
	for i, w := range t {
		s[i] ^= w
	}
}

// Invert flips every id below n, the size of the set.
func (s Set[ID]) Invert(n int) {
	for i := range s {
		s[i] = ^s[i]
	}
	if n%64 != 0 {
		s[len(s)-1] &= 1<<(n%64) - 1
	}
}

// All yields the members in ascending order.
func (s Set[ID]) All() iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for i, w := range s {
			for ; w != 0; w &= w - 1 {
				if !yield(ID(i*64 + bits.TrailingZeros64(w))) {
					return
				}
			}
		}
	}
}

// Key returns a map key that equal sets share. It aliases s, which must not
// change afterwards.
func (s Set[ID]) Key() string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*8)
}
