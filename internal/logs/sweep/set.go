package sweep

import "slices"

// A Slot numbers the starts that a run still keeps, from the earliest.
type Slot int32

// None is the result of a search that finds nothing.
const None Slot = -1

// An End says from which end of a range a search starts.
type End bool

const (
	Earliest End = false
	Latest   End = true
)

// of returns that end of lo..hi, or None if the range is empty.
func (e End) of(lo, hi Slot) Slot {
	switch {
	case lo > hi:
		return None
	case e == Latest:
		return hi
	}
	return lo
}

// A set is a union of ranges of slots. A slot is a member if an odd number of edges are at or
// before it: the edges 2, 4, 7, 8 stand for the slots 2, 3 and 7.
type set struct {
	edges []Slot
	hint  int // the last result of rank, as a window usually moves on by little
}

// rank counts the edges at or before a slot.
func (s *set) rank(x Slot) int {
	edges := s.edges
	n := len(edges)
	if n == 0 || edges[n-1] <= x {
		return n
	}
	// The last range, the last result and the one after it are tried before a binary search.
	for _, k := range [...]int{n - 1, min(s.hint, n-1), min(s.hint+1, n-1)} {
		if edges[k] > x && (k == 0 || edges[k-1] <= x) {
			if k < n-1 {
				s.hint = k
			}
			return k
		}
	}
	s.hint, _ = slices.BinarySearch(edges, x+1)
	return s.hint
}

// find returns the slot nearest to an end of lo..hi that is a member, or is none if want is false.
func (s *set) find(want bool, lo, hi Slot, end End) Slot {
	x := end.of(lo, hi)
	k := s.rank(x)
	switch {
	case x == None || (k&1 == 1) == want:
		return x
	case end == Earliest && k < len(s.edges) && s.edges[k] <= hi:
		return s.edges[k]
	case end == Latest && k > 0 && s.edges[k-1] > lo:
		return s.edges[k-1] - 1
	}
	return None
}

// push adds the slots from lo up to but not including hi, which come after all members.
func (s *set) push(lo, hi Slot) {
	if n := len(s.edges); n > 0 && s.edges[n-1] == lo {
		s.edges[n-1] = hi
	} else {
		s.edges = append(s.edges, lo, hi)
	}
}

// assign makes the slots from lo up to but not including hi members, or takes them out.
func (s *set) assign(lo, hi Slot, member bool) {
	before := s.rank(lo - 1)
	after := s.rank(hi)
	edges := make([]Slot, 0, 2)
	if (before&1 == 1) != member {
		edges = append(edges, lo)
	}
	if (after&1 == 1) != member {
		edges = append(edges, hi)
	}
	s.edges = slices.Replace(s.edges, before, after, edges...)
}

// absorb adds the members of a set that has none in common with this one, and returns the ranges that it moved.
func (s *set) absorb(other *set) int {
	if len(other.edges) > len(s.edges) {
		*s, *other = *other, *s
	}
	for k := 0; k < len(other.edges); k += 2 {
		s.assign(other.edges[k], other.edges[k+1], true)
	}
	return len(other.edges) / 2
}

// renumber follows a thinning, given the number of kept slots before each old one.
func (s *set) renumber(before []Slot) {
	edges := s.edges[:0]
	for _, edge := range s.edges {
		if n := len(edges); n > 0 && edges[n-1] == before[edge] {
			edges = edges[:n-1]
		} else {
			edges = append(edges, before[edge])
		}
	}
	s.edges = edges
}
