package space

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Marks maps a key and a state to a number, zero at first.
//
// A large model meets few keys, each at many states; a hard formula meets many
// keys, each at few. So the first keys get a dense row, for as long as the
// space has cells to spare, and the others share a hash table.
type Marks[Key ~int32] struct {
	rows[Key]
	sparse intern.Pairs[Key, State, int32]
}

type rows[Key ~int32] struct {
	space *Space
	width int
	dense [][]int32
	rowOf intern.Pairs[Key, Key, int32]
	// recent caches rowOf, by the low bits of the key.
	recent [64]struct {
		key Key // plus one
		row []int32
	}
}

// NewMarks returns marks for the states of the present graph.
func NewMarks[Key ~int32](s *Space) *Marks[Key] {
	return &Marks[Key]{rows: rows[Key]{space: s, width: s.Len()}}
}

// row returns the dense row of a key, or nil.
func (r *rows[Key]) row(key Key) []int32 {
	if cached := &r.recent[key&63]; cached.key == key+1 {
		return cached.row
	}
	return r.findRow(key)
}

func (r *rows[Key]) findRow(key Key) (row []int32) {
	if i, ok := r.rowOf.Get(key, 0); ok {
		row = r.dense[i]
	} else if s := r.space; len(r.dense) < s.Tuning.DenseRows && r.width >= 0 {
		if s.denseCells < r.width {
			r.width = -1 // for good: a key that is sparse must stay so
			return nil
		}
		s.denseCells -= r.width
		row = budget.Make[int32](s.Budget, r.width)
		r.rowOf.Put(s.Budget, key, 0, int32(len(r.dense)))
		r.dense = append(r.dense, row)
	}
	r.recent[key&63].key, r.recent[key&63].row = key+1, row
	return row
}

// Release gives the dense rows back to the space. The marks are dead then.
func (r *rows[Key]) Release() {
	for _, row := range r.dense {
		r.space.denseCells += len(row)
	}
	*r = rows[Key]{}
}

// Get returns a mark.
func (m *Marks[Key]) Get(key Key, s State) int32 {
	if row := m.row(key); row != nil {
		return row[s]
	}
	mark, _ := m.sparse.Get(key, s)
	return mark
}

// Put sets a mark.
func (m *Marks[Key]) Put(key Key, s State, mark int32) {
	if row := m.row(key); row != nil {
		row[s] = mark
	} else {
		m.sparse.Put(m.space.Budget, key, s, mark)
	}
}

// visited is Marks with one bit for a mark, so that rows stay in the cache.
type visited Marks[term.Term]

func newVisited(s *Space) *visited {
	return &visited{rows: rows[term.Term]{space: s, width: s.Len()/32 + 1}}
}

// insert marks a pair and reports whether it was new.
func (v *visited) insert(t term.Term, s State) bool {
	word, bit := s>>5, int32(1)<<(s&31)
	if row := v.row(t); row != nil {
		isNew := row[word]&bit == 0
		row[word] |= bit
		return isNew
	}
	bits, _ := v.sparse.Get(t, word)
	if bits&bit == 0 {
		v.sparse.Put(v.space.Budget, t, word, bits|bit)
	}
	return bits&bit == 0
}
