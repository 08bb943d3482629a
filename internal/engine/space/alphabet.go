package space

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// The alphabet is the model's quotient by the predicates that the formula has
// needed so far. A formula that sees three predicates is built over at most
// eight letters, however large the model is.
type alphabet struct {
	members  []State // one state for each letter, or noState
	present  int     // letters that have a state
	quotient *quotient
	preds    map[*Pred]term.Pred
	uniform  map[*Pred]bool // those that no letter straddles
}

const noState State = -1

// A quotient tells which letters can follow which.
type quotient struct {
	start term.Context
	after []term.Context // by letter
	edges int            // of its distinct contexts together
}

func (s *Space) lettersChanged() {
	s.members, s.present, s.quotient = budget.Make[State](s.Budget, s.Letters()), 0, nil
	for l := range s.members {
		s.members[l] = noState
	}
	for state, l := range s.letter {
		if s.members[l] == noState {
			s.members[l] = State(state)
			s.present++
		}
	}
}

// Members returns a state for each letter, or a negative number if the graph
// has none. The slice does not change when letters are split later.
func (s *Space) Members() []State { return s.members }

// Refine splits the letters until the key, which is never negative, is the
// same for all states of a letter.
func (s *Space) Refine(key func(State) int32) {
	if s.present == s.Len() {
		return
	}
	keys := budget.Make[int32](s.Budget, s.Letters())
	for l, member := range s.members {
		if member != noState {
			keys[l] = key(member)
		}
	}
	var parts intern.Pairs[term.Letter, int32, term.Letter]
	for state, l := range s.letter {
		s.Budget.Spend(1)
		if k := key(State(state)); k != keys[l] {
			part, ok := parts.Get(l, k)
			if !ok {
				part = s.SplitLetter(l)
				parts.Put(s.Budget, l, k, part)
			}
			s.letter[state] = part
		}
	}
	if s.Letters() > len(keys) {
		s.lettersChanged()
	}
}

func (s *Space) refineBy(test func(State) bool) {
	s.Refine(func(state State) int32 {
		if test(state) {
			return 1
		}
		return 0
	})
}

// ByLetter tabulates a function that is the same for all states of a letter.
func ByLetter[T any](s *Space, value func(State) T) []T {
	values := budget.Make[T](s.Budget, s.Letters())
	for l, member := range s.members {
		if member != noState {
			values[l] = value(member)
		}
	}
	return values
}

// SetPred returns the predicate of a set of states of the graph.
func (s *Space) SetPred(set model.Set) term.Pred {
	s.refineBy(set.Has)
	return s.NewPred(ByLetter(s, set.Has))
}

func (s *Space) test(p *Pred) func(State) bool {
	return func(state State) bool { return p.States.Has(s.Origin(state)) }
}

// separate splits the letters by a predicate, once.
func (s *Space) separate(p *Pred) {
	if p.Guard == nil && !s.uniform[p] {
		s.uniform[p] = true
		s.refineBy(s.test(p))
	}
}

// Pred returns the predicate on letters for one on model states.
func (s *Space) Pred(p *Pred) term.Pred {
	id, ok := s.preds[p]
	if ok {
		return id
	}
	if s.separate(p); p.Guard != nil {
		id = s.NewGuard(p.Guard(s.Store))
	} else {
		id = s.NewPred(ByLetter(s, s.test(p)))
	}
	s.preds[p] = id
	return id
}

// letterGraph returns the quotient, which costs one pass over the edges after
// each change to the letters.
func (s *Space) letterGraph() *quotient {
	if s.quotient != nil {
		return s.quotient
	}
	classes := graph.Group(s.Budget, s.Letters(), func(put func(term.Letter, State)) {
		for state, l := range s.letter {
			put(l, State(state))
		}
	})
	q := &quotient{after: budget.Make[term.Context](s.Budget, s.Letters())}
	seenFrom := budget.Make[term.Letter](s.Budget, s.Letters()) // plus one
	distinct := map[term.Context]bool{}
	var all, next []term.Letter
	for l := range term.Letter(s.Letters()) {
		if s.members[l] == noState {
			continue
		}
		all, next = append(all, l), next[:0]
		for _, state := range classes.Row(l) {
			s.Budget.Spend(4)
			for _, successor := range s.Graph.Row(state) {
				if m := s.letter[successor]; seenFrom[m] != l+1 {
					seenFrom[m], next = l+1, append(next, m)
				}
			}
			if len(next) == s.present {
				break
			}
		}
		slices.Sort(next)
		if q.after[l] = s.NewContext(next); !distinct[q.after[l]] {
			distinct[q.after[l]] = true
			q.edges += len(next)
		}
	}
	q.start = s.NewContext(all)
	s.quotient = q
	return q
}
