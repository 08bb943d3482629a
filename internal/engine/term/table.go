package term

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// A table is the transition table of a minimal DFA, whose states are terms with
// consecutive numbers. The row of a state is one decision diagram. With a model
// whose letters are few, it is instead a target for each letter that can come
// next, which is quicker and lets the model rule words out.

// A Context numbers a set of letters that can come next.
type Context int32

// Guarded is the context of a state whose row is a diagram.
const Guarded Context = -1

type tableID int32

type table struct {
	start         Term
	summary       Summary
	inclusionWork int // that tests for inclusion may still cost
}

// A Summary tells how large a table is, and what it depends on.
type Summary struct {
	States, Decisions int
	// Reaches tells whether some word leads to False, and to True.
	Reaches [2]bool
	// Support lists, in order, the variables that the diagrams test.
	Support []diagram.Var
	Traits  Traits
}

type tableState struct {
	table   tableID
	context Context
	row     int32 // where it starts in rows
}

type tables struct {
	all    []table
	states []tableState
	rows   []Term // of all states, one after another
	byHash map[uint64]tableID
	// contexts holds the number of letters at the time, then the sorted set.
	contexts intern.Lists[Context, Letter]
	// places gives, while the letters are few, the place of each in a context.
	places     [][]uint8
	inclusions intern.Pairs[Term, Term, verdict]
}

// NewContext returns the context of a sorted set of letters.
func (s *Store) NewContext(letters []Letter) Context {
	c, isNew := s.tables.contexts.Intern(s.Budget, append([]Letter{Letter(s.Letters())}, letters...))
	if isNew {
		var places []uint8
		if s.Letters() <= s.tuning.IndexedLetters {
			places = make([]uint8, s.Letters())
			for at, l := range letters {
				places[l] = uint8(at)
			}
		}
		s.tables.places = budget.Append(s.Budget, s.tables.places, places)
	}
	return c
}

var anyLetter = []Letter{AnyLetter}

// ContextLetters returns the letters that a row has a target for.
func (s *Store) ContextLetters(c Context) []Letter {
	if c == Guarded {
		return anyLetter
	}
	return s.tables.contexts.At(c)[1:]
}

// A Draft is a minimal DFA, written for a given first state: state i is that
// term plus 2i. The first state is initial, and none is empty or universal.
type Draft struct {
	Summary    Summary
	Contexts   []Context
	Conditions []Term
	Rows       []Term // of all states, one after another
	// Hash is the same for equal automata, whatever their first state.
	Hash uint64
}

// AddTable stores a minimal DFA and returns its initial state. It calls write
// with the first state that the table would have. Equal DFAs give equal terms.
func (s *Store) AddTable(write func(start Term) *Draft) Term {
	start := s.Bound()
	d := write(start)
	if id, ok := s.tables.byHash[d.Hash]; ok && s.tables.all[id].summary.States == d.Summary.States {
		// Rows name their targets by number, so the draft is written again as it would stand in the old
		// place.
		if old := s.tables.all[id].start; s.isStored(old, write(old)) {
			return old
		}
		d = write(start)
	}
	id := tableID(len(s.tables.all))
	row := len(s.tables.rows)
	s.tables.byHash[d.Hash] = id
	s.tables.all = budget.Append(s.Budget, s.tables.all, table{start, d.Summary, s.tuning.InclusionWork * d.Summary.scale()})
	s.tables.rows = append(budget.Grow(s.Budget, s.tables.rows, len(d.Rows)), d.Rows...)
	for i, c := range d.Contexts {
		s.node(s.push(kindTable, d.Summary.Traits, len(s.tables.states))).condition = d.Conditions[i]
		s.tables.states = budget.Append(s.Budget, s.tables.states, tableState{id, c, int32(row)})
		row += len(s.ContextLetters(c))
	}
	return start
}

// isStored reports whether the table at start is the draft. They must have equally many states.
func (s *Store) isStored(start Term, d *Draft) bool {
	first := s.tableState(start)
	for i, c := range d.Contexts {
		if t := start + Term(2*i); s.tableState(t).context != c || s.Condition(t) != d.Conditions[i] {
			return false
		}
	}
	return slices.Equal(s.tables.rows[first.row:][:len(d.Rows)], d.Rows)
}

func (s *Store) tableState(t Term) *tableState { return &s.tables.states[s.node(t).index] }

func (s *Store) row(q *tableState) []Term {
	return s.tables.rows[q.row:][:len(s.ContextLetters(q.context))]
}

// IsTable reports whether t is a constant or a state of a table.
func (s *Store) IsTable(t Term) bool { return s.node(t).kind <= kindTable }

// Table describes the table that holds t. A constant is a table of one state.
func (s *Store) Table(t Term) Summary {
	summary := Summary{States: 1, Reaches: [2]bool{true, false}}
	if !t.IsConstant() {
		summary = s.tables.all[s.tableState(t).table].summary
	}
	if t.Sign() == 1 {
		summary.Reaches = [2]bool{summary.Reaches[1], summary.Reaches[0]}
	}
	return summary
}

// stepTable finds the target of a letter in a row: by the diagram, by the index, directly if the row has
// all letters, and else by a binary search.
func (s *Store) stepTable(q *tableState, l Letter) Term {
	rows := s.tables.rows
	if q.context == Guarded {
		return s.Follow(rows[q.row], l)
	}
	if places := s.tables.places[q.context]; int(l) < len(places) {
		return rows[q.row+int32(places[l])]
	}
	context := s.tables.contexts.At(q.context)
	count := int(context[0])
	letters := context[1:]
	l = s.Ancestor(l, count)
	if len(letters) == count {
		return rows[q.row+int32(l)]
	}
	at, ok := slices.BinarySearch(letters, l)
	if !ok {
		panic("term: step off the model")
	}
	return rows[int(q.row)+at]
}
