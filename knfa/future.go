package knfa

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/intern"
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// foresee makes the future linear for one table. It pairs each state of the
// graph with a guess of its prospect, such that every path has exactly one fair
// sequence of guesses, the true one. It returns the prospects of the new graph.
// Accepting states of the table are left out unless withAccepting is set.
//
// A guess determines the one before it. Along a path, the prospects up to a
// horizon only grow as the horizon recedes, so each true guess is reached
// backwards from the empty one: no other is ever made. On an infinite path a
// guess could put off acceptance for ever; a set of debts, as in the breakpoint
// construction of Miyano and Hayashi (1984), rules that out. For a table of n
// states the graph grows by a factor of at most 3^n.
func foresee(s *space.Space, table term.Term, withAccepting bool) *outlook {
	f := &forecast{Space: s, outlook: new(outlook)}
	f.sets.Intern(s.Budget, nil) // the empty prospect is 0
	entered := s.Entered(table)
	for l := range term.Letter(s.Letters()) {
		for _, t := range entered.Row(l) {
			if withAccepting || !s.Accepts(t) {
				f.tracked.Add(s.Budget, t)
			}
		}
		f.tracked.EndRow(s.Budget)
	}
	if len(f.tracked.Items) == 0 {
		f.at = budget.Make[prospect](s.Budget, s.Len())
		return f.outlook
	}
	f.unfold(f.possibleGuesses())
	return f.outlook
}

// A guess numbers a letter together with a prospect.
type guess int32

// A stage numbers a guess together with the part of its prospect that is owed.
type stage int32

type forecast struct {
	*space.Space
	*outlook
	tracked graph.Rows[term.Letter, term.Term]

	guesses  pairTable[term.Letter, prospect, guess]
	stages   pairTable[guess, prospect, stage]
	previous intern.Pairs[guess, term.Letter, guess]
	next     intern.Pairs[stage, guess, stage]
	scratch  []term.Term
}

// A pairTable numbers distinct pairs.
type pairTable[A, B, ID ~int32] struct {
	ids    intern.Pairs[A, B, ID]
	first  []A
	second []B
}

func (t *pairTable[A, B, ID]) id(bud *budget.Budget, a A, b B) ID {
	id, ok := t.ids.Get(a, b)
	if !ok {
		id = ID(len(t.first))
		t.ids.Put(bud, a, b, id)
		t.first, t.second = budget.Append(bud, t.first, a), budget.Append(bud, t.second, b)
	}
	return id
}

// before returns the guess, at a state with the letter l, that g follows.
func (f *forecast) before(g guess, l term.Letter) guess {
	earlier, ok := f.previous.Get(g, l)
	if ok {
		return earlier
	}
	f.scratch = f.scratch[:0]
	for _, t := range f.tracked.Row(l) {
		if next := f.Step(t, f.guesses.first[g]); f.Accepts(next) || f.has(f.guesses.second[g], next) {
			f.scratch = append(f.scratch, t)
		}
	}
	f.Budget.Spend(len(f.tracked.Row(l)))
	p, _ := f.sets.Intern(f.Budget, f.scratch)
	earlier = f.guesses.id(f.Budget, l, p)
	f.previous.Put(f.Budget, g, l, earlier)
	return earlier
}

// after returns the stage that follows old when g is guessed next. Debts are
// paid by accepting; once all are, the whole prospect falls due.
func (f *forecast) after(old stage, g guess) stage {
	next, ok := f.next.Get(old, g)
	if ok {
		return next
	}
	owed := f.stages.second[old]
	if owed == 0 && f.Semantics == space.Linear {
		owed = f.guesses.second[g]
	} else {
		f.scratch = f.scratch[:0]
		for _, t := range f.sets.At(owed) {
			if t = f.Step(t, f.guesses.first[g]); !f.Accepts(t) {
				f.scratch = append(f.scratch, t)
			}
		}
		slices.Sort(f.scratch)
		owed, _ = f.sets.Intern(f.Budget, slices.Compact(f.scratch))
	}
	next = f.stages.id(f.Budget, g, owed)
	f.next.Put(f.Budget, old, g, next)
	return next
}

// possibleGuesses lists, for each state, the guesses that some finite path
// from it makes true.
func (f *forecast) possibleGuesses() graph.Rows[space.State, guess] {
	found := space.NewUnfolding[guess](f.Space)
	defer found.Release()
	for state := range space.State(f.Len()) {
		if f.Final == nil || f.Final.Has(state) {
			found.Number(f.guesses.id(f.Budget, f.Letter(state), 0), state)
		}
	}
	predecessors := f.Predecessors()
	for i := 0; i < len(found.States); i++ {
		letter, earlier := term.Letter(-1), guess(0)
		for _, state := range predecessors.Row(found.States[i]) {
			if l := f.Letter(state); l != letter {
				letter, earlier = l, f.before(found.Keys[i], l)
			}
			found.Number(earlier, state)
		}
		f.Budget.Spend(len(predecessors.Row(found.States[i])))
	}
	return graph.Group(f.Budget, f.Len(), func(put func(space.State, guess)) {
		for i, state := range found.States {
			put(state, found.Keys[i])
		}
	})
}

// unfold replaces the graph by its product with the stages.
func (f *forecast) unfold(possible graph.Rows[space.State, guess]) {
	b, u := f.Budget, space.NewUnfolding[stage](f.Space)
	defer u.Release()
	var init []space.State
	for _, state := range f.Init {
		for _, g := range possible.Row(state) {
			init = append(init, u.Number(f.stages.id(b, g, 0), state))
		}
	}
	product := &model.Graph{Items: budget.Make[space.State](b, len(f.Graph.Items))[:0]}
	for i := 0; i < len(u.States); i++ {
		current := f.stages.first[u.Keys[i]]
		for _, successor := range f.Graph.Row(u.States[i]) {
			b.Spend(len(possible.Row(successor)))
			for _, g := range possible.Row(successor) {
				if f.before(g, f.guesses.first[current]) == current {
					product.Add(b, u.Number(f.after(u.Keys[i], g), successor))
				}
			}
		}
		product.EndRow(b)
	}
	f.Replace(product, init, u.States)
	prospectAt := func(state space.State) prospect { return f.guesses.second[f.stages.first[u.Keys[state]]] }
	var kept []space.State
	if f.Semantics == space.Linear {
		f.Fair = append(f.Fair, space.Select(f.Len(), func(state space.State) bool { return f.stages.second[u.Keys[state]] == 0 }))
		kept = f.KeepFair()
	} else {
		f.Final.Intersect(space.Select(f.Len(), func(state space.State) bool { return prospectAt(state) == 0 }))
		kept = model.States(b, f.Len())
	}
	f.at = budget.Make[prospect](b, len(kept))
	for i, state := range kept {
		f.at[i] = prospectAt(state)
	}
}
