package sweep

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// regexp translates a regular atom. Its automaton would have a live state for each step of a large
// count, so such a count becomes a cut where the other parts have fixed lengths:
// {true* ; q ; p^300..999} is X | <E>X, where X is {q ; p*} & len in 301..1000.
func (p *Program) regexp(n *ast.Node) ref {
	if n.IsPredicate() {
		return p.and(p.all(n), p.length(ast.Eq, 1))
	}
	if !p.hasLargeCount(n) {
		return p.automaton(n)
	}
	of := func(parts ...*ast.Node) *ast.Node {
		return p.compiler.pool.Apply(ast.Match, p.compiler.pool.Apply(ast.Concat, parts...))
	}
	if n.Op() == ast.Or {
		var choices []ref
		for _, choice := range n.Args() {
			choices = append(choices, p.formula(of(choice)))
		}
		return p.or(choices...)
	}
	parts := factors(n)
	// A true* or true+ at one end becomes <E> or <B> of the rest.
	for _, side := range []struct {
		free     *ast.Node
		rest     []*ast.Node
		relation ast.Relation
	}{{parts[0], parts[1:], ast.E}, {parts[len(parts)-1], parts[:len(parts)-1], ast.B}} {
		h := side.free.Head()
		isFree := h.Op == ast.Repeat && h.Min <= 1 && h.Max == ast.Unbounded && side.free.Arg().Op() == ast.True
		if isFree && slices.ContainsFunc(side.rest, func(part *ast.Node) bool { return widthOf(part).least > 0 }) {
			proper := p.modality(side.relation, 1, of(side.rest...))
			if h.Min == 1 {
				return proper
			}
			return p.or(p.formula(of(side.rest...)), proper)
		}
	}
	at := slices.IndexFunc(parts, p.hasLargeCount)
	counted := parts[at]
	others := p.compiler.pool.Make(ast.Head{Op: ast.Concat}, slices.Delete(slices.Clone(parts), at, at+1)...)
	if counted.Op() != ast.Repeat {
		return p.automaton(n)
	}
	// The length tells the count only if all else has a fixed length.
	repeated := widthOf(counted.Arg())
	if !repeated.isFixed() || repeated.least == 0 || !widthOf(others).isFixed() {
		return p.automaton(n)
	}
	parts[at] = p.compiler.pool.Make(ast.Head{Op: ast.Repeat, Max: ast.Unbounded}, counted.Arg())
	whole := widthOf(n)
	return p.and(p.automaton(of(parts...).Arg()), p.length(ast.Ge, whole.least), p.length(ast.Le, whole.most))
}

func (p *Program) hasLargeCount(n *ast.Node) bool {
	return slices.ContainsFunc(ast.Walk(n, (*ast.Node).Args), func(n *ast.Node) bool {
		h := n.Head()
		return h.Op == ast.Repeat && max(h.Min, h.Max) >= p.compiler.Tuning.LargeCount
	})
}

// mostFactors bounds how far a concatenation is flattened, as lets can make it exponentially long.
const mostFactors = 256

// factors returns the parts of a concatenation, and of those inside it.
func factors(n *ast.Node) []*ast.Node {
	parts := []*ast.Node{n}
	for i := 0; i < len(parts) && len(parts) < mostFactors; {
		if parts[i].Op() == ast.Concat {
			parts = slices.Replace(parts, i, i+1, parts[i].Args()...)
		} else {
			i++
		}
	}
	return parts
}

// A width bounds the lengths of the words of an expression. Wide is more than any log has.
type width struct{ least, most int }

const wide = min(1<<40, math.MaxInt/4)

func (w width) isFixed() bool { return w.least == w.most && w.most < wide }

func times(length, count int) int { return int(min(int64(length)*int64(count), wide)) }

func widthOf(root *ast.Node) width {
	widths := map[*ast.Node]width{}
	for _, n := range ast.Walk(root, (*ast.Node).Args) {
		var w width
		switch h := n.Head(); {
		case n.IsPredicate():
			w = width{1, 1}
		case h.Op == ast.Repeat && h.Max == ast.Unbounded:
			w = width{times(widths[n.Arg()].least, h.Min), wide}
		case h.Op == ast.Repeat:
			w = width{times(widths[n.Arg()].least, h.Min), times(widths[n.Arg()].most, h.Max)}
		case h.Op == ast.Or:
			w.least = wide
			for _, arg := range n.Args() {
				w = width{min(w.least, widths[arg].least), max(w.most, widths[arg].most)}
			}
		default:
			for _, arg := range n.Args() {
				w = width{min(w.least+widths[arg].least, wide), min(w.most+widths[arg].most, wide)}
			}
		}
		widths[n] = width{min(w.least, wide), min(w.most, wide)}
	}
	return widths[root]
}
