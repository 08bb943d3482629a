package listing

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// A field is where the index of a variable's value lies in a packed valuation.
type field struct {
	word  int32
	shift uint8
	mask  uint64
}

func (f field) get(packed []uint64) uint64 { return packed[f.word] >> f.shift & f.mask }

// A table holds valuations of some variables, each packed into a few words.
type table struct {
	variables []*system.Variable
	fields    []field // by variable of the system
	width     int     // the number of words of one valuation
	words     []uint64
	index     intern.Index
}

// newTable lays out the variables of the state, and perhaps the inputs. No field spans two words.
func newTable(s *system.System, inputs bool) table {
	t := table{fields: make([]field, len(s.Variables)), width: 1}
	used := 0
	for _, v := range s.Variables {
		if v.Input && !inputs {
			continue
		}
		if used+v.Bits() > 64 {
			t.width++
			used = 0
		}
		t.variables = append(t.variables, v)
		t.fields[v.ID] = field{word: int32(t.width - 1), shift: uint8(used), mask: 1<<v.Bits() - 1}
		used += v.Bits()
	}
	return t
}

func (t *table) len() int { return len(t.words) / t.width }

func (t *table) at(s model.State) []uint64 { return t.words[int(s)*t.width:][:t.width] }

// put adds a value to a packed valuation whose field for it is zero.
func (t *table) put(packed []uint64, v *system.Variable, value int64) {
	index, _ := v.Index(value)
	packed[t.fields[v.ID].word] |= index << t.fields[v.ID].shift
}

// pack packs a valuation. It reuses the memory of packed, which may be nil.
func (t *table) pack(packed []uint64, values system.Valuation) []uint64 {
	packed = append(packed[:0], make([]uint64, t.width)...)
	for _, v := range t.variables {
		t.put(packed, v, values[v.ID])
	}
	return packed
}

// Value implements a part of [model.Program]. A variable that is not kept has its least.
func (t *table) Value(s model.State, v *system.Variable) int64 {
	return v.At(t.fields[v.ID].get(t.at(s)))
}

func (t *table) unpack(s model.State, into system.Valuation) system.Valuation {
	for _, v := range t.variables {
		into[v.ID] = t.Value(s, v)
	}
	return into
}

// hash mixes each word by two multiplications, so that every field bears on every bit.
func hash(packed []uint64) (h uint64) {
	for _, word := range packed {
		h = (h ^ word) * 0x9e3779b97f4a7c15
		h = (h ^ h>>32) * 0xbf58476d1ce4e5b9
		h ^= h >> 32
	}
	return h
}

// find returns the number of a valuation, if the table has it.
func (t *table) find(packed []uint64) (model.State, bool) {
	id, found := t.index.Find(hash(packed), func(id int32) bool { return slices.Equal(t.at(model.State(id)), packed) })
	return model.State(id), found
}

// number returns the number of a valuation, and adds it if it is new.
func (t *table) number(b *budget.Budget, packed []uint64) model.State {
	fresh := int32(t.index.Len())
	id := t.index.Intern(b, hash(packed), fresh, func(id int32) bool { return slices.Equal(t.at(model.State(id)), packed) })
	if id == fresh {
		t.add(b, packed)
	}
	return model.State(id)
}

// add appends a valuation, without entering it in the index.
func (t *table) add(b *budget.Budget, packed []uint64) {
	t.words = append(budget.Grow(b, t.words, t.width), packed...)
	b.States(t.len())
}
