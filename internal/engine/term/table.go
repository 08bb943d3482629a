package term

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// A Context numbers a set of letters that may come next.
type Context int32

type tables struct {
	// contexts holds the number of letters at the time, then the sorted set.
	contexts intern.Lists[Context, Letter]
	// places gives, while the letters are few, the place of each in a context.
	places     [][]uint8
	rows       []Term
	shapes     intern.Lists[int32, Term]
	records    []tableRecord // by shape
	inclusions intern.Pairs[Term, Term, Term]
}

type tableRecord struct {
	start   Term
	size    int
	reaches [2]bool // each of the two sinks
	// credit is the work that tests for inclusion may still cost.
	credit int
}

// NewContext returns the context of a sorted set of letters.
func (s *Store) NewContext(letters []Letter) Context {
	c, isNew := s.contexts.Intern(s.Budget, append([]Letter{Letter(s.Letters())}, letters...))
	if isNew {
		var places []uint8
		if s.Letters() <= s.tuning.IndexedLetters {
			places = make([]uint8, s.Letters())
			for at, l := range letters {
				places[l] = uint8(at)
			}
		}
		s.places = budget.Append(s.Budget, s.places, places)
	}
	return c
}

// ContextLetters returns the letters of a context.
func (s *Store) ContextLetters(c Context) []Letter { return s.contexts.At(c)[1:] }

// AddTable stores a minimal automaton and returns its first state. The shape
// lists, for each state, its context, whether it accepts (False or True), and
// a target for each letter of the context: False, True, or 2+2i for state i.
// No state may be empty or universal. Equal shapes give equal terms.
func (s *Store) AddTable(shape []Term) Term {
	id, isNew := s.shapes.Intern(s.Budget, shape)
	if !isNew {
		return s.records[id].start
	}
	start := Term(s.fresh()) << 1
	record := tableRecord{start: start, credit: s.tuning.InclusionWork}
	s.rows = budget.Grow(s.Budget, s.rows, len(shape))
	for len(shape) > 0 {
		c := Context(shape[0])
		s.push(node{kind: kindTable, accepts: known(shape[1] == True), a: int32(len(s.rows)), b: int32(c), c: id})
		end := 2 + len(s.ContextLetters(c))
		for _, target := range shape[2:end] {
			if target.IsConstant() {
				record.reaches[target] = true
			} else {
				target += start - 2
			}
			s.rows = append(s.rows, target)
		}
		shape = shape[end:]
		record.size++
	}
	s.records = append(s.records, record)
	return start
}

// IsTable reports whether t is a constant or a state of a table.
func (s *Store) IsTable(t Term) bool { return s.node(t).kind <= kindTable }

// TableSize returns the number of states in the table that starts at t.
func (s *Store) TableSize(t Term) int {
	if t.IsConstant() {
		return 1
	}
	return s.records[s.node(t).c].size
}

// CanDie reports whether t starts a table that some word leads to False.
func (s *Store) CanDie(t Term) bool {
	n := s.node(t)
	return n.kind == kindTable && s.records[n.c].start == t&^1 && s.records[n.c].reaches[t&1]
}

func (s *Store) lookUp(n *node, l Letter) Term {
	if places := s.places[n.b]; int(l) < len(places) {
		return s.rows[n.a+int32(places[l])]
	}
	context := s.contexts.At(Context(n.b))
	count, letters := int(context[0]), context[1:]
	l = s.ancestor(l, count)
	if len(letters) == count {
		return s.rows[n.a+int32(l)]
	}
	at, ok := slices.BinarySearch(letters, l)
	if !ok {
		panic("term: step off the model")
	}
	return s.rows[int(n.a)+at]
}
