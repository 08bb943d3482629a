package search

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/timeline/spec"
)

// Besides a value, a variable can be in one of these.
const (
	finished  spec.ValueID = -1
	unstarted spec.ValueID = -2
)

// A move is all that one variable does in one instant: its token ends, some of
// no duration pass, and another starts or the timeline is finished.
type move struct {
	from, to spec.ValueID
	instant  []spec.ValueID // the tokens of no duration, in order
}

// These tell what a move does to a value. A nil move does nothing.

func (m *move) passes(v spec.ValueID) bool { return m != nil && slices.Contains(m.instant, v) }
func (m *move) starts(v spec.ValueID) bool { return m != nil && m.to == v }
func (m *move) ends(v spec.ValueID) bool   { return m != nil && m.from == v }

// A machine is a variable with its moves.
type machine struct {
	variable  spec.Variable
	durations []window    // by value
	ages      []constants // by value: what the time since its start is compared with
	moves     map[spec.ValueID][]*move
	later     map[spec.ValueID][]bool // the values that can follow, at any distance
}

func newMachine(v spec.Variable) *machine {
	m := &machine{variable: v, moves: map[spec.ValueID][]*move{}, later: map[spec.ValueID][]bool{}}
	for _, value := range v.Values {
		m.durations = append(m.durations, windowOf(value.Duration, 0))
		m.ages = append(m.ages, noConstants.with(windowOf(value.Duration, 0)))
	}
	return m
}

func (m *machine) next(from spec.ValueID) (values []spec.ValueID) {
	if from != unstarted {
		return m.variable.Values[from].Next
	}
	for v := range m.variable.Values {
		values = append(values, spec.ValueID(v))
	}
	return values
}

// movesFrom lists the moves that differ in effect. Rules and formulas see only
// which values pass in an instant, not their order or their number, so a cycle
// of zero durations gives finitely many.
func (m *machine) movesFrom(b *budget.Budget, from spec.ValueID) []*move {
	if m.moves[from] != nil {
		return m.moves[from]
	}
	type effect struct {
		passed string
		value  spec.ValueID
	}
	effectOf := func(instant []spec.ValueID, value spec.ValueID) effect {
		b.Spend(16 + len(m.variable.Values))
		passed := make([]byte, len(m.variable.Values))
		for _, v := range instant {
			passed[v] = 1
		}
		return effect{string(passed), value}
	}
	var moves []*move
	walked := map[effect]bool{} // the values passed, with the last of them
	listed := map[effect]bool{} // the values passed, with the one that starts
	add := func(instant []spec.ValueID, to spec.ValueID) {
		if e := effectOf(instant, to); !listed[e] {
			listed[e] = true
			moves = append(moves, &move{from, to, instant})
		}
	}
	for queue := [][]spec.ValueID{nil}; len(queue) > 0; queue = queue[1:] {
		instant := queue[0]
		last := from
		if len(instant) > 0 {
			last = instant[len(instant)-1]
		}
		if last != unstarted {
			add(instant, finished)
		}
		for _, v := range m.next(last) {
			if m.variable.Values[v].Duration.High != 0 {
				add(instant, v)
			}
			if !m.variable.Values[v].Duration.HasZero() {
				continue
			}
			longer := append(slices.Clip(instant), v)
			if !walked[effectOf(longer, v)] {
				walked[effectOf(longer, v)] = true
				queue = append(queue, longer)
			}
		}
	}
	m.moves[from] = moves
	return moves
}

// canReach reports whether a token of the wanted value can come after the
// current one.
func (m *machine) canReach(current, wanted spec.ValueID) bool {
	if current == finished {
		return false
	}
	if m.later[current] == nil {
		later := make([]bool, len(m.variable.Values))
		for queue := []spec.ValueID{current}; len(queue) > 0; queue = queue[1:] {
			for _, v := range m.next(queue[0]) {
				if !later[v] {
					later[v] = true
					queue = append(queue, v)
				}
			}
		}
		m.later[current] = later
	}
	return m.later[current][wanted]
}
