package listing

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// steps is the program behind a model whose states have inputs too.
type steps struct {
	table
	base    *states
	origins []model.State // by pair: its state of the base
	first   []model.State // by state of the base: its first pair
	view    View
}

func (s *steps) System() *system.System { return s.base.system }
func (s *steps) Part() system.Part      { return system.StatePart | system.InputPart }

// Find returns the pair that stands for a state with its inputs, which may be merged with others.
func (s *steps) Find(values system.Valuation) (model.State, bool) {
	origin, found := s.base.Find(values)
	if !found {
		return 0, false
	}
	packed := s.pack(nil, values)
	representative := slices.Clone(values)
	given := system.Evaluator{System: s.System()}
	other := system.Evaluator{System: s.System()}
	given.At(values, nil)
	for pair := s.first[origin]; pair < s.first[origin+1]; pair++ {
		other.At(s.unpack(pair, representative), nil)
		differs := func(e *system.Expr) bool { return given.Value(e) != other.Value(e) }
		if slices.Equal(s.at(pair), packed) || !s.view.AllInputs && !slices.ContainsFunc(s.view.Observed, differs) {
			return pair, true
		}
	}
	return 0, false
}

// A View says which inputs of a state must be told apart. With AllInputs all are. Otherwise two
// inputs count as one if each of the observed expressions has the same value on both.
type View struct {
	Observed  []*system.Expr
	AllInputs bool
}

// A stepper finds steps from given states.
type stepper struct {
	solver   *solver
	moves    []*problem
	selfLoop *problem // of a dead end
	observed []nodeID
}

func newStepper(b *budget.Budget, s *system.System, moves []system.Move, view View) *stepper {
	x := &stepper{solver: newSolver(b, s)}
	for i := range moves {
		x.moves = append(x.moves, x.solver.pose(&moves[i], view))
	}
	x.selfLoop = x.solver.pose(&system.Move{Constraints: s.OnLoop, Fault: s.Pool.False}, view)
	for _, e := range view.Observed {
		x.observed = append(x.observed, x.solver.compile(e))
	}
	return x
}

// each calls found for the steps from a state, until that returns false.
// The self-loop, if dead ends get one, is solved only if no move has a step.
func (x *stepper) each(state system.Valuation, found func() (goOn bool)) {
	if x.eachMove(state, found) && x.solver.system.LoopDeadEnds {
		x.solver.solve(x.selfLoop, found)
	}
}

// eachMove is each without the self-loop.
func (x *stepper) eachMove(state system.Valuation, found func() (goOn bool)) (isDeadEnd bool) {
	x.solver.enter(state)
	isDeadEnd = true
	for _, p := range x.moves {
		finished := x.solver.solve(p, func() bool {
			isDeadEnd = false
			return found()
		})
		if !finished {
			break
		}
	}
	return isDeadEnd
}

// Steps returns the model whose states are the pairs of a state of a listed model
// and an input for which there is a step. Pairs that the view does not tell apart
// are merged. The result then has the same paths, as far as the observed expressions can
// tell, but a merged pair has the successors of all its members.
// It aborts at a limit.
func Steps(b *budget.Budget, m *model.Model, view View) *model.Model {
	base := m.Program().(*states)
	key := fmt.Sprint(view.AllInputs)
	for _, e := range view.Observed {
		key += fmt.Sprint(" ", e.ID)
	}
	if latest := base.latestSteps.Load(); latest != nil && latest.key == key {
		return latest.model
	}
	pairs := base.listSteps(b, m, view)
	base.latestSteps.Store(&keyedModel{key, pairs})
	return pairs
}

// A keyedModel is a result of Steps, with a text that stands for its view.
type keyedModel struct {
	key   string
	model *model.Model
}

// listSteps is Steps without the cache. It first finds the pairs, each with the states that it leads to,
// and then lets an edge to a state lead to all of that state's pairs.
func (base *states) listSteps(b *budget.Budget, m *model.Model, view View) *model.Model {
	s := &steps{table: newTable(base.system, true), base: base, view: view}
	x := newStepper(b, base.system, base.moves, view)
	var targets model.Graph // of each pair, among the states of m
	var packed []uint64
	var key []byte
	// The inputs of the state in hand fall into classes, by a key of what the view tells apart.
	classes := map[string]int{}
	var rows [][]model.State // by class: the states that it leads to
	present := make(system.Valuation, len(s.fields))
	following := make(system.Valuation, len(s.fields))
	for state := range model.State(m.Len()) {
		s.first = budget.Append(b, s.first, model.State(s.len()))
		rows = rows[:0]
		clear(classes)
		x.each(base.unpack(state, present), func() bool {
			b.Spend(16 + len(present))
			x.solver.solution(present, following)
			packed = s.pack(packed, present)
			key = key[:0]
			for _, id := range x.observed {
				key = append(key, byte(x.solver.evaluate(id).Lo))
			}
			if view.AllInputs {
				for _, word := range packed {
					key = binary.LittleEndian.AppendUint64(key, word)
				}
			}
			class, known := classes[string(key)]
			if !known {
				class = len(rows)
				classes[string(key)] = len(rows)
				rows = append(rows, nil)
				s.add(b, packed)
				s.origins = budget.Append(b, s.origins, state)
			}
			packed = base.pack(packed, following)
			target, _ := base.find(packed)
			rows[class] = budget.Append(b, rows[class], target)
			return true
		})
		for _, row := range rows {
			slices.Sort(row)
			targets.Items = append(budget.Grow(b, targets.Items, len(row)), slices.Compact(row)...)
			targets.EndRow(b)
		}
	}
	s.first = append(s.first, model.State(s.len()))
	return s.connect(b, targets, m.Init())
}

// connect returns the model of the pairs, given the states that each leads to and the initial states.
func (s *steps) connect(b *budget.Budget, targets model.Graph, init []model.State) *model.Model {
	parts := model.Parts{Style: model.Anonymous, Program: s}
	addPairs := func(list, states []model.State) []model.State {
		for _, state := range states {
			for pair := s.first[state]; pair < s.first[state+1]; pair++ {
				b.Spend(1)
				list = budget.Append(b, list, pair)
			}
		}
		return list
	}
	for pair := range model.State(s.len()) {
		parts.Next.Items = addPairs(parts.Next.Items, targets.Row(pair))
		parts.Next.EndRow(b)
	}
	parts.Init = addPairs(nil, init)
	return model.New(parts)
}

// Origins returns, for a model that Steps made, the state of each pair.
func Origins(m *model.Model) []model.State { return m.Program().(*steps).origins }

// Path returns the valuations along a path of a listed model, or of one that Steps
// made. Each has the inputs of a step to the next; the last is followed by the one
// at the position loop, unless that is negative.
func Path(b *budget.Budget, m *model.Model, path []model.State, loop int) []system.Valuation {
	base, isBase := m.Program().(*states)
	var view View
	if !isBase {
		pairs := m.Program().(*steps)
		base = pairs.base
		view = pairs.view
	}
	valuations := make([]system.Valuation, len(path))
	for i, s := range path {
		b.Spend(len(base.fields))
		valuations[i] = m.Valuation(s)
	}
	hasInputs := len(base.variables) < len(base.fields)
	if view.AllInputs || !hasInputs {
		return valuations
	}
	// A merged pair keeps the inputs of one member, which need not lead to the next state of the path.
	// So each step is solved again, for inputs that do and that look the same.
	x := newStepper(b, base.system, base.moves, view)
	evaluator := system.Evaluator{System: base.system}
	for i, values := range valuations {
		after := i + 1
		if after == len(path) {
			after = loop
		}
		if after < 0 {
			break
		}
		wanted := base.pack(nil, valuations[after])
		evaluator.At(values, nil)
		x.each(values, func() bool {
			present, following := x.solver.valuations()
			for j, id := range x.observed {
				if x.solver.evaluate(id).Lo != evaluator.Value(view.Observed[j]) {
					return true
				}
			}
			if !slices.Equal(base.pack(nil, following), wanted) {
				return true
			}
			valuations[i] = present
			return false
		})
	}
	return valuations
}
