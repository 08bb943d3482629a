package space

import "github.com/hs2nfa/hs2nfa/internal/base/budget"

// An Unfolding numbers pairs of a key and a state, in order of discovery. They
// are the states of a product with the graph, and its lists are the work list.
type Unfolding[Key ~int32] struct {
	Keys   []Key
	States []State

	numbers *Marks[Key] // plus one
}

// NewUnfolding returns an empty unfolding of the present graph.
func NewUnfolding[Key ~int32](s *Space) *Unfolding[Key] {
	return &Unfolding[Key]{numbers: NewMarks[Key](s)}
}

// Number returns the number of a pair, adding it if it is new.
func (u *Unfolding[Key]) Number(key Key, state State) State {
	n := u.numbers.Get(key, state)
	if n == 0 {
		b := u.numbers.space.Budget
		u.Keys, u.States = budget.Append(b, u.Keys, key), budget.Append(b, u.States, state)
		b.States(len(u.Keys))
		n = int32(len(u.Keys))
		u.numbers.Put(key, state, n)
	}
	return State(n - 1)
}

// Release ends the numbering. The lists stay.
func (u *Unfolding[Key]) Release() { u.numbers.Release() }
