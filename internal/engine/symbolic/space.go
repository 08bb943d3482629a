package symbolic

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// A Set is a set of states, or of steps, as a decision diagram.
type Set = diagram.Ref

const (
	none       = diagram.False
	everything = diagram.True
)

// A bit is a Boolean of the state or of the input. It has two variables in the
// diagrams, side by side: an even one for its present value, and then its next.
type bit int32

// A space holds sets, and decides when to collect garbage and to reorder the variables.
// The rules that protect a set from both are stated at [lifetimes].
type space struct {
	*diagram.Manager
	lifetimes
	budget *budget.Budget
	tuning engine.SymbolicTuning

	groups [][]bit       // in the present order; the bits of a group stay together
	levels []diagram.Var // by bit
	bitsAt []bit         // by level, from the first

	collectAt int // the number of nodes at which garbage is next collected

	// These decide when to sift; see maintain.
	reviewAt  int64 // the work at which the order is next looked at
	reviewed  int64 // the work at which it last was
	credit    int64 // the work that sifting may take
	invested  int64 // the work that the spaces have taken which this is a copy of
	settled   int   // the size after the last sifting
	share     int   // of sifting in the work, in percent
	operating bool  // set inside do, where an interruption is caught

	Statistics Statistics
}

// Statistics says what the diagrams have cost.
type Statistics struct {
	Bits, PeakNodes, Images, Collections, Reorderings int
}

var errInterrupted = errors.New("the operation is put off until the variables are reordered")

func newSpace(b *budget.Budget, tuning engine.SymbolicTuning) *space {
	s := &space{Manager: diagram.New(b), tuning: tuning, share: tuning.SiftPercent}
	s.watch(b)
	return s
}

func (s *space) clone(b *budget.Budget) *space {
	c := *s
	c.Manager = s.Clone(b)
	c.groups = slices.Clip(s.groups)
	c.levels = slices.Clone(s.levels)
	c.bitsAt = nil
	c.lifetimes = s.onlyKept()
	c.Statistics = Statistics{Bits: s.Statistics.Bits}
	c.watch(b)
	c.arrange()
	return &c
}

// watch puts the space under a budget. An operation that takes as long as all the work
// before it is interrupted, so that the variables can be reordered before it is tried again.
func (s *space) watch(b *budget.Budget) {
	s.budget = b
	s.reviewed = b.Spent()
	s.credit = 0
	s.reviewAt = s.reviewed + max(int64(s.tuning.FirstReview), s.invested/2)
	s.collectAt = s.tuning.CollectNodes
	outer := b.Poll
	b.Poll = func(spent int64) {
		if outer != nil {
			outer(spent)
		}
		if s.operating && spent > 2*s.reviewAt+int64(s.tuning.LeastInterrupted) && spent > s.reviewAt {
			abort.With(errInterrupted)
		}
	}
}

// newBits returns bits that stay together, before all others in the order.
func (s *space) newBits(count int) []bit {
	group := make([]bit, count)
	for i := range group {
		group[i] = bit(len(s.levels))
		s.levels = append(s.levels, 0)
	}
	s.Statistics.Bits += count
	if count > 0 {
		s.groups = slices.Insert(slices.Clip(s.groups), 0, group)
		s.arrange()
	}
	return group
}

// arrange numbers the levels so that they end at 0. New bits leave the others as they are.
func (s *space) arrange() {
	s.bitsAt = slices.Concat(s.groups...)
	s.budget.Spend(len(s.bitsAt) / 8)
	for i, b := range s.bitsAt {
		s.levels[b] = diagram.Var(2 * (i - len(s.bitsAt)))
	}
}

func (s *space) bitOf(v diagram.Var) bit { return s.bitsAt[len(s.bitsAt)+int(v>>1)] }

// A tense is the present value of a bit or its next.
type tense diagram.Var

const (
	present tense = iota
	following
)

func tenseOfVar(v diagram.Var) tense { return tense(v & 1) }

func (s *space) variable(b bit, t tense) diagram.Var { return s.levels[b] + diagram.Var(t) }

// do runs an operation on sets that are alive. It may have to run it again after a
// reordering, so the operation must look up the levels of variables itself.
func (s *space) do(operation func() Set) (result Set) {
	s.budget.Spend(1) // An operation that finds its result in the cache spends nothing itself.
	for {
		if s.isDue() {
			s.maintain()
		}
		s.operating = true
		finished := abort.Try(errInterrupted, func() { result = operation() })
		s.operating = false
		if finished {
			return s.born(result)
		}
	}
}

func (s *space) isDue() bool { return s.Live() >= s.collectAt || s.budget.Spent() >= s.reviewAt }

// maintain collects garbage. Each time that the work has grown by half, it also considers
// reordering by sifting. Sifting may take a share of all work, and that share grows as long
// as sifting makes the diagrams much smaller.
func (s *space) maintain() {
	s.Statistics.PeakNodes = max(s.Statistics.PeakNodes, s.Live())
	s.Statistics.Collections++
	s.Collect(s.alive)
	if s.budget.Spent() >= s.reviewAt {
		s.review()
	}
	if s.tuning.CollectNodes > 0 { // zero asks for a collection at every chance
		// A collection takes time by the live nodes, so waiting for four times as many keeps its share
		// constant.
		s.collectAt = max(s.tuning.CollectNodes, 4*s.Live())
	}
}

// review sifts if that is worth it, and sets the time of the next review.
func (s *space) review() {
	s.credit += (s.budget.Spent() - s.reviewed) * int64(s.share) / 100
	isForced := s.tuning.FirstReview == 0
	// The credit must let each node pass some levels, and the diagrams must have grown by half.
	isAffordable := s.credit*effortPerWork >= int64(s.Live()*min(len(s.bitsAt), 64))
	hasGrown := 2*s.Live() > 3*s.settled
	if isForced || isAffordable && hasGrown {
		// It goes on for as long as each pass saves a fifth.
		for before := math.MaxInt / 10; s.credit >= 0 && 10*s.Live() < 8*before; {
			before = s.Live()
			s.sift()
		}
	}
	s.reviewed = s.budget.Spent()
	s.reviewAt = s.reviewed + s.reviewed/2
	const mostForced = 50 // so that tests stay quick
	if isForced && s.Statistics.Reorderings < mostForced {
		s.reviewAt = s.reviewed + 1
	}
}

// effortPerWork is the number of nodes that sifting visits in the time of one step of an operation.
const effortPerWork = 8

// sift makes one pass. The share of sifting doubles if that saves three tenths, and halves if it saves
// less than one.
func (s *space) sift() {
	sizes := make([]int, len(s.groups))
	before := s.Live()
	spent := s.budget.Spent()
	for i, group := range s.groups {
		sizes[i] = 2 * len(group)
	}
	old := s.groups
	s.groups = nil
	for _, number := range s.Sift(s.alive, diagram.Var(-2*len(s.bitsAt)), sizes, int(max(s.credit*effortPerWork, 1<<10))) {
		s.groups = append(s.groups, old[number])
	}
	s.arrange()
	s.Statistics.Reorderings++
	s.credit -= s.budget.Spent() - spent
	s.settled = s.Live()
	if 10*s.settled < 7*before {
		s.share = min(2*s.share, 8*s.tuning.SiftPercent)
		s.settled /= 2 // The next review may sift again, even if nothing has grown.
	} else if 10*s.settled > 9*before {
		s.share = max(s.share/2, s.tuning.SiftPercent/8)
	}
}

func (s *space) and(a, b Set) Set     { return s.do(func() Set { return s.And(a, b) }) }
func (s *space) or(a, b Set) Set      { return s.and(a.Not(), b.Not()).Not() }
func (s *space) without(a, b Set) Set { return s.and(a, b.Not()) }
func (s *space) xor(a, b Set) Set     { return s.do(func() Set { return s.Xor(a, b) }) }

func (s *space) choose(condition, a, b Set) Set {
	return s.do(func() Set { return s.Or(s.And(condition, a), s.And(condition.Not(), b)) })
}

func (s *space) meets(a, b Set) bool {
	return s.do(func() Set { return term.Constant(s.Meets(a, b)) }) == everything
}

// simplified returns a set that agrees with a inside care, and is no larger.
func (s *space) simplified(a, care Set) Set {
	size := s.Size(a)
	if simpler := s.do(func() Set { return s.Simplify(a, care) }); s.Size(simpler) < size {
		return simpler
	}
	return a
}

func (s *space) exists(a, cube Set) Set {
	return s.do(func() Set { return s.AndExists(a, everything, cube) })
}

// all returns the intersection. It joins neighbours in the order first, and sorts the list for that.
func (s *space) all(sets []Set) Set {
	slices.SortStableFunc(sets, func(a, b Set) int { return cmp.Compare(s.Top(a), s.Top(b)) })
	var join func([]Set) Set
	join = func(sets []Set) Set {
		if len(sets) == 1 {
			return sets[0]
		}
		return s.local(func() Set { return s.and(join(sets[:len(sets)/2]), join(sets[len(sets)/2:])) })
	}
	if len(sets) == 0 {
		return everything
	}
	return join(sets)
}

// any returns the union.
func (s *space) any(sets []Set) Set {
	complements := make([]Set, len(sets))
	for i, a := range sets {
		complements[i] = a.Not()
	}
	return s.all(complements).Not()
}

// cube returns the set in which some bits have the given values.
func (s *space) cube(bits []bit, t tense, value func(i int) bool) Set {
	return s.do(func() Set {
		literals := make([]diagram.Literal, len(bits))
		for i, b := range bits {
			literals[i] = diagram.Literal{Var: s.variable(b, t), Positive: value(i)}
		}
		return s.Cube(literals)
	})
}

// variables returns the cube that stands for some bits.
func (s *space) variables(bits []bit, t tense) Set {
	return s.cube(bits, t, func(int) bool { return true })
}

// number returns the set in which some bits spell a number, the highest first.
func (s *space) number(bits []bit, t tense, n uint64) Set {
	return s.cube(bits, t, func(i int) bool { return n>>(len(bits)-1-i)&1 == 1 })
}

// unchanged returns the steps on which some bits keep their values.
func (s *space) unchanged(bits []bit) Set {
	return s.do(func() Set {
		same := everything
		for _, b := range slices.SortedFunc(slices.Values(bits), func(a, b bit) int { return cmp.Compare(s.levels[b], s.levels[a]) }) {
			next := s.variable(b, following)
			s.Spend(3)
			same = s.Branch(s.levels[b], s.Branch(next, same, none), s.Branch(next, none, same))
		}
		return same
	})
}
