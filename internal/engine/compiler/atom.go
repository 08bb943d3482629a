package compiler

import (
	"github.com/hs2nfa/hs2nfa/internal/engine/space"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

func (c *compiler) atom(n *ast.Node) *knfa.Automaton {
	switch h := n.Head(); h.Op {
	case ast.True, ast.False:
		return c.leaf("constant", nil, func(*term.Store, []term.Pred) term.Term { return term.Constant(h.Op == ast.True) })
	case ast.Len:
		return c.leaf("length", nil, func(s *term.Store, _ []term.Pred) term.Term { return length(s, h.Cmp, h.Min) })
	case ast.Match:
		r := regexpBuilder{done: map[*ast.Node]*nfa.Regexp{}}
		re := r.convert(n.Arg())
		return c.leaf("regular expression", r.letters, func(s *term.Store, p []term.Pred) term.Term { return s.Regexp(re, p) })
	case ast.First:
		return c.leaf("first state", n.Args(), func(s *term.Store, p []term.Pred) term.Term { return s.First(p[0]) })
	case ast.Last:
		return c.leaf("last state", n.Args(), func(s *term.Store, p []term.Pred) term.Term { return s.Last(p[0]) })
	case ast.All: // p·p*, as no trace is empty
		return c.leaf("every state", n.Args(), func(s *term.Store, p []term.Pred) term.Term { return s.All(p[0]) })
	case ast.Some:
		negated := []*ast.Node{new(ast.Pool).Apply(ast.Not, n.Arg())}
		return c.leaf("some state", negated, func(s *term.Store, p []term.Pred) term.Term { return s.All(p[0]).Not() })
	}
	panic("compile: not an atom: " + n.Label(70))
}

// leaf returns an automaton that is built from state predicates alone.
func (c *compiler) leaf(name string, predicates []*ast.Node, build func(*term.Store, []term.Pred) term.Term) *knfa.Automaton {
	preds := make([]*space.Pred, len(predicates))
	for i, n := range predicates {
		preds[i] = c.predicates.get(n)
	}
	return (*knfa.Automaton)(space.NewPlan(space.Spec{
		World: c.world, Construction: name, Preds: preds,
		Build: func(s *space.Space, _ []term.Term) term.Term {
			ids := make([]term.Pred, len(preds))
			for i, p := range preds {
				ids[i] = s.Pred(p)
			}
			return s.Settle(build(s.Store, ids))
		},
	}))
}

func length(s *term.Store, cmp ast.Cmp, n int) term.Term {
	atLeast, longer := s.AtLeast(n), s.AtLeast(n+1)
	exactly := s.And(atLeast, longer.Not())
	return [...]term.Term{
		ast.Eq: exactly, ast.Ne: exactly.Not(),
		ast.Ge: atLeast, ast.Lt: atLeast.Not(),
		ast.Gt: longer, ast.Le: longer.Not(),
	}[cmp]
}

// drop accepts the traces that a accepts once their first n states are dropped.
func drop(n int, a *knfa.Automaton) *knfa.Automaton {
	return (*knfa.Automaton)(space.NewPlan(space.Spec{
		Construction: "suffix at a known place", Operands: []*space.Plan{(*space.Plan)(a)},
		Build: func(s *space.Space, operands []term.Term) term.Term {
			return s.Settle(s.Skip(n, s.NonEmpty(operands[0])), operands...)
		},
	}))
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
