package sweep

import (
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
)

// sameAtEnds translates first(a) = last(b), or the same with !=. The values may be text.
func (p *Program) sameAtEnds(a ast.Head, relation ast.Cmp, b ast.Head) ref {
	if !p.isAtStart(a.Aggregate) {
		a, b = b, a
	}
	columns := [2]Column{p.compiler.Vocabulary.Column(a.Term, false), p.compiler.Vocabulary.Column(b.Term, false)}
	isSame := p.add(node{kind: same, columns: columns})
	if relation == ast.Ne {
		isSame = isSame.not()
	}
	hasFirst := p.add(node{kind: first, bit: columns[0].HasValue})
	hasLast := p.add(node{kind: last, bit: columns[1].HasValue})
	return p.and(hasFirst, hasLast, isSame)
}

// A register has the value of one column at each start, and that of another at the current row.
type register struct {
	values []cell.Value
	now    cell.Value
	// places lists the slots that have each value, of the first so many. Only a long search needs it.
	places  map[cell.Value][]Slot
	indexed int
}

func (g *register) advance(columns [2]Column, row *Row) {
	g.values = append(g.values, row.Values[columns[0].Index])
	g.now = row.Values[columns[1].Index]
}

// find returns the slot nearest to an end of lo..hi whose value is the current one, or is not.
func (g *register) find(isSame bool, lo, hi Slot, end End) (found Slot, work int) {
	if isSame && hi-lo >= 1<<blockBits {
		return g.lookUp(lo, hi, end), 0
	}
	for ; lo <= hi; work++ {
		x := end.of(lo, hi)
		if (g.values[x] == g.now) == isSame {
			return x, work / 8
		}
		if end == Latest {
			hi--
		} else {
			lo++
		}
	}
	return None, work / 8
}

// lookUp is find for an equal value, by the index.
func (g *register) lookUp(lo, hi Slot, end End) Slot {
	if g.places == nil {
		g.places = map[cell.Value][]Slot{}
	}
	for ; g.indexed < len(g.values); g.indexed++ {
		g.places[g.values[g.indexed]] = append(g.places[g.values[g.indexed]], Slot(g.indexed))
	}
	slots := g.places[g.now]
	from, _ := slices.BinarySearch(slots, lo)
	to, _ := slices.BinarySearch(slots, hi+1)
	if from == to {
		return None
	}
	return end.of(slots[from], slots[to-1])
}
