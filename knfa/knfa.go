// Package knfa holds K-NFAs: automata that run along the traces of a Kripke
// structure K. A state of a K-NFA names the model state just read.
//
// Package compile makes them from formulas, and the closure constructions here
// combine them. A construction only describes its result. States are built
// when a search or [Automaton.Expand] needs them, so that is where limits
// apply and errors show.
//
// A K-NFA is represented by derivatives: each state is a term that says what is
// left to check. docs/architecture.md follows an example, and each construction
// has a file here with its states, its step and its acceptance.
package knfa

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
)

// An Automaton accepts a set of traces of one model, under one semantics. It
// never changes, so goroutines may share it. Combining automata of different
// models or semantics gives one whose every use fails.
type Automaton engine.Plan

// From says where the traces in question start.
type From uint8

const (
	// FromAny takes every trace; where the past is linear, every reachable one.
	FromAny From = iota
	// FromInit takes the traces that start at an initial state. Where the past
	// is linear, they have none.
	FromInit
)

func (a *Automaton) plan() *engine.Plan { return (*engine.Plan)(a) }

func construct(name string, build func(*engine.Builder, []term.Term) term.Term, operands ...*Automaton) *Automaton {
	spec := engine.Spec{Construction: name, Build: build}
	for _, a := range operands {
		spec.Operands = append(spec.Operands, a.plan())
	}
	return (*Automaton)(engine.NewPlan(spec))
}
