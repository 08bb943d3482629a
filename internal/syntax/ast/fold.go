package ast

import "slices"

// Names lists the propositions, patterns, comparisons and states that n names,
// in order of first appearance.
func (n *Node) Names() []*Node {
	return slices.DeleteFunc(Walk(n, (*Node).Args), func(leaf *Node) bool { return !leaf.Op().IsName() })
}

// WrittenNames is Names without those that only the meaning of a Spelt has.
func (n *Node) WrittenNames() []*Node {
	return slices.DeleteFunc(Walk(n, (*Node).WrittenArgs), func(leaf *Node) bool { return !leaf.Op().IsName() })
}

// An Algebra gives a meaning to state predicates.
// And with no operands is true.
type Algebra[T any] struct {
	Name func(*Node) T
	Not  func(T) T
	And  func(...T) T
}

// Fold evaluates a state predicate in an algebra.
func Fold[T any](root *Node, a Algebra[T]) T {
	values := map[*Node]T{}
	for _, n := range Walk(root, (*Node).Args) {
		var args, negated []T
		for _, arg := range n.args {
			args = append(args, values[arg])
			negated = append(negated, a.Not(values[arg]))
		}
		switch n.Op() {
		case Prop, Pattern, Compare, Test, State:
			values[n] = a.Name(n)
		case True, And, Member:
			values[n] = a.And(args...)
		case False, Or:
			values[n] = a.Not(a.And(negated...))
		case Not:
			values[n] = negated[0]
		case Implies:
			values[n] = a.Not(a.And(args[0], negated[1]))
		case Iff:
			values[n] = a.And(a.Not(a.And(args[0], negated[1])), a.Not(a.And(negated[0], args[1])))
		}
	}
	return values[root]
}

// Conjuncts lists, each once, the formulas that n is the conjunction of, however that is nested. Any other formula is its own.
func (n *Node) Conjuncts() []*Node {
	operands := func(part *Node) []*Node {
		if part.Op() == And {
			return part.Args()
		}
		return nil
	}
	return slices.DeleteFunc(Walk(n, operands), func(part *Node) bool { return part.Op() == And })
}
