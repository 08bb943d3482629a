package rewrite

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A polarity tells under how many negations, even or odd, a node stands.
type polarity uint8

const (
	positive polarity = 1 << iota
	negative
)

// flipped returns the polarity under one more negation.
func (p polarity) flipped() polarity {
	switch p {
	case positive:
		return negative
	case negative:
		return positive
	}
	return p
}

// polarities returns that of each node. One that is shared, or stands under <-> or in a measure, may have
// both.
func polarities(root *ast.Node) map[*ast.Node]polarity {
	order := ast.Walk(root, (*ast.Node).Args)
	polarities := map[*ast.Node]polarity{root: positive}
	// Backwards, each node comes before its operands.
	for _, n := range slices.Backward(order) {
		for j, arg := range n.Args() {
			switch own := polarities[n]; {
			case n.Op() == ast.Iff, n.Op() == ast.Phase, n.Op() == ast.Sum, n.Op() == ast.Share:
				polarities[arg] = positive | negative
			case n.Op() == ast.Not, n.Op() == ast.Implies && j == 0:
				polarities[arg] |= own.flipped()
			default:
				polarities[arg] |= own
			}
		}
	}
	return polarities
}

// FixPure replaces each proposition that stands only positively by true, and
// each that stands only negatively by false. It returns the first kind too.
// Every other operator is monotone, so a word that satisfies the formula still
// does with those values everywhere. The result is not equivalent, but it has a
// word of the same length. It leaves alone the propositions that depend on others.
func FixPure(root *ast.Node, isDependent map[*ast.Node]bool) (fixed *ast.Node, alwaysTrue []string) {
	polarities := polarities(root)
	var pool ast.Pool
	replaced := map[*ast.Node]*ast.Node{}
	for _, n := range ast.Walk(root, (*ast.Node).Args) {
		switch {
		case isDependent[n]:
			replaced[n] = n
		case n.Op() == ast.Prop && polarities[n] == positive:
			replaced[n] = pool.Apply(ast.True)
			alwaysTrue = append(alwaysTrue, n.Head().Text)
		case n.Op() == ast.Prop && polarities[n] == negative:
			replaced[n] = pool.Apply(ast.False)
		default:
			replaced[n] = pool.Map(n, func(arg *ast.Node) *ast.Node { return replaced[arg] })
		}
	}
	return replaced[root], alwaysTrue
}
