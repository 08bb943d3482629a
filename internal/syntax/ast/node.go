// Package ast is the syntax tree of formulas, state predicates and regular
// expressions. Nodes never change, and a Pool stores equal ones once, so a
// tree is really a graph: every walk must remember where it has been.
package ast

import (
	"encoding/binary"
	"slices"
	"sync/atomic"
)

// An Op is the kind of a node.
type Op uint8

const (
	// The leaves and connectives of state predicates and of formulas. As a
	// formula, a proposition means "in every state".
	True Op = iota
	False
	Prop    // Text names it; its Index tells it from others of that name
	Pattern // Text is the pattern
	Compare // the variable named by Text stands in the relation Cmp to Value
	Test    // Term stands in the relation Cmp to Other
	State   // Text names the state
	Param   // a parameter of a let, numbered by Index
	Member  // "x in {a, b}" or "x in 2..5", as Text has it; its operand is the same with = or <=
	Not
	And // two or more operands; for a forall, Text is its variable and Value lists the values, a line each
	Or  // two or more operands; also the choice of regular expressions
	Implies
	Iff

	// Formulas.
	First // of a state predicate
	Last
	All
	Some
	Len      // Cmp and Bound
	Phase    // of a state predicate
	Sum      // its summands stand in the relation Cmp to Bound
	Share    // of a state predicate; Cmp, the fraction Bound/Denominator, and Text as it is written
	Duration // Cmp, and Value with its unit
	Within   // a measure in a range, as Text has it; its operands are the two comparisons
	Valued   // its summands, of which some are OfTerm, stand in the relation Cmp to the number in Value
	Spelt    // it is written as Text, and means its first operand; any others are the summands that it speaks of
	Match    // of a regular expression
	Diamond  // Rel and Times
	Box
	Drop      // the operand holds once a first state is dropped, so many Times; made by rewriting only
	Reaches   // U on the suffixes of an interval, with its goal within Max steps; made by rewriting only
	Temporal  // Tense and Paths, over the steps from Min to Max
	Statement // the root of an SMV specification that has no automaton; Spec says which

	// Regular expressions.
	Eps
	Concat
	Repeat // Min to Max times

	// The summands of a Sum or a Valued, each with a Factor.
	OfTerm // the Aggregate of Term
	Length
	Count // of a state predicate
	Rises
	// Changes counts the steps at which any of its state predicates changes. For a variable, Text
	// is its name, and the predicates are binary digits that tell its values apart.
	Changes
)

// IsName reports whether the operator is a leaf that a model gives a meaning to.
func (op Op) IsName() bool { return op >= Prop && op <= State }

// Unbounded is the Max of a repetition with no upper bound.
const Unbounded = -1

// A Cmp compares the length of an interval, or a variable, with a value.
type Cmp uint8

const (
	Eq Cmp = iota
	Ne
	Lt
	Le
	Gt
	Ge
)

func (c Cmp) String() string { return [...]string{"=", "!=", "<", "<=", ">", ">="}[c] }

// Holds reports whether the comparison is true of a difference with that sign.
func (c Cmp) Holds(sign int) bool {
	return [...]bool{Eq: sign == 0, Ne: sign != 0, Lt: sign < 0, Le: sign <= 0, Gt: sign > 0, Ge: sign >= 0}[c]
}

// Negated returns the comparison that is true just where c is false.
func (c Cmp) Negated() Cmp { return [...]Cmp{Eq: Ne, Ne: Eq, Lt: Ge, Le: Gt, Gt: Le, Ge: Lt}[c] }

// Mirrored returns the comparison with its sides exchanged.
func (c Cmp) Mirrored() Cmp { return [...]Cmp{Eq: Eq, Ne: Ne, Lt: Gt, Le: Ge, Gt: Lt, Ge: Le}[c] }

// A Head is a node without its operands. The constants of Op say which fields each kind has, and all others are zero.
type Head struct {
	Op    Op
	Rel   Relation
	Cmp   Cmp
	Tense Tense
	Paths Quantifier
	Text  string
	Value string

	// Min and Max are a range of steps or of repetitions, with both ends included. Max may be Unbounded.
	Min, Max int
	// Times is how often the operator is applied, as the 3 in <B>^3 f.
	Times int
	// Factor is what a summand is multiplied by, as the 2 in 2 * count(p) > 5.
	Factor int
	// Bound is the number that a measure is compared with, as the 5 there. That of a Share is over the Denominator.
	Bound, Denominator int
	// Horizon, unless zero, is the greatest length at which the value of a Sum matters.
	Horizon int
	// Index tells apart leaves that are otherwise equal, such as a proposition of an SMV specification under two guards.
	Index int

	// Slack, unless zero, makes a Sum regular. It is then counted only within so much of its bound. Where
	// that loses track of it, it is taken for more than it may be, or for less if Slack is negative.
	Slack int

	Aggregate   Aggregate
	Term, Other Term

	// LTL marks the root of a formula of linear temporal logic, which
	// is "len = 1 -> f" and has a meaning only under the linear semantics.
	LTL bool
	// Spec tells, at the root of a formula, which kind of SMV specification it is.
	Spec SpecKind
}

// A SpecKind is the section of an SMV program that a formula comes from.
type SpecKind uint8

const (
	NoSpec SpecKind = iota
	InvarSpec
	LTLSpec
	CTLSpec
	ComputeMin
	ComputeMax
)

// IsCompute reports whether the specification asks for a number.
func (k SpecKind) IsCompute() bool { return k >= ComputeMin }

// IgnoresFairness reports whether the formula is about all reachable states, fair or not.
func (k SpecKind) IgnoresFairness() bool { return k == InvarSpec }

// IgnoresDeadEnds reports whether the formula passes over the paths that end, as NuSMV does.
func (k SpecKind) IgnoresDeadEnds() bool { return k > InvarSpec }

// A Node is a head with its operands.
type Node struct {
	head Head
	args []*Node

	// These sum up all that is under the node, so that asking costs no walk.
	height    int
	predicate bool
	open      bool // it has a parameter
	features  Features
	relations Relations
	// alias is the use of a let that first gave this node. It is only for people to read.
	alias atomic.Pointer[string]
}

// SetAlias notes that the node was written as the use of a let, unless it has such a name already.
func (n *Node) SetAlias(written string) { n.alias.CompareAndSwap(nil, &written) }

// Head returns the node without its operands.
func (n *Node) Head() Head { return n.head }

// Op returns the kind of the node.
func (n *Node) Op() Op { return n.head.Op }

// Args returns all operands, be they formulas, state predicates or summands. The caller must not change
// them.
func (n *Node) Args() []*Node { return n.args }

// Arg returns the first operand.
func (n *Node) Arg() *Node { return n.args[0] }

// Height returns the number of operators on the longest way to a leaf.
func (n *Node) Height() int { return n.height }

// IsPredicate reports whether n can be read as a state predicate.
func (n *Node) IsPredicate() bool { return n.predicate }

// HasParams reports whether a parameter of a let occurs in n.
func (n *Node) HasParams() bool { return n.open }

// Relations returns the relations of the modalities in n.
func (n *Node) Relations() Relations { return n.relations }

// Features is a set of the kinds of atom that need more than an automaton.
type Features uint8

const (
	HasPhase   Features = 1 << iota
	HasBalance          // a comparison that no finite automaton decides, with no bound on the length
	HasChanges
	HasValued
)

// Has reports whether n has any of some features.
func (n *Node) Has(f Features) bool { return n.features&f != 0 }

// A Pool makes nodes, each distinct one once. The zero value is ready to use.
type Pool struct {
	nodes map[poolKey]*Node
	ids   map[*Node]uint32 // numbers the operands, which may be from other pools
}

type poolKey struct {
	head Head
	args string // the ids of the operands, four bytes each
}

// Len returns the number of nodes made.
func (p *Pool) Len() int { return len(p.nodes) }

// Make returns the node with the given head and operands.
func (p *Pool) Make(head Head, args ...*Node) *Node {
	if p.nodes == nil {
		p.nodes = map[poolKey]*Node{}
		p.ids = map[*Node]uint32{}
	}
	ids := make([]byte, 0, 4*len(args))
	for _, arg := range args {
		id, ok := p.ids[arg]
		if !ok {
			id = uint32(len(p.ids))
			p.ids[arg] = id
		}
		ids = binary.LittleEndian.AppendUint32(ids, id)
	}
	key := poolKey{head, string(ids)}
	if n := p.nodes[key]; n != nil {
		return n
	}
	n := newNode(head, slices.Clone(args))
	p.nodes[key] = n
	return n
}

func newNode(head Head, args []*Node) *Node {
	n := &Node{head: head, args: args, predicate: head.Op <= Iff, open: head.Op == Param}
	switch head.Op {
	case Diamond, Box:
		n.relations = SetOf(head.Rel)
	case Temporal:
		n.relations = SetOf(A)
		if head.Tense.IsPast() {
			n.relations = SetOf(Abar)
		}
	case Phase:
		n.features = HasPhase
		n.relations = SetOf(A, Abar)
	case Changes:
		n.features = HasChanges
	case Valued:
		n.features = HasValued
	case Share:
		n.features = HasBalance
	case Sum:
		if head.Horizon == 0 && head.Slack == 0 && n.hasBothSigns() {
			n.features = HasBalance
		}
	}
	for _, arg := range args {
		n.features |= arg.features
		n.height = max(n.height, arg.height+1)
		n.predicate = n.predicate && arg.predicate
		n.open = n.open || arg.open
		n.relations |= arg.relations
	}
	return n
}

// Apply returns the node of an operator that needs nothing but operands. A
// chain (And, Or, Concat) of one operand is that operand.
func (p *Pool) Apply(op Op, args ...*Node) *Node {
	if len(args) == 1 && (op == And || op == Or || op == Concat) {
		return args[0]
	}
	return p.Make(Head{Op: op}, args...)
}

// Modal returns a Diamond or a Box applied the given number of times.
func (p *Pool) Modal(op Op, rel Relation, times int, arg *Node) *Node {
	if times == 0 {
		return arg
	}
	return p.Make(Head{Op: op, Rel: rel, Times: times}, arg)
}

// Length returns the atom "len cmp n".
func (p *Pool) Length(cmp Cmp, n int) *Node { return p.Make(Head{Op: Len, Cmp: cmp, Bound: n}) }

// Map returns n with f applied to each operand.
func (p *Pool) Map(n *Node, f func(*Node) *Node) *Node {
	args := make([]*Node, len(n.args))
	for i, arg := range n.args {
		args[i] = f(arg)
	}
	return p.Make(n.head, args...)
}

// Operands returns the operands of a formula that are formulas themselves.
func (n *Node) Operands() []*Node {
	if isAtom := n.head.Op >= First && n.head.Op <= Match; isAtom || n.head.Op == Member {
		return nil
	}
	return n.args
}

// Transform rebuilds a formula bottom-up. Replace gets each node with its new operands.
func (p *Pool) Transform(root *Node, replace func(*Node) *Node) *Node {
	done := map[*Node]*Node{}
	for _, n := range Walk(root, (*Node).Args) {
		done[n] = replace(p.Map(n, func(arg *Node) *Node { return done[arg] }))
	}
	return done[root]
}

// Walk lists each node under root once, after its children.
func Walk(root *Node, children func(*Node) []*Node) []*Node {
	var order []*Node
	seen := map[*Node]bool{}
	var visit func(*Node)
	visit = func(n *Node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, child := range children(n) {
			visit(child)
		}
		order = append(order, n)
	}
	visit(root)
	return order
}
