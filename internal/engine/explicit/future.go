package explicit

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/bitset"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// Starts implements [engine.Backend]. Where the future branches, the answer
// depends on the state alone, and so is a new predicate.
func (e *Backend) Starts(t term.Term) term.Term {
	if e.World().LinearFuture() {
		return e.Store.Eventually(t)
	}
	r := e.newReach()
	defer r.release()
	starts := bitset.New[State](e.graph.Len())
	for state, l := range e.graph.letters {
		e.Store.Budget.Spend(1)
		if next := e.Store.Step(t, l); next != term.False && (e.Store.Accepts(next) || r.continues(next, State(state))) {
			starts.Add(State(state))
		}
	}
	return e.alphabet.first(starts.Has)
}

// Continuations implements [engine.Backend]. Where the future branches, the
// letters are split until the answers are the same for all states of a letter.
func (e *Backend) Continuations(t term.Term) engine.Continuations {
	if e.World().LinearFuture() {
		return engine.LinearContinuations(e.Store, t)
	}
	r := e.newReach()
	if e.Store.IsTable(t) {
		if entered := e.builder.Minimizer.Entered(t); e.countPairs(&entered) <= e.builder.Tuning.EagerPairs {
			defer r.release()
			return e.decideAll(&entered, r)
		}
	}
	// There are too many pairs to decide in advance. Each state becomes a letter, which is asked about on
	// demand.
	e.alphabet.refine(func(state State) int32 { return int32(state) })
	members := e.alphabet.members
	return &continuations{e.Store, e.Store.Letters(), func(q term.Term, l term.Letter) bool { return r.continues(q, members[l]) }}
}

// countPairs returns the number of questions that decideAll would ask.
func (e *Backend) countPairs(entered *graph.Rows[term.Letter, term.Term]) (total int) {
	for _, l := range e.graph.letters {
		total += len(entered.Row(l))
	}
	return total
}

// decideAll labels each state of the graph with the states of a table that are
// co-reachable there: those from which the table can go on to accept.
func (e *Backend) decideAll(entered *graph.Rows[term.Letter, term.Term], r *reach) *continuations {
	var sets intern.Lists[int32, term.Term]
	var set []term.Term
	labels := budget.Make[int32](e.Store.Budget, e.graph.Len())
	for state, l := range e.graph.letters {
		set = set[:0]
		for _, q := range entered.Row(l) {
			if r.continues(q, State(state)) {
				set = append(set, q)
			}
		}
		labels[state], _ = sets.Intern(e.Store.Budget, set)
	}
	label := func(state State) int32 { return labels[state] }
	e.alphabet.refine(label)
	ofLetter := byLetter(e.alphabet, label)
	return &continuations{e.Store, e.Store.Letters(), func(q term.Term, l term.Letter) bool {
		_, found := slices.BinarySearch(sets.At(ofLetter[l]), q)
		return found
	}}
}

// continuations answers for the letters that there were when it was made.
type continuations struct {
	store     *term.Store
	letters   int
	continues func(q term.Term, l term.Letter) bool
}

func (c *continuations) Traits() term.Traits { return term.NeedsLetter }

func (c *continuations) Classify(_ term.Term, l term.Letter, state func(int32) term.Term) term.Term {
	return state(int32(c.store.Ancestor(l, c.letters)))
}

func (c *continuations) Condition(q term.Term, class int32) term.Term {
	return term.Constant(c.continues(q, term.Letter(class)))
}
