package scan

import (
	"math"
	"slices"

	"github.com/hs2nfa/hs2nfa/internal/engine/explain"
	"github.com/hs2nfa/hs2nfa/internal/logs/cell"
	"github.com/hs2nfa/hs2nfa/internal/logs/sweep"
	"github.com/hs2nfa/hs2nfa/internal/syntax/ast"
	"github.com/hs2nfa/hs2nfa/internal/syntax/value"
)

// A judge decides claims by further passes over a stored run.
type judge struct {
	view      *View
	compiler  *sweep.Compiler
	recording *sweep.Recording
	columns   *columns
	pool      ast.Pool
}

func (j *judge) Number(position int) int { return j.view.Row(position) }

// Value reads the cells as they are written.
func (j *judge) Value(written ast.Term, _ explain.PathID, position int) value.Value {
	t, err := j.columns.resolver().Term(written)
	if err != nil {
		return value.Value{}
	}
	return t.In(func(v *value.Variable) value.Value {
		at := slices.IndexFunc(j.columns.fields, func(f field) bool { return f.name == v.Name })
		if at < 0 {
			return value.Value{}
		}
		b := partOf(j.view.rows.text(position), 1+at)
		switch number, isNumber := cell.ParseDecimal(b, j.columns.table.Notation); {
		case isNumber:
			return value.Of(number.Rat())
		case cell.IsNotAvailable(b):
			return value.Value{}
		case cell.IsTruthWord(b):
			return value.Read(string(b))
		}
		return value.Value{Kind: value.Text, Text: string(b)}
	})
}

func (*judge) Branches() bool { return false }

// each sweeps a formula, and calls visit at each row from a start on, with the slot of that start.
func (j *judge) each(n *ast.Node, start int, looksBack bool, visit func(r *sweep.Run, slot sweep.Slot, position int) bool) {
	first := start
	if looksBack || n.Relations()&ast.Past != 0 {
		first = 0
	}
	r := j.recording.Start(j.compiler.Compile(n), first)
	r.Pin = int64(start)
	j.recording.Each(r, func(position int) bool { return position < start || visit(r, r.SlotAt(r.Pin), position) })
}

func (j *judge) Holds(n *ast.Node, iv explain.Interval) bool {
	_, holds := j.earliestEnd(n, iv.From, iv.To, iv.To)
	return holds
}

// earliestEnd finds the first end from low to high of an interval with a given start that satisfies a
// formula.
func (j *judge) earliestEnd(n *ast.Node, from, low, high int) (iv explain.Interval, found bool) {
	j.each(n, from, false, func(r *sweep.Run, slot sweep.Slot, position int) bool {
		iv = explain.Interval{From: from, To: position}
		found = position >= low && r.Find(true, slot, slot, sweep.Latest) != sweep.None
		return !found && position < high
	})
	return iv, found
}

// latestStart finds the latest start of an interval with a given end. With isBefore set, that comes before a position.
func (j *judge) latestStart(n *ast.Node, position, to int, isBefore bool) (iv explain.Interval) {
	j.each(n, position, isBefore, func(r *sweep.Run, slot sweep.Slot, at int) bool {
		if at < to {
			return true
		}
		if !isBefore {
			slot = r.Now() + 1
		}
		start := r.Find(true, 0, slot-1, sweep.Latest)
		iv = explain.Interval{From: int(r.Positions[start]), To: to}
		return false
	})
	return iv
}

func (j *judge) Witness(relation ast.Relation, times int, n *ast.Node, iv explain.Interval) explain.Interval {
	const end = math.MaxInt
	route, isDerived := relation.Route()
	switch {
	case times > 1:
		for ; times > 0; times-- {
			iv = j.Witness(relation, 1, j.pool.Modal(ast.Diamond, relation, times-1, n), iv)
		}
	case isDerived:
		between := j.Witness(route.Outer, 1, j.compiler.Between(route, n), iv)
		iv = j.Witness(route.Inner, 1, n, between)
	case relation == ast.Dp && j.Holds(j.pool.Modal(ast.Diamond, ast.E, 1, n), iv), relation == ast.E:
		iv = j.latestStart(n, iv.From, iv.To, false)
	case relation == ast.G, relation == ast.Dp:
		iv, _ = j.earliestEnd(j.pool.Modal(ast.Diamond, ast.G, 1, n), iv.From, iv.From, end)
		iv = j.latestStart(n, iv.From, iv.To, false)
	case relation == ast.B:
		iv, _ = j.earliestEnd(n, iv.From, iv.From, end)
	case relation == ast.Bbar:
		iv, _ = j.earliestEnd(n, iv.From, iv.To+1, end)
	case relation == ast.A:
		iv, _ = j.earliestEnd(n, iv.To, iv.To, end)
	case relation == ast.Ebar:
		iv = j.latestStart(n, iv.From, iv.To, true)
	default:
		iv = j.latestStart(n, 0, iv.From, false)
	}
	return iv
}

func (j *judge) Gains(summand *ast.Node, iv explain.Interval) (positions []int) {
	h := summand.Head()
	back := 0 // how many rows before it a gain depends on
	h.Factor = 1
	if h.Op == ast.Rises || h.Op == ast.Changes {
		back = 1
	}
	gains := j.pool.Make(ast.Head{Op: ast.Sum, Cmp: ast.Ge, Bound: 1}, j.pool.Make(h, summand.Args()...))
	for at := iv.From + back; at <= iv.To; at++ {
		if h.Op == ast.Length || j.Holds(gains, explain.Interval{From: at - back, To: at}) {
			positions = append(positions, at)
		}
	}
	return positions
}
