package space

import (
	"context"
	"errors"
	"math"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Tuning holds the thresholds between the strategies. None of them changes an
// answer; tests set them to extremes to force each path.
type Tuning struct {
	// TableEdges is the room that Settle has in the first round. Each further
	// round has Growth times as much, up to MaxTableEdges.
	TableEdges, Growth, MaxTableEdges int
	// A round may compute LazyWork derivatives for each edge of that room, and
	// LazyShare more for each one that Settle computed.
	LazyWork, LazyShare int
	// EagerPairs bounds the pairs of a state and a term that <Bbar> decides in
	// advance. Beyond it each state becomes a letter, and is decided on demand.
	EagerPairs int
	// DenseCells bounds the dense rows of all Marks together.
	DenseCells int
	// DenseRows bounds the keys of one Marks that get a dense row.
	DenseRows int
	// A join of many tables may explore JoinEffort times the room for one. All
	// attempts of a round together may explore RoundEffort times that room, and
	// AttemptEdges more for each attempt, so a long formula costs linear time.
	JoinEffort, RoundEffort, AttemptEdges int
	// An expanded automaton is determinised unless that would take more states
	// than both SmallDFA and DFAGrowth times its own.
	SmallDFA, DFAGrowth int
	term.Tuning
	// AntichainScan bounds a bucket of an antichain; zero turns them off.
	AntichainScan int
	// Classes bounds the letters of a model-less formula before it is run
	// symbolically.
	Classes int
}

var defaultTuning = Tuning{
	TableEdges: 1 << 13, Growth: 8, MaxTableEdges: 1 << 22, LazyWork: 16, LazyShare: 2,
	EagerPairs: 1 << 25, DenseCells: 1 << 25, DenseRows: 1024, AntichainScan: 32, Classes: 256,
	JoinEffort: 4, RoundEffort: 128, AttemptEdges: 16, SmallDFA: 1000, DFAGrowth: 4,
	Tuning: term.Tuning{SplitWidth: 16, InclusionPairs: 256, InclusionWork: 1 << 13, WorkPerDrop: 1 << 9, IndexedLetters: 1 << 8},
}

type tuningKey struct{}

// WithTuning returns a context under which Run uses the given thresholds.
func WithTuning(ctx context.Context, t Tuning) context.Context {
	return context.WithValue(ctx, tuningKey{}, t)
}

// TuningOf returns the thresholds in force under a context.
func TuningOf(ctx context.Context) Tuning {
	if t, ok := budget.OrBackground(ctx).Value(tuningKey{}).(Tuning); ok {
		return t
	}
	return defaultTuning
}

var errRestart = errors.New("the round is abandoned")

// Run calls use with a space for the world of the plan.
//
// Some formulas are easy only if their parts stay lazy, and others only if
// every part is minimised, and nothing tells them apart in advance. So work
// goes in rounds: if a part stayed lazy and the lazy work outgrows the round's
// allowance, all is dropped and use is called again with more room for tables.
// The rounds grow geometrically, so the lost ones cost a constant factor.
func Run(ctx context.Context, limits budget.Limits, root *Plan, use func(*Space)) (err error) {
	if err := root.Spec().Err; err != nil {
		return err
	}
	defer abort.Catch(&err)
	tuning := TuningOf(ctx)
	for round, room := 1, tuning.TableEdges; ; round, room = round+1, room*tuning.Growth {
		s := &Space{
			Store: term.NewStore(budget.New(ctx, limits), tuning.Tuning), World: root.spec.World, Tuning: tuning,
			tableEdges: room, tableCredit: tuning.RoundEffort * room, lazyDepth: map[term.Term]int{}, denseCells: tuning.DenseCells,
		}
		if s.attempt(root, round, use) {
			return nil
		}
	}
}

func (s *Space) attempt(root *Plan, round int, use func(*Space)) (finished bool) {
	s.openLedger(root, round)
	restarted := false
	defer func() {
		if !restarted {
			s.report()
		}
	}()
	s.preds, s.uniform = map[*Pred]term.Pred{}, map[*Pred]bool{}
	if s.Model != nil {
		s.Frame = Frame{Graph: s.Model.Graph(), Init: s.Model.Init(), letter: budget.Make[term.Letter](s.Budget, s.Model.Len())}
		if s.Semantics == Finite {
			s.Final = Select(s.Len(), func(State) bool { return true })
		}
		s.lettersChanged()
		for _, p := range root.preds() {
			s.separate(p)
		}
	}
	s.Allowance = s.Tuning.LazyWork * (s.tableEdges + s.present)
	s.Overrun = func() {
		switch {
		case s.tableEdges >= s.Tuning.MaxTableEdges:
			s.Allowance = math.MaxInt / 2
		case len(s.lazyDepth) == 0:
			s.Allowance = s.Work + s.Tuning.LazyWork*s.tableEdges
		default:
			abort.With(errRestart)
		}
	}
	restarted = !abort.Try(errRestart, func() { use(s) })
	return !restarted
}
