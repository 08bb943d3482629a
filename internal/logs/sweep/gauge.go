package sweep

import (
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A gauge is the measure that a program tells the value of. It is a ledger unless it is an aggregate that a window gives.
type gauge struct {
	ledger    int
	isWindow  bool
	aggregate ast.Aggregate
	column    Column
}

// Measuring returns a program for the intervals that satisfy a formula and on which a measure has a value,
// which [Run.Measure] tells. The measure is a Sum, or a Valued but for a mean.
func (c *Compiler) Measuring(formula, measure *ast.Node) *Program {
	p := c.newProgram(false)
	var hasValue ref
	if h, isAlone := measure.Alone(); isAlone {
		p.gauge.isWindow = true
		p.gauge.aggregate = h.Aggregate
		p.gauge.column, hasValue = p.watched(h)
	} else {
		p.gauge.ledger, hasValue = p.ledger(measure.Args())
	}
	p.root = p.and(p.formula(formula), hasValue)
	return p
}

// MeasuringExcess is Measuring for the sum of factor * e + offset, over the rows in which the term e has a value.
func (c *Compiler) MeasuringExcess(formula *ast.Node, e ast.Term, factor, offset cell.Decimal) *Program {
	p := c.newProgram(false)
	var hasValue ref
	p.gauge.ledger, hasValue = p.excess(e, factor, offset)
	p.root = p.and(p.formula(formula), hasValue)
	return p
}

// Beyond narrows a program that measures a sum to the intervals on which that stands in a relation to a bound.
// Until [Program.SetBound] is called, all do.
func (p *Program) Beyond(relation ast.Cmp) *Program {
	beyond := p.add(node{kind: weighs, source: p.gauge.ledger, cmp: relation, isUnbounded: true})
	p.root = p.and(p.root, beyond)
	p.sought = beyond.id()
	return p
}

// SetBound sets that of a program from [Program.Beyond], for all its runs.
func (p *Program) SetBound(bound cell.Decimal) {
	p.nodes[p.sought].number = bound
	p.nodes[p.sought].isUnbounded = false
}

// Measure returns the value of the program's measure, from a start to the current row.
func (r *Run) Measure(start Slot) cell.Decimal {
	if r.program.gauge.isWindow {
		value, _ := r.gauged.from(r.program.gauge.aggregate, r.Positions[start])
		return value
	}
	a := &r.accounts[r.program.gauge.ledger]
	return a.after.Minus(a.before[start])
}
