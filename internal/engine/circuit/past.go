package circuit

import (
	"github.com/hs2nfa/hs2nfa/internal/base/aig"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// withPastWires gives each operator of LTL that reads only the past its latches, and puts a proposition in its place. A
// tester would guess the value by an input and confirm it by a constraint, and a monitor in hardware can have neither.
// It returns the formula, and the way to the literals of its atoms.
func (m Monitor) withPastWires(formula *ast.Node) (_ *ast.Node, atom func(*ast.Node) aig.Lit) {
	var pool ast.Pool
	wires := map[ast.Head]aig.Lit{}
	atom = func(n *ast.Node) aig.Lit {
		if l, isPast := wires[n.Head()]; isPast {
			return l
		}
		return m.Wiring.Atom(n)
	}
	if formula.Relations()&ast.Past == 0 {
		return formula, atom
	}
	formula = pool.Transform(formula, func(n *ast.Node) *ast.Node {
		if n.Op() != ast.Temporal || n.Relations()&ast.Future != 0 {
			return n
		}
		var operands []aig.Lit
		for _, arg := range n.Args() {
			operands = append(operands, m.literalOf(arg, atom))
		}
		name := ast.Head{Op: ast.Prop, Text: "past", Index: -1 - len(wires)} // No name that is written has such a number.
		wires[name] = m.pastWire(n.Head(), operands[0], operands[len(operands)-1])
		return pool.Make(name)
	})
	return formula, atom
}

func (m Monitor) literalOf(predicate *ast.Node, atom func(*ast.Node) aig.Lit) aig.Lit {
	and := func(lits ...aig.Lit) aig.Lit { return m.Wiring.All(lits) }
	return ast.Fold(predicate, ast.Algebra[aig.Lit]{Name: atom, Not: aig.Lit.Not, And: and})
}

// pastWire returns the value of an operator of the past in each frame. One with a single operand gets that twice.
func (m Monitor) pastWire(h ast.Head, left, right aig.Lit) aig.Lit {
	switch h.Tense {
	case ast.Since:
		return m.since(left, right)
	case ast.Trigger:
		return m.since(left.Not(), right.Not()).Not()
	case ast.WeakYesterday, ast.Historically:
		return m.within(right.Not(), h.Min, h.Max).Not()
	}
	return m.within(right, h.Min, h.Max)
}

// since holds if goal has held in some frame, and through in all after it.
func (m Monitor) since(through, goal aig.Lit) aig.Lit {
	before, setNext := m.Wiring.Latch(aig.False)
	now := m.Wiring.Or(goal, m.Wiring.And(through, before))
	setNext(now)
	return now
}

// within holds if a literal has held least to most frames ago.
func (m Monitor) within(l aig.Lit, least, most int) aig.Lit {
	for range least {
		l = m.Wiring.Delayed(l, aig.False)
	}
	if most == ast.Unbounded {
		return m.since(aig.True, l)
	}
	recently := l
	for range most - least {
		recently = m.Wiring.Or(l, m.Wiring.Delayed(recently, aig.False))
	}
	return recently
}
