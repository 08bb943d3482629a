package words

import (
	"errors"
	"math"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

var errLarger = errors.New("the automaton is not smaller")

// A machine is an NFA whose state 0 is initial. After the end of the interval, a state is a condition on what follows.
type machine struct {
	backend *backend
	store   *term.Store
	states  []nfaState
	numbers map[nfaState]int // of all states but the initial one, which no edge leads to
	delay   int              // the most letters after the interval that a condition needs
	testers []*machine
}

// An nfaState is a term, with the number of letters since the end of the interval, or -1 before that.
type nfaState struct {
	term term.Term
	age  int
}

// isAcceptance reports whether the interval has ended, and its condition has been met.
func (q nfaState) isAcceptance() bool { return q.term == term.True && q.age >= 0 }

// longestDelay bounds how far a formula may look ahead. Each step of that is a latch.
const longestDelay = 1 << 10

// listingEffort is how many times the usual work of a round the listing of the states may take. Larger tables seldom
// make those fewer, but they do where a lazy term has many states that are equivalent, as under several complements.
const listingEffort = 8

// machineOf lists the automata of a term and of its testers. It aborts with errLarger if one has more than
// so many states.
func (w *backend) machineOf(t term.Term, most int) *machine {
	w.store.WorkLimit = min(w.store.WorkLimit, math.MaxInt/2/listingEffort) * listingEffort
	m := w.list(t, most)
	for _, tester := range w.testers {
		m.testers = append(m.testers, w.list(tester, most))
	}
	if w.guessesFuture {
		abort.With(ErrNeedsGuesses)
	}
	w.store.WorkLimit = math.MaxInt / 2 // The wiring comes after the last round.
	return m
}

// list finds the states that a term leads to.
func (w *backend) list(t term.Term, most int) *machine {
	m := &machine{backend: w, store: w.store, states: []nfaState{{t, -1}}, numbers: map[nfaState]int{}}
	conditions := map[term.Term]bool{}
	for i := 0; i < len(m.states); i++ {
		if len(m.states) > most {
			abort.With(errLarger)
		}
		w.store.Budget.States(len(m.states))
		var walk diagram.Walk
		w.store.Diagrams.EachLeaf(&walk, w.store.Step(m.states[i].term, term.AnyLetter), func(next term.Term) (stop bool) {
			for _, q := range m.successors(m.states[i], next) {
				if !q.isAcceptance() {
					m.delay = max(m.delay, q.age+1)
					m.number(q)
				}
				if q.age >= 0 {
					conditions[q.term] = true
				}
			}
			return false
		})
		// A wait that is longer than the number of conditions has gone round a cycle of them.
		if m.delay > min(len(conditions), longestDelay) {
			abort.With(ErrNeedsGuesses)
		}
	}
	return m
}

func (m *machine) number(q nfaState) {
	if m.numbers[q] == 0 {
		m.store.Budget.Spend(64)
		m.numbers[q] = len(m.states)
		m.states = append(m.states, q)
	}
}

// hasChoice reports whether some letter leads a row to several states.
func (m *machine) hasChoice(row term.Term) bool {
	var walk diagram.Walk
	return m.store.Diagrams.EachLeaf(&walk, row, func(next term.Term) (stop bool) {
		return len(m.store.AppendAlternatives(nil, next)) > 1
	})
}

// successors returns the states after a letter that leads to a term. True with an age is acceptance.
func (m *machine) successors(from nfaState, next term.Term) (states []nfaState) {
	condition := next
	if from.age < 0 {
		condition = m.store.Condition(next)
		for _, choice := range m.store.AppendAlternatives(nil, next) {
			if m.store.Step(choice, term.AnyLetter) != term.False {
				states = append(states, nfaState{choice, -1})
			}
		}
	}
	if condition != term.False {
		states = append(states, nfaState{condition, from.age + 1})
	}
	return states
}
