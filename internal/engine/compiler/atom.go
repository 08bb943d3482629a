package compiler

import (
	"github.com/hs2nfa/hs2nfa/internal/engine"
	"github.com/hs2nfa/hs2nfa/internal/engine/term"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/knfa"
	"github.com/hs2nfa/hs2nfa/nfa"
)

// atom returns the automaton of a formula with no operands.
func (c *compiler) atom(n *ast.Node) *knfa.Automaton {
	switch h := n.Head(); h.Op {
	case ast.True, ast.False:
		return c.leaf("constant", nil, func(*term.Store, []term.Term) term.Term { return term.Constant(h.Op == ast.True) })
	case ast.Len:
		return c.leaf("length", nil, func(s *term.Store, _ []term.Term) term.Term { return length(s, h.Cmp, h.Bound) })
	case ast.Match:
		r := regexpBuilder{done: map[*ast.Node]*nfa.Regexp{}}
		re := r.convert(n.Arg())
		return c.leaf("regular expression", r.letters, func(s *term.Store, firsts []term.Term) term.Term {
			return match(s, re, firsts)
		})
	case ast.First:
		return c.leaf("first state", n.Args(), func(_ *term.Store, firsts []term.Term) term.Term { return firsts[0] })
	case ast.Last:
		return c.leaf("last state", n.Args(), func(s *term.Store, firsts []term.Term) term.Term { return s.Last(firsts[0]) })
	case ast.All:
		return c.leaf("every state", n.Args(), func(s *term.Store, firsts []term.Term) term.Term { return all(s, firsts[0]) })
	case ast.Some:
		return c.leaf("some state", n.Args(), func(s *term.Store, firsts []term.Term) term.Term {
			return all(s, firsts[0].Not()).Not()
		})
	}
	panic("compile: not an atom: " + n.Label(70))
}

// leaf returns an automaton that is built from state predicates alone. For each
// predicate p, build gets the term of first(p), whose step is the value of p.
func (c *compiler) leaf(name string, nodes []*ast.Node, build func(s *term.Store, firsts []term.Term) term.Term) *knfa.Automaton {
	predicates := make([]*engine.Predicate, len(nodes))
	for i, n := range nodes {
		predicates[i] = c.predicates.get(n)
	}
	return (*knfa.Automaton)(engine.NewPlan(engine.Spec{
		World: c.world, Construction: name, Predicates: predicates,
		Build: func(b *engine.Builder, _ []term.Term) term.Term {
			firsts := make([]term.Term, len(predicates))
			for i, p := range predicates {
				firsts[i] = b.Backend.First(p)
			}
			return b.Minimize(build(b.Store, firsts))
		},
	}))
}

// all is the homogeneous proposition p·p*.
//
//	States     one
//	Step       it stays if the letter has p
//	Accepts    always, as no trace is empty
func all(s *term.Store, first term.Term) term.Term {
	return s.Make(term.State{Rule: s.Register(allRule{}, 0), Operand: first})
}

type allRule struct{}

func (allRule) Step(s *term.Store, q term.State, l term.Letter) term.Term {
	return s.And(s.Step(q.Operand, l), s.Make(q))
}

func (allRule) Condition(*term.Store, term.State) term.Term { return term.True }

// length returns the term of "len cmp n".
func length(s *term.Store, cmp ast.Cmp, n int) term.Term {
	atLeast := s.AtLeast(n)
	longer := s.AtLeast(n + 1)
	exactly := s.And(atLeast, longer.Not())
	return [...]term.Term{
		ast.Eq: exactly, ast.Ne: exactly.Not(),
		ast.Ge: atLeast, ast.Lt: atLeast.Not(),
		ast.Gt: longer, ast.Le: longer.Not(),
	}[cmp]
}
