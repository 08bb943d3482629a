package export

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/explicit"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// overGuards returns the minimal DFA for what the formula's predicates show of
// the traces that a accepts. It is an error if a trace that a rejects looks the same.
func overGuards(job engine.Job, plan *engine.Plan, variables guard.Variables, initialOnly bool) (*nfa.NFA, []string) {
	ctx := job.Context
	limits := nfa.Limits(job.Limits)
	must := abort.Must[*nfa.NFA]
	b, spec := job.Start(), plan.Spec()
	m, names := diagram.New(b), spec.Source.Names()
	letters, minterms := valuations(b, m, spec, names)
	project := func(plan *engine.Plan) *nfa.NFA {
		n := explicit.Automaton(job, plan, initialOnly)
		for _, edges := range n.Edges {
			for i, e := range edges {
				edges[i].Letter = letters[e.Letter]
			}
		}
		return must(must(n.Determinize(ctx, limits)).Reduce(ctx, limits))
	}
	accepted := project(plan)
	rejected := project((*engine.Plan)(knfa.Complement((*knfa.Automaton)(plan))))
	if word := abort.Must(must(nfa.Intersect(ctx, accepted, rejected, limits)).Shortest(ctx, limits)); word != nil {
		abort.With(
			fmt.Errorf(
				"%w: two traces of %s agree on every predicate, and only one satisfies the formula; use the states as letters",
				ErrNoGuards, text.Count(len(word), "state")),
		)
	}
	edges := make([][]guard.Edge, len(accepted.Edges))
	for q, row := range accepted.Edges {
		byTarget := map[nfa.State]diagram.Ref{}
		for _, e := range row {
			byTarget[e.To] = m.Or(byTarget[e.To], minterms[e.Letter])
		}
		for to, g := range byTarget {
			edges[q] = append(edges[q], guard.Edge{Guard: g, To: to})
		}
	}
	return guard.NewWriter(b, m, names, variables).Automaton(accepted.Accepting, edges)
}

// valuations numbers the ways in which the states give values to the names. It
// returns the number of each state, and the guard of each number.
func valuations(b *budget.Budget, m *diagram.Manager, spec engine.Spec, names []*ast.Node) (letters []nfa.Letter, minterms []diagram.Ref) {
	ofState := slices.Repeat([]diagram.Ref{diagram.True}, spec.World.Model.Len())
	for v, name := range slices.Backward(names) {
		holds := spec.StatesOf(b, spec.World.Model, name)
		for s, rest := range ofState {
			b.Spend(1)
			if holds.Has(model.State(s)) {
				ofState[s] = m.Branch(diagram.Var(v), diagram.False, rest)
			} else {
				ofState[s] = m.Branch(diagram.Var(v), rest, diagram.False)
			}
		}
	}
	numbers := map[diagram.Ref]nfa.Letter{}
	for _, minterm := range ofState {
		if _, known := numbers[minterm]; !known {
			numbers[minterm] = nfa.Letter(len(minterms))
			minterms = append(minterms, minterm)
		}
		letters = budget.Append(b, letters, numbers[minterm])
	}
	return letters, minterms
}
