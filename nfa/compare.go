package nfa

import (
	"context"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
)

// Shortest returns a shortest word that the automaton accepts, or nil if it
// accepts none. The empty word is not nil.
func (n *NFA) Shortest(ctx context.Context, limits Limits) ([]Letter, error) {
	_, word, err := Included(ctx, n, new(NFA), limits)
	return word, err
}

// Included reports whether b accepts every word that a accepts. If not, it gives
// a shortest word that a accepts and b rejects.
//
// It searches the product of a with the subset automaton of b breadth first,
// and builds no more of that than the search meets.
func Included(ctx context.Context, a, b *NFA, limits Limits) (included bool, counterexample []Letter, err error) {
	defer abort.Catch(&err)
	work := begin(ctx, limits, a, b)
	d := b.subsets(work)
	var pairs intern.Numbering[State, State, State]
	var arrivals []Edge // for each pair, the letter read and the pair before
	const noPair State = -1
	reach := func(p, subset State, arrival Edge) {
		if _, isNew := pairs.Number(work, p, subset); isNew {
			arrivals = budget.Append(work, arrivals, arrival)
		}
	}
	for _, p := range a.Initial {
		reach(p, 0, Edge{To: noPair})
	}
	empty, _ := d.members.Intern(work, nil)
	for pair := State(0); int(pair) < pairs.Len(); pair++ {
		work.States(pairs.Len())
		p, subset := pairs.First[pair], pairs.Second[pair]
		if a.Accepting[p] && !b.anyAccepting(d.members.At(subset)) {
			word := []Letter{}
			for ; arrivals[pair].To != noPair; pair = arrivals[pair].To {
				word = append(word, arrivals[pair].Letter)
			}
			slices.Reverse(word)
			return false, word, nil
		}
		for _, e := range a.Edges[p] {
			next := empty
			if edges := withLetter(d.edges(subset), e.Letter); len(edges) > 0 {
				next = edges[0].To
			}
			reach(e.To, next, Edge{e.Letter, pair})
		}
	}
	return true, nil, nil
}

// Equivalent reports whether a and b accept the same words. If not, it gives a
// shortest word that only one of them accepts.
func Equivalent(ctx context.Context, a, b *NFA, limits Limits) (equivalent bool, counterexample []Letter, err error) {
	_, onlyA, err := Included(ctx, a, b, limits)
	if err != nil {
		return false, nil, err
	}
	_, onlyB, err := Included(ctx, b, a, limits)
	if err != nil {
		return false, nil, err
	}
	if onlyA == nil || onlyB != nil && len(onlyB) < len(onlyA) {
		return onlyB == nil, onlyB, nil
	}
	return false, onlyA, nil
}
