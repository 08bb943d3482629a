package compiler

import (
	"fmt"

	"github.com/hs2nfa/hs2nfa/internal/engine/search"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// match is a regular expression whose letter i stands for the predicate of firsts[i].
//
//	States     those of the expression's automaton, numbered by Count
//	Step       the union of the edges whose predicate holds
//	Accepts    where that automaton does
//
// It has at most one state more than the expression has symbols.
func match(s *term.Store, re *nfa.Regexp, firsts []term.Term) term.Term {
	return s.Make(term.State{Rule: s.Register(&matchRule{re.Lazy(), firsts, map[nfa.State][]nfa.Edge{}}, term.Guesses)})
}

type matchRule struct {
	automaton *nfa.Lazy
	firsts    []term.Term
	edges     map[nfa.State][]nfa.Edge // those that have been computed
}

func (r *matchRule) edgesOf(q term.State) []nfa.Edge {
	edges, known := r.edges[nfa.State(q.Count)]
	if !known {
		edges = r.automaton.Edges(nfa.State(q.Count))
		r.edges[nfa.State(q.Count)] = edges
	}
	return edges
}

func (r *matchRule) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	edges := r.edgesOf(q)
	s.Spend(len(edges))
	targets := make([]term.Term, 0, 8)
	for _, e := range edges {
		if holds := s.Step(r.firsts[e.Letter], l); holds != term.False {
			targets = append(targets, s.And(holds, s.Make(term.State{Rule: q.Rule, Count: int32(e.To)})))
		}
	}
	return s.Or(targets...)
}

func (r *matchRule) Condition(_ *term.Store, q term.State) term.Term {
	return term.Constant(r.automaton.Accepting(nfa.State(q.Count)))
}

func (*matchRule) Describe(q term.State, formula string, _ func(term.Term) string) string {
	return fmt.Sprintf("the rest of %s, from state %d of its automaton", formula, q.Count)
}

// Included holds if q has all the edges of p, and accepts if p does. So of the
// states of a* ; b* ; c* a union keeps only the earliest, and not one of 2^n sets.
func (r *matchRule) Included(p, q term.State) bool {
	return (!r.automaton.Accepting(nfa.State(p.Count)) || r.automaton.Accepting(nfa.State(q.Count))) &&
		search.IsSubset(r.edgesOf(p), r.edgesOf(q))
}

// A regexpBuilder makes each distinct state predicate of an expression a letter.
type regexpBuilder struct {
	letters []*ast.Node
	done    map[*ast.Node]*nfa.Regexp
}

func (r *regexpBuilder) convert(n *ast.Node) *nfa.Regexp {
	if re := r.done[n]; re != nil {
		return re
	}
	if n.IsPredicate() {
		r.letters = append(r.letters, n)
		r.done[n] = nfa.Symbol(nfa.Letter(len(r.letters) - 1))
		return r.done[n]
	}
	var parts []*nfa.Regexp
	for _, arg := range n.Args() {
		parts = append(parts, r.convert(arg))
	}
	switch h := n.Head(); h.Op {
	case ast.Or:
		r.done[n] = nfa.Choice(parts...)
	case ast.Repeat:
		r.done[n] = nfa.Repeat(parts[0], h.Min, h.Max)
	default: // Concat, or Eps, which has no parts
		r.done[n] = nfa.Concat(parts...)
	}
	return r.done[n]
}
