package sweep

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// A ledger is a sum of first(e), last(e), sum(e) and counts. On the interval from i to j it is after[j] -
// before[i], where before has the totals up to the start, less what the first row gives, and after has those
// with the last row, and what that gives.
type ledger struct {
	counter             int // of the counts, or noCounter
	firsts, lasts, sums []weight
}

const noCounter = -1

// A weight takes a column times a factor, and adds an offset. A row in which the column has no value gives nothing.
type weight struct {
	column         Column
	factor, offset cell.Decimal
}

// weigh adds to a total what some weights give for a row.
func weigh(total cell.Decimal, weights []weight, row *Row) cell.Decimal {
	for i := range weights {
		if w := &weights[i]; row.Bits[w.column.HasValue] {
			total = total.Plus(row.Values[w.column.Index].Number.Times(w.factor)).Plus(w.offset)
		}
	}
	return total
}

// An account is the state of a ledger in one run.
type account struct {
	total, after cell.Decimal
	before       []cell.Decimal // by slot
	tree         tree[cell.Decimal]
}

// advance comes after that of the tallies.
func (a *account) advance(l *ledger, tallies []tally, row *Row) {
	before := a.total.Minus(weigh(cell.Decimal{}, l.firsts, row))
	a.total = weigh(a.total, l.sums, row)
	a.after = weigh(a.total, l.lasts, row)
	if l.counter != noCounter {
		t := &tallies[l.counter]
		counted := t.before[len(t.before)-1]
		before = before.Plus(cell.Whole(int64(counted)))
		a.after = a.after.Plus(cell.Whole(t.total))
	}
	a.before = append(a.before, before)
}

// ledger adds that of some summands. It also returns the condition under which their sum has a value.
func (p *Program) ledger(summands []*ast.Node) (index int, hasValue ref) {
	l := ledger{counter: noCounter}
	hasValue = truth
	var counts []*ast.Node
	for _, summand := range summands {
		h := summand.Head()
		if h.Op != ast.OfTerm {
			counts = append(counts, summand)
			continue
		}
		w := weight{column: p.compiler.Vocabulary.Column(h.Term, true), factor: cell.Whole(int64(h.Factor))}
		switch {
		case h.Aggregate == ast.Total:
			l.sums = append(l.sums, w)
		case p.isAtStart(h.Aggregate):
			l.firsts = append(l.firsts, w)
			hasValue = p.and(hasValue, p.add(node{kind: first, bit: w.column.HasValue}))
		default:
			l.lasts = append(l.lasts, w)
			hasValue = p.and(hasValue, p.add(node{kind: last, bit: w.column.HasValue}))
		}
	}
	if counts != nil {
		l.counter = p.counter(counts)
	}
	return p.addLedger(l), hasValue
}

// isAtStart reports whether first(e) or last(e) is read at the row where the program starts an interval.
func (p *Program) isAtStart(end ast.Aggregate) bool { return (end == ast.FirstValue) != p.isBackward }

// excess adds the ledger of the sum of factor * e + offset, over the rows where e has a value. It also returns
// the condition that some row has one.
func (p *Program) excess(t ast.Term, factor, offset cell.Decimal) (index int, hasValue ref) {
	column := p.compiler.Vocabulary.Column(t, true)
	index = p.addLedger(ledger{counter: noCounter, sums: []weight{{column, factor, offset}}})
	return index, p.add(node{kind: has, bit: column.HasValue})
}

// addLedger returns the index of a ledger. Equal ones share it.
func (p *Program) addLedger(l ledger) int {
	at := slices.IndexFunc(p.ledgers, func(m ledger) bool {
		return l.counter == m.counter && slices.Equal(l.firsts, m.firsts) && slices.Equal(l.lasts, m.lasts) && slices.Equal(l.sums, m.sums)
	})
	if at < 0 {
		at = len(p.ledgers)
		p.ledgers = append(p.ledgers, l)
	}
	return at
}

// valued translates a comparison of measures of terms.
func (p *Program) valued(n *ast.Node) ref {
	relation := n.Head().Cmp
	bound := cell.DecimalOf(n.Bound())
	a, b, isPair := n.Pair()
	if isPair && a.Aggregate != b.Aggregate && (relation == ast.Eq || relation == ast.Ne) {
		return p.sameAtEnds(a, relation, b)
	}
	if isPair && a.Aggregate == b.Aggregate {
		// first(a) < first(b) is first(a < b).
		pool := &p.compiler.pool
		return p.formula(pool.Apply(a.Aggregate.End(), pool.Test(a.Term, relation, b.Term)))
	}
	h, isAlone := n.Alone()
	if !isAlone {
		source, hasValue := p.ledger(n.Args())
		return p.and(hasValue, p.add(node{kind: weighs, source: source, cmp: relation, number: bound}))
	}
	return p.alone(n, h)
}
