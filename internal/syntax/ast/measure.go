package ast

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hs2nfa/hs2nfa/internal/base/text"
)

// hasBothSigns reports whether a Sum adds some measure and takes another away. Only then can it fall as
// the interval grows.
func (n *Node) hasBothSigns() bool {
	hasSign := func(sign int) bool {
		return slices.ContainsFunc(n.args, func(summand *Node) bool { return summand.head.Factor*sign > 0 })
	}
	return hasSign(1) && hasSign(-1)
}

// Times returns a summand with its factor multiplied.
func (p *Pool) Times(summand *Node, factor int) *Node {
	head := summand.head
	head.Factor *= factor
	return p.Make(head, summand.args...)
}

// Compared returns the atom that compares the summands of a Sum with a number.
func (p *Pool) Compared(sum *Node, cmp Cmp, bound int) *Node {
	return p.Make(Head{Op: Sum, Cmp: cmp, Bound: bound}, sum.args...)
}

// Negative returns a Sum that says the same with all signs changed.
func (p *Pool) Negative(sum *Node) *Node {
	head := sum.head
	args := make([]*Node, len(sum.args))
	head.Cmp = head.Cmp.Mirrored()
	head.Bound = -head.Bound
	head.Slack = -head.Slack
	for i, summand := range sum.args {
		args[i] = p.Times(summand, -1)
	}
	return p.Make(head, args...)
}

// AsSum returns a share as a Sum: share(b) >= 2/3 is 3 * count(b) - 2 * len >= 0.
func (p *Pool) AsSum(share *Node) *Node {
	h := share.head
	count := p.Make(Head{Op: Count, Factor: h.Denominator}, share.Arg())
	length := p.Make(Head{Op: Length, Factor: -h.Bound})
	return p.Make(Head{Op: Sum, Cmp: h.Cmp}, count, length)
}

// PhaseOf spells out phase(b): b holds throughout, not in the state before, and not in the state after if there is one.
func (p *Pool) PhaseOf(b *Node) *Node {
	step := func(from, to *Node) *Node { return p.Apply(Match, p.Apply(Concat, from, to)) }
	anything := p.Apply(True)
	isFalseAfter := p.Modal(Diamond, A, 1, step(anything, p.Apply(Not, b)))
	hasStateAfter := p.Modal(Diamond, A, 1, p.Length(Eq, 2))
	isTrueBefore := p.Modal(Diamond, Abar, 1, step(b, anything))
	ends := p.Apply(Or, isFalseAfter, p.Apply(Not, hasStateAfter))
	return p.Apply(And, p.Apply(All, b), p.Apply(Not, isTrueBefore), ends)
}

// Bindings returns, for a forall, a text such as "i = 3" for each operand. It is nil for any other node.
func (n *Node) Bindings() (texts []string) {
	if n.head.Op != And || n.head.Text == "" {
		return nil
	}
	for value := range strings.SplitSeq(n.head.Value, "\n") {
		texts = append(texts, n.head.Text+" = "+value)
	}
	return texts
}

// MeasureName writes what a comparison of measures, or a summand, measures.
func (n *Node) MeasureName() string {
	p := printer{limit: 400, forPeople: true}
	p.measure(n)
	return text.Visible(p.String())
}

// measure writes the left side of a comparison. A summand is written without its factor.
func (p *printer) measure(n *Node) {
	switch h := n.head; {
	case h.Op == Len || h.Op == Length:
		p.WriteString("len")
	case h.Op == Duration:
		p.WriteString("duration")
	case h.Op == Sum || h.Op == Valued:
		p.summands(n.args)
	case h.Op == OfTerm:
		p.WriteString(h.Aggregate.Of(h.Term))
	case h.Op == Changes && h.Text != "":
		p.WriteString("changes(" + VariableName(h.Text) + ")")
	default:
		p.call(n)
	}
}

// summands writes a sum such as 2 * count(p) - len.
func (p *printer) summands(summands []*Node) {
	for i, summand := range summands {
		factor := summand.head.Factor
		switch {
		case factor < 0 && i == 0:
			p.WriteString("-")
		case factor < 0:
			p.WriteString(" - ")
		case i > 0:
			p.WriteString(" + ")
		}
		factor = max(factor, -factor)
		if factor != 1 {
			fmt.Fprintf(p, "%d * ", factor)
		}
		p.measure(summand)
	}
}

// compared writes an atom that compares a measure.
func (p *printer) compared(n *Node, context level) {
	if context == prefix {
		p.WriteByte('(')
		defer p.WriteByte(')')
	}
	switch h := n.head; h.Op {
	case Within:
		p.measure(n.Arg())
		p.WriteString(" in " + h.Text)
	case Spelt:
		p.WriteString(h.Text)
	case Valued:
		p.valued(n)
	case Sum:
		p.measure(n)
		fmt.Fprintf(p, " %v %d", h.Cmp, h.Bound)
	default:
		p.measure(n)
		fmt.Fprintf(p, " %v %s", h.Cmp, h.Text+h.Value)
	}
}
