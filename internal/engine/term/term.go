// Package term stores the states of all automata of one computation.
//
// A term is a state, named by what is left to be checked: it denotes the set
// of words, the empty one included, that may still be read. Step gives its
// derivative by a letter (Brzozowski, 1964), so every term is the initial
// state of a deterministic automaton that is built only as far as it is run.
// Equal terms are stored once, and False ("never again") and True ("from now
// on") short-circuit whatever contains them.
//
// A term need only be right about words that the model can produce after the
// letter just read. That is what lets tables stay small.
package term

import (
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// A Term is twice the number of a node, plus one if it is complemented.
type Term int32

const (
	False Term = 0
	True  Term = 1
)

// Not returns the complement, at no cost: the automata are deterministic.
func (t Term) Not() Term { return t ^ 1 }

// IsConstant reports whether t is False or True.
func (t Term) IsConstant() bool { return t <= True }

func (t Term) negated() bool { return t&1 != 0 }

// Constant returns False or True.
func Constant(value bool) Term {
	if value {
		return True
	}
	return False
}

// An Owner numbers the subformula on whose account a term was made.
type Owner int32

type kind uint8

// The kinds up to kindAtLeast have no terms inside, and are cheap to step.
const (
	kindConstant kind = iota
	kindTable         // a: its row; b: its context; c: its table
	kindFirst         // a: predicate
	kindLast          // a: predicate; b: whether it held just now
	kindAll           // a: predicate
	kindJump          // a: index in jumps
	kindAtLeast       // a: letters
	kindRegexp        // a: index in regexps; b: state
	kindAnd           // a, b: start and length in lists
	kindIff           // a, b: terms
	kindSkip          // a: term; b: letters
	kindSuffix        // a: term
	kindPrefix        // a: term; b: letters
	kindExtend        // a: term; b: letter just read; c: index in extensions
	kindVar           // a: variable
)

// A truth is a Boolean that may not have been computed yet.
type truth uint8

const (
	unknown truth = iota
	no
	yes
)

func known(value bool) truth {
	if value {
		return yes
	}
	return no
}

type node struct {
	kind    kind
	accepts truth
	// branches has bit 0 set if the term guesses where a suffix or a branch of a
	// regular expression starts, and bit 1 if its complement does.
	branches uint8
	owner    Owner
	a, b, c  int32
}

// Tuning holds the thresholds of a store. None of them changes a language.
type Tuning struct {
	// SplitWidth bounds the alternatives that one conjunction is split into; zero
	// keeps a search deterministic.
	SplitWidth int
	// InclusionPairs bounds one proof that a state of a table includes another.
	InclusionPairs int
	// Testing for inclusion is quadratic, and most tables have none to find. So a
	// table may spend InclusionWork on it, and WorkPerDrop for each state removed.
	InclusionWork, WorkPerDrop int
	// IndexedLetters, at most 256, is the number of letters up to which a table
	// finds a letter's edge by an index, and not by a binary search.
	IndexedLetters int
}

// A Store holds terms, for one goroutine.
type Store struct {
	Budget *budget.Budget
	// Owner is charged with new terms, and Sizes counts them by owner.
	Owner Owner
	Sizes []int
	// Work counts the derivatives computed. When it passes Allowance, Overrun
	// is called.
	Work, Allowance int
	Overrun         func()

	tuning Tuning
	nodes  []node
	index  intern.Index
	lists  []Term
	stack  []Term // operands being collected, innermost call on top
	steps  intern.Pairs[Term, Letter, Term]

	letters
	tables
	splits
	regexps    []*regexp
	extensions []extension
	symbolic   symbolic
}

// NewStore returns a store with the two constants and one letter.
func NewStore(b *budget.Budget, tuning Tuning) *Store {
	return &Store{
		Budget: b, tuning: tuning, Sizes: []int{0}, Overrun: func() {},
		nodes: []node{{kind: kindConstant, accepts: no}}, letters: letters{parents: []Letter{0}},
	}
}

func (s *Store) node(t Term) *node { return &s.nodes[t>>1] }

func (s *Store) branches(t Term) uint8 { return s.node(t).branches >> (t & 1) & 1 }

func (s *Store) fresh() int32 { return int32(len(s.nodes)) }

func (s *Store) push(n node) Term {
	s.Budget.Index(len(s.nodes) + 1)
	n.owner = s.Owner
	s.Sizes[s.Owner]++
	s.nodes = budget.Append(s.Budget, s.nodes, n)
	return Term(len(s.nodes)-1) << 1
}

// make interns a node of any kind but kindAnd.
func (s *Store) make(n node) Term {
	hash := intern.Mix(intern.Mix(intern.Mix(uint64(n.kind)<<32, n.a), n.b), n.c)
	id := s.index.Intern(s.Budget, hash, s.fresh(), func(id int32) bool {
		old := &s.nodes[id]
		return old.kind == n.kind && old.a == n.a && old.b == n.b && old.c == n.c
	})
	if id == s.fresh() {
		return s.push(n)
	}
	return Term(id) << 1
}
