package ast

import "slices"

// Props lists the propositions that n names, in order of first appearance.
func (n *Node) Props() []string {
	var names []string
	seen := map[string]bool{}
	for _, leaf := range Walk(n, (*Node).Args) {
		if name := leaf.head.Text; leaf.Op() == Prop && !seen[name] {
			seen[name], names = true, append(names, name)
		}
	}
	return names
}

// Predicates lists the largest state predicates inside the atoms of a formula,
// and the propositions that stand alone.
func (n *Node) Predicates() []*Node {
	var list []*Node
	for _, atom := range Walk(n, (*Node).Operands) {
		if op := atom.Op(); op >= Prop && op <= State {
			list = append(list, atom)
		} else if op >= First && op <= Match {
			list = append(list, slices.DeleteFunc(Walk(atom, func(n *Node) []*Node {
				if n.IsPredicate() {
					return nil
				}
				return n.args
			}), func(n *Node) bool { return !n.IsPredicate() })...)
		}
	}
	seen := map[*Node]bool{}
	return slices.DeleteFunc(list, func(n *Node) bool {
		repeated := seen[n]
		seen[n] = true
		return repeated
	})
}

// An Algebra gives a meaning to state predicates over plain propositions.
type Algebra[T any] struct {
	Prop func(name string) T
	Not  func(T) T
	And  func(...T) T
}

// Fold evaluates a state predicate in an algebra.
func Fold[T any](root *Node, a Algebra[T]) T {
	values := map[*Node]T{}
	for _, n := range Walk(root, (*Node).Args) {
		var args, negated []T
		for _, arg := range n.args {
			args, negated = append(args, values[arg]), append(negated, a.Not(values[arg]))
		}
		switch n.Op() {
		case Prop:
			values[n] = a.Prop(n.head.Text)
		case True, And:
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
