package term

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/budget"
	"github.com/hs2nfa/hs2nfa/internal/intern"
)

// A Context numbers a set of letters that may come next.
type Context int32

type tables struct {
	// contexts holds the number of letters at the time, then the sorted set.
	contexts   intern.Lists[Context, Letter]
	rows       []Term
	shapes     intern.Lists[int32, Term]
	starts     []Term // by shape
	inclusions intern.Pairs[Term, Term, Term]
}

// NewContext returns the context of a sorted set of letters.
func (s *Store) NewContext(letters []Letter) Context {
	c, _ := s.contexts.Intern(s.Budget, append([]Letter{Letter(s.Letters())}, letters...))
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
		return s.starts[id]
	}
	start := Term(s.fresh()) << 1
	s.starts = append(s.starts, start)
	s.rows = budget.Grow(s.Budget, s.rows, len(shape))
	for len(shape) > 0 {
		c := Context(shape[0])
		s.push(node{kind: kindTable, accepts: known(shape[1] == True), a: int32(len(s.rows)), b: int32(c), c: id})
		end := 2 + len(s.ContextLetters(c))
		for _, target := range shape[2:end] {
			if !target.IsConstant() {
				target += start - 2
			}
			s.rows = append(s.rows, target)
		}
		shape = shape[end:]
	}
	return start
}

// IsTable reports whether t is a constant or a state of a table.
func (s *Store) IsTable(t Term) bool { return s.node(t).kind <= kindTable }

// TableSize returns the number of states in the table that starts at t.
func (s *Store) TableSize(t Term) int {
	if t.IsConstant() {
		return 1
	}
	size := 0
	for _, n := range s.nodes[t>>1:] {
		if n.kind != kindTable || n.c != s.node(t).c {
			break
		}
		size++
	}
	return size
}

func (s *Store) lookUp(n *node, l Letter) Term {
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

// dropIncluding removes from a sorted conjunction each state of a table that
// includes another state of the same table. Subsets become antichains, so of
// twenty running deadlines only the earliest is kept.
func (s *Store) dropIncluding(list []Term) []Term {
	const longestRun = 64 // the test is quadratic
	kept := 0
	for start, end := 0, 0; start < len(list); start = end {
		first := s.node(list[start])
		for end++; first.kind == kindTable && end < len(list); end++ {
			if n := s.node(list[end]); n.kind != kindTable || n.c != first.c || n.b != first.b {
				break
			}
		}
		if end-start == 1 || end-start > longestRun {
			kept += copy(list[kept:], list[start:end])
			continue
		}
		runStart := kept
		for i := start; i < end; i++ {
			t := list[i]
			inside := func(other Term) bool { return s.included(other, t) }
			if !slices.ContainsFunc(list[runStart:kept], inside) && !slices.ContainsFunc(list[i+1:end], inside) {
				list[kept] = t
				kept++
			}
		}
	}
	return list[:kept]
}

// included reports whether x is known to be a subset of y, two states of one
// table in one context. A proof that takes too long counts as no.
func (s *Store) included(x, y Term) bool {
	const mostPairs = 256
	if verdict, ok := s.inclusions.Get(x, y); ok && verdict != undecided {
		return verdict == True
	}
	var room [mostPairs][2]Term
	pairs, holds := append(room[:0], [2]Term{x, y}), true
	s.inclusions.Put(s.Budget, x, y, True) // assumed, until refuted
	for i := 0; holds && i < len(pairs); i++ {
		x, y := pairs[i][0], pairs[i][1]
		nx, ny := s.node(x), s.node(y)
		holds = !s.Accepts(x) || s.Accepts(y)
		for j := range int32(len(s.ContextLetters(Context(nx.b)))) {
			u, v := s.rows[nx.a+j]^(x&1), s.rows[ny.a+j]^(y&1)
			if !holds || u == v || u == False || v == True {
				continue
			}
			verdict, ok := s.inclusions.Get(u, v)
			switch {
			case ok && verdict == True:
			case ok && verdict == False, u == True, v == False, len(pairs) == mostPairs:
				holds = false
			default:
				s.inclusions.Put(s.Budget, u, v, True)
				pairs = append(pairs, [2]Term{u, v})
			}
		}
	}
	s.Budget.Spend(len(pairs))
	if !holds {
		for _, p := range pairs[1:] {
			s.inclusions.Put(s.Budget, p[0], p[1], undecided)
		}
		s.inclusions.Put(s.Budget, x, y, False)
	}
	return holds
}

// undecided marks a pair that was assumed in a proof that failed.
const undecided Term = 2
