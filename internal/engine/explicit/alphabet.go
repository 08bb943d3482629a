package explicit

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// An alphabet divides the states of a graph into letters, by the predicates that
// the formula has needed so far. A formula that sees three predicates is built
// over at most eight letters, however large the model is.
type alphabet struct {
	store      *term.Store
	graph      *Graph
	maxLetters int

	members  []State // one state for each letter, or noState
	present  int     // letters that have a state
	quotient *dfa.Quotient
	edges    int // of the quotient's distinct contexts together
}

const noState State = -1

func newAlphabet(s *term.Store, g *Graph, maxLetters int) *alphabet {
	a := &alphabet{store: s, graph: g, maxLetters: maxLetters}
	a.findMembers()
	return a
}

// findMembers makes a new list, so one that was handed out stays as it is.
func (a *alphabet) findMembers() {
	a.members = budget.Make[State](a.store.Budget, a.store.Letters())
	a.present = 0
	a.quotient = nil
	for l := range a.members {
		a.members[l] = noState
	}
	for state, l := range a.graph.letters {
		if a.members[l] == noState {
			a.members[l] = State(state)
			a.present++
		}
	}
}

// refine splits the letters until the key is the same for all states of a letter.
func (a *alphabet) refine(key func(State) int32) {
	// Each state is a letter of its own already.
	if a.present == a.graph.Len() {
		return
	}
	b := a.store.Budget
	// The states that have the key of their letter's member keep the letter.
	keys := byLetter(a, key)
	var parts intern.Pairs[term.Letter, int32, term.Letter]
	for state, l := range a.graph.letters {
		b.Spend(1)
		if k := key(State(state)); k != keys[l] {
			part, ok := parts.Get(l, k)
			if !ok {
				part = a.store.SplitLetter(l)
				parts.Put(b, l, k, part)
			}
			a.graph.letters[state] = part
		}
	}
	if a.store.Letters() > len(keys) {
		a.findMembers()
	}
}

// byLetter tabulates a function that is the same for all states of a letter.
func byLetter[T any](a *alphabet, value func(State) T) []T {
	values := budget.Make[T](a.store.Budget, a.store.Letters())
	for l, member := range a.members {
		if member != noState {
			values[l] = value(member)
		}
	}
	return values
}

// first returns the term of first(p), for a new variable p that holds where the test does.
func (a *alphabet) first(test func(State) bool) term.Term {
	a.refine(func(state State) int32 { return int32(term.Constant(test(state))) })
	v := a.store.NewVariable()
	a.store.SetVariable(v, byLetter(a, test))
	return a.store.Jump(a.store.Diagrams.Var(v))
}

// jump returns the term that goes, on reading a state, to the target of that state.
func (a *alphabet) jump(targets []term.Term) term.Term {
	if !slices.ContainsFunc(targets, func(t term.Term) bool { return !t.IsConstant() }) {
		return a.first(func(state State) bool { return targets[state] == term.True })
	}
	a.refine(func(state State) int32 { return int32(targets[state]) })
	return a.store.JumpByLetter(byLetter(a, func(state State) term.Term { return targets[state] }))
}

// within returns the quotient, unless it has as many edges as the limit. It costs
// one pass over the graph after each change to the letters.
func (a *alphabet) within(limit int) *dfa.Quotient {
	if a.present >= limit || a.present > a.maxLetters && limit < math.MaxInt {
		return nil
	}
	if a.quotient == nil {
		a.findQuotient()
	}
	if a.edges >= limit {
		return nil
	}
	return a.quotient
}

// findQuotient lists, for each letter, the letters that can follow it.
func (a *alphabet) findQuotient() {
	s, b := a.store, a.store.Budget
	classes := graph.Group(b, s.Letters(), func(put func(term.Letter, State)) {
		for state, l := range a.graph.letters {
			put(l, State(state))
		}
	})
	a.quotient = &dfa.Quotient{After: budget.Make[term.Context](b, s.Letters())}
	a.edges = 0
	seenFrom := budget.Make[term.Letter](b, s.Letters()) // the last letter, plus one, that each was seen to follow
	distinct := map[term.Context]bool{}
	var all, next []term.Letter
	for l := range term.Letter(s.Letters()) {
		if a.members[l] == noState {
			continue
		}
		all = append(all, l)
		next = next[:0]
		for _, state := range classes.Row(l) {
			b.Spend(4)
			for _, successor := range a.graph.Edges.Row(state) {
				if m := a.graph.letters[successor]; seenFrom[m] != l+1 {
					seenFrom[m] = l + 1
					next = append(next, m)
				}
			}
			if len(next) == a.present {
				break
			}
		}
		slices.Sort(next)
		context := s.NewContext(next)
		a.quotient.After[l] = context
		if !distinct[context] {
			distinct[context] = true
			a.edges += len(next)
		}
	}
	a.quotient.Start = s.NewContext(all)
}
