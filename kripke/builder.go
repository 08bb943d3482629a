package kripke

import (
	"errors"
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/base/abort"
	"github.com/hs2nfa/hs2nfa/internal/base/budget"
	"github.com/hs2nfa/hs2nfa/internal/base/graph"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/model"
)

// A Builder makes a model from a program. The zero value is empty and ready to
// use, by one goroutine. Faults are reported by [Builder.Model].
type Builder struct {
	// Props declares propositions, so that formulas may name them even if they
	// label no state.
	Props []string

	names  []string
	labels [][]string
	edges  [][2]State
}

// State adds a state with the propositions that hold in it, and returns its number.
func (b *Builder) State(name string, labels ...string) State {
	if b == nil {
		return -1
	}
	normal := make([]string, len(labels))
	for i, label := range labels {
		normal[i] = text.Normal(label)
	}
	b.names = append(b.names, text.Normal(name))
	b.labels = append(b.labels, normal)
	return State(len(b.names) - 1)
}

// Edge adds an edge from one state to each of the others, which may be added later.
func (b *Builder) Edge(from State, to ...State) {
	if b == nil {
		return
	}
	for _, target := range to {
		b.edges = append(b.edges, [2]State{from, target})
	}
}

// Model returns the model built so far, with the given initial states. It is an
// error if there are none, if a number is no state, or if two states share a name.
func (b *Builder) Model(initial ...State) (_ *Model, err error) {
	defer abort.Catch(&err)
	if b == nil || len(initial) == 0 {
		return nil, errors.New("kripke: a model needs a builder and an initial state")
	}
	isNoState := func(s State) bool { return s < 0 || int(s) >= len(b.names) }
	if i := slices.IndexFunc(initial, isNoState); i >= 0 {
		return nil, fmt.Errorf("kripke: the initial state %d was never added", initial[i])
	}
	for _, e := range b.edges {
		if isNoState(e[0]) || isNoState(e[1]) {
			return nil, fmt.Errorf("kripke: the edge from %d to %d joins a state that was never added", e[0], e[1])
		}
	}
	parts := model.NewBuilder(budget.Unlimited())
	taken := map[string]bool{}
	for _, name := range b.Props {
		parts.Prop(text.Normal(name))
	}
	for s, name := range b.names {
		if taken[name] {
			return nil, fmt.Errorf("kripke: two states are called %s", text.Visible(text.Name(name)))
		}
		taken[name] = true
		parts.AddState(name, b.labels[s]...)
	}
	parts.Init = initial
	parts.Next = graph.Group(parts.Budget, len(b.names), func(put func(State, State)) {
		for _, e := range b.edges {
			put(e[0], e[1])
		}
	})
	return (*Model)(model.New(parts.Finish())), nil
}
