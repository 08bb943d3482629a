package search

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Tuning holds the thresholds of the searches.
type Tuning struct {
	// DenseCells bounds the dense rows of all Marks together, and DenseRows the
	// keys of one Marks that get such a row.
	DenseCells, DenseRows int
	// AntichainScan bounds a bucket of an antichain; zero turns them off.
	AntichainScan int
}

// A Memory is what the searches of one round share.
type Memory struct {
	// Searched counts the nodes of the searches that have ended.
	Searched int

	budget     *budget.Budget
	tuning     Tuning
	denseCells int // that are left
}

// NewMemory returns a memory with all its dense cells free.
func NewMemory(b *budget.Budget, tuning Tuning) *Memory {
	return &Memory{budget: b, tuning: tuning, denseCells: tuning.DenseCells}
}

// Marks maps a key and a state to a number, zero at first.
//
// A large model meets few keys, each at many states; a hard formula meets many
// keys, each at few. So the first keys get a dense row, for as long as the
// memory has cells to spare, and the others share a hash table.
type Marks[Key ~int32] struct {
	rows[Key]
	sparse intern.Pairs[Key, State, int32]
}

// rows has the dense rows of one Marks.
type rows[Key ~int32] struct {
	memory *Memory
	width  int // of each row, or -1 once no more are given out
	dense  [][]int32
	rowOf  intern.Pairs[Key, Key, int32]
	// recent caches rowOf, by the low bits of the key.
	recent [64]struct {
		key Key // plus one
		row []int32
	}
}

// NewMarks returns marks for a graph of the given size.
func NewMarks[Key ~int32](m *Memory, states int) *Marks[Key] {
	return &Marks[Key]{rows: rows[Key]{memory: m, width: states}}
}

// row returns the dense row of a key, or nil.
func (r *rows[Key]) row(key Key) []int32 {
	if cached := &r.recent[key&63]; cached.key == key+1 {
		return cached.row
	}
	return r.findRow(key)
}

// findRow is the slow part of row. It gives a new key a dense row if it can.
func (r *rows[Key]) findRow(key Key) (row []int32) {
	if i, ok := r.rowOf.Get(key, 0); ok {
		row = r.dense[i]
	} else if m := r.memory; len(r.dense) < m.tuning.DenseRows && r.width >= 0 {
		if m.denseCells < r.width {
			r.width = -1 // for good: a key that is sparse must stay so
			return nil
		}
		m.denseCells -= r.width
		row = budget.Make[int32](m.budget, r.width)
		r.rowOf.Put(m.budget, key, 0, int32(len(r.dense)))
		r.dense = append(r.dense, row)
	}
	cached := &r.recent[key&63]
	cached.key = key + 1
	cached.row = row
	return row
}

// Release gives the dense rows back. The marks are dead then.
func (r *rows[Key]) Release() {
	for _, row := range r.dense {
		r.memory.denseCells += len(row)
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
		m.sparse.Put(m.memory.budget, key, s, mark)
	}
}

// visited is Marks with one bit for a mark, so that rows stay in the cache.
type visited Marks[term.Term]

func newVisited(m *Memory, states int) *visited {
	return &visited{rows: rows[term.Term]{memory: m, width: states/32 + 1}}
}

// insert marks a pair and reports whether it was new.
func (v *visited) insert(t term.Term, s State) bool {
	word := s >> 5
	bit := int32(1) << (s & 31)
	if row := v.row(t); row != nil {
		isNew := row[word]&bit == 0
		row[word] |= bit
		return isNew
	}
	bits, _ := v.sparse.Get(t, word)
	if bits&bit == 0 {
		v.sparse.Put(v.memory.budget, t, word, bits|bit)
	}
	return bits&bit == 0
}

// A Product numbers pairs of a key and a state, in order of discovery. They are
// the states of a product with the graph, and its lists are the work list.
type Product[Key ~int32] struct {
	Keys   []Key
	States []State

	numbers *Marks[Key] // plus one
}

// NewProduct returns an empty product with a graph of the given size.
func NewProduct[Key ~int32](m *Memory, states int) *Product[Key] {
	return &Product[Key]{numbers: NewMarks[Key](m, states)}
}

// Number returns the number of a pair, adding it if it is new.
func (p *Product[Key]) Number(key Key, state State) State {
	n := p.numbers.Get(key, state)
	if n == 0 {
		b := p.numbers.memory.budget
		p.Keys = budget.Append(b, p.Keys, key)
		p.States = budget.Append(b, p.States, state)
		b.States(len(p.Keys))
		n = int32(len(p.Keys))
		p.numbers.Put(key, state, n)
	}
	return State(n - 1)
}

// Release ends the numbering. The lists stay.
func (p *Product[Key]) Release() { p.numbers.Release() }
