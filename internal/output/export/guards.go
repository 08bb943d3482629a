package export

import (
	"context"
	"fmt"
	"slices"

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
func overGuards(job engine.Job, plan *engine.Plan, variables guard.Variables, initialOnly bool) (*nfa.NFA, []string, error) {
	ctx := job.Context
	limits := nfa.Limits(job.Limits)
	b, spec := job.Start(), plan.Spec()
	m, names := diagram.New(b), spec.Source.Names()
	letters, minterms := valuations(b, m, spec, names)
	project := func(plan *engine.Plan) (*nfa.NFA, error) {
		n := explicit.Automaton(job, plan, initialOnly)
		for _, edges := range n.Edges {
			for i, e := range edges {
				edges[i].Letter = letters[e.Letter]
			}
		}
		n, err := n.Determinize(ctx, limits)
		if err != nil {
			return nil, err
		}
		return n.Reduce(ctx, limits)
	}
	accepted, err := project(plan)
	if err != nil {
		return nil, nil, err
	}
	rejected, err := project((*engine.Plan)(knfa.Complement((*knfa.Automaton)(plan))))
	if err != nil {
		return nil, nil, err
	}
	if err := requireDisjoint(ctx, accepted, rejected, limits); err != nil {
		return nil, nil, err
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

// requireDisjoint returns ErrNoGuards if some word stands both for an accepted trace and for a rejected one.
func requireDisjoint(ctx context.Context, accepted, rejected *nfa.NFA, limits nfa.Limits) error {
	both, err := nfa.Intersect(ctx, accepted, rejected, limits)
	if err != nil {
		return err
	}
	word, err := both.Shortest(ctx, limits)
	if err != nil || word == nil {
		return err
	}
	return fmt.Errorf("%w: two traces of %s agree on every predicate, and only one satisfies the formula; use the states as letters",
		ErrNoGuards, text.Count(len(word), "state"))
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
