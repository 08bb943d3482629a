package sweep

import (
	"slices"
	"sort"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/rewrite"
)

// A window gives a minimum, a maximum, a spread or a number of distinct values, from any start to the current row.
// It keeps only the rows that can matter to that: one is no maximum once a later one is as great, and is not
// counted once its value has come again.
type window struct {
	// Each list is in the order of the rows. The values of highs fall, and those of lows rise.
	highs, lows, latest []sample
	// positions has the place of each value in latest.
	positions map[cell.Value]int64
}

type sample struct {
	position int64
	value    cell.Value
}

// alone translates the comparison of one aggregate with a number.
func (p *Program) alone(n *ast.Node, h ast.Head) ref {
	relation := n.Head().Cmp
	bound := cell.DecimalOf(n.Bound())
	switch h.Aggregate {
	case ast.Mean:
		source, hasValue := p.excess(h.Term, cell.Whole(1), bound.Negative())
		return p.and(hasValue, p.add(node{kind: weighs, source: source, cmp: relation}))
	case ast.Minimum, ast.Maximum:
		return p.formula(rewrite.Extreme(&p.compiler.pool, n))
	case ast.Spread, ast.Distinct:
		column, hasValue := p.watched(h)
		return p.and(hasValue, p.compared(relation, func(strictly bool) ref {
			reaches := ast.Ge
			if strictly {
				reaches = ast.Gt
			}
			return p.add(node{kind: grown, aggregate: h.Aggregate, columns: [2]Column{column}, cmp: reaches, number: bound})
		}))
	case ast.FirstValue, ast.LastValue, ast.Total:
	}
	panic("sweep: a linear measure is not alone")
}

// watched returns the column for an aggregate that a window gives, and the condition under which that has a value.
func (p *Program) watched(h ast.Head) (column Column, hasValue ref) {
	if h.Aggregate == ast.Distinct {
		return p.compiler.Vocabulary.Column(h.Term, false), truth
	}
	column = p.compiler.Vocabulary.Column(h.Term, true)
	return column, p.add(node{kind: has, bit: column.HasValue})
}

func (w *window) advance(aggregate ast.Aggregate, column Column, row *Row, position int64) {
	if !row.Bits[column.HasValue] {
		return
	}
	s := sample{position, row.Values[column.Index]}
	switch aggregate {
	case ast.Maximum:
		w.highs = pushExtreme(w.highs, s, 1)
	case ast.Minimum:
		w.lows = pushExtreme(w.lows, s, -1)
	case ast.Spread:
		w.highs = pushExtreme(w.highs, s, 1)
		w.lows = pushExtreme(w.lows, s, -1)
	case ast.Distinct:
		if w.positions == nil {
			w.positions = map[cell.Value]int64{}
		}
		if earlier, isKnown := w.positions[s.value]; isKnown {
			at := len(w.latest) - len(since(w.latest, earlier))
			w.latest = slices.Delete(w.latest, at, at+1)
		}
		w.latest = append(w.latest, s)
		w.positions[s.value] = position
	case ast.FirstValue, ast.LastValue, ast.Total, ast.Mean:
	}
}

// pushExtreme appends a sample, and drops those before it that are no greater. With the sign -1 it drops
// those that are no less.
func pushExtreme(samples []sample, s sample, sign int) []sample {
	n := len(samples)
	for n > 0 && s.value.Number.Compare(samples[n-1].value.Number)*sign >= 0 {
		n--
	}
	return append(samples[:n], s)
}

// since returns the samples from a position on.
func since(samples []sample, position int64) []sample {
	if len(samples) == 0 || samples[0].position >= position {
		return samples
	}
	first := sort.Search(len(samples), func(i int) bool { return samples[i].position >= position })
	return samples[first:]
}

// from returns the aggregate from a position to the current row. It is not ok if that has no value.
func (w *window) from(aggregate ast.Aggregate, position int64) (_ cell.Decimal, ok bool) {
	highs := since(w.highs, position)
	lows := since(w.lows, position)
	switch {
	case aggregate == ast.Distinct:
		return cell.Whole(int64(len(since(w.latest, position)))), true
	case len(highs) > 0 && len(lows) > 0:
		return highs[0].value.Number.Minus(lows[0].value.Number), true
	case len(highs) > 0:
		return highs[0].value.Number, true
	case len(lows) > 0:
		return lows[0].value.Number, true
	}
	return cell.Decimal{}, false
}

// forget drops the rows before a position.
func (w *window) forget(position int64) {
	w.highs = since(w.highs, position)
	w.lows = since(w.lows, position)
	for ; len(w.latest) > 0 && w.latest[0].position < position; w.latest = w.latest[1:] {
		delete(w.positions, w.latest[0].value)
	}
}

// grow moves the cut of an aggregate that only grows with the interval past the starts from which it has reached its bound.
func (r *Run) grow(id int, row *Row) {
	n := &r.program.nodes[id]
	w := &r.windows[n.index]
	w.advance(n.aggregate, n.columns[0], row, r.now)
	for cut := &r.cuts[id]; *cut <= r.Now(); *cut++ {
		w.forget(r.Positions[*cut])
		if value, ok := w.from(n.aggregate, r.Positions[*cut]); !ok || !n.cmp.Holds(value.Compare(n.number)) {
			return
		}
	}
}

// positionOf is that of a slot, or the next position for one beyond the current row.
func (r *Run) positionOf(slot Slot) int64 {
	if slot > r.Now() {
		return r.now + 1
	}
	return r.Positions[slot]
}
