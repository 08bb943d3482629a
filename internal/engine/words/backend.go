// Package words is the back end for no model: formulas range over all finite
// words of sets of propositions.
//
// Each proposition is a variable, and every transition is a decision diagram, so
// no alphabet is ever listed. The future is a condition on the rest of the word.
// The past becomes further variables, with a temporal tester (Pnueli and Zaks,
// 2008) that accepts just the words in which they have the right values.
package words

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/base/diagram"
	"github.com/hs2nfa/hs2nfa/internal/base/text"
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/dfa"
	"github.com/hs2nfa/hs2nfa/internal/engine/guard"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A backend serves one round of one question.
type backend struct {
	store     *term.Store
	builder   *engine.Builder
	variables map[ast.Head]diagram.Var
	atoms     []*ast.Node                  // by variable; nil for those of the testers
	groups    map[ast.Head]*guard.Variable // of the atoms that compare a variable
	encodings map[diagram.Var]*encoding    // of the same atoms
	firsts    map[*ast.Node]term.Term
	testers   []term.Term
	// speltBy has the tester for each variable that spells a union of runs.
	speltBy map[diagram.Var]term.Term
	// reserved has variables for that purpose which come before all others. Each union may read guesses of its
	// own, and a diagram that asked for those before it knew the union would have to ask for all of them.
	reserved []diagram.Var
	// guessesFuture is set once a tester has taken a value for its variable that only later letters can confirm.
	guessesFuture bool
}

// run calls use with a back end and the term of the plan, once for each round.
func run(job engine.Job, root *engine.Plan, paths dfa.Paths, variables guard.Variables, use func(*backend, term.Term)) {
	engine.Run(job, root, func(b *engine.Builder) {
		w := newBackend(b, variables)
		b.Attach(w, nil, paths)
		use(w, b.Term(root))
	})
}

func newBackend(b *engine.Builder, variables guard.Variables) *backend {
	w := &backend{
		store:     b.Store,
		builder:   b,
		variables: map[ast.Head]diagram.Var{},
		groups:    map[ast.Head]*guard.Variable{},
		encodings: map[diagram.Var]*encoding{},
		firsts:    map[*ast.Node]term.Term{},
		speltBy:   map[diagram.Var]term.Term{},
	}
	for _, v := range variables {
		for _, atom := range v.Atoms {
			w.groups[atom.Head()] = v
		}
	}
	return w
}

// RequireNoModel explains why a formula has no meaning without a model, if so.
func RequireNoModel(f *ast.Node) error {
	for _, n := range f.Names() {
		if n.Op() == ast.State || n.Op() == ast.Pattern {
			return fmt.Errorf("%s needs a model: with none, there are no states to name, and no propositions to match", n.Label(70))
		}
	}
	return nil
}

// String gives the size for statistics.
func (w *backend) String() string { return "guards over " + text.Count(len(w.atoms), "variable") }

func (w *backend) newVariable(atom *ast.Node) diagram.Var {
	w.atoms = append(w.atoms, atom)
	return w.store.NewVariable()
}

// First implements [engine.Backend]. Variables are ordered as they first appear.
func (w *backend) First(p *engine.Predicate) term.Term {
	if _, known := w.firsts[p.Formula]; !known {
		guards := ast.Algebra[term.Term]{Name: w.guard, Not: term.Term.Not, And: w.store.And}
		w.firsts[p.Formula] = w.store.Jump(ast.Fold(p.Formula, guards))
	}
	return w.firsts[p.Formula]
}

// guard returns the letters in which a name holds. It gives a new name its variable.
func (w *backend) guard(name *ast.Node) term.Term {
	if _, known := w.variables[name.Head()]; !known {
		if group := w.groups[name.Head()]; group != nil {
			w.encode(group)
		} else {
			w.variables[name.Head()] = w.newVariable(name)
		}
	}
	v := w.variables[name.Head()]
	if e := w.encodings[v]; e != nil {
		return w.guardOf(e.tree, int(v-e.first))
	}
	return w.store.Diagrams.Var(v)
}

// Starts implements [engine.Backend].
func (w *backend) Starts(t term.Term) term.Term { return w.store.Eventually(t) }

// Continuations implements [engine.Backend].
func (w *backend) Continuations(t term.Term) engine.Continuations {
	return engine.LinearContinuations(w.store, t)
}
