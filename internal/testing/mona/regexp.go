package mona

import (
	"fmt"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A symbol numbers an occurrence of a state predicate in an expression, with
// its counts written out.
type symbol int32

// glushkov is the position automaton of Glushkov (1961).
type glushkov struct {
	predicates []*ast.Node
	follows    [][]symbol
}

type fragment struct {
	first, last []symbol
	nullable    bool
}

func (g *glushkov) link(from, to []symbol) {
	for _, s := range from {
		g.follows[s] = append(g.follows[s], to...)
	}
}

func (g *glushkov) concat(a, b fragment) fragment {
	g.link(a.last, b.first)
	joined := fragment{a.first, b.last, a.nullable && b.nullable}
	if a.nullable {
		joined.first = slices.Concat(a.first, b.first)
	}
	if b.nullable {
		joined.last = slices.Concat(a.last, b.last)
	}
	return joined
}

func (g *glushkov) build(n *ast.Node) fragment {
	if n.IsPredicate() {
		s := []symbol{symbol(len(g.predicates))}
		g.predicates = append(g.predicates, n)
		g.follows = append(g.follows, nil)
		return fragment{s, s, false}
	}
	f := fragment{nullable: n.Op() != ast.Or}
	switch h := n.Head(); h.Op {
	case ast.Or:
		for _, arg := range n.Args() {
			part := g.build(arg)
			f = fragment{slices.Concat(f.first, part.first), slices.Concat(f.last, part.last), f.nullable || part.nullable}
		}
	case ast.Concat:
		for _, arg := range n.Args() {
			f = g.concat(f, g.build(arg))
		}
	case ast.Repeat:
		if h.Max == ast.Unbounded {
			f = g.build(n.Arg())
			g.link(f.last, f.first)
			f.nullable = f.nullable || h.Min == 0
		}
		for count := h.Max; count > 0; count-- {
			f = g.concat(g.build(n.Arg()), f)
			f.nullable = f.nullable || count > h.Min
		}
	}
	return f
}

// match says that some run of symbols, held in the sets R, spells the interval.
func (e *encoder) match(n *ast.Node) string {
	var g glushkov
	f := g.build(n)
	bits := width(max(1, len(g.predicates)))
	among := func(at string, symbols []symbol) string {
		return member(at, "R", bits, slices.Compact(slices.Sorted(slices.Values(symbols))))
	}
	var reads, steps []string
	for s, predicate := range g.predicates {
		here := among("k", []symbol{symbol(s)})
		reads = append(reads, fmt.Sprintf("(%s & %s)", here, e.satisfies("k", predicate)))
		steps = append(steps, fmt.Sprintf("(%s & %s)", here, among("n", g.follows[s])))
	}
	return fmt.Sprintf("ex2 %s: %s & %s & (all1 k: i<=k & k<=j => %s) & (all1 k: i<=k & k<j => ex1 n: n=k+1 & %s)",
		sets("R", bits), among("i", f.first), among("j", f.last), either(reads), either(steps))
}
