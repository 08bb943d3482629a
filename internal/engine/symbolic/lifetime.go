package symbolic

import (
	"iter"
	"slices"
)

// How long a set lives.
//
// Any operation may collect garbage or reorder the variables, and a set that is not alive
// then means something else afterwards. Every result of an operation is alive at first, and
// only two constructs ever end that:
//
//   - local(f) drops the sets that f makes, except the one that it returns.
//   - A loop over turns(&a, &b) drops, at the start of each turn, the sets that earlier turns
//     made, except those that the variables a and b then hold.
//
// So straight code needs no care at all. Anything else that must outlast one of the two is
// named in one of two ways:
//
//   - carryAll or carryList, before the construct, protects the members that a collection has
//     at any time, until the construct around the call itself ends.
//   - keep(a) protects a set for as long as the model lives. Whatever is stored in a field of
//     the model or of a back end goes through it.
//
// For example, this is a least fixpoint:
//
//	return s.local(func() Set {
//		for range s.turns(&reached) {
//			more := s.or(reached, step(reached))
//			if more == reached {
//				break
//			}
//			reached = more
//		}
//		return reached
//	})
//
// Leaving out a local or a turns only costs memory. A set that is used after it was dropped is found by the
// tests, which collect garbage before every operation. No other file touches these fields.
type lifetimes struct {
	made    []Set
	carried []iter.Seq[Set]
	kept    []Set
}

// A depth says how much of the two stacks is in use.
type depth struct{ made, carried int }

func (l *lifetimes) depth() depth { return depth{len(l.made), len(l.carried)} }

// unwind drops all that has been made or carried since an earlier depth.
func (l *lifetimes) unwind(d depth) {
	l.made = l.made[:d.made]
	l.carried = l.carried[:d.carried]
}

// born makes the result of an operation alive.
func (l *lifetimes) born(a Set) Set {
	l.made = append(l.made, a)
	return a
}

// local returns the result of a computation, and drops all other sets that it makes.
func (l *lifetimes) local(compute func() Set) Set {
	outer := l.depth()
	result := compute()
	l.unwind(outer)
	return l.born(result)
}

// locals is local with any number of results.
func (l *lifetimes) locals(compute func() []Set) []Set {
	outer := l.depth()
	results := compute()
	l.unwind(outer)
	l.made = append(l.made, results...)
	return results
}

// scope is local with no result.
func (l *lifetimes) scope(work func()) {
	outer := l.depth()
	work()
	l.unwind(outer)
}

// turns counts from 0 without end. What the last turn makes stays alive after the loop.
func (l *lifetimes) turns(carried ...*Set) iter.Seq[int] {
	return func(yield func(int) bool) {
		outer := l.depth()
		for i := 0; yield(i); i++ {
			l.unwind(outer)
			for _, a := range carried {
				l.born(*a)
			}
		}
	}
}

// inTurns ranges over a list, as a loop over turns. Unless the loop is broken off, only the carried sets outlast it.
func inTurns[T any](s *space, list []T, carried ...*Set) iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for i := range s.turns(carried...) {
			if i == len(list) || !yield(i, list[i]) {
				return
			}
		}
	}
}

// carryAll protects the members of a collection. The sequence is run anew at each collection.
func (l *lifetimes) carryAll(members iter.Seq[Set]) { l.carried = append(l.carried, members) }

// carryList is carryAll for the elements of a list, which must not grow. It returns the list.
func (l *lifetimes) carryList(list []Set) []Set {
	l.carryAll(slices.Values(list))
	return list
}

// keep protects a set for good.
func (l *lifetimes) keep(a Set) Set {
	l.kept = append(l.kept, a)
	return a
}

// keepAll is keep for several sets.
func (l *lifetimes) keepAll(sets []Set) []Set {
	l.kept = append(l.kept, sets...)
	return sets
}

// onlyKept returns the lifetimes of a copy of the space, or of one on which the work has ended.
func (l *lifetimes) onlyKept() lifetimes { return lifetimes{kept: slices.Clip(l.kept)} }

// alive yields every set that a collection must spare.
func (l *lifetimes) alive(yield func(Set) bool) {
	slices.Values(l.made)(yield)
	slices.Values(l.kept)(yield)
	for _, members := range l.carried {
		members(yield)
	}
}
