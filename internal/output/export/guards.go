package export

import (
	"context"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/model"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// overGuards returns the minimal DFA for what the formula's predicates show of
// the traces that a accepts. It is an error if a trace that a rejects looks the same.
func overGuards(ctx context.Context, a *knfa.Automaton, variables guard.Variables, from knfa.From, limits nfa.Limits) (_ *nfa.NFA, guards []string, err error) {
	defer abort.Catch(&err)
	must := func(n *nfa.NFA, err error) *nfa.NFA {
		if err != nil {
			abort.With(err)
		}
		return n
	}
	b, spec := budget.New(ctx, budget.Limits(limits)), (*engine.Plan)(a).Spec()
	m, names := diagram.New(b), spec.Source.Names()
	letters, minterms := valuations(b, m, spec, names)
	project := func(a *knfa.Automaton) *nfa.NFA {
		n := must(a.Expand(ctx, from, limits))
		for _, edges := range n.Edges {
			for i, e := range edges {
				edges[i].Letter = letters[e.Letter]
			}
		}
		return must(must(n.Determinize(ctx, limits)).Reduce(ctx, limits))
	}
	accepted := project(a)
	word, err := must(nfa.Intersect(ctx, accepted, project(knfa.Complement(a)), limits)).Shortest(ctx, limits)
	if err != nil {
		return nil, nil, err
	} else if word != nil {
		return nil, nil, fmt.Errorf("%w: two traces of %s agree on every predicate, and only one satisfies the formula; use the states as letters", ErrNoGuards, text.Count(len(word), "state"))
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
	n, guards := guard.NewWriter(b, m, names, variables).Automaton(accepted.Accepting, edges)
	return n, guards, nil
}

// valuations numbers the ways in which the states give values to the names. It
// returns the number of each state, and the guard of each number.
func valuations(b *budget.Budget, m *diagram.Manager, spec engine.Spec, names []*ast.Node) (letters []nfa.Letter, minterms []diagram.Ref) {
	ofState := slices.Repeat([]diagram.Ref{diagram.True}, spec.Model.Len())
	for v, name := range slices.Backward(names) {
		holds := spec.StatesOf(b, spec.Model, name)
		for s, rest := range ofState {
			if b.Spend(1); holds.Has(model.State(s)) {
				ofState[s] = m.Branch(diagram.Var(v), diagram.False, rest)
			} else {
				ofState[s] = m.Branch(diagram.Var(v), rest, diagram.False)
			}
		}
	}
	numbers := map[diagram.Ref]nfa.Letter{}
	for _, minterm := range ofState {
		if _, known := numbers[minterm]; !known {
			numbers[minterm], minterms = nfa.Letter(len(minterms)), append(minterms, minterm)
		}
		letters = budget.Append(b, letters, numbers[minterm])
	}
	return letters, minterms
}
