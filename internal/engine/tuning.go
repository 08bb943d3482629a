package engine

import (
	"math"

	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/safety"
	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model/listing"
	"github.com/hs2nfa/hs2nfa/internal/model/system"
)

// Tuning holds the thresholds between the strategies. None of them changes an
// answer; tests set them to extremes to force each path.
type Tuning struct {
	Terms    term.Tuning
	Tables   dfa.Tuning
	Search   search.Tuning
	Symbolic SymbolicTuning
	Race     RaceTuning
	Cone     ConeTuning
	Safety   safety.Tuning
	// OneHot is the number of states up to which a monitor in a circuit has a latch for each.
	OneHot  int
	Moves   system.MoveTuning
	Listing listing.Tuning
	// LazyWork is the work that a round may spend on lazy terms, for each edge of
	// its size limit.
	LazyWork int
	// MaxLetters bounds the letters for which a row lists its targets. With more,
	// rows are diagrams.
	MaxLetters int
	// EagerPairs bounds the pairs of a state and a term that <Bbar> decides in
	// advance. Beyond it each state becomes a letter, and is decided on demand.
	EagerPairs int
	// LassoNodes is the size at which the search for a lasso first looks for a cycle.
	LassoNodes int
	// SubsumedCubes bounds the successors in a tableau that are compared with each other.
	SubsumedCubes int
	// An expanded automaton is determinised unless that would take more states
	// than both SmallDFA and DFAGrowth times its own.
	SmallDFA, DFAGrowth int
	// FewProps is the number of propositions up to which a search for a word fixes
	// none in advance: a word reads better if it has only those that it needs.
	FewProps int
	// A search for a word needs few tables, so its first round has the size limit
	// divided by WordDivisor.
	WordDivisor int
	// LengthCases bounds the lengths that the rewriter takes one by one.
	LengthCases int
	// A formula of LTL with a bound of more than Deadline steps is checked by its bad prefixes, if it has such.
	Deadline int
	// A measure of a term is spelt out by its values if they are at most MostValues. Where a frozen variable
	// will do instead, that is taken for more than FewValues, up to MostFrozen times in one formula.
	FewValues, MostValues, MostFrozen int
	// A monitor in a circuit knows how its comparisons depend on each other if they read at most SimulatedBits.
	SimulatedBits int
	// A monitor in a circuit waits for the future if building that takes at most WaitingWork, and else guesses it.
	WaitingWork int64
	// A balance is decided on the list of the states if that takes at most ListingForBalances. Otherwise
	// it is counted within FirstSlack of its bound, and twice as far after each false witness, up to MostSlack.
	ListingForBalances    int64
	FirstSlack, MostSlack int
	// A conjunction at the top is checked in at most MostParts parts.
	MostParts int
	// A witness is confirmed by a sweep if that takes at most SweepWork for each of its states, and else by automata.
	SweepWork int64
}

// SymbolicTuning holds the thresholds of the symbolic back end.
type SymbolicTuning struct {
	// CollectNodes is the number of nodes below which garbage is left alone.
	CollectNodes int
	// FirstReview is the work after which sifting is first considered; zero sifts at
	// every chance. At first it may take SiftPercent as much work as all else.
	FirstReview, SiftPercent int
	// An operation is interrupted for a review once that is overdue by as much work
	// again, and LeastInterrupted more.
	LeastInterrupted int
	// ClusterNodes bounds a conjunction that is kept as one diagram.
	ClusterNodes int
	// WideBits is the width from which related variables have their bits interleaved.
	WideBits int
	// ExploredTerms bounds the states of a lazy automaton that are listed so that it
	// can be searched from both ends.
	ExploredTerms int
	// FirstLayers bounds the layers of a search that come before its fixpoint.
	FirstLayers int
	// Saturate chooses saturation over chaining, where both apply.
	Saturate bool
}

// RaceTuning says which back end a program gets. Let L be the work of listing its states, and S
// that of finding them with diagrams. They are listed if L <= HeadStart + ListingPerStep * S
// and L <= MostListing.
//
// A question that the SAT back end answers goes to that if it needs less than the states do. Its work counts
// after SATHandicap, unless the model is a circuit, and is divided by InductionPerStep or UnrollingPerStep.
type RaceTuning struct {
	HeadStart, ListingPerStep, MostListing          int64
	SATHandicap, InductionPerStep, UnrollingPerStep int64
	// Where diagrams do well, their work grows about as the square of the bits. So the handicap grows to
	// HandicapPerBitPair times that, up to MostHandicaps times SATHandicap. Else each question about many
	// processes would pay for a proof of its own.
	HandicapPerBitPair, MostHandicaps int64
	// The states serve all specifications of a program, so the work of SAT on one counts for each, up to
	// MostSATPenalty more.
	MostSATPenalty int64
	// Once the states have won, the SAT back end races again with the search on them, if that takes more than
	// SearchHeadStart.
	SearchHeadStart int64
	// Diagrams also search from both ends of one question, after BackwardHandicap more, if the program has at
	// most MostBackwardBits.
	BackwardHandicap int64
	MostBackwardBits int
	// The states of a circuit are not listed if it has more than MostListedInputs. If it has more than
	// SmallCircuit bits, the work of diagrams counts LargeCircuitWeight times.
	MostListedInputs, SmallCircuit int
	LargeCircuitWeight             int64
}

// ConeTuning says when a question is asked of its cone of influence alone. The system must have at least
// LeastConeBits, and the cone at most ConePercent of them. The specifications of a program share one cone,
// unless one has at most OwnConePercent of that.
type ConeTuning struct {
	LeastConeBits, ConePercent, OwnConePercent int
	// MostWidening bounds the steps by which a lasso may grow until the variables outside the cone repeat too.
	// A longer one would not be read.
	MostWidening int
}

// The figures were tuned on the benchmarks, and most are right only within a factor of two or so. A remark
// says what pulls one way where the field's comment does not. A unit of work is some nanoseconds, so 1 <<
// 22 is some hundredths of a second.
var defaultTuning = Tuning{
	Race: RaceTuning{
		HeadStart:          1 << 19, // A model that is listed in milliseconds needs no diagrams.
		ListingPerStep:     6,       // This and the next two make a unit of each back end take about the same time.
		InductionPerStep:   12,
		UnrollingPerStep:   7,
		MostListing:        1 << 30, // A longer listing would not fit in memory.
		SATHandicap:        1 << 22, // Small models never start a prover.
		HandicapPerBitPair: 64,      // The handicap starts to grow at 256 bits,
		MostHandicaps:      64,      // and stops at 2,048, so that a huge model still gets its provers.
		MostSATPenalty:     1 << 24, // A quick proof is not held up for long by the other specifications.
		SearchHeadStart:    1 << 21, // Most searches on known states end before that.
		BackwardHandicap:   1 << 20, // The provers are first with the problems that are trivial for them.
		MostBackwardBits:   400,     // Beyond that, diagrams only take time from the provers.
		MostListedInputs:   6,       // Each state has 64 steps then.
		SmallCircuit:       72,      // Diagrams seldom find all states of a larger one,
		LargeCircuitWeight: 3,       // so they leave most of the time to the provers.
	},
	Cone: ConeTuning{
		LeastConeBits:  12,      // With fewer, all states are found sooner than the cone is.
		ConePercent:    90,      // A cone that is nearly the whole is not worth finding its states again.
		OwnConePercent: 50,      // Half the bits is about the square root of the states.
		MostWidening:   1 << 11, // That lets a timer of eleven bits go round.
	},
	Symbolic: SymbolicTuning{
		CollectNodes:     1 << 17, // So many nodes take a few megabytes.
		FirstReview:      1 << 18, // A model that is done in milliseconds is never sifted.
		SiftPercent:      100,     // Sifting at most doubles the time.
		LeastInterrupted: 1 << 16, // An interrupted operation starts again, so a short one is left to finish.
		ClusterNodes:     2500,    // Fewer clusters make fewer steps in an image, and larger ones make each step dearer.
		WideBits:         4,       // Comparing words that lie apart takes 2^bits nodes, which for narrower ones is nothing.
		ExploredTerms:    2000,    // Each is a set of states in each layer.
		FirstLayers:      5,       // Most counterexamples are short.
		Saturate:         true,
	},
	Terms: term.Tuning{
		SplitWidth:      16,      // Each alternative is a node of the search, and they multiply.
		InclusionPairs:  1 << 14, // A failed proof then costs about a millisecond.
		InclusionWork:   1 << 13,
		WorkPerDrop:     1 << 9,  // A state that is dropped saves all that would have followed from it.
		IndexedLetters:  1 << 8,  // An entry of the index is one byte.
		ChainedDiagrams: 64,      // A long chain rebuilds its growing result at each step, which is quadratic.
		CollectFrom:     1 << 16, // So many nodes take about two megabytes.
	},
	Tables: dfa.Tuning{
		SizeLimit:      1 << 13, // A failed attempt at such a table costs milliseconds.
		Growth:         8,       // The rounds that are lost then cost a seventh of the last.
		MaxSizeLimit:   1 << 22, // That makes four rounds. A larger attempt would take hundreds of megabytes.
		WorkPerEdge:    8,       // An edge over guards is a few decisions and derivatives.
		LazyShare:      2,
		JoinEffort:     4, // A join may fail at a few large products and still go on.
		RoundEffort:    128,
		AttemptEdges:   16,  // That is enough for a tiny table.
		JoinCandidates: 128, // All their pairs are compared.
	},
	Search: search.Tuning{
		DenseCells:    1 << 25, // That is 128 MB.
		DenseRows:     1024,    // A search with more keys has a hard formula, and most rows would stay empty.
		AntichainScan: 32,      // Each new node is compared with so many for each of its conjuncts.
	},
	Safety:  safety.DefaultTuning,
	Moves:   system.DefaultMoveTuning,
	Listing: listing.DefaultTuning,

	OneHot:             128,         // IC3 learns shorter clauses over a latch for each state.
	LazyWork:           16,          // Lazy work gets twice the time of an attempt at a table.
	MaxLetters:         math.MaxInt, // The size limit decides. Tests lower this to force diagrams.
	EagerPairs:         1 << 25,     // As with DenseCells, that is 128 MB.
	LassoNodes:         256,         // Looking for a cycle in a smaller graph would mostly be in vain.
	SubsumedCubes:      256,         // The comparison is quadratic.
	SmallDFA:           1000,        // Users prefer a deterministic automaton, as long as other tools can take it.
	DFAGrowth:          4,
	FewProps:           4, // With so few there are at most 16 letters, and nothing to save.
	WordDivisor:        16,
	LengthCases:        16,      // Each case is a copy of the formula.
	Deadline:           8,       // A tableau guesses each step of a window, so it doubles with each.
	FewValues:          4,       // So many cases cost no more than the two bits of a frozen variable.
	MostValues:         1 << 10, // Each value is a copy of the comparison, and a state of its automaton.
	MostFrozen:         64,      // Each adds a word to the state of the model.
	SimulatedBits:      10,      // All their values are tried.
	WaitingWork:        1 << 23, // Both of these are about a tenth of a second that may be lost.
	ListingForBalances: 1 << 23,
	FirstSlack:         4,       // A queue of a few places is then decided at the first try.
	MostSlack:          256,     // A counter has a state for each value.
	MostParts:          64,      // Each part is a search of its own.
	SweepWork:          1 << 16, // A sweep can be quadratic in the length, where automata are linear.
}

// DefaultTuning returns the thresholds of the product. The caller must not change them.
func DefaultTuning() *Tuning { return &defaultTuning }

// Retuned returns the plan with some of its thresholds changed.
func (p *Plan) Retuned(change func(*Tuning)) *Plan {
	q, tuning := *p, *p.spec.World.Tuning
	change(&tuning)
	q.spec.World.Tuning = &tuning
	return &q
}

// Lazily returns the plan with thresholds under which no term is minimised.
func (p *Plan) Lazily() *Plan {
	return p.Retuned(func(t *Tuning) {
		t.Tables.SizeLimit = 0
		t.Tables.MaxSizeLimit = 0
		t.Tables.WorkPerEdge = 0
	})
}
