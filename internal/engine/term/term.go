// Package term represents the states of automata by derivatives (Brzozowski, 1964).
//
// A term is a state, named by what is left to check. It has two operations:
// Step reads a letter and gives the next term, and Condition says whether the
// trace may end here. So every term is the initial state of a deterministic
// automaton, which is built only as far as it is run. Equal terms are stored once.
//
// # The invariant
//
// Let t be the term of a formula f, let w be a trace, and let t/w be the term
// that is left after stepping t through the states of w. Then
//
//	f holds on w  if and only if  Condition(t/w) holds.
//
// Each construction proves this for its own terms by induction on w, given that
// it holds for the operands. For example, let t be the term of all(p), and let
// the trace be a b c, with p true in a and b alone:
//
//	t/a = t      t/ab = t      t/abc = False
//
// Since Condition(t) is True, all(p) holds on a and on a b, and not on a b c.
//
// The invariant asks nothing of two kinds of word. One is the empty word, which
// is no trace, so the condition of a formula's own term means nothing. The other
// is any word that is not a path of the model; that freedom keeps tables small.
//
// # Conditions
//
// Usually a condition is True or False. Where the future is linear, whether f
// holds on w may depend on the path that follows w, and the condition is then a
// term about that path. See [Store.Eventually].
//
// # Letters and guards
//
// Step takes one letter, or else AnyLetter. For AnyLetter it returns a decision
// diagram over the state predicates, whose leaves are the possible next terms.
// A leaf is a diagram too, and And, Or, Iff and Map work on diagrams leaf by leaf,
// so each rule is written once and serves both ways.
package term

import (
	"errors"
	"math"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// A Term is a state: twice the number of a node, plus one if it is complemented.
// As the result of a step by AnyLetter, it may also be a decision between states.
type Term = diagram.Ref

// False accepts nothing from now on, and True accepts everything.
const (
	False = diagram.False
	True  = diagram.True
)

// Constant returns False or True.
func Constant(value bool) Term {
	if value {
		return True
	}
	return False
}

// A Subformula numbers the part of a formula that a term is counted for.
type Subformula int32

type kind uint8

// The kinds up to kindAtLeast have no terms inside, and are cheap to step.
const (
	kindConstant kind = iota
	kindTable         // the index is in tableStates
	kindJump          // the index is in jumps
	kindAtLeast       // from here to kindRule, the index is in states
	kindLookahead
	kindEventually
	kindRule
	kindAnd // for these two, the index is in operands
	kindIff
)

// Traits are facts about a term that its construction knows in advance.
type Traits uint8

const (
	// Guesses marks a term that is nondeterministic by nature, such as one that
	// chooses where a suffix starts. A search follows its choices one at a time.
	Guesses Traits = 1 << iota
	// complementGuesses is Guesses for the complement. It is the next bit, so a shift by the sign picks one of the two.
	complementGuesses
	// NeedsLetter marks a term that cannot be stepped by AnyLetter.
	NeedsLetter
)

// unknown stands in a node for what has not been computed yet.
const unknown Term = math.MinInt32

// A node is a term without its sign.
type node struct {
	kind       kind
	traits     Traits
	subformula Subformula
	index      int32 // of its content, in the list that its kind says
	condition  Term
	next       Term // the step by AnyLetter
	// parent is the first node that was made with this one as its newest operand; see intern.
	parent int32
}

// Tuning holds the thresholds of a store. None of them changes a language.
type Tuning struct {
	// SplitWidth bounds the alternatives that one conjunction is split into; zero
	// keeps a search deterministic.
	SplitWidth int
	// InclusionPairs bounds one proof that a state of a table includes another.
	InclusionPairs int
	// Testing for inclusion is quadratic, and most tables have none to find. So a
	// table may spend InclusionWork on it, and WorkPerDrop more for each state
	// removed; both for each 64 of its states.
	InclusionWork, WorkPerDrop int
	// IndexedLetters, at most 256, is the number of letters up to which a table
	// finds a letter's edge by an index, and not by a binary search.
	IndexedLetters int
	// ChainedDiagrams is the number of diagrams up to which a conjunction takes
	// them one after another. More are split into halves.
	ChainedDiagrams int
	// CollectFrom is the number of decisions below which garbage is left alone.
	CollectFrom int
}

// A Store holds terms, for one goroutine.
type Store struct {
	Budget   *budget.Budget
	Diagrams *diagram.Manager
	// Current is the subformula that new terms are counted for, in Sizes.
	Current Subformula
	Sizes   []int
	// Work counts the derivatives and decisions computed. When it passes
	// WorkLimit, OverLimit is called.
	Work, WorkLimit int
	OverLimit       func()

	tuning    Tuning
	nodes     []node
	index     intern.Index            // finds a node by its content
	operands  graph.Rows[int32, Term] // of the conjunctions and equivalences
	stack     []Term                  // operands being collected, innermost call on top
	steps     stepCache
	collectAt int // the number of decisions at which garbage is next collected

	rules   rules
	letters letters
	tables  tables
	splits  splits
}

// NewStore returns a store with the two constants and one letter.
func NewStore(b *budget.Budget, tuning Tuning) *Store {
	s := &Store{
		Budget:    b,
		Diagrams:  diagram.New(b),
		Sizes:     []int{0},
		WorkLimit: math.MaxInt / 2,
		tuning:    tuning,
		nodes:     []node{{kind: kindConstant}},
		collectAt: tuning.CollectFrom,
		rules:     rules{ids: map[Rule]RuleID{}, families: map[Term]RuleID{}, all: make([]rule, firstRule)},
		letters:   letters{parents: []Letter{0}},
		tables:    tables{byHash: map[uint64]tableID{}},
	}
	s.Diagrams.Leaves = leaves{s}
	s.Diagrams.Spend = s.Spend
	return s
}

func (s *Store) node(t Term) *node { return &s.nodes[t>>1] }

// Bound returns a number above every term made so far.
func (s *Store) Bound() Term { return Term(len(s.nodes)) << 1 }

// TraitsOf returns the traits that a term passes on to one that runs it.
func (s *Store) TraitsOf(t Term) Traits {
	traits := s.node(t).traits
	return traits>>t.Sign()&Guesses | traits&NeedsLetter
}

// push adds a node, and returns its term.
func (s *Store) push(kind kind, traits Traits, index int) Term {
	s.Budget.Index(len(s.nodes) + 1)
	s.Sizes[s.Current]++
	s.nodes = budget.Append(s.Budget, s.nodes, node{
		kind:       kind,
		traits:     traits,
		subformula: s.Current,
		index:      int32(index),
		condition:  unknown,
		next:       unknown,
	})
	return s.Bound() - 2
}

// intern returns the node for which same holds, or else the number that the next node will have.
//
// Most terms of a deep formula are an operand of just one other. So that one is kept beside
// its newest operand, which is likely in the processor's cache, and only the others in the index.
func (s *Store) intern(newest Term, hash uint64, same func(id int32) bool) int32 {
	n, fresh := s.node(newest), int32(len(s.nodes))
	switch {
	case n.parent == 0:
		n.parent = fresh
		return fresh
	case same(n.parent):
		return n.parent
	}
	return s.index.Intern(s.Budget, hash, fresh, same)
}

// Spend accounts for some steps of work.
func (s *Store) Spend(work int) {
	s.Budget.Spend(work)
	s.Work += work
	if s.Work > s.WorkLimit {
		s.OverLimit()
	}
}

var errOverLimit = errors.New("the attempt has used up its work")

// Within runs an attempt, and abandons it if it takes more than the given work.
// The attempt must change nothing but the store.
func (s *Store) Within(work int, attempt func()) (finished bool) {
	limit := s.WorkLimit
	over := s.OverLimit
	depth := len(s.stack)
	current := s.Current
	s.WorkLimit = s.Work + work
	s.OverLimit = func() { abort.With(errOverLimit) }
	finished = abort.Try(errOverLimit, attempt)
	s.WorkLimit = limit
	s.OverLimit = over
	s.stack = s.stack[:depth]
	s.Current = current
	return finished
}

// CollectGarbage frees the decisions that no table or jump holds, if there are
// enough. The caller must hold none but those.
func (s *Store) CollectGarbage() {
	if s.Diagrams.Live() < s.collectAt {
		return
	}
	s.Diagrams.Collect(func(keep func(Term) bool) {
		for _, row := range s.tables.rows {
			keep(row)
		}
		for _, j := range s.letters.jumps {
			keep(j.diagram)
		}
	})
	for i := range s.nodes {
		s.nodes[i].next = unknown
	}
	s.tables.inclusions = intern.Pairs[Term, Term, verdict]{}
	if s.tuning.CollectFrom > 0 { // zero asks for a collection at every chance
		// A collection visits every node and empties the caches, so the next waits until there is much
		// more.
		s.collectAt = max(s.tuning.CollectFrom, 4*s.Diagrams.Live(), len(s.nodes)/2)
	}
}
