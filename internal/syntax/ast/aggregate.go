package ast

import (
	"fmt"
	"math/big"
)

// An Aggregate is a measure that makes one value of those that a term has on an interval.
// States in which the term has no value are left out. With none, only Total and Distinct have one.
type Aggregate uint8

const (
	// The linear ones come first.
	FirstValue Aggregate = iota
	LastValue
	Total

	Mean
	Minimum
	Maximum
	Spread   // the maximum less the minimum
	Distinct // the number of different values

	NumAggregates = iota
)

// Word returns the name that an aggregate is called by. A spread has none, as it is written with two others.
func (a Aggregate) Word() string {
	switch a {
	case FirstValue:
		return "first"
	case LastValue:
		return "last"
	case Total:
		return "sum"
	case Mean:
		return "mean"
	case Minimum:
		return "min"
	case Maximum:
		return "max"
	case Distinct:
		return "distinct"
	case Spread:
	}
	return ""
}

// IsLinear reports whether an aggregate may stand in sums with other measures. The others compare with a number alone.
func (a Aggregate) IsLinear() bool { return a <= Total }

// End returns First or Last, for the aggregate that is the value there.
func (a Aggregate) End() Op {
	if a == FirstValue {
		return First
	}
	return Last
}

// Of writes an aggregate of a term.
func (a Aggregate) Of(t Term) string {
	if a == Spread {
		return Maximum.Of(t) + " - " + Minimum.Of(t)
	}
	return a.Word() + "(" + t.String() + ")"
}

// Valued returns the atom that compares some summands with a number.
func (p *Pool) Valued(cmp Cmp, bound *big.Rat, summands ...*Node) *Node {
	return p.Make(Head{Op: Valued, Cmp: cmp, Value: Decimal(bound)}, summands...)
}

// Bound returns the number that a Valued compares its summands with.
func (n *Node) Bound() *big.Rat {
	bound, _ := new(big.Rat).SetString(n.head.Value)
	return bound
}

// Alone returns the head of the one summand of a Valued, if that is an aggregate which is not linear.
func (n *Node) Alone() (summand Head, ok bool) {
	summand = n.Arg().head
	return summand, summand.Op == OfTerm && !summand.Aggregate.IsLinear()
}

// Pair returns the two sides of a Valued that compares a term at one end with one at either, as first(a) =
// last(b) does. Only those may be text.
func (n *Node) Pair() (left, right Head, ok bool) {
	if len(n.args) != 2 || n.head.Value != "0" {
		return left, right, false
	}
	left, right = n.args[0].head, n.args[1].head
	if left.Factor < 0 {
		left, right = right, left
	}
	isEnd := func(h Head) bool { return h.Op == OfTerm && h.Aggregate <= LastValue }
	return left, right, isEnd(left) && isEnd(right) && left.Factor == 1 && right.Factor == -1
}

// Spelt returns an atom that is written as a text, and means a formula. An explanation gives the values of the summands.
func (p *Pool) Spelt(written string, meaning *Node, summands ...*Node) *Node {
	return p.Make(Head{Op: Spelt, Text: written}, append([]*Node{meaning}, summands...)...)
}

// WrittenArgs is Args without the meaning of a Spelt, which nobody has written.
func (n *Node) WrittenArgs() []*Node {
	if n.head.Op == Spelt {
		return n.args[1:]
	}
	return n.args
}

// valued writes a Valued. A summand that is taken away goes to the right if the number is 0, as in first(d) = last(q).
func (p *printer) valued(n *Node) {
	var pool Pool
	others := n.args[:len(n.args)-1]
	last := n.args[len(n.args)-1]
	if len(others) > 0 && last.head.Factor < 0 && n.head.Value == "0" {
		p.summands(others)
		fmt.Fprintf(p, " %v ", n.head.Cmp)
		p.summands([]*Node{pool.Times(last, -1)})
		return
	}
	p.summands(n.args)
	fmt.Fprintf(p, " %v %s", n.head.Cmp, n.head.Value)
}
