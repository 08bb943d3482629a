// Package listing lists the reachable states of a transition system, as a model.
package listing

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// Tuning holds the thresholds of a listing. None changes the model.
type Tuning struct {
	// If a move reads at most ReadBits bits of the state, its steps are cached for each
	// combination of those bits. All caches together have at most CachedKeys entries, and
	// their results take at most CachedWords words.
	ReadBits, CachedKeys, CachedWords int
}

// DefaultTuning is that of the product. It keeps the caches within 40 MB: 4 bytes for an entry, and 8 for
// a word.
var DefaultTuning = Tuning{ReadBits: 16, CachedKeys: 1 << 21, CachedWords: 1 << 22}

// LeastWork is the least that a listing spends on each state, beside one for each move.
const LeastWork = 8

// states is the program behind a listed model.
type states struct {
	table
	system *system.System
	moves  []system.Move
	// latestSteps caches the last result of Steps, which the next question often asks for again.
	latestSteps atomic.Pointer[keyedModel]
}

func (s *states) System() *system.System { return s.system }
func (s *states) Part() system.Part      { return system.StatePart }

func (s *states) Find(values system.Valuation) (model.State, bool) {
	return s.find(s.pack(nil, values))
}

// A lister searches breadth first. The table of states is its queue.
type lister struct {
	states     *states
	solver     *solver
	tuning     Tuning
	keysLeft   int // how many more entries the caches may have
	edges      model.Graph
	results    graph.Rows[int32, uint64] // of the cached moves: the changed fields of each successor
	successors []uint64                  // of the move in hand, likewise
	state      []uint64                  // the one in hand, packed
	values     system.Valuation          // the same, unpacked
	entered    bool                      // the solver is at the state
	pending    []uint64                  // successors that have no number yet
}

// A listedMove is a move with what it needs to act on packed states.
type listedMove struct {
	problem *problem
	kept    []uint64 // the mask of the fields that do not change
	read    []field  // the fields that its steps depend on
	// rows is the cache, or nil if the move reads too much. For each combination of the values
	// that it reads, it has one more than a row of results, or 0 if that is not known yet.
	rows []int32
}

// beforeStart stands for the state in hand while the initial states are sought.
const beforeStart model.State = -1

// List returns the model of a system, given its moves. It aborts at a limit, and at a fault in a reachable
// state.
func List(b *budget.Budget, s *system.System, moves []system.Move, tuning Tuning) *model.Model {
	l := &lister{
		states:   &states{table: newTable(s, false), system: s, moves: moves},
		solver:   newSolver(b, s),
		tuning:   tuning,
		keysLeft: tuning.CachedKeys,
	}
	l.state = make([]uint64, l.states.width)
	l.values = make(system.Valuation, len(s.Variables))
	b.Where = func() string { return "while listing the states of " + text.Visible(s.Name) }
	b.Progress = func() string { return fmt.Sprintf("%d states listed", l.states.len()) }
	// The initial states are the successors of no state, by a move that keeps nothing.
	start := s.Start(b)
	l.take(&listedMove{problem: l.solver.pose(&start, View{}), kept: make([]uint64, l.states.width)}, beforeStart)
	l.flush()
	init := model.States(b, l.states.len())
	l.edges = model.Graph{}
	var walker system.Walker
	var listed []*listedMove
	for i := range moves {
		listed = append(listed, l.prepare(&moves[i], &walker))
	}
	for state := model.State(0); int(state) < l.states.len(); state++ {
		row := len(l.edges.Items)
		copy(l.state, l.states.at(state))
		l.entered = false
		for _, m := range listed {
			l.take(m, state)
		}
		l.flush()
		if len(l.edges.Items) == row && s.LoopDeadEnds {
			l.edges.Add(b, state)
		}
		slices.Sort(l.edges.Items[row:])
		distinct := len(slices.Compact(l.edges.Items[row:]))
		l.edges.Items = l.edges.Items[:row+distinct]
		l.edges.EndRow(b)
	}
	return model.New(model.Parts{Next: l.edges, Init: init, Style: model.Anonymous, Program: l.states})
}

// prepare compiles a move, and gives it a cache if it reads little of the state.
func (l *lister) prepare(m *system.Move, walker *system.Walker) *listedMove {
	listed := &listedMove{
		problem: l.solver.pose(m, View{}),
		kept:    slices.Repeat([]uint64{math.MaxUint64}, l.states.width),
	}
	for _, v := range m.Changed {
		f := l.states.fields[v.ID]
		listed.kept[f.word] &^= f.mask << f.shift
	}
	var read []*system.Variable
	if m.Selector != nil && !m.Selector.Input {
		read = append(read, m.Selector)
	}
	for _, leaf := range walker.Leaves(system.UsesState, append(slices.Clip(m.Constraints), m.Fault)...) {
		read = append(read, leaf.Var)
	}
	width := 0
	for _, v := range read {
		listed.read = append(listed.read, l.states.fields[v.ID])
		width += v.Bits()
	}
	if width <= l.tuning.ReadBits && 1<<width <= l.keysLeft {
		listed.rows = budget.Make[int32](l.solver.budget, 1<<width)
		l.keysLeft -= 1 << width
	}
	return listed
}

// take adds an edge for each step of a move from the state in hand.
func (l *lister) take(m *listedMove, state model.State) {
	l.solver.budget.Spend(1)
	var row *int32
	if m.rows != nil {
		key := uint64(0)
		for _, f := range m.read {
			key = key*(f.mask+1) + f.get(l.state)
		}
		row = &m.rows[key]
		if *row > 0 {
			for results := l.results.Row(*row - 1); len(results) > 0; results = results[l.states.width:] {
				l.reach(m, results)
			}
			return
		}
	}
	l.takeAfresh(m, state, row)
}

// takeAfresh solves a move. Unless row is nil, it keeps the results there if they fit.
func (l *lister) takeAfresh(m *listedMove, state model.State, row *int32) {
	if !l.entered && state != beforeStart {
		l.solver.budget.Spend(len(l.values))
		l.solver.enter(l.states.unpack(state, l.values))
		l.entered = true
	}
	l.successors = l.successors[:0]
	l.solver.solve(m.problem, func() bool {
		if state == beforeStart {
			l.solver.refuseFault(system.Initially)
		} else {
			l.solver.refuseFault(system.OnStep)
		}
		if row == nil || len(l.results.Items)+len(l.successors) > l.tuning.CachedWords {
			row = nil
			l.successors = l.successors[:0]
		}
		l.successors = append(l.successors, make([]uint64, l.states.width)...)
		changed := l.successors[len(l.successors)-l.states.width:]
		for _, v := range m.problem.move.Changed {
			l.states.put(changed, v, l.solver.ranges[next(v)].Lo)
		}
		l.solver.budget.Spend(len(m.problem.move.Changed))
		l.reach(m, changed)
		return true
	})
	if row != nil {
		l.results.Items = append(budget.Grow(l.solver.budget, l.results.Items, len(l.successors)), l.successors...)
		l.results.EndRow(l.solver.budget)
		*row = int32(l.results.Len())
	}
}

// reach notes the successor that a move makes of the state in hand, given the fields that it changes.
func (l *lister) reach(m *listedMove, changed []uint64) {
	l.solver.budget.Spend(LeastWork - 1 + l.states.width)
	for i, kept := range m.kept {
		l.pending = append(l.pending, l.state[i]&kept|changed[i])
	}
	// That many words are enough for the cache misses of flush to overlap, and few enough to stay in the cache.
	const batch = 256
	if len(l.pending) >= batch {
		l.flush()
	}
}

// flush numbers the pending successors. A first pass only touches their slots in the hash
// table, so that the cache misses overlap and do not come one after another.
func (l *lister) flush() {
	for at := 0; at < len(l.pending); at += l.states.width {
		l.states.index.Fetch(hash(l.pending[at:][:l.states.width]))
	}
	for at := 0; at < len(l.pending); at += l.states.width {
		successor := l.states.number(l.solver.budget, l.pending[at:][:l.states.width])
		l.edges.Add(l.solver.budget, successor)
	}
	l.pending = l.pending[:0]
}
